"""Whether an error counts as recovery: the one measure behind every verdict.

An error is set beside that of a trivial fill and beside what the noise allows. Both depend on the
problem alone, so on one problem a lower error never gets a worse grade.
"""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.metrics import rmse
from gimspg.data.scenario import Scenario

NEAR = 3.0
"""An RMSE within this multiple of the attainable one is near it. An ℓ1 fit with the right rank
that ends at a finite μ has 1.2 to 2.3 times the attainable RMSE."""
ROUGH = 4.0
"""An RMSE within this multiple of one that is near the attainable is a rough recovery."""
GAIN = 0.7
"""An RMSE over this share of the trivial fill's, a gain of under 3 dB, is no recovery at all."""
CLEAR = 0.3
"""An RMSE over this share of the truth's spread is at best rough, whatever the noise allows."""
EXACT = 0.005
"""An RMSE under this share of the truth's spread is recovery. Without noise the attainable RMSE
is zero, and the error that is left depends only on the tolerance at which a run stops."""
DETAIL_OF_TRIVIAL, DETAIL_OF_SPREAD = 1 / 3, 1 / 5
"""A picture's fine detail cannot be told from outliers, so the attainable RMSE is too hopeful
there. An RMSE under these shares of both the trivial fill's and the spread counts as near it."""
NORMAL_QUARTILE = 0.3186
"""A quarter of standard normal draws are smaller in size than this."""


class Grade(IntEnum):
    """How well a matrix was recovered. Higher is better."""

    FAILED = 0
    ROUGH = 1
    RECOVERED = 2


@dataclass(frozen=True)
class Yardstick:
    """The RMSEs against which an estimate of one problem is judged."""

    spread: float
    """Of the truth about its mean."""
    trivial: float
    """Of the best trivial fill: zero or the data's median, in the holes or everywhere."""
    attainable: float
    """Roughly, of a low-rank fit that is told the best rank and is not misled by outliers."""
    noiseless: float
    """`attainable` if these samples had no noise: zero if they fix a matrix of exact low rank."""
    has_detail: bool = False
    """Whether the truth is only nearly of low rank, as a picture is."""

    @classmethod
    def of(cls, truth: Floats, observed: Floats, has_detail: bool = False) -> "Yardstick":
        """`observed` has NaN in its holes."""
        seen = ~np.isnan(observed)
        values = observed[seen]
        constants = [np.full(truth.shape, level) for level in (0.0, np.median(values))]
        fills = [*constants, *(np.where(seen, observed, constant) for constant in constants)]
        # The lower quartile gives the ordinary noise, even if most entries are outliers.
        noise = float(np.quantile(np.abs(values - truth[seen]), 0.25)) / NORMAL_QUARTILE
        spectrum = np.asarray(np.linalg.svd(truth, compute_uv=False), dtype=float)
        return cls(
            spread=float(truth.std()),
            trivial=min(rmse(fill, truth) for fill in fills),
            attainable=_best_fit(spectrum, truth.shape, values.size, noise),
            noiseless=_best_fit(spectrum, truth.shape, values.size, 0.0),
            has_detail=has_detail,
        )

    @property
    def near_attainable(self) -> float:
        """The largest RMSE that leaves a method little to gain."""
        detail = min(DETAIL_OF_TRIVIAL * self.trivial, DETAIL_OF_SPREAD * self.spread)
        return max(NEAR * self.attainable, EXACT * self.spread, detail * self.has_detail)

    @property
    def recovered_below(self) -> float:
        """The largest RMSE that counts as recovered."""
        limits = self.near_attainable, GAIN * self.trivial, CLEAR * self.spread
        return max(EXACT * self.spread, min(limits))

    @property
    def rough_below(self) -> float:
        """The largest RMSE that is not a failure."""
        return max(self.recovered_below, min(ROUGH * self.near_attainable, GAIN * self.trivial))

    def grade(self, error: float) -> Grade:
        """Of an RMSE. NaN and infinity have failed."""
        if error <= self.recovered_below:
            return Grade.RECOVERED
        return Grade.ROUGH if error <= self.rough_below else Grade.FAILED


def _best_fit(spectrum: Floats, shape: tuple[int, ...], samples: int, noise: float) -> float:
    """The least RMSE over all ranks, by the formula for least squares on a random design.

    A fit of rank r misses the truth's later singular values. These act on it as more noise, of
    whose variance d unknowns fitted to N samples take up a share of d/(N − d).
    """
    m, n = shape
    ranks = np.arange(spectrum.size + 1)
    missed = np.append(np.cumsum(spectrum[::-1] ** 2)[::-1], 0) / (m * n)
    unknowns = ranks * (m + n - ranks)
    missed, unknowns = missed[unknowns < samples], unknowns[unknowns < samples]
    return float(np.sqrt(np.min(missed + (noise**2 + missed) * unknowns / (samples - unknowns))))


def _measured(scenario: Scenario) -> Yardstick:
    measure = Yardstick.of(*scenario.make(), has_detail=scenario.is_picture)
    # A user's own matrix may be of exact low rank, or not.
    is_inexact = scenario.own is not None and measure.noiseless > EXACT * measure.spread
    return replace(measure, has_detail=True) if is_inexact else measure


_remembered = lru_cache(maxsize=4096)(_measured)


def yardstick(scenario: Scenario) -> Yardstick:
    """Of this scenario. A cache that visitors share must not hold an upload."""
    return (_measured if scenario.own else _remembered)(scenario)
