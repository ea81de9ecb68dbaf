"""The server's memory while many tabs upload a table each, and its work after they close.

python -m benchmarks.uploads [--tabs 20] [--megabytes 10]
"""

import argparse
import io
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil

from benchmarks.served import CHECKOUT, Server, chromium, served

ANSWERED = ".st-key-understood, .st-key-file_problem, [data-testid=stAlertContentError]"
PATIENCE_MS = 300_000


def table(megabytes: float, seed: int) -> bytes:
    """Of rank 3, with about five bytes to a cell and a tenth missing."""
    rng, rows = np.random.default_rng(seed), int(megabytes * 2**20 / 5.3 / 50)
    values = rng.standard_normal((rows, 3)) @ rng.standard_normal((3, 50))
    values[rng.random(values.shape) < 0.1] = np.nan
    np.savetxt(text := io.BytesIO(), values, "%.2f", ",")
    return text.getvalue()


class Peak(threading.Thread):
    def __init__(self, server: Server) -> None:
        super().__init__(daemon=True)
        self.server, self.megabytes, self.stopped = server, 0.0, threading.Event()

    def run(self) -> None:
        while not self.stopped.wait(0.05):
            with suppress(psutil.Error):
                self.megabytes = max(self.megabytes, self.server.megabytes())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--tabs", type=int, default=20)
    parser.add_argument("--megabytes", type=float, default=10)
    parser.add_argument("--folder", type=Path, default=CHECKOUT, help="another checkout")
    args = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as scratch,
        served(folder=args.folder, environment={"PYTHONPATH": str(args.folder)}) as server,
        chromium() as browser,
    ):
        (path := Path(scratch, "table.csv")).write_bytes(table(args.megabytes, 0))
        context = browser.new_context()
        context.set_default_timeout(PATIENCE_MS)
        pages = [context.new_page() for _ in range(args.tabs)]
        for page in pages:
            page.goto(f"{server.url}/your_data")
            page.locator(".st-key-upload_file input").wait_for(state="attached")
        idle, peak = server.megabytes(), Peak(server)
        peak.start()
        for page in pages:
            page.locator(".st-key-upload_file input").set_input_files(path)
        for page in pages:
            page.locator(ANSWERED).first.wait_for()
        time.sleep(15)  # The repairs that were admitted get under way.
        read = sum(page.locator(".st-key-understood").count() for page in pages)
        peak.stopped.set()
        print(f"{args.tabs} tabs of {path.stat().st_size / 2**20:.1f} MB: {read} were read.")
        print(f"The server took {idle:,.0f} MB before, and at most {peak.megabytes:,.0f} MB.")
        context.close()
        closed = busy = time.monotonic()
        while time.monotonic() < min(busy + 3, closed + 60):
            before = server.cpu_seconds()
            time.sleep(1)
            if server.cpu_seconds() - before > 0.1:
                busy = time.monotonic()
        print(f"It went on working for {busy - closed:.0f} s after the tabs had closed.")


if __name__ == "__main__":
    main()
