"""The settings that follow the data, worked out once for every page and run on that data."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

from gimspg.core.problem import Problem
from gimspg.data.scenario import Scenario
from gimspg.experiments.trial import CLOCK
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.relaxation import FROM_DATA, MODEL, RelaxationSolver
from gimspg.solvers.mspg import Mspg


def _surveyed(scenario: Scenario) -> tuple[Problem, float]:
    """The problem, and the seconds that its survey took. The survey is kept with the problem."""
    problem, started = Problem.from_matrix(scenario.make().observed), CLOCK()
    Mspg().resolved(problem)
    return problem, CLOCK() - started


# As many as there are scenes kept. The largest takes 4 MB.
_surveyed_shared = lru_cache(maxsize=6)(_surveyed)


def _problem_of(scenario: Scenario) -> tuple[Problem, float]:
    return (_surveyed if scenario.own else _surveyed_shared)(scenario)


def _from_data(scenario: Scenario, solver: Solver) -> tuple[dict[str, Any], float]:
    # Alone, each method would make the survey, so each is charged for it and not only the first.
    problem, seconds = _problem_of(scenario)
    started = CLOCK()
    used = solver.resolved(problem)
    values = {name: getattr(used, name) for name in FROM_DATA if used.takes(name)}
    return values, seconds + CLOCK() - started


_from_shared_data = lru_cache(maxsize=512)(_from_data)


def filled_in(scenario: Scenario, solver: Solver) -> tuple[Solver, float]:
    """The solver with its costly suggestions made, and the seconds that they cost."""
    if not isinstance(solver, RelaxationSolver):
        return solver, 0.0
    # They do not depend on β or σ, so moving those finds them cached.
    bare = type(solver)(**{k: x for k, x in solver.as_dict().items() if k in FROM_DATA + MODEL})
    values, seconds = (_from_data if scenario.own else _from_shared_data)(scenario, bare)
    if values.get("continuation"):
        # It makes no survey, and finds λ and v on its way.
        return solver, 0.0
    return replace(solver, **values), seconds


def _resolved(scenario: Scenario, solver: Solver) -> dict[str, Any]:
    return filled_in(scenario, solver)[0].resolved(_problem_of(scenario)[0]).as_dict()


_resolved_shared = lru_cache(maxsize=512)(_resolved)


def in_force(scenario: Scenario, solver: Solver) -> dict[str, Any]:
    """The settings with the suggested ones filled in, where that is quick.

    Under continuation, λ and v stay None unless they were given.
    """
    if not isinstance(solver, RelaxationSolver):
        return solver.as_dict()
    return dict((_resolved if scenario.own else _resolved_shared)(scenario, solver))


def usual_levels(scenario: Scenario, solver: RelaxationSolver) -> dict[str, Any]:
    """The settings suggested for this loss and penalty without continuation, λ and v among them."""
    return in_force(scenario, Mspg(**{name: getattr(solver, name) for name in MODEL}))
