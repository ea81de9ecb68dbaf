"""A robust mixture of low-rank models, for tables whose rows are cases in no particular order."""

from collections.abc import Iterator

from gimspg.core.arrays import Floats
from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.table.mixture.table import TableFit, fit_table
from gimspg.repair.auto.selection.model import Estimate, Model

__all__ = ["WIDEST", "Mixture", "TableFit", "fit_table"]

WIDEST = 500
"""Columns. Beyond that the mixture takes many seconds, and a global low rank does as well."""


class Mixture(Model):
    name = "mixture"

    def fit(self, problem: Problem, start: Floats | None = None) -> Iterator[Estimate]:
        yield _estimate(problem, None)

    def refit(self, problem: Problem, chosen: Estimate) -> Iterator[Estimate]:
        yield _estimate(problem, chosen.state)


def _estimate(problem: Problem, previous: TableFit | None) -> Estimate:
    fit, (matrix, outliers) = fit_table(problem.with_holes(), previous)
    return Estimate(matrix=matrix, outliers=outliers.take(problem.index), state=fit)
