"""Normal scores: the monotone map under which each column looks Gaussian (a Gaussian copula)."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtri

from gimspg.core.arrays import Floats

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(5)
"""Five points are exact for a map that is a polynomial of degree 9."""
_FAR = 1e3
"""A score that no prediction reaches, where the map's straight ends stop."""


@dataclass(frozen=True, eq=False)
class NormalScores:
    knots: list[tuple[Floats, Floats]]
    """For each column, ascending values and their scores."""

    @classmethod
    def fit(cls, rows: Floats) -> Self:
        return cls([_knots(column[~np.isnan(column)]) for column in rows.T])

    def forward(self, rows: Floats) -> Floats:
        """A value beyond those seen gets the last score, which bounds an outlier's influence."""
        pairs = zip(rows.T, self.knots, strict=True)
        scores = np.column_stack([np.interp(x, v[1:-1], s[1:-1]) for x, (v, s) in pairs])
        return np.where(np.isnan(rows), np.nan, scores)

    def expected(self, means: Floats, variances: Floats) -> Floats:
        """The mean value of normally distributed scores, by Gauss–Hermite quadrature."""
        result = np.empty(means.shape)
        for j, (values, scores) in enumerate(self.knots):
            nodes = means[..., j, None] + np.sqrt(variances[..., j, None]) * _NODES
            result[..., j] = np.interp(nodes, scores, values) @ _WEIGHTS / _WEIGHTS.sum()
        return result


def _knots(column: Floats) -> tuple[Floats, Floats]:
    values, counts = np.unique(column if column.size else np.zeros(1), return_counts=True)
    scores = ndtri((np.cumsum(counts) - counts / 2) / counts.sum())
    # Straight ends, along the last unit of score, leave a two-valued column linear.
    low, high = np.interp([scores[0] + 1, scores[-1] - 1], scores, values)
    reach = _FAR / (min(scores[-1] - scores[0], 1.0) or 1.0)
    ends = values[0] - reach * (low - values[0]), values[-1] + reach * (values[-1] - high)
    return np.r_[ends[0], values, ends[1]], np.r_[scores[0] - _FAR, scores, scores[-1] + _FAR]
