"""GIMSPG steps with h = 1, warm-started from one setting of λ, μ and v to the next."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.elementwise import distance
from gimspg.core.problem import Problem
from gimspg.core.spectral import SpectralStep
from gimspg.core.spectral.sketch import rough_norm
from gimspg.parts.losses import Pinball
from gimspg.parts.objective import Objective
from gimspg.parts.state import Inertia, Point, State
from gimspg.repair.auto.kinds.matrix.neighbourhood import neighbourhood_weights
from gimspg.repair.auto.numerics.robust import GROSS, trimmed_rms
from gimspg.repair.auto.selection.model import Estimate
from gimspg.solvers.loop import step
from gimspg.solvers.machinery.base import Smoothing

DECAY = 0.55
"""Of the threshold, from one point of a path to the next. The error is flat within such a step."""
V_CYCLE = (7, 3 / 5, 5 / 3, 1 / 7)
"""v takes these multiples in turn. On average a value s then loses v/(v + s) of the threshold,
as under a logarithmic penalty, which suits a spectrum with no gap better than one cap does."""
MOST_CYCLES = 8
STILL = 0.12
"""A step that does this share of what the threshold could do ends the stay at a level."""


class Level(NamedTuple):
    threshold: float
    """λμ/v: what a singular value under v loses in a step."""
    mu: float
    v: float

    @property
    def lam(self) -> float:
        return self.threshold / self.mu * self.v


class ThresholdPath:
    """An iterate and its warm start."""

    def __init__(self, problem: Problem, matrix: Floats, s: Floats, route: str) -> None:
        self.problem, self.spectral = problem, SpectralStep(route, loose=True)
        self.x = self.previous = Point.at(problem, matrix, s)
        sides = [problem.mask.any(axis=axis).sum() for axis in (0, 1)]
        self.sign_norm = float(np.sqrt(problem.count / np.array(sides)).sum())
        """The spectral norm of random signs on Ω."""

    @classmethod
    def from_median(cls, problem: Problem, route: str) -> Self:
        """From a constant matrix, so that an offset is just one more singular value to keep."""
        median = float(np.median(problem.values))
        matrix = np.full(problem.shape, median)
        return cls(problem, matrix, np.array([abs(median) * np.sqrt(matrix.size)]), route)

    def misfit(self) -> tuple[float, float]:
        """The residuals' RMS and spectral norm, gross outliers aside; neither is zero."""
        spread = trimmed_rms(self.x.residual) or 1.0
        winsorised = np.clip(self.x.residual, -GROSS * spread, GROSS * spread)
        return spread, rough_norm(self.problem.spread(winsorised)) or 1.0

    def weigh_by_neighbourhood(self, mu: float) -> None:
        weights = neighbourhood_weights(self.problem, self.x.residual, mu)
        self.problem = replace(self.problem, weights=weights)

    def step(self, level: Level) -> Estimate:
        # The fewer the samples, the slower the holes fill, and the more inertia pays.
        beta = 0.9 - 0.35 * self.problem.sampling_ratio
        weights, inertia = self.problem.weights, Inertia(beta, beta, 1.0)
        objective = Objective(level.lam, level.v, Pinball(weights, weights))
        state = State(self.problem, objective, level.mu, self.x, self.previous)
        self.x, self.previous = step(state, inertia, self.spectral).x, self.x
        return self._estimate(level)

    def stay(self, level: Level, still: float = STILL) -> Iterator[Estimate]:
        """Steps at one level, and last the settled estimate."""
        reach = level.threshold / self.sign_norm * np.sqrt(self.problem.count)
        for _ in range(MOST_CYCLES):
            before = self.x.matrix
            for factor in V_CYCLE:
                self.step(level._replace(v=factor * level.v))
                yield self._estimate(level)
            if distance(self.x.matrix, before) < len(V_CYCLE) * still * reach:
                break
        self.previous = self.x
        # Beyond μ the loss is linear: it has given up on such an entry.
        outliers = np.abs(self.x.residual) > 2 * level.mu * self.problem.weights
        yield replace(self._estimate(level), settled=True, svds=0, outliers=outliers, state=level)

    def _estimate(self, level: Level) -> Estimate:
        return Estimate(
            matrix=self.x.matrix,
            singular_values=self.x.singular_values,
            settled=False,
            svds=1,
            smoothing=Smoothing(
                objective=Objective(level.lam, level.v), mu=level.mu, step_size=level.mu
            ),
        )
