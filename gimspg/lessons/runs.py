"""Real runs of the library, for chapters to draw."""

from functools import lru_cache
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.problem import Problem
from gimspg.core.result import Result
from gimspg.data.scenario import Scenario
from gimspg.player.figures import axis
from gimspg.registry import make_solver
from gimspg.solvers.machinery.driver import Run


def start(truth: Floats, observed: Floats, method: str, **settings: Any) -> Run:
    """Unlike `gimspg.iterate` it raises no warnings, since some lessons fail on purpose."""
    return Run(make_solver(method, **settings), Problem.from_matrix(observed), truth)


@lru_cache(maxsize=256)
def solve(scenario: Scenario, method: str, **settings: Any) -> Result:
    return start(*scenario.make(), method, **settings).result()


def _same_mu(readings: Any) -> Any:
    return readings.mu


def holding(mu: float, steps: int) -> dict[str, Any]:
    """Settings for so many steps at one μ."""
    return {"mu0": mu, "mu_rule": _same_mu, "tol": 0, "max_iter": steps}


def last_error(result: Result) -> float:
    return float(result.history.column("rmse")[-1])


def svds_to(result: Result, target: float) -> float:
    """The SVDs after which the RMSE stays under the target, or infinity if it does not."""
    settled = np.flatnonzero(result.history.column("rmse") > target).max(initial=-1) + 1
    return result.history[settled].svds if settled < len(result.history) else np.inf


def count_text(count: float) -> str:
    return f"{count:.0f}" if count < np.inf else "never"


def error_axis(title: str = "RMSE", **more: Any) -> dict[str, Any]:
    return axis(title, log=True, **{"tickformat": "~g", "dtick": 1} | more)
