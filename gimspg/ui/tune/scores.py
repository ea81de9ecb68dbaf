"""What a cell's runs scored. Lower is better, and inf means diverged or short of the target."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, isfinite
from statistics import median

from gimspg.experiments.trial import Outcome, Trial

TARGET_MARGIN = 1.5


def score(outcome: Outcome, metric: str, target: float) -> float:
    if metric == "reach":
        # An iteration is one SVD, but for the steps that a guard refuses, which count too.
        return outcome.cost_to(target, "svds")
    return inf if outcome.diverged else outcome.last(metric)


@dataclass(frozen=True, eq=False)
class Runs:
    """One choice of settings, on one or more seeds."""

    trial: Trial
    """The first seed's."""
    outcomes: Sequence[Outcome]

    def scores(self, metric: str, target: float) -> list[float]:
        return [score(outcome, metric, target) for outcome in self.outcomes]

    def score(self, metric: str, target: float) -> float:
        return median(self.scores(metric, target))

    @property
    def rmse(self) -> float:
        return self.score("rmse", 0)

    @property
    def diverged(self) -> bool:
        return self.rmse == inf

    @property
    def error(self) -> str:
        """What ended a run that could not go on, such as a formula out of range; else empty."""
        return next((outcome.error for outcome in self.outcomes if outcome.error), "")

    def rank(self, metric: str, target: float) -> tuple[bool, float, float]:
        """Sorts the best first. A run that stops at once on a wrong answer is quick, and no use."""
        useless = metric in ("mu", "seconds") and self.rmse > target
        return useless, self.score(metric, target), self.rmse


def target_above(error: float) -> float:
    return float(f"{TARGET_MARGIN * error:.2g}")


def as_text(value: float, metric: str, digits: int = 3) -> str:
    if not isfinite(value):
        return "never" if metric == "reach" else "diverged"
    return f"{value:g}" if metric == "reach" else f"{value:.{digits}g}".replace("e-0", "e-")
