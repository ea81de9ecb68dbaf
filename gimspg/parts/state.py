"""The one state of Algorithm 1: two iterates, what they minimise, and the step between them."""

from math import nan, sqrt
from typing import Any, NamedTuple

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.elementwise import distance, extrapolate, pieces
from gimspg.core.problem import Problem
from gimspg.parts.objective import Objective


class Point(NamedTuple):
    """A matrix X, with what the next step would otherwise compute again."""

    matrix: Any
    """An array, or `Factored` where the problem is too large for one."""
    singular_values: Floats
    """Descending; trailing zeros may be left off."""
    residual: Floats
    """X − B on Ω."""

    @classmethod
    def at(cls, problem: Problem, matrix: Any, singular_values: Floats) -> "Point":
        return cls(matrix, singular_values, problem.residual(matrix))


class Inertia(NamedTuple):
    alpha: float
    beta: float
    h: float


class State(NamedTuple):
    """X^k and X^{k−1}, under the objective and the μ that are in force."""

    problem: Problem
    objective: Objective
    mu: float
    x: Point
    previous: Point
    k: int = 0
    j: int = 0
    """Steps since the last restart."""

    # The step that led here, as `step` took it.
    inertia: Inertia = Inertia(nan, nan, nan)
    y: Any = None
    z_gradient: Any = None
    """∇f̃(Z, μ), on Ω."""
    refused: bool | None = None
    """Whether a guard refused the first proposal, so that this step started from rest."""

    # The measurements of X^k, which `smoothed` fills in.
    loss: float = nan
    """f̃(X, μ)."""
    gradient: Any = None
    """∇f̃(X, μ), on Ω."""
    smoothed_objective: float = nan

    # The measurements of the step, which `measured` fills in.
    distance: float = 0.0
    """‖X^k − X^{k−1}‖_F."""
    change: float = 0.0
    """Of the smoothed objective."""
    rho: float = nan
    curvature: float = nan
    """Of μ·f̃, from Y to X^k. It lies between 0 and 1."""
    slope: float = 0.0
    """The cosine between the step's gradient and X^k − X^{k−1}. It is positive going uphill."""

    # What step 3 decided, which the loop fills in.
    H: float = nan
    next_mu: float = nan
    next_inertia: Inertia = Inertia(nan, nan, nan)

    @classmethod
    def start(cls, problem: Problem, objective: Objective, mu: float, x: Point) -> "State":
        """At X⁻¹ = X⁰. Along a direction drawn at random, the curvature is the share observed."""
        # Where X⁰ fits the data, the first step only shrinks, and can be a long one.
        typical = problem.sampling_ratio if x.residual.any() else min(problem.sampling_ratio, 0.2)
        state = cls(problem, objective, mu, x, x, inertia=Inertia(0.0, 0.0, typical))
        return state._replace(curvature=typical, rho=1.0).smoothed()

    @property
    def kept(self) -> int:
        """How many singular values reach v."""
        return int(np.count_nonzero(self.x.singular_values >= self.objective.v))

    @property
    def has_crossed_v(self) -> bool:
        """Whether the step carried a singular value across v, and so changed d."""
        return self.kept != np.count_nonzero(self.previous.singular_values >= self.objective.v)

    def at_rest(self) -> "State":
        """With X^{k−1} = X^k, so that the next step has no inertia."""
        return self._replace(previous=self.x, j=0)

    def under(self, objective: Objective, mu: float) -> "State":
        """Ready for the next step, which has no use for the last one's Y."""
        state = self._replace(objective=objective, mu=mu, y=None)
        state = state if self.j else state.at_rest()
        return state if objective is self.objective and mu == self.mu else state.smoothed()

    def smoothed(self) -> "State":
        """With the loss, its gradient and the objective at this X, μ, λ and v."""
        loss, gradient = self.objective.loss.smoothed(self.x.residual, self.mu)
        total = loss + self.objective.penalty_term(self.x.singular_values)
        return self._replace(loss=loss, gradient=gradient, smoothed_objective=total)

    def measured(self, before: "State", x: Point, error: float) -> "State":
        """With every measurement of the step from `before`, whose SVD was exact to `error`.

        `x` is the step's own point, unless a Bregman kernel has rescaled that.

        ρ is ‖(Y − X)/t + ∇f̃(X) − ∇f̃(Z)‖_F/√|Ω| for the step size t. The square is multiplied
        out, so that it needs only norms and residuals, and never a matrix.
        """
        (alpha, beta, h), now = self.inertia, self._replace(x=x).smoothed()
        t, length = self.mu / h, distance(x.matrix, before.x.matrix)
        correction, bend, y_bend = distance(self.x.matrix, self.y), 0.0, 0.0
        for at in pieces(x.residual):
            y = extrapolate(before.x.residual[at], before.previous.residual[at], alpha)
            moved, z_gradient = self.x.residual[at] - y, self.z_gradient[at]
            y_gradient = z_gradient if alpha == beta else self.objective.loss.gradient(y, self.mu)
            bend += float(moved.dot(now.gradient[at] - z_gradient))
            y_bend += float(moved.dot(now.gradient[at] - y_gradient))
        turn = self.problem.adjoint_distance(now.gradient, self.z_gradient)
        squared = correction**2 - 2 * t * bend + (t * turn) ** 2

        # X^{k−1}, Y and X^k make a triangle, and the gradient points from X^k back to Y.
        coasted = 0.0 if before.previous is before.x else alpha * before.distance
        slope = 0.0
        if correction and length:
            ratio = correction / length
            slope = ((coasted / correction) * (coasted / length) - ratio - 1 / ratio) / 2
        curvature = self.mu * y_bend / correction / correction if correction else before.curvature
        return now._replace(
            distance=length,
            change=now.smoothed_objective - before.smoothed_objective,
            rho=(sqrt(max(squared, 0.0)) + error) / (t * sqrt(self.problem.count)),
            curvature=min(max(curvature, 0.0), 1.0),
            slope=min(max(slope, -1.0), 1.0),
        )
