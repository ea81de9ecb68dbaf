"""Continuation: μ, λ and v come down in stages, so that components enter largest first.

Each stage reads its levels from the residual. The weight λ/v sits at the spectral norm that the
gradient would have as mere noise, so only structure gets in, and v is twice what that weight takes
from a component. docs/continuation.md gives the reasons.
"""

from collections.abc import Callable
from dataclasses import replace
from math import prod, sqrt
from typing import NamedTuple

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.problem import Problem, degrees_of_freedom
from gimspg.parts.losses import Loss
from gimspg.parts.mu_rules import Schedule
from gimspg.parts.noise import NoiseEdge, Sizes, fitted_share, sample, spread
from gimspg.parts.objective import Objective
from gimspg.parts.state import Point, State

STAGE_RHO, LAST_RHO = 0.12, 0.004
"""A stage ends when ρ is this share of the gradient's RMS, and the last when it is LAST_RHO."""
MOST_STAGES = 200
"""The proof needs the changes to end. Even data with no noise take a quarter of these."""
FINEST = 1e-6
"""Without noise, μ stops at this share of the data's spread."""
DEEP, DEEP_FALL = 0.004, 0.05
"""Under this share of the data's spread, the residual may be only the solver's own error. A row
that lags would then be taken for outliers, so each stage is finished, and μ falls by steps."""
LEAST_GRADIENT = 0.3
"""The noise is taken to pull with at least this share of the loss's slope. Without noise, the
levels then follow μ, and the solver's own error is not let in as components."""
FALL = 0.35
"""From one stage to the next, μ falls to at most this share of itself."""
STILL = 0.25
"""The last stage goes on while a step moves some entry by this share of μ, or by more in a matrix
so large that one row counts for little."""
STALLED = 0.8
"""A stage that leaves this share of the typical residual has made no headway."""
V_ON_THE_WAY, V_AT_THE_END = 2.0, 1.3
"""v, in units of the size that a component of pure noise would reach if it were kept."""
SLIGHT, CLEAR, STRONG = 0.25, 0.4, 1.2
"""How far shrunk components stand above the noise, in the same units. Slight evidence keeps them
while much is left to gain, and strong evidence always does. Clear evidence leaves them shrunk."""
MUCH_LEFT = 0.15
"""A typical residual over this share of the data's spread may well be signal."""
SEARCHING = 0.85
"""While it may be, λ/v is this share of the noise's edge, to let in components that are crowded."""
CROWDED = 3.0
"""Several kept values under this many noise components suggest that more lie under the noise."""


class Noise(NamedTuple):
    edge: float
    """The spectral norm of the gradient with its signs drawn at random."""
    component: float
    """The singular value of X whose absence would pull as hard as that."""


def first_width(problem: Problem, x: Point | None) -> float:
    """Wide enough that the loss starts as least squares for all but the outliers.

    A start that has as many unknowns as there are samples fits them by right, and says nothing.
    """
    sizes = Sizes.of(_informative_residual(problem, x))
    width = sizes.quantile(0.75) or float(sizes.ascending.mean())
    return max(2 * width, _finest_width(problem))


def _informative_residual(problem: Problem, x: Point | None) -> Floats:
    rank = min(problem.shape) if x is None else int(np.count_nonzero(x.singular_values))
    if x is None or degrees_of_freedom(problem.shape, rank) >= problem.count:
        return -problem.values
    return x.residual


def _finest_width(problem: Problem) -> float:
    """With a large offset, rounding in the SVD sets the limit."""
    size = Sizes.of(problem.values).quantile(0.75)
    return FINEST * (max(spread(problem.values), size / 10) or 1.0)


class Continuation:
    """Step 3 along the path. From its end on, the schedule that `then` makes of that μ takes over.

    `goal` gives the loss and the penalty, and the λ and v to end at where they are not None.
    `gentle` gives the objective to end at if the singular values run on into the noise.
    """

    def __init__(
        self,
        problem: Problem,
        goal: Objective,
        then: Callable[[float], Schedule],
        last_rho: float = LAST_RHO,
        gentle: Callable[[], Objective] | None = None,
    ) -> None:
        self._problem, self._goal, self._then, self._last_rho = problem, goal, then, last_rho
        self._loss: Loss = goal.loss
        self._gentle = gentle
        self._edge, self._finest = NoiseEdge(problem), _finest_width(problem)
        self._width = self._typical = np.inf
        self._much_left = MUCH_LEFT * spread(problem.values)
        self._deep = DEEP * spread(problem.values)
        self._stages = 0
        self._handed_over: tuple[Schedule, int] | None = None
        self.has_stalled = False
        """Whether μ has come down to the residual, at least once."""
        self.found_no_gap = False
        self.last_mu: float | None = None
        """The μ of the last stage, once that has begun. λ and v change no more."""

    @property
    def is_over(self) -> bool:
        return self._handed_over is not None

    def start(self, x: Point, mu0: float) -> State:
        self._width = first_width(self._problem, x)
        if self._loss.longest_step(self._width) != mu0:
            self._width = mu0
        residual = _informative_residual(self._problem, x)
        noise = self._noise(residual, 0)
        weight = self._weight(noise, Sizes.of(residual).quantile(0.5))
        objective = self._objective(weight, V_ON_THE_WAY * noise.component)
        return State.start(self._problem, objective, mu0, x)

    def __call__(self, state: State, fall: float) -> tuple[Objective, float]:
        if self._handed_over:
            schedule, k = self._handed_over
            return schedule(state._replace(k=state.k - k), fall)
        if self.found_no_gap or self._has_settled(state):
            if self.last_mu is None:
                return self._next_stage(state)
            self._handed_over = self._then(state.mu), state.k
        return state.objective, state.mu

    def _has_settled(self, state: State) -> bool:
        slope = self._loss.typical_slope(self._width)
        size = float(np.linalg.norm(state.gradient)) / np.sqrt(state.problem.count)
        # With few samples for each unknown the curvature is small, and ρ hides more error.
        flatness = min(3 * (1 - fitted_share(state.problem, state.kept) ** 0.5) ** 2, 1.0)
        level, is_rough = self._last_rho * flatness * slope, self._width > self._deep
        if self.last_mu is None:
            # Once the fit is far better than a wide μ, waiting would only put off the next stage.
            level = max(level, STAGE_RHO * max(size, LEAST_GRADIENT * slope * is_rough))
        # A value that has just crossed v is about to move, whatever ρ says.
        if state.rho > level * (0.01 if state.has_crossed_v else 1):
            return False
        if self.last_mu is None and is_rough:
            return True
        # ρ is a mean over all entries, and can hide one row that is still on its way.
        moved = np.abs(state.x.residual - state.previous.residual).max()
        return bool(moved < self._width * max(STILL, np.sqrt(min(state.problem.shape)) / 200))

    def _next_stage(self, state: State) -> tuple[Objective, float]:
        sizes, before = Sizes.of(state.x.residual), self._typical
        self._typical = typical = sizes.typical(self._problem, state.kept)
        self._stages += 1
        if self._width <= self._finest or self._stages >= MOST_STAGES:
            return self._after_stall(state, may_go_on=False), state.mu
        if typical > STALLED * before and self._width <= 1.5 * typical:
            self.has_stalled = True
            return self._after_stall(state, may_go_on=True), state.mu

        # μ drops straight to a residual that has fallen faster, but never under it.
        lower = max(min(FALL * self._width, 2 * sizes.quantile(0.8)), typical, self._finest)
        lower = max(lower, self._deep if self._width > self._deep else DEEP_FALL * self._width)
        self._width = min(self._width, lower)
        noise = self._noise(state.x.residual, state.kept)
        v = V_ON_THE_WAY * noise.component
        if state.kept:
            weakest = float(state.x.singular_values[state.kept - 1])
            v = min(v, max(0.8 * weakest, V_AT_THE_END * noise.component))
        mu = min(state.mu, self._loss.longest_step(self._width))
        return self._objective(self._weight(noise, typical), v), mu

    def _weight(self, noise: Noise, typical: float) -> float:
        return noise.edge * (SEARCHING if typical > self._much_left else 1.0)

    def _after_stall(self, state: State, may_go_on: bool) -> Objective:
        """Keep the shrunk components that stand above the noise, or end the path if none do."""
        problem, kept, s = self._problem, state.kept, state.x.singular_values
        noise, weight = self._noise(state.x.residual, kept), state.objective.weight
        shrunk = s[kept : np.count_nonzero(s)]
        excess = np.maximum(shrunk / noise.component + weight / noise.edge - 1, 0)
        strongest = float(excess.max(initial=0.0))
        rank = kept + int(np.count_nonzero(excess > strongest / 2))

        # A weak component that is kept can turn into one that fits the outliers of a single row.
        is_worth_keeping = excess.sum() > (SLIGHT if self._typical > self._much_left else STRONG)
        is_determined = degrees_of_freedom(problem.shape, rank) < problem.count
        if may_go_on and is_worth_keeping and is_determined:
            return self._objective(max(weight, 1.05 * noise.edge), 0.99 * float(s[rank - 1]))

        self.last_mu = state.mu
        is_crowded = np.count_nonzero(s[:kept] < CROWDED * noise.component) > 1
        if self._gentle and is_crowded and self._typical > self._much_left:
            self.found_no_gap = True
            return self._gentle()
        # Outliers to one side shift the median, which looks like a weak constant component.
        tilt = abs(state.gradient.sum()) / sqrt(prod(problem.shape))
        if strongest > CLEAR and tilt < 0.6 * weight:
            return self._ending(1.15 * noise.edge, V_AT_THE_END * noise.component)
        # However far μ falls from here, the gradient of the noise stays under this weight.
        unsmoothed = self._loss.gradient(sample(state.x.residual), 1e-3 * state.mu)
        limit = self._edge.of_signs * float(np.sqrt(np.mean(unsmoothed**2)))
        weight = max(1.15 * limit, (1.3 + strongest) * noise.edge)
        return self._ending(weight, V_AT_THE_END * noise.component)

    def _noise(self, residual: Floats, rank: int) -> Noise:
        loss, width = self._loss, self._width
        mu, slope = loss.longest_step(width), loss.typical_slope(width)
        least = LEAST_GRADIENT * slope * self._edge.of_signs
        edge = max(self._edge.of(loss.gradient(residual, mu), rank), least)
        some, nudge = sample(residual), 0.01 * width
        turn = loss.gradient(some + nudge, mu) - loss.gradient(some - nudge, mu)
        bend = max(float(turn.mean()) / (2 * nudge), 0.2 / mu)
        return Noise(edge, edge / (self._problem.sampling_ratio * bend))

    def _objective(self, weight: float, v: float) -> Objective:
        unit = replace(self._goal, lam=1.0, v=v)
        return replace(unit, lam=weight / unit.weight)

    def _ending(self, weight: float, v: float) -> Objective:
        ending = self._objective(weight, self._goal.v or v)
        return replace(ending, lam=self._goal.lam or ending.lam)
