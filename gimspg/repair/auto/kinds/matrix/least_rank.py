"""For arrays too small to judge: the lowest rank that passes through every observed entry."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.matrix.threshold_path import Level, ThresholdPath
from gimspg.repair.auto.selection.model import Estimate, Model

SLOW_DECAY, STEPS = 0.95, 270
"""Slow enough for the holes to keep up, and down to a millionth."""
CAP = 5.0
"""v in thresholds: a value is left unshrunk soon after it enters."""
WIDE_MU = 20.0
"""In thresholds: too wide to reject an entry."""


@dataclass(frozen=True)
class LeastRank(Model):
    name = "least rank"
    is_subspace = True

    route: str = "auto"

    def fit(self, problem: Problem, start: object = None) -> Iterator[Estimate]:
        if min(problem.shape) == 1:
            # Any fill has rank 1.
            median = np.median(problem.values)
            yield Estimate(matrix=np.where(problem.mask, problem.with_holes(), median))
            return
        run = ThresholdPath.from_median(problem, self.route)
        for threshold in run.misfit()[1] * SLOW_DECAY ** np.arange(STEPS):
            estimate = run.step(Level(threshold, WIDE_MU * threshold, CAP * threshold))
            yield estimate
        yield replace(estimate, settled=True, svds=0)
