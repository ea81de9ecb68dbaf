"""The suggestions for ℓ1 and capped ℓ1, carried over to any other loss and penalty."""

import numpy as np

from gimspg.core.problem import Problem
from gimspg.parts.losses import Loss
from gimspg.parts.penalties import Penalty
from gimspg.solvers.suggested.suggest import suggest

TYPICAL_RESIDUAL = 0.2


def slope_unit(problem: Problem, loss: Loss) -> float:
    size = float(np.linalg.norm(problem.values)) / np.sqrt(problem.count)
    return loss.typical_slope(TYPICAL_RESIDUAL * (size or 1.0))


def suggest_for(
    problem: Problem, loss: Loss, penalty: Penalty, v: float | None
) -> dict[str, float]:
    hint = suggest(problem)
    v = v or hint.v
    mu0 = loss.longest_step(hint.mu0)
    lam = hint.weight * slope_unit(problem, loss) * v
    mu_test = hint.mu_test * (hint.mu0 / mu0) ** 3
    return {"lam": lam, "v": v, "mu0": mu0, "mu_test": mu_test, "tol": hint.tol}
