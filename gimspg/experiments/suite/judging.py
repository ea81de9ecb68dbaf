"""Which runs on one problem solved it, and the target at which their costs are compared.

Methods stop by different rules, so a whole run's cost and its last error say mostly where its
stop fell. The last error therefore only sorts out the failures, by a wide margin, and the other
runs are all charged up to one target that each of them reached.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import inf, nan

from gimspg.data.scenario import Scenario
from gimspg.experiments.trial import Outcome

FAR_FROM_TRUTH, RECOVERED = 0.5, 0.01
"""Errors, as shares of the standard deviation of the true entries."""
FAR_FROM_BEST = 3
"""A multiple of the lowest error on the problem."""
MARGINS = {"objective": 1.001, "rmse": 1.1}
"""The target is this far above the worst ending, so that no run pays for a flat tail."""
LEAST_COST = {"svds": 1.0, "seconds": 1e-6}
"""A ratio needs a cost above zero."""

FAILURES = (
    "A run fails if it raises an error, diverges, or ends far from the truth (an RMSE over "
    f"{FAR_FROM_TRUTH:.0%} of the true entries' standard deviation) or far from the best (over "
    f"{FAR_FROM_BEST} times the lowest RMSE on that problem, and over {RECOVERED:.0%} of that "
    "deviation)."
)
TARGETS = {
    "objective": "Where the methods minimise one objective, the target is "
    f"{MARGINS['objective'] - 1:.1%} above the highest value of it that such a run ends on.",
    "rmse": "Where the methods have no objective in common, the target is "
    f"an RMSE {MARGINS['rmse'] - 1:.0%} above the highest that such a run ends on.",
}


@dataclass(frozen=True)
class Race:
    """The line-up on one problem."""

    problem: str
    scenario: Scenario
    outcomes: Sequence[Outcome]
    failures: Sequence[str]
    """For each run, why it failed, or nothing."""
    curve: str
    """What the target is a value of: "objective" or "rmse"."""
    target: float

    def costs(self, unit: str) -> list[float]:
        return [
            inf if failed else max(run.cost_to(self.target, unit, self.curve), LEAST_COST[unit])
            for run, failed in zip(self.outcomes, self.failures, strict=True)
        ]


def judged(problem: str, scenario: Scenario, outcomes: Sequence[Outcome]) -> Race:
    ended = [run.last("rmse") for run in outcomes if not run.diverged]
    failures = [_failure(run, min(ended, default=inf), _deviation(scenario)) for run in outcomes]
    solved = [run for run, failed in zip(outcomes, failures, strict=True) if not failed]
    objectives = {run.objective_key for run in outcomes if not run.error}
    curve = "objective" if len(objectives) == 1 and None not in objectives else "rmse"
    # An objective that is no higher at the start than at the end measures no progress.
    if any(run.curves[curve][0] <= _target(solved, curve) for run in solved):
        curve = "rmse"
    return Race(problem, scenario, outcomes, failures, curve, _target(solved, curve))


def _target(solved: Sequence[Outcome], curve: str) -> float:
    return MARGINS[curve] * max((run.last(curve) for run in solved), default=nan)


def _failure(run: Outcome, lowest: float, deviation: float) -> str:
    if run.error:
        return f"raised {run.error}"
    if run.diverged:
        return "diverged"
    if not run.last("rmse") <= FAR_FROM_TRUTH * deviation:
        return "far from the truth"
    if run.last("rmse") > max(FAR_FROM_BEST * lowest, RECOVERED * deviation):
        return "far from the best"
    return ""


@lru_cache(maxsize=64)
def _deviation(scenario: Scenario) -> float:
    return float(scenario.make().truth.std())
