"""Student-t noise, whose tails are as heavy as the residuals ask."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from gimspg.core.arrays import Floats

FLOOR = 1e-24
"""The least variance, for data of unit spread: residuals below it are rounding."""
SAMPLE = 20_000
"""Entries on which the noise is fitted and convergence is judged: its scale to within 1%."""
DEGREES = (1.0, 2.0, 4.0, 8.0, 16.0, 64.0)
"""From Cauchy's tails to nearly Gauss's."""


@dataclass(frozen=True)
class StudentNoise:
    variance: float
    """The square of the scale."""
    degrees: float

    @cached_property
    def median_square(self) -> float:
        """The median squared residual at unit scale."""
        return float(special.stdtrit(self.degrees, 0.75) ** 2)

    @property
    def typical(self) -> float:
        """The median squared residual, which compares noises with different tails."""
        return self.variance * self.median_square

    def weights(self, squares: Floats, variances: Floats | float) -> Floats:
        """IRLS weights for squared residuals with scales of their own; about 1 is ordinary."""
        return (self.degrees + 1) * self.variance / (self.degrees * variances + squares)

    def log_likelihood(self, squares: Floats) -> float:
        """Per entry."""
        width = self.degrees * self.variance
        tails = (self.degrees + 1) / 2 * np.log1p(squares / width).mean()
        return float(-special.betaln(0.5, self.degrees / 2) - np.log(width) / 2 - tails)


def likeliest_noise(
    squares: Floats, variances: Floats, matched: float, least: float
) -> StudentNoise:
    """The noise for these squared residuals, and the fit's variances at the same entries.

    It has at least `least` degrees of freedom.
    The scale allows for the variances. The tails do not, since their sum always looks Gaussian.
    `matched` is the share of entries that a fit can match for nothing. Past ν/(ν + 1) of them the
    likelihood has no maximum (Fernández and Steel, 1999), so ν is kept twice as far from that,
    though never above 8: heavier tails than those would be needed to resist gross errors.
    """
    least = max(least, min(2 * matched / max(1 - matched, 1e-3), 8))
    fits = (_scaled(squares, degrees) for degrees in DEGREES if degrees >= least)
    tails = max(fits, key=lambda noise: noise.log_likelihood(squares))
    return _scaled(squares + variances, tails.degrees)


def _scaled(squares: Floats, degrees: float) -> StudentNoise:
    variance = max(float(np.median(squares)), FLOOR) / StudentNoise(1, degrees).median_square
    # A few steps from the median gain the efficiency of the maximum and keep the robustness.
    for _ in range(3):
        weights = 1 / (degrees * variance + squares)
        variance = max(float(weights @ squares / weights.sum()), FLOOR)
    return StudentNoise(variance, degrees)


def tied_share(values: Floats) -> float:
    """The share of values that are common ones, as on a scale of stars."""
    counts = np.unique(values, return_counts=True)[1]
    return float(counts[counts > 2 + values.size / 50].sum() / values.size)


def is_on_a_scale(values: Floats) -> bool:
    """Whether the values take a few levels again and again, as stars do: 0 to 10 in halves."""
    return np.unique(values).size <= min(21, values.size / 4)


def is_mostly_one_level(values: Floats) -> bool:
    """As with likes. Under heavy tails, every other level would then be an outlier."""
    values = values[:: 1 + values.size // SAMPLE]
    counts = np.unique(values, return_counts=True)[1]
    return is_on_a_scale(values) and bool(2 * counts.max() > values.size)
