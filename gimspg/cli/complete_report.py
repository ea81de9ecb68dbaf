"""What `gimspg complete` says about the file that it read and the file that it wrote."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from gimspg.core.result import Result

if TYPE_CHECKING:
    from gimspg.repair.files import Dataset

NOTHING_TO_FILL = (
    "Nothing to fill: no value is missing, so the output has the input's values. --missing and "
    "--mask mark holes, and --denoise replaces outliers and noise. If each line is one entry of a "
    "matrix, name its columns with --long ROW COLUMN VALUE."
)


def warn(*messages: str) -> None:
    for message in messages:
        print(f"gimspg: warning: {message}", file=sys.stderr)


def what_was_read(path: Path, dataset: Dataset) -> str:
    missing = dataset.share_missing
    share = "under 0.1%" if 0 < missing < 0.001 else f"{missing:.1%}"
    share = "over 99.9%" if missing > 0.999 else share
    notes = [note for note in dataset.notes if note not in dataset.warnings]
    return "\n  ".join((f"Read {path}: {dataset.extent}, {share} missing.", *notes))


def how_it_was_solved(result: Result) -> str:
    facts = [_counted(result.iterations, "iteration")]
    if result.settings.get("kind") != "picture":  # of which only groups of patches have low rank
        facts.insert(0, f"rank {result.rank}")
    if result.held_out_error is not None:
        facts.append(f"held-out error {result.held_out_error:.3g}")
    if result.outliers is not None:
        facts.append(_counted(result.outliers.sum(), "outlier"))
    heading = f"Solved with {result.method}: {', '.join(facts)}."
    details = result.stop_message if result.certificate else result.summary
    return f"{heading}\n  {details}" if details else heading


def what_was_written(path: Path, dataset: Dataset, repaired: np.ndarray, denoise: bool) -> str:
    left = np.count_nonzero(np.isnan(repaired))
    facts = [_counted(np.count_nonzero(dataset.holes) - left, "hole") + " filled"]
    if left:
        facts.append(f"{left:,} left empty")
    observed = "replaced by the estimate" if denoise else "kept (--denoise replaces them)"
    return f"Wrote {path}: {', '.join(facts)}, observed values {observed}."


def _counted(count: int | np.integer, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")
