"""The app in a real browser: response to a slider, playback, and the memory of a long run.

python -m benchmarks.app [default] [mri] [ruler] [pins] [memory]
"""

import statistics
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

from benchmarks.served import PROJECTOR, Server, chromium, served

MOVES, STEPS = 5, 20
PINS = "&p1.method=mspg&p2.method=gimspg&p2.beta=0.8&p3.method=bregman&p4.method=gimspg&p4.h=3"
LONG_RUN = "?data=ruler&tol=0&max_iter=3000"

# From the key press to the first painted frame of the new run.
NEXT_RUN = """() => { window.nextRun = new Promise((resolve) => {
  const root = document.querySelector(".gp-player"), old = root.dataset.run;
  document.addEventListener("keydown", () => {
    const start = performance.now();
    const look = () => requestAnimationFrame(
      root.dataset.run === old ? look : () => resolve((performance.now() - start) / 1000));
    look();
  }, { once: true, capture: true });
}); }"""

# Looks at the page before every paint, for as long as the film plays.
WATCH = """() => new Promise((resolve) => {
  const root = document.querySelector(".gp-player"), start = performance.now();
  const probe = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  const empty = (canvas) => {
    probe.clearRect(0, 0, 1, 1);
    probe.drawImage(canvas, 0, 0, 1, 1, 0, 0, 1, 1);
    return !probe.getImageData(0, 0, 1, 1).data[3];
  };
  let [shown, blank, last] = [0, 0, null];
  const look = () => {
    const seconds = (performance.now() - start) / 1000;
    if (root.dataset.playing === "false" || seconds > 5) return resolve([shown / seconds, blank]);
    shown += root.dataset.iteration !== last;
    last = root.dataset.iteration;
    const charts = [...root.querySelectorAll(".gp-chart:not(.gp-behind) .gp-plot")];
    const pictures = [...root.querySelectorAll(".gp-frame canvas")];
    const bare = (chart) => !chart.querySelector(".trace");
    blank += !root.isConnected || pictures.some(empty) || charts.some(bare);
    requestAnimationFrame(look);
  };
  look();
})"""

STEP_THROUGH = """async (steps) => {
  const root = document.querySelector(".gp-player"), scrubber = root.querySelector("input");
  for (let k = 1; k <= steps; k++) {
    scrubber.value = k;
    scrubber.dispatchEvent(new Event("input"));
    while (root.dataset.iteration !== String(k)) await new Promise(requestAnimationFrame);
  }
}"""


def slider_and_playback(page: Any, server: Server, query: str) -> str:
    page.goto(f"{server.url}/{query}")
    waits, rates, blanks = [], [], 0
    for _ in range(MOVES):
        page.wait_for_selector("[data-state=done]")
        page.evaluate(NEXT_RUN)
        page.locator(".st-key-control-beta").get_by_role("slider").press("ArrowRight")
        waits.append(page.evaluate("window.nextRun"))
        rate, blank = page.evaluate(WATCH)
        rates.append(rate)
        blanks += blank
    page.wait_for_selector("[data-state=done]")
    page.get_by_role("button", name="Replay").click()
    page.wait_for_selector("[data-playing=true]")
    replay, blank = page.evaluate(WATCH)
    return (
        f"first frame {statistics.median(waits):.2f} s (worst {max(waits):.2f}), "
        f"{statistics.median(rates):.0f} frames/s while solving (worst {min(rates):.0f}), "
        f"{replay:.0f} on replay, {blanks + blank} blank"
    )


def ghost_and_pins(page: Any, server: Server) -> str:
    """Two tabs in turns: moves of sr, which leave no ghost, and moves of β beside four pins."""
    with page.context.browser.new_page(viewport=PROJECTOR) as other:
        other.set_default_timeout(120_000)
        page.goto(f"{server.url}/?data=gaussian")
        other.goto(f"{server.url}/?data=gaussian{PINS}")
        rounds = [(_move(page, "sr", 0), _move(other, "beta", 4)) for _ in range(MOVES)]
    medians = [map(statistics.median, zip(*tab, strict=True)) for tab in zip(*rounds, strict=True)]
    return "; ".join(
        f"{name} {rate:.1f} frames/s after a move, and {cost:.0f} ms of processor time a frame"
        for name, (rate, cost) in zip(("alone", "with a ghost and pins"), medians, strict=True)
    )


def _move(page: Any, slider: str, pins: int) -> tuple[float, float]:
    """The frames a second that follow, and the page's milliseconds for each when stepping."""
    page.wait_for_selector(f"[data-state=done] [data-pins='{pins}']")
    page.evaluate(NEXT_RUN)
    page.locator(f".st-key-control-{slider}").get_by_role("slider").press("ArrowRight")
    page.evaluate("window.nextRun")
    rate, _ = page.evaluate(WATCH)
    page.wait_for_selector("[data-state=done]")
    devtools = page.context.new_cdp_session(page)
    devtools.send("Performance.enable", {"timeDomain": "threadTicks"})

    def busy_ms() -> float:
        metrics = devtools.send("Performance.getMetrics")["metrics"]
        return next(1000 * float(m["value"]) for m in metrics if m["name"] == "TaskDuration")

    before = busy_ms()
    page.evaluate(STEP_THROUGH, STEPS)
    return rate, (busy_ms() - before) / STEPS


def long_run(page: Any, server: Server) -> str:
    before = peak = server.megabytes()
    page.goto(f"{server.url}/{LONG_RUN}")
    page.wait_for_selector("[data-state=solving]")
    while not page.locator("[data-state=done]").count():
        page.wait_for_timeout(200)
        peak = max(peak, server.megabytes())
    page.keyboard.press("End")
    page.wait_for_timeout(500)
    iterations = page.locator(".gp-player").get_attribute("data-iteration")
    heap = page.evaluate("performance.memory.usedJSHeapSize") / 2**20
    return f"{iterations} iterations, server +{peak - before:.0f} MB, browser heap {heap:.0f} MB"


MEASURES: dict[str, Callable[[Any, Server], str]] = {
    "default": partial(slider_and_playback, query="?data=gaussian"),
    "mri": partial(slider_and_playback, query="?data=mri"),
    "ruler": partial(slider_and_playback, query="?data=ruler"),
    "pins": ghost_and_pins,
    "memory": long_run,
}


def main() -> None:
    with chromium() as browser:
        for name in sys.argv[1:] or MEASURES:
            # A new server for each, so that nothing comes from a cache.
            with served() as server, browser.new_page(viewport=PROJECTOR) as page:
                page.set_default_timeout(120_000)
                page.goto(server.url)
                page.wait_for_selector("[data-state=done]")
                print(f"{name}: {MEASURES[name](page, server)}", flush=True)


if __name__ == "__main__":
    main()
