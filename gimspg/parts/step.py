"""Steps 1 and 2 of Algorithm 1, shared by every method that takes a GIMSPG step.

Y = X + α(X − X⁻),  Z = X + β(X − X⁻)
X⁺ = argmin ⟨X − Y, ∇f̃(Z, μ)⟩ + h/(2μ)·‖X − Y‖² + λΦ^d(X)
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.elementwise import extrapolate
from gimspg.core.problem import Problem
from gimspg.core.spectral import SpectralStep
from gimspg.parts.objective import Objective


@dataclass(frozen=True, eq=False)
class Point:
    """An iterate, with what the next step would otherwise compute again."""

    matrix: Floats
    singular_values: Floats
    residual: Floats

    @classmethod
    def at(cls, problem: Problem, matrix: Floats, singular_values: Floats) -> "Point":
        return cls(matrix, singular_values, problem.residual(matrix))


class Inertia(NamedTuple):
    alpha: float
    beta: float
    h: float


class Move(NamedTuple):
    """A step as it was taken, from `x` to `point`."""

    x: Point
    previous: Point
    inertia: Inertia
    mu: float
    gradient: Floats
    """∇f̃(Z, μ), on Ω."""
    w: Floats
    thresholds: Floats
    """What each singular value of W loses. The last holds for all the rest."""
    point: Point

    @property
    def y(self) -> Floats:
        return extrapolate(self.x.matrix, self.previous.matrix, self.inertia.alpha)

    @property
    def z(self) -> Floats:
        return extrapolate(self.x.matrix, self.previous.matrix, self.inertia.beta)

    @property
    def step_size(self) -> float:
        return self.mu / self.inertia.h


def gimspg_step(
    problem: Problem,
    objective: Objective,
    spectral: SpectralStep,
    x: Point,
    previous: Point,
    inertia: Inertia,
    mu: float,
) -> Move:
    alpha, beta, h = inertia
    thresholds = mu / h * objective.weights(x.singular_values)  # d^k, from X^k and not from W
    y = extrapolate(x.matrix, previous.matrix, alpha)
    z_residual = extrapolate(x.residual, previous.residual, beta)  # f̃ reads Z on Ω alone
    gradient = objective.loss.gradient(z_residual, mu)
    w = descend(problem, y, gradient, mu / h)
    return Move(
        x, previous, inertia, mu, gradient, w, thresholds, shrink(problem, spectral, w, thresholds)
    )


def descend(problem: Problem, y: Floats, gradient: Floats, step_size: float) -> Floats:
    """Y − step_size·gradient, written over Y; the gradient is given on Ω."""
    np.subtract.at(y.reshape(-1), problem.index, step_size * gradient)
    return y


def shrink(problem: Problem, spectral: SpectralStep, w: Floats, thresholds: Floats) -> Point:
    """The proximal map of Σ tᵢ·σᵢ(X), exact because the thresholds t do not fall with i."""
    largest = float(thresholds[-1])
    svd = spectral.leading(w, above=largest, at_least=int(np.count_nonzero(thresholds < largest)))
    s = np.maximum(svd.s - thresholds.take(np.arange(svd.s.size), mode="clip"), 0.0)
    return Point.at(problem, svd.rebuild(s), s)


def stationarity(
    problem: Problem, w: Floats, shrunk: Floats, step_size: float, gradient: Floats, error: float
) -> float:
    """ρ = ‖gradient + (W − shrunk)/step_size‖_F/√|Ω|, with the loss's `gradient` at the new point.

    The second term is in λ∂Φ^d there, by the optimality of the step. The spectral step is exact
    for a matrix within `error` of W, so that is added.
    """
    residual = descend(problem, shrunk - w, gradient, step_size).reshape(-1)
    return float((np.sqrt(residual @ residual) + error) / (step_size * np.sqrt(problem.count)))
