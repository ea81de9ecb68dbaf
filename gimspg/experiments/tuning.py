"""Fits a rule's constants on some problems, and reports on others."""

from collections.abc import Mapping, MutableMapping
from dataclasses import dataclass, field, replace
from typing import Any

from gimspg.core.errors import InputError
from gimspg.data.scenario import Scenario
from gimspg.experiments.engine import run_trials
from gimspg.experiments.grid import check_seeds, constants, range_around
from gimspg.experiments.search import Search
from gimspg.experiments.suite import records
from gimspg.experiments.suite.intervals import Interval
from gimspg.experiments.suite.problems import Problems, named, repeats, suite
from gimspg.experiments.trial import Outcome, Trial
from gimspg.registry import make_solver
from gimspg.solvers.machinery.base import Solver

SEEDS, BUDGET = 4, 60


@dataclass(frozen=True, eq=False)
class Tuning:
    """What `tune` found. Printed, it gives the values and how they fared on held-out problems.

    Attributes
    ----------
    values : dict
        The best value for each name in the ranges.
    settings : dict
        The method's settings with those values in them, as `gimspg.complete` takes them.
    ratio : tuple of (value, low, high)
        The tuned rule's cost to recovery over the given one's on the held-out problems, with its
        95% paired bootstrap interval.
    runs : pandas.DataFrame
        The held-out runs of both rules, with the columns of `benchmark`.
    tried : pandas.DataFrame
        Every candidate, the given one first, with the share of the training problems that it
        `recovered` and its `cost` on those.
    """

    values: dict[str, Any]
    settings: dict[str, Any]
    ratio: Interval
    runs: Any = field(repr=False)
    tried: Any = field(repr=False)
    _verdict: str = field(repr=False)

    def __str__(self) -> str:
        values = ", ".join(f"{name} = {value}" for name, value in self.values.items())
        return f"{values}. {self._verdict}"


def tune(
    method: Any = "gimspg",
    problems: Any = None,
    held_out: Any = None,
    *,
    ranges: Mapping[str, tuple[float, float]] | None = None,
    seeds: int = SEEDS,
    budget: int = BUDGET,
    workers: int = 1,
    finished: MutableMapping[Any, Any] | None = None,
    scheduler: str | None = None,
    **settings: Any,
) -> Tuning:
    """Fit a rule's constants on some problems, and report on others.

    SciPy's differential evolution looks for the values that recover the most training problems,
    and then for those among them that take the fewest SVDs to do so. For a method that counts no
    SVDs, iterations stand in. The same call always finds the same values.

    Parameters
    ----------
    method : str or generator function
        The method.
    problems : list, dict or str, optional
        The problems to fit on, as for `benchmark`. By default ``[Scenario()]``.
    held_out : list, dict or str, optional
        The problems to report on. By default they are the same scenarios on twice as many seeds,
        which follow those used.
    ranges : dict, optional
        (low, high) for each setting to fit, or for a formula's constant such as ``"alpha.c"``.
        By default every named constant goes from a quarter of its value to four times it, and
        one under 1 no further than 1.
    seeds : int
        Each scenario is drawn on this many seeds, from its own on.
    budget : int
        About how many candidates to try. Each runs on every training problem.
    workers, finished, scheduler
        As for `sweep`.
    **settings
        The rule as it stands, which the tuned one is compared with.

    Returns
    -------
    Tuning

    Examples
    --------
    >>> rule = {"alpha": "k/(k+c) where c=30", "beta": "alpha", "h": 1, "guard": True}
    >>> found = tune("gimspg", [Scenario(m=40, n=40, rank=2)], seeds=2, budget=10, **rule)
    >>> found.values["alpha.c"] < 30
    True
    """
    import pandas as pd

    solver = make_solver(method, **settings)
    training = _named([Scenario()] if problems is None else problems)
    others = None if held_out is None else _named(held_out)
    search = searching(solver, ranges, training, others, seeds, budget)
    outcomes: dict[Trial, Outcome] = {}

    def evaluate(trials: tuple[Trial, ...]) -> dict[Trial, Outcome]:
        new = [trial for trial in trials if trial not in outcomes]
        # An error in the rule as given is a bug to see now. In a candidate it is a miss.
        outcomes.update(run_trials(new, workers, finished, scheduler, keep_going=bool(outcomes)))
        return outcomes

    found = search.run(evaluate)
    tried = [each.values | {"recovered": each.recovered, "cost": each.cost} for each in found.tried]
    return Tuning(
        found.best.values,
        found.solver.changed(),
        found.ratio,
        records.frame(found.held_out),
        pd.DataFrame(tried),
        found.verdict(),
    )


def searching(
    solver: Solver,
    ranges: Mapping[str, tuple[float, float]] | None,
    problems: Problems,
    held_out: Problems | None = None,
    seeds: int = SEEDS,
    budget: int = BUDGET,
) -> Search:
    check_seeds(seeds)
    if ranges is None:
        ranges = {name: range_around(value) for name, value in constants(solver).items()}
    training = [each for scenario in problems.values() for each in repeats(scenario, seeds)]
    if held_out is not None:
        return Search(solver, ranges, training, held_out, seeds, budget)
    if any(scenario.is_fixed for scenario in training):
        raise InputError("Your own measurements have no other seeds. Give some as held_out.")
    # Problems may differ in their seeds alone, so all move past the last seed in use.
    shift = 1 + max(s.seed for s in training) - min(s.seed for s in training)
    later = {name: replace(s, seed=s.seed + shift) for name, s in problems.items()}
    return Search(solver, ranges, training, later, 2 * seeds, budget)


def _named(problems: Any) -> Problems:
    return suite(name=problems) if isinstance(problems, str) else named(problems)
