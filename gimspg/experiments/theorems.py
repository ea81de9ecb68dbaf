"""The paper's conclusions, checked on a run, in cases that keep or break its hypotheses."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gimspg.core.problem import Problem
from gimspg.core.spectral import singular_values
from gimspg.data.scenario import Scenario
from gimspg.experiments.inspection import Inspection, inspect
from gimspg.parts.objective import Objective
from gimspg.solvers.gimspg import Gimspg
from gimspg.solvers.suggested.suggest import suggest

SCENARIO = Scenario(m=50, n=50, rank=3, sr=0.7)
ITERATIONS = 120
CASES = ("proved", "weak", "reckless", "guarded")


class Checks(NamedTuple):
    rises: list[int]
    """The iterations at which H went up."""
    mu_fell_by: float
    d_settled_at: int
    in_the_gap: int
    """How many singular values end strictly between 0 and v."""
    residual_fell_by: float


def case(name: str) -> Inspection:
    """ "proved" meets Assumptions 2 and 4, "weak" breaks 2, and "reckless" breaks 4.

    "guarded" is the reckless run with the guard and the residual rule for μ.
    """
    problem = Problem.from_matrix(SCENARIO.make().observed)
    hint = suggest(problem)
    weight = hint.weight / 3 if name == "weak" else 1.1 * np.sqrt(problem.count)
    solver = Gimspg(lam=weight * hint.v, v=hint.v, tol=0, max_iter=ITERATIONS)
    if name in ("reckless", "guarded"):
        solver = replace(solver, alpha=1.0, beta=0.0, h=1.0)
    if name == "guarded":
        solver = replace(solver, guard=True, mu_rule="residual")
    return inspect(SCENARIO, solver)


def check(run: Inspection) -> Checks:
    history = run.result.history
    H, mu, kept = (history.column(name) for name in ("H", "mu", "kept"))
    last, residual = history[-1], history.column("stationarity")[1:]
    return Checks(
        rises=(np.flatnonzero(np.diff(H) > 1e-9 * H[0]) + 1).tolist(),
        mu_fell_by=float(mu[0] / mu[-1]),
        d_settled_at=int(np.max(np.flatnonzero(np.diff(kept)) + 1, initial=0)),
        in_the_gap=last.rank - int(kept[-1]),
        residual_fell_by=float(residual[0] / residual[-10:].max()),
    )


def objective_with_hole_at(run: Inspection, value: float) -> float:
    """The final objective once one unobserved entry is set to `value`.

    It stays bounded however large the value, which is how Assumption 3 fails.
    """
    matrix, used = run.iterates[-1].copy(), run.result.settings
    matrix.flat[np.flatnonzero(~run.problem.mask)[0]] = value
    objective = Objective(used["lam"], used["v"])
    misfit = objective.loss.total(run.problem.residual(matrix))
    return misfit + objective.penalty_term(singular_values(matrix))
