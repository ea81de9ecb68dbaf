"""Row and column biases, alone or with as many factors as the entries support."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from gimspg.core.arrays import Floats, Mask
from gimspg.core.factored import Factored
from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.ratings import spectrum
from gimspg.repair.auto.kinds.ratings.entries import Entries, Lines
from gimspg.repair.auto.kinds.ratings.posterior import Posterior, Sweeper
from gimspg.repair.auto.selection.model import Estimate, Model

GROWTH = 6
"""Factors tried at once, even if none stands out of the noise: with the features, some pay."""
MOST_GROWTH = 16
"""Directions searched at once, beyond as many as there are factors already."""
ROUNDING, SLIGHT = 1e-6, 1e-2
"""In spreads of the data: an error that is none, and one that is no gross error."""
HEAVY, LIGHT = 2.0, 64.0
"""Degrees of freedom: those at which the noise has no variance, and nearly Gauss's."""
OUTLIER = 6.0
"""In median absolute residuals, which is 4 deviations of Gaussian noise."""


@dataclass(frozen=True, eq=False)
class Fit:
    """A posterior for the values (B − centre) / spread, and the lines that it is about."""

    posterior: Posterior
    centre: float
    spread: float
    rows: Lines
    columns: Lines


class Biases(Model):
    """A mean, and a shrunk offset for each row and each column: the baseline for ratings."""

    name = "row and column biases"
    implicit: ClassVar[bool] = False
    """Whether priors depend on which entries are observed."""

    def fit(self, problem: Problem, start: Any = None) -> Iterator[Estimate]:
        centre, spread = _location_and_spread(problem.values)
        entries = _standardised(problem, centre, spread)
        fit = Fit(Posterior.unknown(entries), centre, spread, *_numbering(entries))
        yield from self._path(fit, entries, Sweeper(entries, self.implicit))

    def refit(self, problem: Problem, chosen: Estimate) -> Iterator[Estimate]:
        old: Fit = chosen.state
        entries = _standardised(problem, old.centre, old.spread)
        posterior = replace(
            old.posterior,
            rows=old.posterior.rows.moved(old.rows, entries.rows),
            columns=old.posterior.columns.moved(old.columns, entries.columns),
        )
        fit = Fit(posterior, old.centre, old.spread, *_numbering(entries))
        yield from _settled(fit, entries, Sweeper(entries, self.implicit))

    def _path(self, fit: Fit, entries: Entries, sweeper: Sweeper) -> Iterator[Estimate]:
        yield from _settled(fit, entries, sweeper)


class FactorModel(Biases):
    """Bayesian matrix factorisation with Student-t noise and implicit feedback.

    Factors are added from the residuals' spectrum and pruned by their fitted priors, until adding
    more leaves no more.
    """

    name = "factors with biases"
    is_subspace = True
    implicit = True

    def _path(self, fit: Fit, entries: Entries, sweeper: Sweeper) -> Iterator[Estimate]:
        fit, residuals = yield from _settled(fit, entries, sweeper)
        has_eased = False
        while not fit.posterior.noiseless:
            before, wider = fit.posterior, _widened(fit, residuals, entries, sweeper)
            if wider is None:
                return
            fit, residuals = yield from _settled(wider, entries, sweeper)
            after = fit.posterior
            if after.rank > before.rank or after.noise.typical < 0.9 * before.noise.typical:
                continue
            if has_eased or after.noise.degrees > HEAVY:
                return
            has_eased = True
            fit = yield from _eased(fit, entries, sweeper)
            fit, residuals = yield from _settled(fit, entries, sweeper)
        yield from _without_stragglers(fit, residuals, entries, sweeper)


def blended(fits: list[Estimate], shares: Floats) -> Estimate:
    """The weighted sum of these models' estimates, still as factors."""
    parts: list[Any] = [fit.matrix for fit in fits]
    left = np.hstack([share * part.left for share, part in zip(shares, parts, strict=True)])
    u, s, v = Factored(left, np.hstack([part.right for part in parts])).svd()
    kept = s > s[0] * max(len(u), len(v)) * np.finfo(float).eps
    matrix: Any = Factored(u[:, kept] * s[kept], v[:, kept])
    return Estimate(matrix=matrix, singular_values=s[kept], outliers=fits[0].outliers)


def _settled(
    fit: Fit, entries: Entries, sweeper: Sweeper, least_degrees: float = 0
) -> Generator[Estimate, None, tuple[Fit, Floats]]:
    """An estimate for each sweep. Returns the last fit, and its residuals."""
    for posterior, last in sweeper.settle(fit.posterior, least_degrees):
        fit = replace(fit, posterior=posterior)
        if not last or least_degrees:
            yield _estimate(fit, None)
    noise = fit.posterior.noise
    residuals, levels = fit.posterior.residuals(entries)
    if least_degrees:  # a step on the way, which is not for validation
        return fit, residuals
    squares = residuals**2
    # Lines converge at their own pace, so on exact data some stay well above the rounding error.
    outliers = squares > np.maximum(OUTLIER**2 * noise.median_square * levels, ROUNDING**2)
    del squares, levels
    yield _estimate(fit, outliers)
    return fit, residuals


def _widened(fit: Fit, residuals: Floats, entries: Entries, sweeper: Sweeper) -> Fit | None:
    """With more factors, taken from the residuals. None if there are clearly no more."""
    posterior, noise = fit.posterior, fit.posterior.noise
    room, scale = min(entries.matrix.shape) - 2 - posterior.rank, noise.typical**0.25
    if room <= 0:
        return None
    pulls = residuals * noise.weights(residuals**2, noise.variance) / scale**2
    left, right, clear = spectrum.unfitted(entries, pulls, posterior.rank + MOST_GROWTH)
    if not clear and sweeper.is_sharp(posterior):
        return None
    count = min(max(clear, GROWTH, posterior.rank // 2), room)
    wider = posterior.widened(scale * left[:, :count], scale * right[:, :count])
    return replace(fit, posterior=wider)


def _eased(fit: Fit, entries: Entries, sweeper: Sweeper) -> Generator[Estimate, None, Fit]:
    """Grown under light tails, since heavy ones may reject just what a factor would explain."""
    fit, residuals = yield from _settled(fit, entries, sweeper, LIGHT)
    if wider := _widened(fit, residuals, entries, sweeper):
        fit, _ = yield from _settled(wider, entries, sweeper, LIGHT)
    return fit


def _without_stragglers(
    fit: Fit, residuals: Floats, entries: Entries, sweeper: Sweeper
) -> Iterator[Estimate]:
    """On exact data, a slow line's entries can be rejected for errors far too small to be gross."""
    sizes = np.abs(residuals)
    if (worst := sizes[sizes < SLIGHT].max(initial=0.0)) > ROUNDING:
        noise = replace(fit.posterior.noise, variance=worst**2)
        yield from _settled(
            replace(fit, posterior=fit.posterior.with_noise(noise)), entries, sweeper
        )


def _estimate(fit: Fit, outliers: Mask | None) -> Estimate:
    mean = fit.posterior.mean()
    left, right = fit.spread * mean.left, mean.right
    left[:, 0] += fit.centre
    matrix: Any = Factored(left[fit.rows.of_position], right[fit.columns.of_position])
    if outliers is None:
        return Estimate(matrix=matrix, settled=False, singular_values=matrix.rough_spectrum())
    u, s, v = matrix.svd()
    rank = _rank(s, fit)
    matrix = Factored(u[:, :rank] * s[:rank], v[:, :rank].copy())
    return Estimate(
        matrix=matrix,
        singular_values=s[:rank],
        outliers=outliers,
        exact=fit.posterior.noiseless,
        state=fit,
    )


def _rank(s: Floats, fit: Fit) -> int:
    """Where strong factors already span the biases, those add two directions of mere error."""
    posterior, rank = fit.posterior, fit.posterior.rank
    m, n = fit.rows.of_position.size, fit.columns.of_position.size
    deviation = fit.spread * np.sqrt(posterior.noise.variance) * (1e3 if posterior.noiseless else 1)
    # The largest singular value of the noise, scaled up as the sampled entries are.
    edge = deviation * np.sqrt(m * n / fit.rows.counts.sum()) * (np.sqrt(m) + np.sqrt(n))
    strong = posterior.noiseless or (0 < rank < s.size and s[rank - 1] > 10 * edge)
    rounding = s[0] * max(m, n) * np.finfo(float).eps
    return int(np.count_nonzero(s > max(2 * edge * strong, rounding)))


def _location_and_spread(values: Floats) -> tuple[float, float]:
    centre = float(np.median(values))
    distances = np.abs(values[values != centre] - centre)
    return centre, float(np.median(distances)) if distances.size else abs(centre) or 1.0


def _standardised(problem: Problem, centre: float, spread: float) -> Entries:
    # An error past this limit has no weight either way, and its square must fit a float32.
    limit = 1e15 * spread
    return Entries.of(problem, np.clip(problem.values - centre, -limit, limit) / spread)


def _numbering(entries: Entries) -> tuple[Lines, Lines]:
    """The lines without their entries, which an estimate should not keep alive."""
    return replace(entries.rows, blocks=[]), replace(entries.columns, blocks=[])
