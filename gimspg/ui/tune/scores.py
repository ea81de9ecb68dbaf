"""What a cell's runs scored, by the measure that colours the map."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf, isfinite
from statistics import mean, median, median_low

from gimspg.experiments.recovery import Grade, Yardstick
from gimspg.experiments.search import UNIT_NAMES
from gimspg.experiments.trial import Outcome, Trial
from gimspg.ui.tune.plan import METRICS


@dataclass(frozen=True, eq=False)
class Runs:
    """One choice of settings, on one or more seeds."""

    trial: Trial
    """The first seed's."""
    outcomes: Sequence[Outcome]
    yardsticks: Sequence[Yardstick]

    @cached_property
    def grades(self) -> list[Grade]:
        return list(map(Outcome.grade, self.outcomes, self.yardsticks))

    @property
    def grade(self) -> Grade:
        """The grade that most seeds have, or better."""
        return median_low(self.grades)

    @property
    def rmse(self) -> float:
        return median(inf if run.diverged else run.last("rmse") for run in self.outcomes)

    @property
    def diverged(self) -> bool:
        return self.rmse == inf

    @property
    def error(self) -> str:
        """What ended a run that could not go on, such as a formula out of range; else empty."""
        return next((outcome.error for outcome in self.outcomes if outcome.error), "")


@dataclass(frozen=True)
class Measure:
    """A score is inf where a run has diverged, or is short of the target."""

    metric: str
    target: float
    unit: str
    """Of the cost to the target: "svds", or "iterations" for a method that counts none."""

    @property
    def label(self) -> str:
        return f"{UNIT_NAMES[self.unit]} to target" if self.is_cost else METRICS[self.metric]

    @property
    def is_cost(self) -> bool:
        return self.metric == "reach"

    @property
    def is_share(self) -> bool:
        """Whether it is the share of seeds recovered, the one measure where higher is better."""
        return self.metric == "recovered"

    def of_each(self, runs: Runs) -> list[float]:
        if self.is_share:
            return [float(grade is Grade.RECOVERED) for grade in runs.grades]
        if self.is_cost:
            return [run.cost_to(self.target, self.unit) for run in runs.outcomes]
        return [inf if run.diverged else run.last(self.metric) for run in runs.outcomes]

    def of(self, runs: Runs) -> float:
        return (mean if self.is_share else median)(self.of_each(runs))

    def loss(self, score: float) -> float:
        """Lower is better."""
        return 1 - score if self.is_share else score

    def rank(self, runs: Runs) -> tuple[bool, float, float]:
        """Sorts the best first. A run that stops at once on a poor answer is quick, and no use."""
        is_useless = self.metric in ("mu", "seconds") and runs.rmse > self.target
        return is_useless, self.loss(self.of(runs)), runs.rmse

    def text(self, score: float, digits: int = 3) -> str:
        if not isfinite(score):
            return "never" if self.is_cost else "none"
        if self.is_share:
            return f"{score:.0%}"
        return f"{score:g}" if self.is_cost else f"{score:.{digits}g}".replace("e-0", "e-")
