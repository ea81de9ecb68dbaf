"""The default α–β view in a real browser.

python -m benchmarks.tune [--rounds 3] [--refined]
"""

import argparse
import re
import time
from statistics import median
from typing import Any

from benchmarks.served import PROJECTOR, chromium, served

COMPLETE = re.compile(r"11×11 done|All \d+ runs done")
CHECKED = re.compile(r"Refining to|All \d+ runs done")
REFINED = re.compile(r"All \d+ runs done")


def measure(browser: Any, refined: bool) -> dict[str, float]:
    """From the click on Tune, on a new server that has shown Explore and has no cell cached."""
    with (
        served() as server,
        browser.new_page(viewport=PROJECTOR) as page,
    ):
        page.set_default_timeout(300_000)
        page.goto(f"{server.url}/?data=gaussian")
        page.wait_for_selector("[data-state=done][data-playing=false]")
        cpu, started = server.cpu_seconds(), time.perf_counter()
        page.locator(".st-key-top_bar").get_by_role("link", name="Tune").click()
        page.wait_for_selector(".st-key-sweep >> text=near the solution")
        times = {"predicted map": time.perf_counter() - started}
        page.wait_for_selector(".st-key-best >> text=SVDs to target")
        times["first cells"] = time.perf_counter() - started
        page.get_by_text(COMPLETE).wait_for()
        times["11×11 complete"] = time.perf_counter() - started
        times["server CPU by then"] = server.cpu_seconds() - cpu
        page.get_by_text(CHECKED).wait_for()
        times["and any check of the best"] = time.perf_counter() - started
        if refined:
            page.get_by_text(REFINED).wait_for()
            times["and any refining"] = time.perf_counter() - started
        return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--refined", action="store_true", help="also wait for the 21×21 maps")
    options = parser.parse_args()
    with chromium() as browser:
        rounds = [measure(browser, options.refined) for _ in range(options.rounds)]
    for name in rounds[0]:
        print(f"{name:28}{median(each[name] for each in rounds):8.1f} s")


if __name__ == "__main__":
    main()
