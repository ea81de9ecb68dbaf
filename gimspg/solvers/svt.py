"""SVT of Cai, Candès and Shen, for min τ‖X‖_* + ½‖X‖² subject to P_Ω(X) = P_Ω(B).

X = shrink(Y, τ),  Y⁺ = Y − δ·P_Ω(X − B)
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.problem import Problem, degrees_of_freedom
from gimspg.core.settings import positive, setting
from gimspg.core.spectral import SpectralStep
from gimspg.parts.state import Point
from gimspg.solvers.machinery.base import Ending, Iterate, Iterates, SpectralSolver
from gimspg.solvers.machinery.least_squares import (
    as_iterate,
    held_out_share,
    rank,
    rms,
    soft_threshold,
    spectral_norm,
    split,
    zero,
)

SAFE_STEP = 1.9
"""Below 2, the residual provably never grows."""
PATIENCE = 20
NOISE_EDGE = 4 / 3**0.5 / 2
"""Gavish and Donoho: a component within this multiple of the noise's edge is better left out."""


@dataclass(frozen=True, kw_only=True)
class Svt(SpectralSolver):
    name = "svt"
    label = "SVT"
    summary = "Singular value thresholding: the least nuclear norm that fits; not robust."

    tol: float = setting(1e-4, "tol", "Stop when the residual is this share of the data.", low=0)
    tau: Any = positive(None, "τ", "The threshold: a larger one gives a lower rank, more slowly.")
    delta: Any = positive(None, "δ", "The step, 1.2/sr if not given; it is proved only below 2.")
    safeguard: bool = setting(
        True, "safeguard", "If the residual grows, go back and shorten a step above 2.", kind=bool
    )
    noise: Any = positive(
        None, "noise", "The noise's standard deviation, if known: stop once the fit is that close."
    )
    held_out: float = held_out_share()

    def resolved(self, problem: Problem) -> Self:
        sr = problem.sampling_ratio
        # The published τ = 5√(mn) is for Gaussian factors, whose singular values are near √(mn).
        tau = self.tau or 5 * spectral_norm(SpectralStep(), problem.spread(problem.values)) / sr
        return replace(self, tau=tau or 1.0, delta=self.delta or 1.2 / sr)

    def iterates(self, problem: Problem) -> Iterates:
        spectral = SpectralStep(self.svd)
        fit, check = split(problem, 0.0 if self.noise else self.held_out)
        yield as_iterate(zero(fit), spectral, check)
        if not problem.values.any():
            return Ending()
        # The kicked start: skip the iterations for which X would stay zero.
        y = fit.spread(fit.values)
        y *= self.delta * np.ceil(np.divide(self.tau, self.delta * spectral_norm(spectral, y)))
        close_enough = max(self.tol * rms(problem.values), self.noise or 0.0)

        delta, error = self.delta, None
        if check:
            best, y, delta = yield from self._until_noise(fit, check, spectral, y, close_enough)
            close_enough = max(close_enough, rms(best.residual))
            error = rms(check.residual(best.matrix))
        last = np.inf
        for x, _, _ in self._ascent(problem, spectral, y, delta):
            yield as_iterate(x, spectral, None)
            misfit = rms(x.residual)
            # The entries that were held out are in once the fit is as close, or stops gaining.
            if misfit <= close_enough or (check and 0.99 * last <= misfit <= last):
                break
            last = misfit
        return Ending(held_out_error=error)

    def _ascent(
        self, problem: Problem, spectral: SpectralStep, y: Floats, delta: float
    ) -> Iterator[tuple[Point, Floats, float]]:
        """The iteration itself: each X, with the Y that gave it and the step in use."""
        least, closest = np.inf, (zero(problem), y)
        while True:
            x = soft_threshold(problem, spectral, y, self.tau)
            yield x, y, delta
            misfit = rms(x.residual)
            if misfit < least:
                least, closest = misfit, (x, y)
            elif self.safeguard and delta > SAFE_STEP and misfit > 1.1 * least:
                delta, (x, y) = max(0.7 * delta, SAFE_STEP), closest
            y = problem.descend(y, x.residual, delta)

    def _until_noise(
        self, fit: Problem, check: Problem, spectral: SpectralStep, y: Floats, close_enough: float
    ) -> Generator[Iterate, None, tuple[Point, Floats, float]]:
        """Runs until only noise is left to fit; returns the best X, its Y and the step in use."""
        best_y, best_error, best, waited = y, np.inf, zero(fit), 0
        for k, (x, dual, delta) in enumerate(self._ascent(fit, spectral, y, self.delta)):
            yield as_iterate(x, spectral, check)
            error = rms(check.residual(x.matrix))
            if rms(x.residual) <= close_enough:
                return x, dual, delta
            waited = 0 if error < 0.999 * best_error else waited + 1
            if waited == 0:
                best_y, best_error, best = dual, error, x
            # A fit that is getting worse is unstable, not overfitted.
            elif waited % PATIENCE == 0 and rms(x.residual) <= rms(best.residual):
                overfits = rank(x) > rank(best) and error > best_error and waited >= k / 4
                if overfits or _only_noise_is_left(fit, spectral, x):
                    break
        return best, best_y, delta


def _only_noise_is_left(problem: Problem, spectral: SpectralStep, x: Point) -> bool:
    """Tells the end from a pause, in which a weak component is still on its way up to τ."""
    spare = problem.count - degrees_of_freedom(problem.shape, rank(x))
    if spare <= 0:
        return True
    deviation = np.linalg.norm(x.residual) / np.sqrt(spare)
    sides = np.sqrt(np.subtract(problem.shape, rank(x))).sum()
    edge = deviation * np.sqrt(problem.sampling_ratio) * sides
    return bool(spectral_norm(spectral, problem.spread(x.residual)) <= NOISE_EDGE * edge)
