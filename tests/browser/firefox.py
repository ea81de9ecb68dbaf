"""The system's Firefox, driven over WebDriver BiDi. Playwright drives only its own build."""

import json
import os
import re
import shutil
import subprocess
import time
from contextlib import contextmanager, suppress
from itertools import count

import psutil
from websockets.sync.client import connect

PATIENCE_SECONDS = 90
# Firefox calls several services as it starts. With no names to look up, it reaches none.
PREFERENCES = 'user_pref("network.dns.disabled", true);'


def find_firefox():
    names = ("firefox-esr", "firefox")
    return os.environ.get("FIREFOX") or next(filter(None, map(shutil.which, names)), None)


class Tab:
    def __init__(self, socket):
        self._socket, self._ids = socket, count(1)
        self.errors = []
        self._send("session.new", capabilities={})
        self._send("session.subscribe", events=["log.entryAdded"])
        self._context = self._send("browsingContext.create", type="tab")["context"]

    def goto(self, url):
        self._send("browsingContext.navigate", context=self._context, url=url, wait="interactive")

    def evaluate(self, expression):
        answer = self._send(
            "script.evaluate",
            expression=f"JSON.stringify(({expression}) ?? null)",
            target={"context": self._context},
            awaitPromise=False,
        )
        assert answer["type"] == "success", answer
        return json.loads(answer["result"]["value"])

    def wait_for(self, selector):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not self.evaluate(f"Boolean(document.querySelector({selector!r}))"):
            assert not self.errors
            assert time.monotonic() < deadline, self.evaluate("document.body.innerText")
            time.sleep(0.2)

    def _send(self, method, **params):
        self._socket.send(json.dumps({"id": next(self._ids), "method": method, "params": params}))
        while (message := json.loads(self._socket.recv(PATIENCE_SECONDS)))["type"] == "event":
            if message["params"]["level"] == "error":
                self.errors.append(message["params"]["text"])
        assert message["type"] == "success", message
        return message["result"]


@contextmanager
def firefox(profile):
    (profile / "user.js").write_text(PREFERENCES)
    log, flags = profile / "log", ["--headless", "--no-remote", "--remote-debugging-port", "0"]
    with log.open("w") as output:
        process = psutil.Popen(
            [find_firefox(), *flags, "--profile", str(profile)],
            stdout=output,
            stderr=subprocess.STDOUT,
            env=os.environ | {"HOME": str(profile)},
        )
    try:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (listening := re.search(r"(ws://\S+)\n", log.read_text())):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        with connect(f"{listening[1]}/session", proxy=None) as socket:
            yield Tab(socket)
    finally:
        for member in [*process.children(recursive=True), process]:
            with suppress(psutil.NoSuchProcess):
                member.kill()
        process.wait()
