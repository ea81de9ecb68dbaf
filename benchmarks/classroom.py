"""A class on one server, on loopback: first frames, errors and memory.

    python -m benchmarks.classroom

Thirty browsers would need more cores than the server, so each visitor is a thread that sends what
a browser sends: Streamlit's websocket messages and the player's requests. Drawing is not timed.
"""

import argparse
import json
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from threading import Barrier
from urllib.parse import urlsplit

import numpy as np
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect
from websockets.typing import Subprotocol

from benchmarks.connection import TIMEOUT_SECONDS, Connection
from benchmarks.served import Server, chromium, served

LESSON = "rank=8&sr=0.7"
CONNECTIONS = 6
"""As many as a browser opens to one host."""
FURTHER_RUNS, ROUNDS = 200, 2


class Visitor:
    def __init__(self, server: Server, stack: ExitStack) -> None:
        self._address, self._stack = urlsplit(server.url).netloc, stack
        self._http = Connection(self._address)
        self._token, self._slider, self._page, self._have = "", "", "", -1
        self.errors = 0

    def arrive(self, files: list[str]) -> None:
        with ThreadPoolExecutor(CONNECTIONS) as threads:
            list(threads.map(self._fetch, [files[i::CONNECTIONS] for i in range(CONNECTIONS)]))
        stream = f"ws://{self._address}/_stcore/stream"
        opening = connect(
            stream, subprotocols=[Subprotocol("streamlit")], max_size=None, max_queue=None
        )
        self._socket = self._stack.enter_context(opening)
        self._rerun(None)

    def move_slider(self, beta: float) -> None:
        self._http.close()  # The server drops a connection that has been idle.
        self._rerun(beta)

    def watch(self, to_the_end: bool) -> None:
        deadline = time.monotonic() + TIMEOUT_SECONDS
        while time.monotonic() < deadline:
            [lane] = json.loads(
                self._get(self._http, f"/live/frames/{self._token}?have={self._have}")
            )
            if lane["frames"]:
                self._have = max(self._have, 0) + len(lane["frames"])
            if lane["closing"] or (lane["frames"] and not to_the_end):
                self.errors += bool(lane["closing"]) and lane["closing"]["reason"] == "stopped"
                return
        self.errors += 1

    def _fetch(self, paths: list[str]) -> None:
        with closing(Connection(self._address)) as line:
            for path in paths:
                self._get(line, path)

    def _get(self, line: Connection, path: str) -> bytes:
        status, body = line.get(path)
        self.errors += status != 200
        return body

    def _rerun(self, beta: float | None) -> None:
        request = BackMsg()
        request.rerun_script.query_string = LESSON
        request.rerun_script.page_script_hash = self._page
        if beta is not None:
            state = request.rerun_script.widget_states.widgets.add(id=self._slider)
            state.double_array_value.data.append(beta)
        self._socket.send(request.SerializeToString())
        while True:
            message = ForwardMsg.FromString(bytes(self._socket.recv(TIMEOUT_SECONDS, decode=False)))
            element = message.delta.new_element
            self._page = message.navigation.page_script_hash or self._page
            self.errors += element.HasField("exception")
            if element.slider.label == "β":
                self._slider = element.slider.id
            if '"token"' in element.bidi_component.json:
                token = json.loads(element.bidi_component.json)["token"]
                self.errors += token == self._token
                self._token, self._have = token, -1
            if message.HasField("script_finished"):
                return


def files_of_a_first_visit(server: Server) -> list[str]:
    """The teacher's own visit, which also tells us what an empty browser cache must fetch."""
    paths = []
    with chromium() as browser:
        page = browser.new_page()
        page.on("response", lambda response: paths.append(urlsplit(response.url).path))
        page.goto(server.url)
        page.wait_for_selector("[data-iteration]")
    return [path for path in paths if path == "/" or path.startswith(("/static", "/live/assets"))]


def together(visitors: list[Visitor], betas: list[float] | None, files: list[str]) -> str:
    start = Barrier(len(visitors))

    def visit(position: int) -> float:
        visitor = visitors[position]
        start.wait()
        started = time.perf_counter()
        if betas is None:
            visitor.arrive(files)
        else:
            visitor.move_slider(betas[position])
        visitor.watch(to_the_end=False)
        waited = time.perf_counter() - started
        visitor.watch(to_the_end=True)
        return waited

    with ThreadPoolExecutor(len(visitors)) as threads:
        waits = list(threads.map(visit, range(len(visitors))))
    return f"median {np.median(waits):.1f} s, 95% within {np.percentile(waits, 95):.1f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=30, choices=range(1, 101), metavar="N")
    count = parser.parse_args().visitors
    fresh = iter(np.random.default_rng(0).random(count + 2 * ROUNDS * FURTHER_RUNS).tolist())
    errors = 0
    for cached in (False, True):
        with served() as server, ExitStack() as stack:
            files = files_of_a_first_visit(server)
            visitors = [Visitor(server, stack) for _ in range(count)]
            caches = "cached scripts" if cached else f"{len(files)} files each to fetch"
            waits = together(visitors, None, ["/"] if cached else files)
            print(f"Opening one link, {caches}: {waits}")
            if cached:
                print(f"A slider each: {together(visitors, [next(fresh) for _ in visitors], [])}")
                print(f"Memory: {server.megabytes():.0f} MB")
                waves = -(-FURTHER_RUNS // count)
                for done in range(1, ROUNDS + 1):
                    for _ in range(waves):
                        together(visitors, [next(fresh) for _ in visitors], [])
                    print(
                        f"  after {done * waves * count} further runs: {server.megabytes():.0f} MB"
                    )
            errors += sum(visitor.errors for visitor in visitors)
            errors += server.log.read_text().count("Traceback")
    print(f"Errors: {errors}")


if __name__ == "__main__":
    main()
