"""Which runs on one problem solved it, and the target at which their costs are compared.

Methods stop by different rules, so a whole run's cost says mostly where its stop fell. Each run is
therefore charged only up to the RMSE that counts as recovery. That follows from the problem alone,
so a method's cost is the same whoever else races.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

from gimspg.data.scenario import Scenario
from gimspg.experiments.recovery import Grade, Yardstick, yardstick
from gimspg.experiments.trial import Outcome

LEAST_COST = {"svds": 1.0, "iterations": 1.0, "seconds": 1e-6}
"""A ratio needs a cost above zero."""
CRITERION = (
    "Each problem has a target that depends on it alone: the RMSE that counts as recovery, which "
    "is near what its noise and samples allow and well under a trivial fill's. A run fails if it "
    "raises an error, diverges or ends above the target. The others are charged up to the target, "
    "and not up to their own stops."
)
_FAILURES = {
    Grade.FAILED: "far from the truth",
    Grade.ROUGH: "only roughly recovered",
    Grade.RECOVERED: "",
}


@dataclass(frozen=True)
class Race:
    """The line-up on one problem and one seed."""

    problem: str
    scenario: Scenario
    outcomes: Sequence[Outcome]

    @cached_property
    def _yardstick(self) -> Yardstick:
        return yardstick(self.scenario)

    @property
    def target(self) -> float:
        return self._yardstick.recovered_below

    @cached_property
    def failures(self) -> list[str]:
        """For each run, why it failed, or nothing."""
        return [self._failure(run) for run in self.outcomes]

    def costs(self, unit: str) -> list[float]:
        return [
            inf if failed else max(run.cost_to(self.target, unit), LEAST_COST[unit])
            for run, failed in zip(self.outcomes, self.failures, strict=True)
        ]

    def _failure(self, run: Outcome) -> str:
        if run.error:
            return f"raised {run.error}"
        return "diverged" if run.diverged else _FAILURES[self._yardstick.grade(run.last("rmse"))]
