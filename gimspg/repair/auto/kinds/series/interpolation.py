"""The baseline where order matters: a straight line down each column, in time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gimspg.core.problem import Problem
from gimspg.repair.auto.numerics.interpolation import interpolate
from gimspg.repair.auto.numerics.robust import column_scales
from gimspg.repair.auto.selection.model import Estimate, Model


@dataclass(frozen=True)
class Interpolation(Model):
    name = "interpolation"

    def fit(self, problem: Problem, start: object = None) -> Iterator[Estimate]:
        observed = problem.with_holes()
        matrix = interpolate(observed, problem.context.times, problem.context.groups)
        yield Estimate(matrix=np.where(np.isnan(matrix), column_scales(observed)[0], matrix))
