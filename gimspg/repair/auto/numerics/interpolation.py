"""Straight lines across the holes of each column."""

import numpy as np

from gimspg.core.arrays import Floats, Indices


def interpolate(
    matrix: Floats, times: Floats | None = None, groups: Indices | None = None
) -> Floats:
    """Level beyond the first and the last value, and NaN where a group's column has none.

    The rows are in order of group, and then of time.
    """
    m, seen = len(matrix), ~np.isnan(matrix)
    rows = np.arange(m)[:, None]
    before = np.maximum.accumulate(np.where(seen, rows, 0))
    after = np.minimum.accumulate(np.where(seen, rows, m - 1)[::-1])[::-1]
    holes, columns = np.nonzero(~seen)
    ends = np.array([before[holes, columns], after[holes, columns]])
    values = matrix[ends, columns]
    if groups is not None:
        values[groups[ends] != groups[holes]] = np.nan
    low, high = np.where(np.isnan(values), values[::-1], values)
    (start, end), now = (ends, holes) if times is None else (times[ends], times[holes])
    filled = matrix.copy()
    filled[holes, columns] = low + (high - low) * (now - start) / np.where(
        end == start, 1, end - start
    )
    return filled
