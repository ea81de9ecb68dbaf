"""The baseline: each column's mean, gross outliers aside."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gimspg.core.problem import Problem
from gimspg.repair.auto.numerics.robust import trimmed_moments
from gimspg.repair.auto.selection.model import Estimate, Model


@dataclass(frozen=True)
class ColumnCentres(Model):
    name = "column means"

    keep_observed: bool = False
    """In a table, what the other columns cannot predict is data, not noise."""

    def fit(self, problem: Problem, start: object = None) -> Iterator[Estimate]:
        centres = trimmed_moments(problem.with_holes().T)[0]
        centres[np.isnan(centres)] = np.nanmedian(centres)
        matrix = np.tile(centres, (problem.shape[0], 1))
        if self.keep_observed:
            matrix.put(problem.index, problem.values)
        s = None if self.keep_observed else np.array([np.linalg.norm(matrix)])
        yield Estimate(matrix=matrix, singular_values=s, outliers=np.zeros(problem.count, bool))
