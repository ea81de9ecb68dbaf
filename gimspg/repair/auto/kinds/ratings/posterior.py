"""Both sides and the noise: the state of a fit, and the sweeps that settle it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from gimspg.core.arrays import Floats, Indices
from gimspg.core.factored import Factored
from gimspg.repair.auto.kinds.ratings import gauge, spectrum
from gimspg.repair.auto.kinds.ratings.entries import Entries
from gimspg.repair.auto.kinds.ratings.noise import (
    FLOOR,
    SAMPLE,
    StudentNoise,
    is_mostly_one_level,
    likeliest_noise,
    tied_share,
)
from gimspg.repair.auto.kinds.ratings.side import Side, updated

SETTLED = 2e-3
"""A sweep that moves the fit by this share of the noise variance has nothing left to gain."""
PATIENCE = 15
"""Sweeps in which the noise has not fallen. Priors can flip back and forth without end."""
MOST_SWEEPS = 300
"""Twice what exact data take at two entries for each degree of freedom."""


@dataclass(frozen=True, eq=False)
class Posterior:
    rows: Side
    columns: Side
    noise: StudentNoise

    @classmethod
    def unknown(cls, entries: Entries) -> "Posterior":
        """For values of unit spread about zero."""
        return cls(
            Side.unknown(entries.rows), Side.unknown(entries.columns), StudentNoise(1.0, 4.0)
        )

    @property
    def rank(self) -> int:
        """The number of factors, without the biases."""
        return self.rows.factors.shape[1]

    @property
    def noiseless(self) -> bool:
        return self.noise.variance < 100 * FLOOR

    def mean(self) -> Factored:
        rows, columns = self.rows.means, self.columns.means
        return Factored(
            np.column_stack([rows, np.ones(len(rows))]),
            np.column_stack([np.ones(len(columns)), columns[:, 1:], columns[:, 0]]),
        )

    def variances(self, rows: Indices, columns: Indices) -> Floats:
        """Of the fit at these lines."""
        u, v = self.rows.factors[rows], self.columns.factors[columns]
        du, dv = self.rows.variances[rows], self.columns.variances[columns]
        of_factors = du[:, 1:] * (v**2 + dv[:, 1:]) + u**2 * dv[:, 1:]
        return du[:, 0] + dv[:, 0] + of_factors.sum(axis=1)

    def residuals(self, entries: Entries) -> tuple[Floats, Floats]:
        """Every entry's residual, and the noise variance that it is held to."""
        rows, columns = entries.places()
        levels = np.maximum(self.rows.noise_levels[rows], self.columns.noise_levels[columns])
        return entries.values - self.mean().at(rows, columns), levels

    def with_noise(self, noise: StudentNoise) -> "Posterior":
        """Each line's own level falls with the common one, or it would lag a sweep behind."""
        fall = min(noise.variance / self.noise.variance, 1)
        rows, columns = (
            replace(side, noise_levels=fall * side.noise_levels)
            for side in (self.rows, self.columns)
        )
        return Posterior(rows, columns, noise)

    def widened(self, left: Floats, right: Floats) -> "Posterior":
        return replace(self, rows=self.rows.widened(left), columns=self.columns.widened(right))


class Sweeper:
    """Alternates between the rows and the columns of one problem."""

    def __init__(self, entries: Entries, implicit: bool) -> None:
        self._lines = entries.rows, entries.columns
        m, n = entries.matrix.shape
        no_features = np.zeros((m, 0)), np.zeros((n, 0))
        self._features = spectrum.implicit_features(entries) if implicit else no_features
        self._count = count = entries.values.size
        self._shares = entries.rows.counts / count, entries.columns.counts / count
        self._edge = (np.sqrt(m) + np.sqrt(n)) ** 2 / count  # Marchenko and Pastur's
        sample = np.random.default_rng(0).choice(count, min(count, SAMPLE), replace=False)
        self._places = tuple(lines[sample] for lines in entries.places())
        self._values = entries.values[sample]
        self._tied = tied_share(self._values)
        self._is_gaussian = is_mostly_one_level(self._values)

    def settle(
        self, posterior: Posterior, least_degrees: float = 0
    ) -> Iterator[tuple[Posterior, bool]]:
        """The posterior after each sweep, and whether that sweep was the last."""
        residuals = self._values - posterior.mean().at(*self._places)
        lowest, lowest_at = np.inf, 0
        for sweep in range(1, MOST_SWEEPS + 1):
            old_variance, old_residuals = posterior.noise.variance, residuals
            posterior = self._sweep(posterior)
            residuals = self._values - posterior.mean().at(*self._places)
            noise = self._noise(posterior, residuals, least_degrees)
            posterior = posterior.with_noise(noise)
            moved = np.minimum((residuals - old_residuals) ** 2 / noise.variance, 1).mean()
            steady = moved < SETTLED and noise.variance > 0.98 * old_variance
            if noise.typical < 0.98 * lowest:
                lowest, lowest_at = noise.typical, sweep
            stalled = sweep - lowest_at >= PATIENCE or sweep == MOST_SWEEPS
            last = steady or stalled or posterior.noiseless
            yield posterior, last
            if last:
                return

    def is_sharp(self, posterior: Posterior) -> bool:
        """Whether a gap parts the factors from the noise, so that no weaker ones trail off."""
        rows, columns = posterior.rows.factors, posterior.columns.factors
        strengths = (self._shares[0] @ rows**2) * (self._shares[1] @ columns**2)
        floor = gauge.GAP * self._edge * posterior.noise.variance
        return bool(posterior.rank and strengths.min() > floor)

    def _sweep(self, posterior: Posterior) -> Posterior:
        noise = posterior.noise
        rows = updated(posterior.rows, posterior.columns, self._lines[0], self._features[0], noise)
        columns = updated(posterior.columns, rows, self._lines[1], self._features[1], noise)
        if posterior.rank:
            rows, columns = gauge.centred(rows, columns, self._shares[0])
            columns, rows = gauge.centred(columns, rows, self._shares[1])
            rows, columns = gauge.principal(
                (rows, columns), self._shares, noise.variance, self._edge
            )
        return Posterior(rows, columns, noise)

    def _noise(self, posterior: Posterior, residuals: Floats, least_degrees: float) -> StudentNoise:
        squares, variances = residuals**2, posterior.variances(*self._places)
        freedom = posterior.rows.freedom + posterior.columns.freedom
        # The variances are those of the old noise, and would hold up a noise that is falling.
        fall = min(float(np.median(squares + variances)) / posterior.noise.typical, 1)
        if self._is_gaussian:
            # With a million degrees of freedom, Student's t is Gauss's.
            return StudentNoise(max(float(np.mean(squares + variances)), FLOOR), 1e6)
        return likeliest_noise(
            squares, fall * variances, self._tied + freedom / self._count, least_degrees
        )
