"""FPCA of Ma, Goldfarb and Chen, for min w·‖X‖_* + ½‖P_Ω(X − B)‖².

X⁺ = shrink(X − τ·P_Ω(X − B), τw), with the weight w cut by the factor η whenever X settles.
The "A" cuts the rank: a step takes only as many singular values as were large in the last one.
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.elementwise import distance
from gimspg.core.problem import Problem
from gimspg.core.settings import positive, setting
from gimspg.core.spectral import SpectralStep
from gimspg.parts.state import Point
from gimspg.solvers.machinery.base import (
    Ending,
    Iterate,
    Iterates,
    SpectralSolver,
    iteration_limit,
    tolerance,
)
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

LOWEST_WEIGHT = 1e-8
"""The published last weight, taken as a share of ‖P_Ω(B)‖₂."""
STANDSTILL = 1e-3
"""After a step this short, as a share of X, the residual shows what the rank leaves out."""
MISSING = 4.0
"""At the right rank the residual's norm is a small multiple of w. Beyond this, one is missing."""
FPCA_TOL, FPC_TOL = 1e-6, 1e-5
"""The hard cases that only the cut can solve converge slowly, and need the tighter one."""


@dataclass(frozen=True, kw_only=True)
class Fpca(SpectralSolver):
    name = "fpca"
    label = "FPCA"
    summary = "Least squares plus a nuclear norm whose weight falls in stages; not robust."

    tol: Any = tolerance(None)
    max_iter: int = iteration_limit(10_000)
    step: float = positive(1.0, "τ", "The gradient step; it converges below 2.")
    eta: float = setting(
        0.25, "η", "Each stage multiplies the weight by this.", low=0, high=1, exclusive=True
    )
    weight: Any = positive(None, "w", "The last weight; if not given, held-out entries choose it.")
    stage_limit: int = setting(
        500, "stage limit", "The most iterations at any weight but the last.", kind=int, low=1
    )
    rank_cut: float = setting(
        1e-2,
        "rank cut",
        "A step takes as many singular values as exceeded this share of σ₁; 0 gives plain FPC.",
        low=0,
        high=1,
    )
    held_out: float = held_out_share()
    # Not 0, because held-out entries miss the noise that a low weight copies into Ω.
    gain: float = setting(
        0.04, "gain", "A stage must cut the held-out error by η to this power.", low=0, high=1
    )

    def resolved(self, problem: Problem) -> Self:
        if self.tol is not None:
            return self
        return replace(self, tol=FPCA_TOL if self.rank_cut else FPC_TOL)

    def iterates(self, problem: Problem) -> Iterates:
        spectral = SpectralStep(self.svd)
        fit, check = split(problem, 0.0 if self.weight else self.held_out)
        x = zero(fit)
        yield as_iterate(x, spectral, check)
        weight = spectral_norm(spectral, fit.spread(fit.values))
        lowest = self.weight or LOWEST_WEIGHT * weight

        best, best_weight, best_error = x, weight, np.inf
        while (weight := self.eta * weight) > lowest:
            x = yield from self._stage(fit, check, spectral, x, weight)
            if check:
                error = rms(check.residual(x.matrix))
                if error < best_error * self.eta**self.gain:
                    best, best_weight, best_error = x, weight, error
                # With nothing new in X, a lower weight may yet let the next value in.
                elif rank(x) > rank(best) or self._only_the_cut_bars(x, weight):
                    x, lowest = best, best_weight

        x = Point.at(problem, x.matrix, x.singular_values)
        for moved, settled in self._steps(problem, spectral, x, lowest):
            yield as_iterate(moved, spectral, None)
            if settled:
                break
        return Ending(held_out_error=best_error if best_error < np.inf else None)

    def _only_the_cut_bars(self, x: Point, weight: float) -> bool:
        return bool((MISSING - 1) * self.step * weight < self.rank_cut * x.singular_values[0])

    def _stage(
        self, fit: Problem, check: Problem | None, spectral: SpectralStep, x: Point, weight: float
    ) -> Generator[Iterate, None, Point]:
        steps = self._steps(fit, spectral, x, weight)
        for _ in range(self.stage_limit):
            x, settled = next(steps)
            yield as_iterate(x, spectral, check)
            if settled:
                break
        return x

    def _steps(
        self, problem: Problem, spectral: SpectralStep, x: Point, weight: float
    ) -> Iterator[tuple[Point, bool]]:
        """The fixed-point iteration at one weight: each X, and whether it has settled."""
        threshold, may_widen = self.step * weight, False
        while True:
            y = problem.descend(x.matrix, x.residual, self.step)
            large = int(np.count_nonzero(x.singular_values > self.rank_cut * x.singular_values[0]))
            if self.rank_cut and large:
                moved, wants_more = self._cut(problem, spectral, y, threshold, large, may_widen)
            else:
                moved, wants_more = soft_threshold(problem, spectral, y, threshold), False
            length, size = distance(moved.matrix, x.matrix), np.linalg.norm(x.singular_values)
            x, may_widen = moved, bool(length <= max(STANDSTILL, self.tol) * size)
            yield x, bool(length <= self.tol * size) and not wants_more

    def _cut(
        self,
        problem: Problem,
        spectral: SpectralStep,
        y: Floats,
        threshold: float,
        count: int,
        may_widen: bool,
    ) -> tuple[Point, bool]:
        """Y shrunk and cut to `count` values, and whether a further one is waiting to come in.

        The authors add one after ten steps that grow longer. That is the noise of their sampled
        SVD at work, and with an accurate one it never happens, so here the next value decides.
        """
        top = spectral.last.s[0] if spectral.last else 0.0
        missing = max(MISSING * threshold, threshold + self.rank_cut * top)
        svd = spectral.leading(y, above=missing, at_least=count)
        wants_more = bool(np.any(svd.s[count:] > missing))
        svd = svd.first(count + (wants_more and may_widen))
        s = np.maximum(svd.s - threshold, 0.0)
        return Point.at(problem, svd.rebuild(s), s), wants_more and not may_widen
