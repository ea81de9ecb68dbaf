"""The scale on which each column is filled and judged: plain, logarithmic, or a code's rank."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gimspg.core.arrays import Floats, Indices, Mask

MOST_LEVELS, ROWS_A_LEVEL = 10, 5
"""A column of codes has at most so many values, each in so many rows on average."""
WIDE, WIDE_WITH_SIGNS = 0.9, 1.6
"""The deviation of log |x| from which a column's rows differ in size: a factor of ten between the
first and the last decile. Normal values about zero have 1.1 with no such cause."""
SHARED = 0.9
"""The least correlation of those logarithms with the size of the rest of the row."""


@dataclass(frozen=True, eq=False)
class Coding:
    levels: dict[int, Floats]
    """The values of each column of flags or codes. It is solved with them evenly spaced."""
    knees: Floats
    """A column with a knee is solved as asinh(x/knee): its logarithm, but for zeros and signs."""
    ceilings: Floats
    """For those, on that scale. An estimate far beyond the data must not overflow."""

    @classmethod
    def of(cls, observed: Floats, is_sized: Mask) -> "Coding":
        levels = code_levels(observed)
        knees, ceilings = np.zeros((2, observed.shape[1]))
        for j in set(np.flatnonzero(is_sized).tolist()) - set(levels):
            values = observed[~np.isnan(observed[:, j]), j]
            has_one_sign = (values > 0).all() or (values < 0).all()
            knees[j] = np.abs(values[values != 0]).min() * (1e-3 if has_one_sign else 1)
            ceilings[j] = np.arcsinh(100 * np.abs(values).max() / knees[j])
        return cls(levels, knees, ceilings)

    @cached_property
    def is_code(self) -> Mask:
        return np.isin(np.arange(self.knees.size), list(self.levels))

    @property
    def is_logged(self) -> Mask:
        return self.knees > 0

    @cached_property
    def _uneven(self) -> dict[int, Floats]:
        """Evenly spaced codes are their own ranks, as far as any model can tell."""
        return {j: each for j, each in self.levels.items() if np.ptp(np.diff(each))}

    @property
    def is_plain(self) -> bool:
        return not (self._uneven or self.is_logged.any())

    def common(self) -> "Coding":
        """One scale for every column: logarithmic if most of them are, and otherwise plain."""
        knee = self.knees[self.is_logged].min() if self.is_logged.mean() > 0.5 else 0.0
        # Beyond this, sinh overflows when the values are squared.
        return Coding({}, np.full(self.knees.size, knee), np.full(self.knees.size, 300.0))

    def encode(self, values: Floats, columns: Indices) -> Floats:
        """`columns` says which column each place along the last axis is of."""
        coded, at = values.copy(), self.is_logged[columns]
        coded[..., at] = np.arcsinh(values[..., at] / self.knees[columns[at]])
        for j, levels in self._uneven.items():
            at = columns == j
            coded[..., at] = np.interp(values[..., at], levels, _evenly(levels))
        return coded

    def decode(self, coded: Floats, columns: Indices) -> Floats:
        values, at = coded.copy(), self.is_logged[columns]
        ceilings = self.ceilings[columns[at]]
        values[..., at] = self.knees[columns[at]] * np.sinh(
            coded[..., at].clip(-ceilings, ceilings)
        )
        for j, levels in self._uneven.items():
            at = columns == j
            values[..., at] = np.interp(coded[..., at], _evenly(levels), levels)
        return values

    def snapped(self, matrix: Floats) -> Floats:
        """With the nearest of its values in each column of codes."""
        matrix = matrix.copy() if self.levels else matrix
        for j, levels in self.levels.items():
            matrix[:, j] = levels[np.searchsorted((levels[1:] + levels[:-1]) / 2, matrix[:, j])]
        return matrix


def _evenly(levels: Floats) -> Floats:
    """Whole numbers at equal steps, over about the same range."""
    return levels[0] + np.arange(levels.size) * np.rint(np.ptp(levels) / (levels.size - 1))


def code_levels(observed: Floats) -> dict[int, Floats]:
    """The columns with a few whole values. Four or more in a row are a count or a scale instead."""
    found = {}
    for j in np.flatnonzero(~(observed % 1 > 0).any(axis=0)).tolist():
        levels = np.unique(values := observed[~np.isnan(observed[:, j]), j])
        is_few = 1 < levels.size <= min(MOST_LEVELS, values.size / ROWS_A_LEVEL)
        if is_few and (levels.size < 4 or np.ptp(levels) >= levels.size):
            found[j] = levels
    return found


def sized_columns(observed: Floats, groups: Indices | None = None) -> Mask:
    """The columns whose values go with the size of their row, or of its group, over a wide range.

    An error of 1% in a large row would be absurd in a small one, so only ratios can be compared.
    """
    seen = np.abs(observed) > 0
    logs = np.log(np.abs(observed), where=seen, out=np.zeros(observed.shape))
    counts = np.maximum(seen.sum(axis=0), 1)
    logs = (logs - logs.sum(axis=0) / counts) * seen
    deviations = np.sqrt((logs**2).sum(axis=0) / counts)
    has_signs = (observed > 0).any(axis=0) & (observed < 0).any(axis=0)
    is_wide = (deviations > np.where(has_signs, WIDE_WITH_SIGNS, WIDE)) & (counts > ROWS_A_LEVEL)
    seen &= is_wide
    logs *= seen
    if groups is None:
        sums, numbers = (each.sum(axis=1, keepdims=True) for each in (logs, seen))
    else:
        starts = np.flatnonzero(np.diff(groups, prepend=-1))
        sums, numbers = (
            np.add.reduceat(each, starts, dtype=float)[groups] for each in (logs, seen)
        )
    seen &= numbers > 1
    rest, logs = seen * (sums - logs) / np.maximum(numbers - 1, 1), seen * logs
    lengths = np.sqrt((rest**2).sum(axis=0) * (logs**2).sum(axis=0))
    return np.asarray((rest * logs).sum(axis=0) > SHARED * lengths)
