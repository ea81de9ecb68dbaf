"""Rows at uneven times, or of several series, on the even grid that the series model needs.

Each series of a panel gets columns of its own there, so nothing runs from one into the next.
"""

import numpy as np

from gimspg.core.arrays import Floats, Indices
from gimspg.repair.auto.kinds.matrix.wrappers import Rearranged
from gimspg.repair.auto.kinds.series.model import MOST_COLUMNS, StructuralSeries
from gimspg.repair.auto.selection.model import Model

FINEST = 8
"""The grid has at most about this many steps for each row, which bounds the work."""


def series_models(shape: tuple[int, int], times: Floats | None, groups: Indices) -> list[Model]:
    """In time and, if that differs, from row to row: a market stands still over the weekend."""
    (m, n), count = shape, int(groups[-1]) + 1
    starts = np.flatnonzero(np.diff(groups, prepend=-1))[groups]
    by_row = np.arange(m) - starts
    grids = {"series": by_row if times is None else _steps(times, groups, starts)}
    if times is not None and not np.array_equal(grids["series"], by_row):
        grids["series by row"] = by_row
    models: list[Model] = []
    for name, steps in grids.items():
        length = int(steps.max()) + 1
        if length > 2 and count * n <= MOST_COLUMNS and length * count <= 3 * FINEST * m:
            places = ((steps * count + groups) * n)[:, None] + np.arange(n)
            models.append(Rearranged(StructuralSeries(), name, (length, count * n), places))
    return models


def _steps(times: Floats, groups: Indices, starts: Indices) -> Indices:
    """Each row's place on the grid."""
    distinct, which = np.unique(times, return_inverse=True)
    is_repeated = ((np.diff(times) == 0) & (np.diff(groups) == 0)).any()
    if distinct.size * (groups[-1] + 1) <= FINEST * times.size / 2 and not is_repeated:
        # The series share their times, so each can tell of the others.
        return _counted(np.diff(distinct))[which]
    steps = _counted(np.diff(times) * (np.diff(groups) == 0))
    return steps - steps[starts]


def _counted(gaps: Floats) -> Indices:
    """The running number of steps, each gap taking at least one. Months count as equal."""
    positive = gaps[gaps > 0] if (gaps > 0).any() else np.ones(1)
    step = max(np.median(positive[positive < 1.25 * positive.min()]), positive.mean() / FINEST)
    return np.r_[0, np.maximum(np.rint(gaps / step), 1).astype(np.intp).cumsum()]
