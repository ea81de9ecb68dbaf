"""The search for a rule's constants on some problems, and its check on others."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil, inf, isfinite, log
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.errors import InputError
from gimspg.core.settings import settings_of
from gimspg.data.scenario import Scenario
from gimspg.experiments.grid import constants, with_values
from gimspg.experiments.recovery import Grade, Yardstick, yardstick
from gimspg.experiments.suite.intervals import Interval, cost_ratio
from gimspg.experiments.suite.lineup import Entry
from gimspg.experiments.suite.results import SuitePlan, SuiteResults
from gimspg.experiments.trial import Outcome, Trial, counts_svds
from gimspg.solvers.machinery.base import Solver

POPULATION = 10
"""Attempts in one round, at the least. Their runs can all go at once."""
MISS = 100.0
"""What a run that does not recover adds to a score, whose other term is the logarithm of a cost.
So no saving makes up for a miss."""
FURTHEST_MISS = 20.0
"""A miss also adds the logarithm of its error over the target, up to this, so that the search can
find its way to recovery."""
LOG_SPAN = 10
"""A range whose ends differ by this factor is searched on a logarithmic scale."""
NEAR_END = 0.1
"""Of a range: about the gap between the candidates of one round."""
UNIT_NAMES = {"svds": "SVDs", "iterations": "iterations"}

Evaluate = Callable[[tuple[Trial, ...]], Mapping[Trial, Outcome]]
"""It returns a mapping that holds the outcomes of these trials."""


class Attempt(NamedTuple):
    values: dict[str, float]
    recovered: float
    """The share of the training runs."""
    cost: float
    """The geometric mean over those that recovered."""
    score: float


class Finding(NamedTuple):
    best: Attempt
    solver: Solver
    tried: list[Attempt]
    held_out: SuiteResults
    """Of the rule as it was given, and then as tuned."""
    unit: str
    at_ends: list[str]
    """The names whose best value lies near an end of its range."""

    @property
    def ratio(self) -> Interval:
        """The tuned rule's cost over the given one's, on the held-out problems."""
        races = self.held_out.races
        given, tuned = np.array([race.costs(self.unit) for race in races]).T
        return cost_ratio(tuned, given, [race.problem for race in races])

    def verdict(self) -> str:
        """How the tuned rule fares on the problems that did not choose it."""
        hint = f" The best {' and '.join(self.at_ends)} may lie outside the range searched."
        return self._comparison() + hint * bool(self.at_ends)

    def _comparison(self) -> str:
        total = len(self.held_out.races)
        given, tuned = total - self.held_out.failed.sum(axis=0)
        if self.solver == self.held_out.entries[0].solver:
            return (
                f"No values beat those given, which recover {given} of {total} held-out problems."
            )
        text = f"It recovers {tuned} of {total} held-out problems, and the given rule {given}."
        value, low, high = self.ratio
        if not isfinite(value):
            return text
        text += f" It takes {value:.2f} times that rule's {UNIT_NAMES[self.unit]} to recovery"
        if not isfinite(low):
            return f"{text}, on too few problems for an interval."
        doubt = ", which shows no difference" * (low <= 1 <= high)
        return f"{text} (95% interval {low:.2f} to {high:.2f}{doubt})."


@dataclass(frozen=True)
class Search:
    """The same outcomes always lead to the same next trials, so that a page can resume it."""

    solver: Solver
    ranges: Mapping[str, tuple[float, float]]
    training: Sequence[Scenario]
    held_out: Mapping[str, Scenario]
    held_out_seeds: int
    budget: int
    """About how many candidates to try."""

    def __post_init__(self) -> None:
        if not self.ranges:
            raise InputError(
                "There is nothing to tune. Name a constant in a formula, as in "
                "alpha='j/(j+c) where c=7', or give ranges such as {'beta': (0, 1)}."
            )
        numbers = (
            n for n, spec in settings_of(type(self.solver)).items() if spec.kind in (int, float)
        )
        known = [*constants(self.solver), *numbers]
        for name, ends in self.ranges.items():
            if name not in known:
                raise InputError(f"Cannot tune {name!r}. Choose from {', '.join(known)}.")
            is_pair = np.shape(ends) == (2,) and all(isinstance(end, Real) for end in ends)
            if not is_pair or not -inf < ends[0] < ends[1] < inf:
                raise InputError(f"The range of {name} must be (low, high), not {ends!r}.")
        if not isinstance(self.budget, int) or self.budget < POPULATION:
            raise InputError(f"budget must be a whole number of at least {POPULATION}.")
        checked = SuitePlan([Entry("", "", self.solver)], self.held_out, seeds=self.held_out_seeds)
        if set(self.training) & {trial.scenario for trial in checked.trials}:
            raise InputError(
                "A held-out problem is also one to tune on, which would flatter the result. Give "
                "it another seed."
            )

    def run(self, evaluate: Evaluate) -> Finding:
        from scipy.optimize import differential_evolution

        trials = self._trials(self.solver)
        outcomes = evaluate(trials)
        unit = (
            "svds" if counts_svds(self.solver, map(outcomes.__getitem__, trials)) else "iterations"
        )
        given = self._judged(self._given, [outcomes[trial] for trial in trials], unit)
        tried: dict[tuple[float, ...], Attempt] = {}

        def scores(points: Floats) -> list[float]:
            keys = [self._rounded(point) for point in points.T]
            fresh = {key: self._trials_at(key) for key in keys if key not in tried}
            outcomes = evaluate(tuple(trial for trials in fresh.values() for trial in trials))
            for key, trials in fresh.items():
                values = dict(zip(self.ranges, key, strict=True))
                tried[key] = self._judged(values, [outcomes[trial] for trial in trials], unit)
            return [tried[key].score for key in keys]

        # Counts of SVDs are whole numbers with no gradient, and differential evolution needs none.
        per_constant = max(ceil(POPULATION / len(self.ranges)), 4)
        differential_evolution(
            scores,
            [(0, 1)] * len(self.ranges),
            popsize=per_constant,
            maxiter=max(self.budget // (per_constant * len(self.ranges)) - 1, 0),
            seed=0,
            tol=0,
            polish=False,
            updating="deferred",
            vectorized=True,
        )
        # The given rule comes first, so that it stays unless something is better.
        every = [given, *tried.values()]
        best = min(every, key=lambda candidate: candidate.score)
        if not best.recovered:
            best = given
        solver = self.solver if best is given else with_values(self.solver, best.values)
        entries = [Entry("given", "Given", self.solver), Entry("tuned", "Tuned", solver)]
        plan = SuitePlan(entries, self.held_out, seeds=self.held_out_seeds)
        at_ends = (
            [] if best is given else [n for n, x in best.values.items() if self._is_at_end(n, x)]
        )
        return Finding(best, solver, every, plan.results(evaluate(plan.trials)), unit, at_ends)

    def _is_at_end(self, name: str, value: float) -> bool:
        """An end at 0 or 1 is taken to be as far as the value can go."""
        low, high = self.ranges[name]
        scaled = log if _is_wide(low, high) else float
        share = (scaled(value) - scaled(low)) / (scaled(high) - scaled(low))
        return (share < NEAR_END and low != 0) or (share > 1 - NEAR_END and high != 1)

    @property
    def _given(self) -> dict[str, Any]:
        known = self.solver.as_dict() | constants(self.solver)
        return {name: known[name] for name in self.ranges}

    @cached_property
    def _yardsticks(self) -> list[Yardstick]:
        return [yardstick(scenario) for scenario in self.training]

    def _rounded(self, point: Floats) -> tuple[float, ...]:
        """From the unit cube to values of three digits, which a person can copy."""
        specs, values = settings_of(type(self.solver)), []
        for share, (name, (low, high)) in zip(point, self.ranges.items(), strict=True):
            is_wide = _is_wide(low, high)
            value = low * (high / low) ** share if is_wide else low + share * (high - low)
            # A narrow range far from zero needs more digits to tell its points apart.
            digits = 3 + int(np.log10(max(abs(low), abs(high), high - low) / (high - low)))
            value = min(max(float(f"{value:.{digits}g}"), low), high)
            values.append(round(value) if name in specs and specs[name].kind is int else value)
        return tuple(values)

    def _trials(self, solver: Solver) -> tuple[Trial, ...]:
        # Whole runs, so that a rule which touches the target and then diverges is found out.
        return tuple(Trial(scenario, solver) for scenario in self.training)

    def _trials_at(self, key: tuple[float, ...]) -> tuple[Trial, ...]:
        """There are none for values that the method refuses."""
        try:
            return self._trials(with_values(self.solver, dict(zip(self.ranges, key, strict=True))))
        except InputError:
            return ()

    def _judged(self, values: dict[str, float], runs: list[Outcome], unit: str) -> Attempt:
        logs, misses = [], (len(self.training) - len(runs)) * (MISS + FURTHEST_MISS)
        for run, stick in zip(runs, self._yardsticks, strict=False):
            target = stick.recovered_below
            if run.grade(stick) is Grade.RECOVERED:
                logs.append(log(max(run.cost_to(target, unit), 1)))
            else:
                distance = inf if run.diverged or not target else log(run.last("rmse") / target)
                misses += MISS + min(FURTHEST_MISS, distance)
        mean = float(np.mean(logs or [0.0]))
        cost = float(np.exp(mean)) if logs else inf
        return Attempt(values, len(logs) / len(self.training), cost, misses + mean)


def _is_wide(low: float, high: float) -> bool:
    return low > 0 and high >= LOG_SPAN * low
