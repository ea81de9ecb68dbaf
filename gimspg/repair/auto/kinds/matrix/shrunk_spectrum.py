"""A spectrum that tails off, plus outliers: the ℓ1 loss and the capped-ℓ1 penalty, as in GIMSPG."""

from collections.abc import Iterator
from dataclasses import dataclass

from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.matrix.threshold_path import DECAY, Level, ThresholdPath
from gimspg.repair.auto.selection.model import Estimate, Model

FIRST_THRESHOLD = 1 / 6
"""Of the largest singular value. Higher ones leave too little to be of use."""
CAP = 12.0
"""v in thresholds: values this far over the threshold are signal, and are hardly shrunk."""
STRENGTH = 0.43
"""λ/v over the spectral norm of random signs on Ω. At 1, no noise could enter."""
MOST_LEVELS = 27
"""They reach 1e-7 of the first."""


@dataclass(frozen=True)
class ShrunkSpectrum(Model):
    name = "shrunk spectrum"
    is_subspace = True

    route: str = "auto"
    neighbours: bool = False
    """Whether neighbouring entries are pixels, and may set each other's weights."""

    def fit(self, problem: Problem, start: object = None) -> Iterator[Estimate]:
        """A path on which the threshold, μ and v fall together."""
        run = ThresholdPath.from_median(problem, self.route)
        threshold = FIRST_THRESHOLD * run.misfit()[1]
        level = Level(threshold, threshold / (STRENGTH * run.sign_norm), CAP * threshold)
        for _ in range(MOST_LEVELS):
            yield from self._stay(run, level)
            level = Level(*(DECAY * each for each in level))

    def refit(self, problem: Problem, chosen: Estimate) -> Iterator[Estimate]:
        assert chosen.singular_values is not None
        run = ThresholdPath(problem, chosen.matrix, chosen.singular_values, self.route)
        return self._stay(run, chosen.state)

    def _stay(self, run: ThresholdPath, level: Level) -> Iterator[Estimate]:
        if self.neighbours:
            run.weigh_by_neighbourhood(level.mu)
        return run.stay(level)
