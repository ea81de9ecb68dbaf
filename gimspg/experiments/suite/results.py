"""A line-up's results on the problems that it has finished, and what can be said of them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gimspg.core.arrays import Floats, Mask
from gimspg.data.scenario import Scenario
from gimspg.experiments.suite import judging
from gimspg.experiments.suite.judging import Race
from gimspg.experiments.suite.lineup import Entry
from gimspg.experiments.suite.problems import Problems
from gimspg.experiments.suite.profiles import performance_ratios
from gimspg.experiments.trial import Outcome, Trial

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

    def trials_on(self, scenario: Scenario) -> tuple[Trial, ...]:
        return tuple(Trial(scenario, entry.solver) for entry in self.entries)

    @property
    def trials(self) -> tuple[Trial, ...]:
        return tuple(t for scenario in self.problems.values() for t in self.trials_on(scenario))

    def results(self, outcomes: Mapping[Trial, Outcome]) -> "SuiteResults":
        races = [
            judging.judged(name, scenario, [outcomes[t] for t in self.trials_on(scenario)])
            for name, scenario in self.problems.items()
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
            if not _works_by_svds(entry, [race.outcomes[column] for race in self.races]):
                costs["svds"][:, column] = np.nan
        return costs

    @cached_property
    def ratios(self) -> dict[str, Floats]:
        return {unit: performance_ratios(costs) for unit, costs in self.costs.items()}

    def ranked_by(self, unit: str) -> list[int]:
        """The columns of the methods that have a cost in this unit."""
        return [i for i, cost in enumerate(self.costs[unit][0]) if not np.isnan(cost)]

    def wins(self, unit: str) -> list[int]:
        """For each method, the problems on which no other comes level with it."""
        level = self.ratios[unit] <= LEVEL
        return [int(n) for n in level[level.sum(axis=1) == 1].sum(axis=0)]

    def headline(self) -> str:
        total, labels = len(self.races), [entry.label for entry in self.entries]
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
        curves = {race.curve for race in self.races}
        targets = " ".join(text for curve, text in judging.TARGETS.items() if curve in curves)
        return (
            f"{judging.FAILURES} The other runs are charged up to a target that all of them reach, "
            f"and not up to their own stops. {targets} A cost within {LEVEL - 1:.0%} of "
            "the least is neither a win nor a loss. Times are processor time on one thread."
        )


def _works_by_svds(entry: Entry, outcomes: Sequence[Outcome]) -> bool:
    """Whether its count of SVDs grows after the first step, which may only estimate the rank."""
    # The automatic mode's count takes in other work, and matrices of other sizes.
    if entry.solver.name == "auto":
        return False
    counts = [run.curves["svds"] for run in outcomes if run.iterations]
    return any(svds[-1] > svds[min(1, svds.size - 2)] for svds in counts)
