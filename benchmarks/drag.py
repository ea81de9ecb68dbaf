"""How soon the curves follow a dragged slider: in a real browser, and for a class on loopback.

    python -m benchmarks.drag [pointer] [class] [--visitors 100]

The browser's delay runs from the pointer's event to the end of the frame that shows the run nearest
to it. The class is simulated as in `benchmarks.classroom`, so its drawing is not timed.
"""

import argparse
import asyncio
import time
from typing import Any, NamedTuple

import numpy as np

from benchmarks.measuring import print_header, print_row
from benchmarks.served import PROJECTOR, Server, chromium, served
from benchmarks.visitor import Visitor
from gimspg.data import Scenario
from gimspg.player.tracks import Track, tracks
from gimspg.solvers.gimspg import Gimspg

SWEEP_MOVES, MOVE_SECONDS = 60, 1 / 60
"""The pointer crosses the slider in about a second."""
DRAG_SECONDS, HOLD_SECONDS = 1.0, (2.0, 4.0)
"""One of the class takes the first to reach their value, and lets go within the second span."""
LONGEST_CLASS_SECONDS = 120


class Case(NamedTuple):
    name: str
    link: str
    slider: str = "beta"
    is_ready: bool = True
    """Whether the drag waits for the previews. If not, it starts once the page's run has ended."""
    data: dict[str, Any] = {}  # noqa: RUF012


PICTURE = {"data": "mri", "holes": "text", "sr": 0.9}
CASES = (
    Case("100×100, at once", "/?data=gaussian", is_ready=False),
    *(Case("100×100", "/?data=gaussian", name) for name in ("beta", "sigma", "lam", "v")),
    Case("100×100, Overlay on", "/?data=gaussian&fan=1"),
    *(Case("100×100, Compare's three", "/compare", name) for name in ("beta", "lam")),
    Case("Opening picture", "/", data=PICTURE),
)

# Notes each value that the pointer gives the slider, and what every painted frame shows.
RECORD = """() => {
  const root = document.querySelector(".gp-player"), log = (window.log = { moves: [], frames: [] });
  const estimate = root.querySelector("[data-panel^=estimate] canvas");
  let pointerAt, pictured;
  for (const type of ["pointerdown", "pointermove"])
    addEventListener(type, (event) => (pointerAt = event.timeStamp), { capture: true });
  addEventListener("gp-slider", ({ detail }) => {
    if (detail.phase === "moved") log.moves.push([pointerAt, detail.value]);
  });
  // A picture is decoded before it is drawn, so it is marked with the value that it is for.
  const { decode } = Image.prototype, { drawImage } = CanvasRenderingContext2D.prototype;
  Image.prototype.decode = function () {
    queueMicrotask(() => (this.shows = root.dataset.preview));
    return decode.call(this);
  };
  CanvasRenderingContext2D.prototype.drawImage = function (image, ...place) {
    if (this.canvas === estimate) pictured = image.shows;
    drawImage.call(this, image, ...place);
  };
  const painted = new MessageChannel();
  painted.port1.onmessage = ({ data }) => log.frames.push([performance.now(), ...data]);
  const look = () => {
    painted.port2.postMessage([Number(root.dataset.preview), Number(pictured)]);
    requestAnimationFrame(look);
  };
  requestAnimationFrame(look);
}"""


def delays(moves: np.ndarray, frames: np.ndarray, track: Track) -> np.ndarray:
    """In ms, for each move of a rising sweep that makes another preview the nearest.

    `frames` has times and the values shown. A run that the pointer has passed need not be shown.
    """
    scale = np.log if track.is_log else np.asarray
    stops = np.array([track.value, *track.previewed])
    nearest = stops[abs(scale(moves[:, 1:]) - scale(stops)).argmin(axis=1)]
    found = []
    for (at, value), stop, earlier in zip(moves[1:], nearest[1:], nearest, strict=False):
        if stop > earlier:
            has_followed = (frames[:, 0] > at) & (frames[:, 1] >= min(stop, value))
            found.append(frames[has_followed, 0].min(initial=np.inf) - at)
    return np.array(found)


def drag(page: Any, server: Server, case: Case) -> list[str]:
    page.goto(server.url + case.link)
    page.wait_for_selector("[data-state=done]")
    slider, started = page.locator(f".st-key-control-{case.slider} input"), time.perf_counter()
    box = slider.bounding_box()
    slider.hover(position={"x": 2, "y": box["height"] / 2})
    if case.is_ready:
        page.wait_for_selector(f"[data-previewed~={case.slider}]")
    ready = f"{time.perf_counter() - started:.1f}" if case.is_ready else "–"
    page.evaluate(RECORD)
    page.mouse.down()
    page.wait_for_selector("[data-preview]")
    for share in np.linspace(0, 1, SWEEP_MOVES):
        page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
        time.sleep(MOVE_SECONDS)
    page.wait_for_selector(f"[data-previewed~={case.slider}]")
    page.wait_for_timeout(500)
    log = page.evaluate("window.log")
    moves, frames = (np.array(log[name], dtype=float) for name in ("moves", "frames"))
    track = tracks(Scenario(**case.data), Gimspg())[case.slider]
    curves = delays(moves, frames[:, :2], track)
    # Along the other sliders, neighbours can end on the same picture, which is not drawn again.
    both = delays(moves, frames[:, ::2], track) if case.slider == "beta" else None
    return [
        ready,
        *(f"{np.median(x):.0f} ({x.max():.0f})" if x is not None else "–" for x in (curves, both)),
    ]


def one_pointer() -> None:
    columns = "Previews ready after (s)", "Curves: median ms (worst)", "Estimate: median ms (worst)"
    print_header("Page", "Slider", *columns)
    with chromium() as browser:
        for case in CASES:
            # A new server for each, so that nothing comes from a cache.
            with served() as server, browser.new_page(viewport=PROJECTOR) as page:
                page.set_default_timeout(120_000)
                print_row(case.name, case.slider, *drag(page, server, case))


def coarse_to_fine(values: list[float]) -> list[float]:
    """The order in which the page asks for previews."""
    order, gaps = [], [values]
    for gap in gaps:
        if gap:
            middle = len(gap) // 2
            order.append(gap[middle])
            gaps += [gap[middle + 1 :], gap[:middle]]
    return order


async def one_drag(visitor: Visitor, target: float, hold: float) -> tuple[float, float]:
    """Seconds until the curves moved, and until they were the run nearest to `target`."""
    own, values = visitor.slider["value"], visitor.slider["values"]
    others, have = [value for value in values if value != own], {own}
    goal = min(others, key=lambda value: abs(value - target))
    moved = arrived = np.inf
    started = time.perf_counter()

    def pointer_at(seconds: float) -> float:
        return float(own + (target - own) * min(seconds / DRAG_SECONDS + 0.01, 1))

    while (now := time.perf_counter() - started) < hold:
        nearest = min(others, key=lambda value: abs(value - pointer_at(now)))
        wanted = dict.fromkeys([nearest, *coarse_to_fine(values), target])
        if missing := [value for value in wanted if value not in have]:
            have.update(await visitor.ask_for_previews(missing))
        else:
            await asyncio.sleep(0.05)
        now = time.perf_counter() - started
        if min(have, key=lambda value: abs(value - pointer_at(now))) != own:
            moved = min(moved, now)
        if goal in have and now >= DRAG_SECONDS:
            arrived = min(arrived, now)
    await visitor.move_slider(target)
    await visitor.watch(to_the_end=False)
    return moved, arrived


async def class_drags(server: Server, count: int, is_ready: bool) -> list[str]:
    visitors = [Visitor(server, "") for _ in range(count)]

    async def arrive(visitor: Visitor) -> None:
        await visitor.arrive(["/"])
        await visitor.watch(to_the_end=True)

    await asyncio.gather(*map(arrive, visitors))
    own, missing = visitors[0].slider["value"], coarse_to_fine(visitors[0].slider["values"])
    # One page has asked ahead, so the server has the previews, but no one's browser does.
    while is_ready and missing:
        sent = await visitors[0].ask_for_previews(missing)
        missing = [value for value in missing if value not in sent]
    rng, stops = np.random.default_rng(0), np.arange(101) / 100
    targets = rng.choice(stops[abs(stops - own) > 0.045], count).tolist()
    drags = map(one_drag, visitors, targets, rng.uniform(*HOLD_SECONDS, count))
    moved, arrived = np.array(await asyncio.gather(*drags)).T
    errors = sum(visitor.errors for visitor in visitors) + server.log.read_text().count("Traceback")
    megabytes = server.megabytes()
    await asyncio.gather(*(visitor.leave() for visitor in visitors))
    median, slow = np.percentile(moved, [50, 95], method="higher")
    return [
        f"{median:.2f}",
        f"{slow:.2f}",
        f"{np.isfinite(arrived).mean():.0%}",
        str(errors),
        f"{megabytes:.0f}",
    ]


def whole_class(count: int) -> None:
    columns = "Median (s)", "95% within (s)", "Had their nearest run before letting go"
    print_header(f"{count} drag β on the opening picture", *columns, "Errors", "Server's MB")
    for name, is_ready in (("Previews not begun", False), ("Previews ready", True)):
        with served() as server:
            dragging = class_drags(server, count, is_ready)
            print_row(name, *asyncio.run(asyncio.wait_for(dragging, LONGEST_CLASS_SECONDS)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="pointer|class", default=["pointer", "class"])
    parser.add_argument("--visitors", type=int, default=100, choices=range(1, 201), metavar="N")
    args = parser.parse_args()
    if "pointer" in args.parts:
        one_pointer()
    if "class" in args.parts:
        print()
        whole_class(args.visitors)


if __name__ == "__main__":
    main()
