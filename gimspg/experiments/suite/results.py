"""A line-up's results on the problems that it has finished, and what can be said of them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gimspg.core.arrays import Floats, Mask
from gimspg.data.scenario import Scenario
from gimspg.experiments.grid import check_seeds
from gimspg.experiments.suite.judging import CRITERION, Race
from gimspg.experiments.suite.lineup import Entry
from gimspg.experiments.suite.problems import Problems, repeats
from gimspg.experiments.suite.profiles import performance_ratios
from gimspg.experiments.trial import TIMING, Outcome, Trial, counts_svds

UNITS = {"svds": "SVDs", "seconds": "time"}
PRIZES = {"svds": "the fewest SVDs", "seconds": "the least time"}
LEVEL = 1.1
"""Costs within this factor of the least are neither a win nor a loss."""


@dataclass(frozen=True)
class SuitePlan:
    entries: Sequence[Entry]
    problems: Problems
    notice: str = ""
    """How this differs from what was asked for."""
    seeds: int = 1

    def __post_init__(self) -> None:
        check_seeds(self.seeds)

    def trials_on(self, scenario: Scenario) -> tuple[Trial, ...]:
        return tuple(Trial(scenario, entry.solver) for entry in self.entries)

    @property
    def _instances(self) -> list[tuple[str, Scenario]]:
        return [
            (name, s) for name, each in self.problems.items() for s in repeats(each, self.seeds)
        ]

    @property
    def trials(self) -> tuple[Trial, ...]:
        return tuple(trial for _, scenario in self._instances for trial in self.trials_on(scenario))

    def results(self, outcomes: Mapping[Trial, Outcome]) -> "SuiteResults":
        races = [
            Race(name, scenario, [outcomes[trial] for trial in self.trials_on(scenario)])
            for name, scenario in self._instances
            if all(trial in outcomes for trial in self.trials_on(scenario))
        ]
        return SuiteResults(self.entries, races, self.notice)


@dataclass(frozen=True)
class SuiteResults:
    """Its arrays have a row for each race and a column for each entry."""

    entries: Sequence[Entry]
    races: Sequence[Race]
    notice: str = ""

    @cached_property
    def failed(self) -> Mask:
        return np.array([[bool(failure) for failure in race.failures] for race in self.races])

    @cached_property
    def costs(self) -> dict[str, Floats]:
        """To the target, by unit: inf for a failure, and NaN for a method without that unit."""
        costs = {unit: np.array([race.costs(unit) for race in self.races]) for unit in UNITS}
        for column, entry in enumerate(self.entries):
            if not counts_svds(entry.solver, [race.outcomes[column] for race in self.races]):
                costs["svds"][:, column] = np.nan
        return costs

    @cached_property
    def ratios(self) -> dict[str, Floats]:
        return {unit: performance_ratios(costs) for unit, costs in self.costs.items()}

    @cached_property
    def row_names(self) -> list[str]:
        """Of each race: its problem, with its seed if problems are repeated."""
        problems = [race.problem for race in self.races]
        if len(set(problems)) == len(problems):
            return problems
        return [f"{race.problem}, seed {race.scenario.seed}" for race in self.races]

    @property
    def extent(self) -> str:
        problems = len({race.problem for race in self.races})
        repeated = f", {len(self.races)} with their seeds" * (problems < len(self.races))
        return f"{problems} problem{'s' * (problems > 1)}{repeated}"

    def ranked_by(self, unit: str) -> list[int]:
        """The columns of the methods that have a cost in this unit."""
        return [i for i, cost in enumerate(self.costs[unit][0]) if not np.isnan(cost)]

    def wins(self, unit: str) -> list[int]:
        """For each method, the problems on which no other comes level with it."""
        level = self.ratios[unit] <= LEVEL
        return [int(n) for n in level[level.sum(axis=1) == 1].sum(axis=0)]

    def headline(self) -> str:
        total, labels = len(self.races), [entry.label for entry in self.entries]
        if self.failed.all():
            return f"No method recovers any of the {total}, so none wins."
        won, sentences = defaultdict(list), []
        for unit in (unit for unit in UNITS if len(self.ranked_by(unit)) > 1):
            if most := max(wins := self.wins(unit)):
                leaders = tuple(label for label, n in zip(labels, wins, strict=True) if n == most)
                won[leaders].append(f"{PRIZES[unit]} on {most} of {total}")
            else:
                sentences.append(f"No method is ahead by {UNITS[unit]}.")
        for leaders, prizes in won.items():
            verb = "each take" if len(leaders) > 1 else "takes"
            sentences.append(f"{' and '.join(leaders)} {verb} {', and '.join(prizes)}.")
        counts = zip(labels, self.failed.sum(axis=0), strict=True)
        failing = [f"{label} fails on {count} of {total}." for label, count in counts if count]
        if len(labels) > 1 and (unsolved := int(self.failed.all(axis=1).sum())):
            failing.append(f"Of these, {unsolved} defeat{'s' * (unsolved == 1)} every method.")
        return " ".join(sentences + (failing or ["No run fails."]))

    def remarks(self) -> list[str]:
        """What a reader of these profiles must know besides the criterion."""
        ranked = self.ranked_by("svds")
        unranked = [entry.label for i, entry in enumerate(self.entries) if i not in ranked]
        remarks = [
            f"Ranked by time alone: {', '.join(unranked)}. A method whose iterations are not SVDs "
            "of the matrix, or that reports none, has no count to compare."
        ] * bool(unranked)
        has_pictures = any(race.scenario.is_picture for race in self.races)
        if has_pictures and any(entry.solver.name == "auto" for entry in self.entries):
            remarks.append("On pictures the automatic mode may also use neighbouring pixels.")
        return remarks

    def criterion(self) -> str:
        level = f"A cost within {LEVEL - 1:.0%} of the least is neither a win nor a loss."
        return f"{CRITERION} {level} {TIMING}"
