"""Whether a method keeps to what the driver, the app and the benchmarks expect of it."""

import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.metrics import rmse
from gimspg.core.problem import Problem
from gimspg.core.result import StopReason
from gimspg.data.scenario import Scenario
from gimspg.registry import make_solver
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.driver import Run
from gimspg.solvers.users_method import UsersMethod
from gimspg.testing.faults import FaultError, report

TALL, WIDE = (Scenario(m=m, n=n, rank=2, sr=0.8, c=0) for m, n in ((24, 16), (16, 24)))
OFFSET = 2.0
"""Added to the data, so that even column means beat leaving the holes at zero."""
WATCHED_STEPS = 20


def check_method(method: Any, **settings: Any) -> None:
    """Run a method on two small problems, one tall and one wide, and check how it behaves.

    It must leave its input unchanged, yield finite estimates of the right shape, give the same
    answer twice, and fill the holes better than zeros do.

    Parameters
    ----------
    method : str or callable
        A registered name, or a generator function ``f(observed, **settings)``.
    **settings
        The method's settings, as for `gimspg.complete`.

    Raises
    ------
    AssertionError
        With a line for each kind of fault, and an example of it.

    Examples
    --------
    >>> from gimspg.testing import check_method
    >>> check_method("accelerated")
    """
    solver = make_solver(method, **settings)
    with warnings.catch_warnings(action="ignore"):
        report(f"The method {solver.name}", _faults(solver))


def _faults(solver: Solver) -> Iterator[tuple[str, str]]:
    for scenario in (TALL, WIDE):
        truth, observed = (matrix + OFFSET for matrix in scenario.make())
        try:
            yield from _on(solver, truth, observed)
        except Exception as error:
            size = f"{scenario.m}×{scenario.n}"
            raise FaultError(
                f"On a {size} matrix it raises {type(error).__name__}: {error}"
            ) from error


def _on(solver: Solver, truth: Floats, observed: Floats) -> Iterator[tuple[str, str]]:
    problem, holes = Problem.from_matrix(observed), np.isnan(observed)
    result, again = (Run(solver, problem).result() for _ in range(2))
    seen = problem.with_holes()
    if isinstance(solver, UsersMethod):
        for _ in islice(solver.estimates(seen), WATCHED_STEPS):
            pass
    if not np.array_equal(seen, observed, equal_nan=True):
        yield "It changes its input.", "Leave observed unchanged, and work on observed.copy()."
    if result.stop_reason is StopReason.DIVERGED:
        example = f"That is estimate {len(result.history)}. Are the holes still NaN?"
        yield "It diverges, or yields an estimate that is not finite.", example
        return
    if not np.allclose(result.matrix, again.matrix):
        yield "It gives another answer each time.", "Give its random generator a fixed seed."
    error, of_zeros = rmse(result.matrix[holes], truth[holes]), rmse(0 * truth[holes], truth[holes])
    if not error < 0.99 * of_zeros:
        example = f"Its RMSE there ends at {error:.3g}, against {of_zeros:.3g}."
        yield "It fills the holes of an easy problem no better than zeros do.", example
