"""Films the Explore page for the README.

python -m docs.tools.animation
"""

import io
from pathlib import Path

from PIL import Image

from benchmarks.served import PROJECTOR, chromium, served

STEPS = (0, 1, 2, 3, 4, 6, 8, 10, 13, 16, 20, 25, 32, 40)
SIZE = (1024, 576)


def main() -> None:
    frames = []
    with served() as server, chromium() as browser:
        page = browser.new_page(viewport=PROJECTOR)
        page.goto(server.url)
        page.wait_for_selector("[data-state=done][data-playing=false]", timeout=120_000)
        scrubber = page.get_by_label("Position in the run")
        for k in (*STEPS, scrubber.get_attribute("max")):
            scrubber.fill(str(k))
            scrubber.blur()
            page.wait_for_timeout(400)
            frame = Image.open(io.BytesIO(page.screenshot()))
            frames.append(frame.resize(SIZE, Image.Resampling.LANCZOS))
    first, *rest = frames
    durations = [900, *[250] * (len(rest) - 1), 2500]
    path = Path(__file__).parents[1] / "explore.webp"
    first.save(path, save_all=True, append_images=rest, duration=durations, loop=0, quality=75)


if __name__ == "__main__":
    main()
