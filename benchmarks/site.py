"""How soon the site shows a picture and a live step, how fast it solves, and what it weighs.

python -m docs.tools.site && python -m benchmarks.site [FOLDER]

Each opening is a new visitor's, with an empty cache, over loopback.
"""

import gzip
import sys
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.measuring import print_header, print_row
from benchmarks.served import PROJECTOR, chromium
from benchmarks.static_host import hosted

OPENINGS = 3
WATCH = """
globalThis.seen = {};
// A drawing is on the screen once the frame after it begins.
globalThis.whenShown = (test) => new Promise((resolve) => {
  const look = () => requestAnimationFrame(test() ? () => resolve(performance.now()) : look);
  look();
});
const has = (selector) => document.querySelector(selector);
const marks = {
  picture: () => has(".site-poster img")?.complete,
  playing: () => has("[data-run]"),
  live: () => has("[data-run]:not([data-run=replay], [data-iteration='0'])"),
};
for (const [name, test] of Object.entries(marks)) whenShown(test).then((at) => (seen[name] = at));

// From the first frame's arrival to the last one's, while the player draws them.
const listen = Object.getOwnPropertyDescriptor(Worker.prototype, "onmessage").set;
Object.defineProperty(Worker.prototype, "onmessage", { set(hear) {
  listen.call(this, (event) => {
    const [run] = event.data.text?.startsWith('[{"opening"') ? JSON.parse(event.data.text) : [];
    if (run?.opening) globalThis.pace = { from: performance.now(), steps: 0 };
    else if (run?.frames.length && pace) {
      Object.assign(pace, { to: performance.now(), steps: run.frames.at(-1).iteration });
    }
    hear(event);
  });
} });
"""
MOVE = """async ([param, position]) => {
  const player = document.querySelector(".gp-player");
  const [input, run] = [document.getElementById(`gp-slider-${param}`), player.dataset.run];
  const started = performance.now();
  input.value = position;
  for (const type of ["input", "change"]) input.dispatchEvent(new Event(type));
  return (await whenShown(() => player.dataset.run !== run)) - started;
}"""
MOVES = {"beta": (0.1, 0.3, 0.5, 0.7, 0.9), "sr": (0.5, 0.55, 0.65, 0.7, 0.8)}
PACED = {"100×100": "seed=1", "MRI": "data=mri", "Chart": "data=chart", "Ruler": "data=ruler"}
MOST_STEPS = 30


def turn_to(page: Any, query: str) -> None:
    """Follows another link without starting Python again."""
    page.evaluate("globalThis.pace = null")
    page.evaluate(
        "query => { history.pushState(null, '', query); dispatchEvent(new Event('popstate')); }",
        f"?{query}",
    )


def main(folder: Path) -> None:
    print_header("What", "Measured")
    with hosted(folder) as host, chromium() as browser:
        openings: list[dict[str, float]] = []
        for _ in range(OPENINGS):
            for earlier in browser.contexts:
                earlier.close()
            page = browser.new_page(viewport=PROJECTOR)
            page.set_default_timeout(120_000)
            page.add_init_script(WATCH)
            page.goto(f"{host.url}live/index.html")
            page.wait_for_function("seen.live", polling=200)
            openings.append(page.evaluate("seen"))
        titles = {"picture": "First picture", "playing": "A run plays", "live": "First live step"}
        for name, title in titles.items():
            print_row(title, f"{median(each[name] for each in openings) / 1000:.2f} s")
        sizes = [(len(raw := path.read_bytes()), len(gzip.compress(raw, 6))) for path in host.sent]
        plain, compressed = (sum(column) / 1e6 for column in zip(*sizes, strict=True))
        print_row("Download", f"{compressed:.1f} MB with gzip, {plain:.1f} MB without")

        turn_to(page, "m=60&n=60")
        for param, positions in MOVES.items():
            waits = []
            for position in positions:
                # Each move interrupts a run that is playing.
                page.wait_for_function("pace?.steps > 0")
                page.evaluate("pace = null")
                waits.append(page.evaluate(MOVE, [param, position]))
            spread = f"median {median(waits):.0f} ms, longest {max(waits):.0f} ms"
            print_row(f"The {param} slider answered, at 60×60", spread)
        for name, query in PACED.items():
            turn_to(page, query)
            ended = "document.querySelector('[data-state=done]')"
            page.wait_for_function(f"pace?.steps >= {MOST_STEPS} || pace?.steps && {ended}")
            rate = page.evaluate("1000 * pace.steps / (pace.to - pace.from)")
            print_row(f"Steps a second: {name}", f"{rate:.3g}")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "build/site"))
