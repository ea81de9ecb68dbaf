"""What noise looks like in a residual, so that signal can be told from it without the truth."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.problem import Problem, degrees_of_freedom
from gimspg.core.spectral.lanczos import spectral_norm

SAMPLE = 20_000
"""This many entries give a quantile to about 1%."""
MOST_FITTED = 0.8
"""No more than this share of the residuals is taken to be zero merely by being fitted."""


class Sizes(NamedTuple):
    """The absolute values of some entries, or of an even sample of them, in ascending order."""

    ascending: Floats

    @classmethod
    def of(cls, entries: Floats) -> "Sizes":
        return cls(np.sort(np.abs(sample(entries))))

    def quantile(self, share: float) -> float:
        return float(self.ascending[int(share * (self.ascending.size - 1))])

    def typical(self, problem: Problem, rank: int) -> float:
        """The median residual, corrected for the entries that a fit of this rank can match."""
        return self.quantile((1 + fitted_share(problem, rank)) / 2)


def fitted_share(problem: Problem, rank: int) -> float:
    """Unknowns for each sample."""
    return min(degrees_of_freedom(problem.shape, rank) / problem.count, MOST_FITTED)


def sample(entries: Floats) -> Floats:
    return entries[:: 1 + entries.size // SAMPLE]


def spread(values: Floats) -> float:
    """The median distance from the median, or the mean one where most values are equal."""
    ascending = np.sort(sample(values))
    distances = Sizes.of(ascending - ascending[ascending.size // 2])
    return distances.quantile(0.5) or float(distances.ascending.mean())


class NoiseEdge:
    """The spectral norm that entries on Ω would have as mere noise.

    Random signs destroy all structure, and keep the uneven weights of rows and columns.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._signs = (
            np.random.default_rng(0).integers(2, size=problem.count, dtype=np.int8) * 2 - 1
        )

    @cached_property
    def of_signs(self) -> float:
        return self.of(np.ones(self._problem.count))

    def of(self, entries: Floats, rank: int = 0) -> float:
        """The residual of a fit of this rank is crowded into the dimensions that it leaves."""
        m, n = self._problem.shape
        left = max((1 - rank / m) * (1 - rank / n), 1 - MOST_FITTED)
        return spectral_norm(self._problem.adjoint(self._signs * entries)) / left**0.25
