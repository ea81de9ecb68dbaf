"""A class on one server, on loopback: first frames, errors and memory.

    python -m benchmarks.classroom --visitors 100 [--against CHECKOUT]

So many browsers would need more cores than the server, so each visitor is a task that sends what
a browser sends: Streamlit's websocket messages and the player's requests. Drawing is not timed.
"""

import argparse
import asyncio
import time
from collections import defaultdict
from collections.abc import Awaitable, Callable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import numpy as np

from benchmarks.measuring import print_header, print_row
from benchmarks.served import CHECKOUT, STREAMLIT_RUN, Server, chromium, served
from benchmarks.visitor import Visitor

LESSON = "rank=8&sr=0.7"
FIRST, CACHED, SLIDER = "First visit", "Scripts cached", "A slider each"
LONGEST_WAVE_SECONDS = 600


class Wave(NamedTuple):
    median: float
    slow: float
    """The wait within which 95% had a first frame."""
    cpu: float
    """The server's CPU seconds for each visitor, until all had one."""
    ended: float
    """When the last run had been received whole."""


def served_from(folder: Path) -> AbstractContextManager[Server]:
    """Another checkout runs in its own .venv if it has one, and so on its own requirements."""
    python, *arguments = STREAMLIT_RUN
    if folder != CHECKOUT and (own := folder / ".venv/bin/python").exists():
        python = str(own)
    return served([python, *arguments], folder, environment={"PYTHONPATH": str(folder)})


def files_of_a_first_visit(server: Server) -> list[str]:
    """The teacher's own visit, which also tells us what an empty browser cache must fetch."""
    paths = []
    with chromium() as browser:
        page = browser.new_page()
        page.on("response", lambda response: paths.append(urlsplit(response.url).path))
        page.goto(server.url)
        page.wait_for_selector("[data-iteration]", timeout=90_000)
    return [path for path in paths if path == "/" or path.startswith(("/static", "/live/assets"))]


async def together(
    server: Server, visitors: list[Visitor], act: Callable[[Visitor], Awaitable[None]]
) -> Wave:
    started, before = time.perf_counter(), server.cpu_seconds()
    waits: list[float] = []
    spent: list[float] = []

    async def visit(visitor: Visitor) -> None:
        await act(visitor)
        await visitor.watch(to_the_end=False)
        waits.append(time.perf_counter() - started)
        if len(waits) == len(visitors):
            spent.append(server.cpu_seconds() - before)
        await visitor.watch(to_the_end=True)

    await asyncio.wait_for(asyncio.gather(*map(visit, visitors)), LONGEST_WAVE_SECONDS)
    median, slow = np.percentile(waits, [50, 95])
    return Wave(median, slow, spent[0] / len(visitors), time.perf_counter() - started)


class Lecture:
    """All that is measured of one checkout."""

    def __init__(self, folder: Path, count: int, query: str) -> None:
        self._folder, self._count, self._query = folder, count, query
        self.waves: dict[str, list[Wave]] = defaultdict(list)
        self.megabytes: list[int] = []
        self.errors = self.files = 0

    def hold(self, cached: bool, further_waves: int = 0) -> None:
        """On a new server. With `cached`, the class goes on to move a slider."""
        with served_from(self._folder) as server:
            files = files_of_a_first_visit(server)
            self.files = len(files)
            asyncio.run(self._attend(server, ["/"] if cached else files, cached, further_waves))
            self.errors += server.log.read_text().count("Traceback")

    async def _attend(self, server: Server, files: list[str], cached: bool, further: int) -> None:
        betas = np.random.default_rng(0)
        visitors = [Visitor(server, self._query) for _ in range(self._count)]
        arrival = await together(server, visitors, lambda v: v.arrive(files))
        self.waves[CACHED if cached else FIRST].append(arrival)
        for number in range(1 + further if cached else 0):
            wave = await together(server, visitors, lambda v: v.move_slider(betas.random()))
            self.waves[SLIDER] += [wave] * (number == 0)
            self.megabytes += [round(server.megabytes())] * bool(further)
        self.errors += sum(visitor.errors for visitor in visitors)
        await asyncio.gather(*(visitor.leave() for visitor in visitors))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--visitors", type=int, default=30, choices=range(1, 201), metavar="N")
    add("--against", type=Path, metavar="FOLDER", help="another checkout, measured by turns")
    add("--repeats", type=int, default=3, help="new servers for each row; the median counts")
    add(
        "--further-runs", type=int, default=400, help="slider moves, to see whether memory is level"
    )
    add("--lesson", default=LESSON, help="the query of the link that the class opens")
    args = parser.parse_args()
    folders = {"This checkout": CHECKOUT}
    if args.against:
        folders[args.against.resolve().name] = args.against.resolve()
    lectures = {name: Lecture(path, args.visitors, args.lesson) for name, path in folders.items()}
    further_waves = -(-args.further_runs // args.visitors)
    for repeat in range(args.repeats):
        for cached in (False, True):
            for lecture in lectures.values():
                lecture.hold(cached, further_waves if repeat == 0 else 0)

    columns = "Median (s)", "95% within (s)", "CPU for each (ms)", "All runs ended (s)"
    print_header("All at once", "Server", *columns)
    for row in (FIRST, CACHED, SLIDER):
        for name, lecture in lectures.items():
            median, slow, cpu, ended = np.median(lecture.waves[row], axis=0)
            print_row(
                row, name, f"{median:.1f}", f"{slow:.1f}", f"{1000 * cpu:.0f}", f"{ended:.1f}"
            )
    for name, lecture in lectures.items():
        print(f"\n{name}: {lecture.errors} errors, {lecture.files} files on a first visit.")
        if lecture.megabytes:
            print(
                f"  MB after each round of slider moves: {', '.join(map(str, lecture.megabytes))}"
            )


if __name__ == "__main__":
    main()
