"""Seconds from `gimspg app` to the first picture, and from a later visit to its first picture.

python -m benchmarks.startup [CHECKOUT]
"""

import statistics
import sys
import time
from pathlib import Path
from typing import Any

from benchmarks import measuring
from benchmarks.served import CHECKOUT, PROJECTOR, chromium, served

ROUNDS = 5


def visit(browser: Any, url: str) -> None:
    with browser.new_context(viewport=PROJECTOR) as context:
        page = context.new_page()
        page.goto(url)
        page.wait_for_function("document.querySelector('.gp-player')?.dataset.iteration")


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else CHECKOUT
    command, rounds = (sys.executable, "-m", "gimspg", "app"), []
    with chromium() as browser:
        for _ in range(ROUNDS):
            started = time.perf_counter()
            with served(command, folder, environment={"PYTHONPATH": str(folder)}) as server:
                ready = time.perf_counter()
                visit(browser, server.url)
                first = time.perf_counter()
                time.sleep(3)
                again = time.perf_counter()
                visit(browser, server.url)
                rounds.append((ready - started, first - started, time.perf_counter() - again))
    measuring.print_header("Server answers", "First picture", "On a warm server")
    measuring.print_row(*(f"{statistics.median(each):.2f}" for each in zip(*rounds, strict=True)))


if __name__ == "__main__":
    main()
