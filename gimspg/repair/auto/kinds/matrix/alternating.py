"""X = U·diag(s)·Vᵀ by alternating regression, with IRLS weights and a ridge for each component."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from gimspg.core.arrays import Floats, Mask
from gimspg.core.problem import Problem, degrees_of_freedom
from gimspg.core.spectral.basis import orthonormal
from gimspg.core.spectral.triplets import Triplets
from gimspg.parts.objective import Objective
from gimspg.repair.auto.kinds.matrix.weights import HUBER, L1_ROUNDS, Weights, afresh, cauchy
from gimspg.repair.auto.numerics.regression import newton_step, robust_ridge
from gimspg.repair.auto.numerics.robust import quantile, robust_deviation, trimmed_rms
from gimspg.repair.auto.selection.model import Estimate
from gimspg.solvers.machinery.base import Smoothing

NOISE_FREE = 1e-7
"""Noise under this share of the data's spread counts as none."""
FASTEST_FALL = 0.4
"""Of the noise level in a sweep. Any faster, and rows that lag would be left with no weight."""
CUTOFF = 4.0
"""In deviations of the error with which a rejected entry is predicted."""
OVER_RELAXATION = 0.7
"""At full leverage. Alternation crawls when samples are few, and longer steps make up for it."""
RIDGE, PRUNED = 0.4, 0.3
"""In Marchenko–Pastur edges. Under the ridge a component of the pruned size can only shrink."""
MOST_LEVERAGE = 0.9
"""Keeps the noise estimate finite when there are no samples to spare."""
SAMPLED = 50_000
"""Entries enough to measure the noise to 1%."""
STALLED = 0.9
"""A sweep that leaves this share of the noise level has done what its rank allows."""
MOST_SWEEPS = 100
STUCK = 3.0
"""Poisson deviations over its share of outliers, at which a row or column is fitted afresh."""


class Factorisation:
    """A fit in progress, with its estimate of the noise."""

    def __init__(self, problem: Problem, factors: Triplets, noise: float | None = None) -> None:
        self.problem, self.data = problem, problem.spread(problem.values)
        self._sample = problem.index[:: max(problem.count // SAMPLED, 1)]
        self._set(factors)
        values = self.data.take(self._sample)
        median = quantile(values)
        self.spread = trimmed_rms(values - median) or float(np.abs(values).max())
        misfit = trimmed_rms(self._sampled_residuals())
        rounding = 1e3 * np.finfo(float).eps * abs(median)
        self.least_noise = max(NOISE_FREE * (self.spread or 1.0), rounding)
        self.noise = max(misfit if noise is None else noise, self.least_noise)
        self.inliers = float(problem.count)
        self.moved = np.inf
        """The RMS of the last sweep's change of X."""

    @property
    def rank(self) -> int:
        return self.factors.s.size

    @property
    def leverage(self) -> float:
        """The share of its own error that an entry passes into the fit."""
        return min(degrees_of_freedom(self.problem.shape, self.rank) / self.inliers, MOST_LEVERAGE)

    @property
    def cutoff(self) -> float:
        return CUTOFF * self.noise / float(np.sqrt(1 - self.leverage))

    @property
    def edge(self) -> float:
        """The Marchenko–Pastur edge: the largest singular value that noise alone would give X."""
        share = self.inliers / self.data.size
        return self.noise * float(np.sqrt(self.problem.shape).sum() / np.sqrt(share))

    def residuals(self) -> Floats:
        """B − X on Ω, and zero elsewhere."""
        residuals = self.data - self.matrix
        residuals *= self.problem.mask
        return residuals

    def weights(self, residuals: Floats, weigh: Weights) -> Floats:
        sizes = np.abs(residuals)
        sizes /= self.cutoff
        weights = weigh(np.minimum(sizes, 1e50, out=sizes), self.noise / self.cutoff)
        weights *= self.problem.mask
        return weights

    def outliers(self) -> Mask:
        return np.abs(self.problem.residual(self.matrix)) > max(self.cutoff, 100 * self.least_noise)

    def sweep(self, weigh: Weights) -> None:
        """Regress every row on V, then every column on U."""
        (u, s, vt), before = self.factors, self.matrix
        residuals, ridge = self.residuals(), self._ridge()
        weights = self.weights(residuals, weigh)
        relaxation = 1 + OVER_RELAXATION * self.leverage
        residuals *= weights
        left = u * s
        left += relaxation * newton_step(weights, vt.T, ridge, residuals @ vt.T - ridge * left)
        u = _basis(left)
        right = vt.T @ (left.T @ u)
        np.matmul(u, right.T, out=residuals)
        np.subtract(self.data, residuals, out=residuals)
        residuals *= weights
        right += relaxation * newton_step(weights.T, u, ridge, residuals.T @ u - ridge * right)
        del weights
        factors = _triplets(u, right)
        self._set(factors.first(max(int(np.sum(factors.s > PRUNED * self.edge)), 1)))
        np.subtract(self.matrix, before, out=residuals)
        self.moved = float(np.linalg.norm(residuals) / np.sqrt(residuals.size))
        self._estimate_noise()

    def sweep_until_stalled(self) -> Iterator[None]:
        """Pauses after each sweep."""
        for sweeps in range(MOST_SWEEPS):
            before = self.noise
            self.sweep(cauchy)
            yield
            if sweeps and self.noise > STALLED * before:
                return

    def sweep_until_still(self, weigh: Weights, tol: float) -> Iterator[None]:
        """Pauses after each sweep, up to one that moves X by under `tol` of the noise."""
        for _ in range(MOST_SWEEPS):
            self.sweep(weigh)
            yield
            if self.moved < tol * self.noise:
                return

    def estimate(self, *, settled: bool = False, exact: bool = False) -> Estimate:
        # There is no penalty, but the loss is quadratic up to a μ, and the edge caps the spectrum.
        shown = Estimate(
            matrix=self.matrix,
            singular_values=self.factors.s,
            settled=False,
            smoothing=Smoothing(objective=Objective(0.0, self.edge), mu=HUBER * self.noise),
        )
        if not settled:
            return shown
        outliers, state = self.outliers(), (self.factors, self.noise)
        return replace(shown, settled=True, exact=exact, outliers=outliers, state=state)

    def add(self, components: Triplets) -> None:
        (u, s, vt), (new_u, new_s, new_vt) = self.factors, components
        self._set(_product(np.hstack([u * s, new_u * new_s]), np.vstack([vt, new_vt]).T))

    def truncate(self, rank: int) -> None:
        self._set(self.factors.first(rank))

    def restart_stuck_lines(self) -> bool:
        """Fit afresh each row and column with more than its share of outliers. True if any gains.

        A redescending loss can hold a line on the wrong few of its entries.
        """
        gained = False
        for across in (False, True):
            residuals, data, seen = self.residuals(), self.data, self.problem.mask
            u, s, vt = self.factors.transposed() if across else self.factors
            if across:
                residuals, data, seen = residuals.T, data.T, seen.T
            rejected, counts = (np.abs(residuals) > self.cutoff).sum(axis=1), seen.sum(axis=1)
            expected = counts * rejected.sum() / counts.sum()
            lines = np.flatnonzero(rejected > expected + STUCK * np.sqrt(expected))
            if not lines.size:
                continue
            data, seen = data[lines], seen[lines]
            rows, weigh = np.where(seen, data, np.nan), partial(afresh, floor=self.noise)
            fresh = robust_ridge(rows, vt.T, self._ridge(), weigh, 2 * L1_ROUNDS)
            new, old = (
                np.log1p((r / self.cutoff) ** 2).sum(axis=1)
                for r in ((data - fresh @ vt) * seen, residuals[lines])
            )
            if (better := new < old - 1).any():
                left, gained = u * s, True
                left[lines[better]] = fresh[better]
                factors = _product(left, vt.T)
                self._set(factors.transposed() if across else factors)
        return gained

    def _set(self, factors: Triplets) -> None:
        self.factors, self.matrix = factors, (factors.u * factors.s) @ factors.vt

    def _ridge(self) -> Floats:
        """Automatic relevance determination: a component under the edge shrinks to nothing."""
        share = self.inliers / self.data.size
        return share * (RIDGE * self.edge / np.maximum(self.factors.s, 1e-3 * self.edge)) ** 2

    def _sampled_residuals(self) -> Floats:
        return self.data.take(self._sample) - self.matrix.take(self._sample)

    def _estimate_noise(self) -> None:
        sizes = np.abs(self._sampled_residuals())
        kept = sizes[sizes <= self.cutoff]
        if 2 * kept.size < sizes.size:
            kept = sizes[sizes <= quantile(sizes)]
        self.inliers = self.problem.count * kept.size / sizes.size
        noise = robust_deviation(kept) / float(np.sqrt(1 - self.leverage))
        self.noise = max(noise, FASTEST_FALL * self.noise, self.least_noise)


def rank_one(left: Floats, right: Floats) -> Triplets:
    return _product(left[:, None], right[:, None])


def _product(left: Floats, right: Floats) -> Triplets:
    """The SVD of left·rightᵀ."""
    u = _basis(left)
    return _triplets(u, right @ (left.T @ u))


def _triplets(u: Floats, right: Floats) -> Triplets:
    """The SVD of u·rightᵀ, for orthonormal u."""
    v = _basis(right)
    inner_u, s, inner_vt = np.linalg.svd(right.T @ v)
    return Triplets(u @ inner_u, s, inner_vt @ v.T)


def _basis(block: Floats) -> Floats:
    lengths = np.sqrt(np.einsum("ij,ij->j", block, block))
    return orthonormal(block / np.where(lengths > 0, lengths, 1.0))
