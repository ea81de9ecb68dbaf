"""What the solver benchmarks share: the clock, the test pictures and the table."""

import argparse
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from PIL import Image

import gimspg
from gimspg.data import OwnTruth, Scenario
from gimspg.experiments.trial import blas

T = TypeVar("T")
SEEDS = range(5)
ENOUGH_SECONDS = 1.5


def timed(work: Callable[[], T], tries: int = 3) -> tuple[T, float]:
    """CPU seconds on one BLAS thread. Short work is noisy, so the best of a few tries counts."""
    times: list[float] = []
    with blas().limit(limits=1), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        while len(times) < tries and sum(times) < ENOUGH_SECONDS:
            started = time.process_time()
            result = work()
            times.append(time.process_time() - started)
    return result, min(times)


def solve(scenario: Scenario, method: str, **settings: Any) -> tuple[gimspg.Result, float, float]:
    """The result, its RMSE and the time that the whole call took."""
    truth, observed = scenario.make()
    result, seconds = timed(lambda: gimspg.complete(observed, method, **settings))
    return result, float(np.sqrt(np.mean((result.matrix - truth) ** 2))), seconds


def add_images_option(parser: argparse.ArgumentParser) -> None:
    text = "a folder with the paper's chart.png and ruler.png; without it, our drawings stand in"
    parser.add_argument("--images", type=Path, help=text)


def picture(name: str, folder: Path | None, sr: float) -> Scenario:
    if folder is None or name == "mri":
        return Scenario(data=name, sr=sr)
    with Image.open(folder / f"{name}.png") as image:
        grey = np.asarray(image.convert("L")) / 255
    return Scenario(data="own", own=OwnTruth(grey, is_picture=True), sr=sr)


def error_text(rmse: float, scenario: Scenario) -> str:
    return f"{-20 * np.log10(rmse):.2f} dB" if scenario.is_picture else f"{rmse:.4f}"


def print_header(*names: str) -> None:
    print_row(*names)
    print("|" + "---|" * len(names))


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def peak_gigabytes() -> float:
    """The most memory that this process has held."""
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
