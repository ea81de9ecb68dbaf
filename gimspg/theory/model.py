"""The local model of a run, and the checks that it applies."""

from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.errors import InputError
from gimspg.core.inputs import as_problem
from gimspg.core.problem import Problem, degrees_of_freedom
from gimspg.core.result import Result, StopReason
from gimspg.parts.losses import as_loss
from gimspg.parts.objective import Objective
from gimspg.parts.penalties import as_penalty
from gimspg.theory.hessian import curvatures_at
from gimspg.theory.modes import Curvatures, Parameters
from gimspg.theory.solution import NotApplicable, Solution, settle

METHODS = ("gimspg", "mspg", "accelerated", "mspg-backtracking")
"""Those whose step is GIMSPG's."""
NOISE_WIDTHS = 4.0
"""The default μ is at least this many typical residuals, which covers 99% of normal noise."""
FLATTEST = 1e-3
"""A curvature under this share of q_max belongs to a direction that the samples do not hold."""
SIGNAL = 1.5
"""Residuals' signs hold signal if their spectral norm is this many times that of random ones."""
MOST_BENDING = 0.25
"""The share of q_max that may come from the bending of the rank-r matrices, which the step takes
implicitly and the model explicitly."""


@dataclass(frozen=True, eq=False)
class LocalModel:
    """How GIMSPG's step behaves near one solution, for any α, β and h.

    `rate`, `steps`, `regime` and `edge` broadcast over their arguments.

    Attributes
    ----------
    curvatures : Curvatures
        q_min and q_max.
    mu : float
        The smoothing that they hold for.
    rank : int
        The solution's rank.
    solution : ndarray
        The step's fixed point for that μ.
    """

    curvatures: Curvatures
    mu: float
    rank: int
    solution: Floats = field(repr=False)

    def rate(self, alpha: Any, beta: Any, h: Any) -> Any:
        """The factor by which a step shrinks the error in the long run. From 1 up, it does not."""
        return self.curvatures.rate(alpha, beta, h)

    def steps(self, alpha: Any, beta: Any, h: Any, gain: float = 10.0) -> Any:
        """The steps that shrink the error `gain`-fold: infinitely many where the run stalls."""
        return self.curvatures.steps(alpha, beta, h, gain)

    def regime(self, alpha: Any, beta: Any, h: Any) -> Any:
        """Whether the error "creeps", "rings" or "stalls"."""
        return self.curvatures.regime(alpha, beta, h)

    def edge(self, alpha: Any, beta: Any) -> Any:
        """The h at and under which the run stalls."""
        return self.curvatures.edge(alpha, beta)

    def best(
        self, alpha: float | None = None, beta: float | None = None, h: float | None = None
    ) -> Parameters:
        """The α, β and h of the lowest rate. Those given are held."""
        return self.curvatures.best(alpha, beta, h)


def local_model(observed: Any, result: Result, mu: float | None = None) -> LocalModel:
    """Predict the rate of GIMSPG's step near a run's solution, for any α, β and h.

    Parameters
    ----------
    observed : array_like, shape (m, n)
        The data that the run was given, with NaN in its holes.
    result : Result
        Of ``"gimspg"``, ``"mspg"`` or ``"accelerated"``. It supplies the rank, λ, v, the loss and
        a point near the solution. Its own α, β and h do not matter.
    mu : float, optional
        The smoothing. By default it is the run's last, raised if need be to cover the noise.

    Returns
    -------
    LocalModel

    Raises
    ------
    NotApplicable
        If the step is not linear there, or not in the model's way. The message says why.

    Examples
    --------
    >>> import gimspg
    >>> from gimspg.data import Scenario
    >>> observed = Scenario(m=60, n=60, rank=3).make().observed
    >>> model = local_model(observed, gimspg.complete(observed, "accelerated"), mu=0.1)
    >>> model.regime(0, 0, 1), model.regime(0.9, 0.9, 1), model.regime(0, 0, 0.3)
    ('creeps', 'rings', 'stalls')
    >>> bool(model.rate(*model.best()) < model.rate(0, 0, 1))
    True
    """
    if mu is not None and not (isinstance(mu, Real) and 0 < float(mu) < np.inf):
        raise InputError(f"mu must be a finite number above 0, or None, not {mu!r}.")
    objective = _objective_of(result)
    if np.ndim(observed) == 1:
        raise NotApplicable("The model is of observed entries, and not of an operator's values.")
    problem, estimate = as_problem(observed), np.asarray(result.matrix, dtype=float)
    if problem.shape != estimate.shape:
        raise InputError(
            f"observed has shape {problem.shape} and the result {estimate.shape}. "
            "Give the data that the run was given."
        )
    rank = _kept_rank(problem, objective, result.history[-1].singular_values)
    u, s, vt = np.linalg.svd(estimate, full_matrices=False)
    factors = u[:, :rank], s[:rank], vt[:rank].T

    last_mu = result.history[-1].mu or 0.0
    # A run that stopped early has residuals above the noise, so settle before measuring that.
    wide = max(mu or 0.0, last_mu, NOISE_WIDTHS * _noise(problem, objective, estimate, rank))
    solution = settle(problem, objective.loss, wide, *factors)
    _check_no_signal_is_left(solution)
    noise = _noise(problem, objective, solution.matrix, rank)
    mu = float(mu or max(last_mu, NOISE_WIDTHS * noise))
    if mu < noise:
        raise NotApplicable(
            f"μ = {mu:.2g} is under the noise, whose typical size is {noise:.2g}. Most residuals "
            "are then clipped, and runs end before the step turns linear. Take a larger μ."
        )
    solution = settle(problem, objective.loss, mu, solution.u, solution.s, solution.v)
    curvatures = curvatures_at(solution)
    _check_model_holds(solution, objective, curvatures)
    return LocalModel(curvatures, mu, rank, solution.matrix)


def _objective_of(result: Result) -> Objective:
    if not isinstance(result, Result):
        raise InputError(
            f"result must come from gimspg.complete, not be a {type(result).__name__}."
        )
    if result.method not in METHODS:
        raise NotApplicable(
            f"The model is of GIMSPG's step, which the method {result.method} does not take. "
            "Use gimspg, mspg or accelerated."
        )
    if result.stop_reason is StopReason.DIVERGED:
        raise NotApplicable("The run diverged, so it found no solution. Use one that converges.")
    given = result.settings
    loss = as_loss(given["loss"], given["quantile"])
    return Objective(given["lam"], given["v"], loss, as_penalty(given["penalty"]))


def _kept_rank(problem: Problem, objective: Objective, singular_values: Floats) -> int:
    values = singular_values[singular_values > 0]
    if not values.size:
        raise NotApplicable("The run ended at the zero matrix, which has no modes. Lower λ.")
    if shrunk := np.count_nonzero(objective.penalty.slope(values, objective.v)):
        raise NotApplicable(
            f"The penalty still shrinks {shrunk} of the estimate's {values.size} singular values, "
            "as it does on pictures, or when a run has missed. The model needs each value to be "
            "either left alone or zero."
        )
    if degrees_of_freedom(problem.shape, values.size) >= problem.count:
        raise NotApplicable(
            f"The run missed: {problem.count:,} samples cannot determine a matrix of its rank, "
            f"{values.size}. Raise v, or observe more."
        )
    return values.size


def _noise(problem: Problem, objective: Objective, matrix: Floats, rank: int) -> float:
    """The median residual, without as many as a fit of this rank could bring to zero.

    A loss that clips nothing is linear at any μ, so it has no noise to clear.
    """
    sizes = np.sort(np.abs(problem.residual(matrix)))[degrees_of_freedom(problem.shape, rank) :]
    return float(np.median(sizes)) if np.isfinite(objective.loss.largest_slope) else 0.0


def _check_no_signal_is_left(solution: Solution) -> None:
    size = float(np.median(np.abs(solution.residual)))
    if size <= 1e-3 * solution.mu:  # Data without noise leave only the search's own error.
        return
    signs = solution.problem.spread(solution.loss.gradient(solution.residual, 1e-6 * size))
    random = sum(np.linalg.norm(signs, axis=axis).max() for axis in (0, 1))
    if np.linalg.norm(signs, 2) > SIGNAL * random:
        raise NotApplicable(
            f"The run missed: at its rank, {solution.s.size}, the residuals still hold a pattern. "
            "Lower λ or v, so that the rest can enter."
        )


def _check_model_holds(solution: Solution, objective: Objective, curvatures: Curvatures) -> None:
    mu, pull = solution.mu, float(np.linalg.norm(solution.gradient, 2))
    if pull >= objective.weight or objective.penalty.slope(solution.s, objective.v).any():
        raise NotApplicable(
            f"At μ = {mu:.2g} the rank does not stay at {solution.s.size}: the penalty would be "
            "shrinking a singular value. Take a μ nearer to the run's last, or raise λ."
        )
    if curvatures.q_min < FLATTEST * curvatures.q_max:
        raise NotApplicable(
            f"At μ = {mu:.2g} the estimate can move in a direction that the samples barely feel. "
            "The run has kept a false component, or a row or column has too few good entries. "
            "Observe more, raise v, or take a larger μ."
        )
    if mu * pull / solution.s[-1] > MOST_BENDING * curvatures.q_max:
        raise NotApplicable(
            f"At μ = {mu:.2g} the smallest singular value, {solution.s[-1]:.2g}, is too near the "
            "residuals for two curvatures to describe the step. Take a smaller μ."
        )
