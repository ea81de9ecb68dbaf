"""Time and memory of reading, from a usual file to ten times that and to the largest expected.

Run: python benchmarks/reading.py
Each read has a process of its own, and the fastest of three counts. Memory is the rise in peak
resident size (Linux only).
"""

import multiprocessing
import re
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from PIL import Image

from gimspg.data.files import ReadOptions, Table, read, write

COLUMNS = 50
TABLE_ROWS = {".csv": (2_000, 20_000, 200_000), ".xlsx": (2_000, 20_000), ".npy": (20_000, 200_000)}
MEGAPIXELS = {".png": (1, 10), ".jpg": (5, 50)}
PAGE_SIDE = 512
REPEATS = 3


def make_table(path: Path, rows: int) -> None:
    rng = np.random.default_rng(0)
    values = rng.normal(100, 30, (rows, COLUMNS)).round(3)
    values[rng.random(values.shape) < 0.2] = np.nan
    write(path, Table(values), values)


def make_photo(path: Path, megapixels: int) -> None:
    side = round(1000 * megapixels**0.5)
    coarse = np.random.default_rng(0).integers(0, 256, (side // 8, side // 8, 3), dtype=np.uint8)
    Image.fromarray(coarse).resize((side, side)).save(path)


def megabytes(field: str) -> float:
    status = Path("/proc/self/status").read_text()
    return int(re.findall(rf"{field}:\s*(\d+)", status)[0]) / 1024


def measure(path: Path, options: ReadOptions) -> tuple[float, float]:
    read(b"1,2\n3,4\n")  # one-off imports are not the file's cost
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    before, started = megabytes("VmRSS"), time.process_time()
    read(path, options=options)
    return time.process_time() - started, megabytes("VmHWM") - before


def report(path: Path, size: str, max_side: int | None = None) -> None:
    spawn, options = multiprocessing.get_context("spawn"), ReadOptions(max_side=max_side)
    with ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool:
        seconds, memory = min(pool.map(measure, [path] * REPEATS, [options] * REPEATS))
    on_disk = path.stat().st_size / 2**20
    print(f"| {path.suffix[1:].upper()} | {size} | {on_disk:.1f} | {seconds:.3f} | {memory:.0f} |")


def main() -> None:
    print("| Format | Size | File, MB | CPU, s | Memory, MB |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for extension, counts in TABLE_ROWS.items():
            path = Path(folder, "table" + extension)
            for rows in counts:
                make_table(path, rows)
                report(path, f"{rows:,} × {COLUMNS}")
        for extension, counts in MEGAPIXELS.items():
            path = Path(folder, "photo" + extension)
            for megapixels in counts:
                make_photo(path, megapixels)
                report(path, f"{megapixels} megapixels")
        report(path, f"{megapixels} megapixels, `max_side={PAGE_SIDE}`", PAGE_SIDE)


if __name__ == "__main__":
    main()
