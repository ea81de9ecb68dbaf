"""A class on one server, on loopback: first frames, whole runs, the presenter, errors and memory.

    python -m benchmarks.classroom --visitors 100

So many browsers would need more cores than the server, so each visitor is a task that sends what
a browser sends: Streamlit's websocket messages and the player's requests. Drawing is not timed.
"""

import argparse
import asyncio
import time
from collections.abc import Awaitable, Callable
from typing import NamedTuple
from urllib.parse import urlsplit

import numpy as np

from benchmarks.measuring import print_header, print_row
from benchmarks.served import Server, chromium, served
from benchmarks.visitor import Visitor

LESSON = "rank=8&sr=0.7"
LONGEST_SECONDS = 600
"""For all that is asked of one server."""
IDLE_MOVES, SECONDS_BETWEEN_MOVES = 7, 2.0
SWEEP_POINTS = 5

Act = Callable[[Visitor], Awaitable[None]]


class Browser(NamedTuple):
    """What the presenter's real browser did, for the simulated ones to repeat."""

    files: list[str]
    cookie: str


def first_visit(server: Server) -> Browser:
    paths = []
    with chromium() as browser:
        page = browser.new_page()
        page.on("response", lambda response: paths.append(urlsplit(response.url).path))
        page.goto(server.presenter_link())
        page.wait_for_selector("[data-iteration]", timeout=90_000)
        [cookie] = [each for each in page.context.cookies() if "presenter" in each["name"]]
    files = [path for path in paths if path == "/" or path.startswith(("/static", "/live/assets"))]
    return Browser(files, f"{cookie['name']}={cookie['value']}")


async def seconds_of(work: Awaitable[object]) -> float:
    started = time.perf_counter()
    await work
    return time.perf_counter() - started


class Lecture:
    """A class, its presenter, and one visitor each who holds a slider and who opens Tune."""

    def __init__(self, server: Server, cookie: str, lesson: str) -> None:
        self._server, self._lesson = server, lesson
        self._random = np.random.default_rng(0)
        self._presenter = Visitor(server, lesson, cookie)
        self._previewer, self._tuner = Visitor(server, lesson), Visitor(server, lesson)
        self._students: list[Visitor] = []
        self._sweeps = 0
        self.idle: dict[str, list[float]] = {}
        self.busy: dict[str, list[float]] = {}

    async def begin(self) -> None:
        """Times the three on an idle server."""
        for visitor in (self._presenter, self._previewer, self._tuner):
            await visitor.arrive(["/"])
            await visitor.watch(to_the_end=True)
        await self._sweep()  # The first also starts the workers.
        for name, (act, repeats) in self._others().items():
            self.idle[name] = []
            for _ in range(repeats):
                await asyncio.sleep(0.3)
                self.idle[name].append(await seconds_of(act()))

    async def wave(self, name: str, act: Act, with_others: bool = False) -> None:
        """Every student acts at the same moment, and watches their run to its end."""
        started, before = time.perf_counter(), self._server.cpu_seconds()

        async def watch(student: Visitor) -> tuple[float, float]:
            await act(student)
            await student.watch(to_the_end=False)
            first = time.perf_counter() - started
            await student.watch(to_the_end=True)
            return first, time.perf_counter() - started

        async def meanwhile(other: str, action: Callable[[], Awaitable[None]], most: int) -> None:
            while not wave.done() and len(times := self.busy.setdefault(other, [])) < most:
                times.append(await seconds_of(action()))
                await asyncio.wait([wave], timeout=SECONDS_BETWEEN_MOVES)

        wave = asyncio.gather(*map(watch, self._students))
        others = self._others().items() if with_others else ()
        await asyncio.gather(wave, *(meanwhile(other, *each) for other, each in others))
        first, whole = np.percentile(wave.result(), 95, axis=0, method="higher")
        cpu = 1000 * (self._server.cpu_seconds() - before) / len(self._students)
        megabytes = self._server.megabytes()
        print_row(name, f"{first:.1f}", f"{whole:.1f}", f"{cpu:.0f}", f"{megabytes:.0f}")

    async def arrive(self, name: str, queries: list[str], files: list[str]) -> None:
        """A new class, in place of the last."""
        await self._dismiss(self._students)
        self._students = [Visitor(self._server, query) for query in queries]
        await self.wave(name, lambda student: student.arrive(files))

    async def move(self, visitor: Visitor) -> None:
        await visitor.move_slider(self._random.random())

    async def end(self) -> None:
        await self._dismiss([*self._students, self._presenter, self._previewer, self._tuner])

    async def _dismiss(self, visitors: list[Visitor]) -> None:
        if errors := sum(visitor.errors for visitor in visitors):
            raise RuntimeError(f"{errors} errors:\n{self._server.log.read_text()}")
        await asyncio.gather(*(visitor.leave() for visitor in visitors))

    def _others(self) -> dict[str, tuple[Callable[[], Awaitable[None]], int]]:
        return {
            "The presenter's whole run": (self._present, IDLE_MOVES),
            "A visitor's preview": (self._preview, IDLE_MOVES),
            f"A visitor's {SWEEP_POINTS}×{SWEEP_POINTS} map on Tune": (self._sweep, 1),
        }

    async def _present(self) -> None:
        await self.move(self._presenter)
        await self._presenter.watch(to_the_end=True)

    async def _preview(self) -> None:
        beta = self._random.random()
        while not await self._previewer.ask_for_previews([beta]):
            pass

    async def _sweep(self) -> None:
        self._sweeps += 1
        await self._tuner.sweep(f"{self._lesson}&points={SWEEP_POINTS}&seed={self._sweeps}")


async def attend(server: Server, browser: Browser, args: argparse.Namespace) -> None:
    lecture, count = Lecture(server, browser.cookie, args.lesson), args.visitors
    await lecture.begin()
    columns = "First frame (s)", "Whole run (s)", "Server's CPU for each (ms)", "Server's MB"
    print_header(f"{count} at once; 95% have their", *columns)
    await lecture.arrive("Open one link, on a first visit", [args.lesson] * count, browser.files)
    own = [f"{args.lesson}&seed={100 + number}" for number in range(count)]
    await lecture.arrive("Open a link each, with its own seed", own, ["/"])
    await lecture.arrive("Open one link, with the scripts cached", [args.lesson] * count, ["/"])
    await lecture.wave("Move β, each to a value of their own", lecture.move)
    await lecture.wave("The same, with the three below", lecture.move, with_others=True)
    for _ in range(args.further_rounds):
        await lecture.wave("Move β again", lecture.move)
    await lecture.end()
    print()
    print_header("Seconds: median (worst)", "Idle", "During that wave")
    for name, idle in lecture.idle.items():
        pair = idle, lecture.busy[name]
        print_row(name, *(f"{np.median(times):.2f} ({max(times):.2f})" for times in pair))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--visitors", type=int, default=30, choices=range(1, 201), metavar="N")
    further = "more rounds of slider moves, to see whether the memory is level"
    add("--further-rounds", type=int, default=0, metavar="N", help=further)
    add("--lesson", default=LESSON, help="the query of the link that the class opens")
    args = parser.parse_args()
    with served() as server:
        browser = first_visit(server)
        asyncio.run(asyncio.wait_for(attend(server, browser, args), LONGEST_SECONDS))
        if "Traceback" in (log := server.log.read_text()):
            raise RuntimeError(log)


if __name__ == "__main__":
    main()
