"""The part of a large picture on which the models are judged."""

from collections.abc import Generator

import numpy as np

from gimspg.core.arrays import Indices, Mask
from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.picture.pixels import seen_pixels
from gimspg.repair.auto.selection.candidate import Update
from gimspg.repair.auto.selection.race import Leaderboard

LARGE = 300_000
"""Entries. Beyond this, a trial on the whole picture costs seconds and tells no more."""
SIDE = 256
"""Of the part, which is made of two bands of rows and two of columns."""


def of(problem: Problem) -> Problem | None:
    """Four windows where holes meet observed pixels. They form a submatrix, so low rank lasts."""
    if problem.shape[0] * problem.shape[1] <= LARGE:
        return None
    seen = seen_pixels(problem)[..., 0]
    sides = [min(length, SIDE) // 2 or 1 for length in seen.shape]
    counts = [length // side for length, side in zip(seen.shape, sides, strict=True)]
    cells = seen[: counts[0] * sides[0], : counts[1] * sides[1]]
    observed = cells.reshape(counts[0], sides[0], counts[1], sides[1]).mean(axis=(1, 3))
    # A window without holes is still better than one without pixels.
    merit = observed**2 * (1.01 - observed)
    row, column = np.unravel_index(merit.argmax(), merit.shape)
    together = merit + merit[row] + merit[:, column, None]
    together[row], together[:, column] = -1, -1
    other = np.unravel_index(together.argmax(), merit.shape)
    rows, columns = (_lines(*each) for each in zip((row, column), other, sides, strict=True))
    columns = np.add.outer(np.arange(problem.channels) * seen.shape[1], columns).ravel()
    bands = [problem.part(slice(top, top + sides[0]), slice(None)) for top in rows[:: sides[0]]]
    part = Problem.from_matrix(np.vstack(bands)[:, columns], problem.bounds, problem.channels)
    return part if part.count and np.ptp(part.values) else None


def clear_of_seams(part: Problem) -> Mask:
    """For each entry. Errors at the windows' edges would outweigh those of a smooth picture."""
    height, width = part.shape[0], part.shape[1] // part.channels
    is_clear = np.ones(part.count, dtype=bool)
    for places, length in zip(np.divmod(part.index, part.shape[1]), (height, width), strict=True):
        side = max(length // 2, 1)
        # A sixteenth of a window is about a patch.
        is_clear &= (places % length + side // 16) % side >= side // 8
    return is_clear


def undrawn(race: Generator[Update, None, Leaderboard]) -> Generator[Update, None, Leaderboard]:
    """The same race, with none of its estimates drawn: they are not of the picture's shape."""
    while True:
        try:
            update = next(race)
        except StopIteration as end:
            return end.value
        yield update._replace(is_drawn=False)


def _lines(first: np.intp, second: np.intp, side: int) -> Indices:
    return np.add.outer(np.unique([first, second]) * side, np.arange(side)).ravel()
