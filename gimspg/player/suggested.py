"""The settings that follow the data, worked out once for every page and run on that data."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

from gimspg.core.problem import Problem
from gimspg.data.scenario import Scenario
from gimspg.experiments.trial import CLOCK
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.relaxation import FROM_DATA, MODEL, RelaxationSolver


def _problem(scenario: Scenario) -> Problem:
    return Problem.from_matrix(scenario.make().observed)


# As many as there are scenes kept. The largest takes 4 MB.
_shared_problem = lru_cache(maxsize=6)(_problem)


def problem_of(scenario: Scenario) -> Problem:
    return (_problem if scenario.own else _shared_problem)(scenario)


def _from_data(scenario: Scenario, solver: Solver) -> tuple[dict[str, Any], float]:
    problem, started = problem_of(scenario), CLOCK()
    used = solver.resolved(problem)
    return {name: getattr(used, name) for name in FROM_DATA if used.takes(name)}, CLOCK() - started


_from_shared_data = lru_cache(maxsize=512)(_from_data)


def filled_in(scenario: Scenario, solver: Solver) -> tuple[Solver, float]:
    """The solver with its costly suggestions made, and the seconds that they first took."""
    if not isinstance(solver, RelaxationSolver):
        return solver, 0.0
    # They do not depend on β or σ, so moving those finds them cached.
    bare = type(solver)(**{k: x for k, x in solver.as_dict().items() if k in FROM_DATA + MODEL})
    values, seconds = (_from_data if scenario.own else _from_shared_data)(scenario, bare)
    return replace(solver, **values), seconds


def _resolved(scenario: Scenario, solver: Solver) -> dict[str, Any]:
    return filled_in(scenario, solver)[0].resolved(problem_of(scenario)).as_dict()


_resolved_shared = lru_cache(maxsize=512)(_resolved)


def in_force(scenario: Scenario, solver: Solver) -> dict[str, Any]:
    """The settings with the suggested ones filled in, where that is quick."""
    if not isinstance(solver, RelaxationSolver):
        return solver.as_dict()
    return dict((_resolved if scenario.own else _resolved_shared)(scenario, solver))
