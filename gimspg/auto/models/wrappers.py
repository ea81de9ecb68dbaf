"""Any model, on other coordinates. Estimates still come back in the caller's."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from gimspg.auto.models.exact_rank import WIDE_GAP
from gimspg.auto.models.model import Estimate, Model
from gimspg.auto.robust import column_scales
from gimspg.core.arrays import Floats
from gimspg.core.problem import Problem
from gimspg.core.spectral.exact import exact_svd
from gimspg.core.spectral.triplets import Triplets

LONE = 0.9
"""A column with this leverage has a component to itself, such as an offset. Without centring,
nothing else tells of it, and the column's holes would come out near 0."""

Frame = tuple[Problem, Callable[[Floats], Floats], Callable[[Estimate], Estimate]]
"""The inner problem, the way in for a matrix, and the way back for an estimate."""


class _Wrapper(Model):
    def __init__(self, model: Model, name: str | None = None) -> None:
        self.model, self.name = model, name or model.name

    @abstractmethod
    def _frame(self, problem: Problem) -> Frame: ...

    def fit(self, problem: Problem, start: Floats | None = None) -> Iterator[Estimate]:
        inner, enter, leave = self._frame(problem)
        for estimate in self.model.fit(inner, None if start is None else enter(start)):
            yield replace(leave(estimate), state=(estimate, problem))

    def refit(self, problem: Problem, chosen: Estimate) -> Iterator[Estimate]:
        inner, _, leave = self._frame(problem)
        return map(leave, self.model.refit(inner, chosen.state[0]))


class Standardised(_Wrapper):
    """On columns of unit spread. Centring them too costs each row a sample, so it is optional."""

    def __init__(self, model: Model, name: str | None = None, centred: bool = True) -> None:
        super().__init__(model, name)
        self.centred = centred

    def refit(self, problem: Problem, chosen: Estimate) -> Iterator[Estimate]:
        # On the first fit's scales, in which the model's state is written.
        estimate, first = chosen.state
        inner, _, leave = self._frame(problem, first)
        return map(leave, self.model.refit(inner, estimate))

    def _frame(self, problem: Problem, measured_on: Problem | None = None) -> Frame:
        centre, scale = column_scales((measured_on or problem).with_holes())
        centre *= self.centred
        column = problem.index % problem.shape[1]
        values = (problem.values - centre[column]) / scale[column]

        def leave(estimate: Estimate) -> Estimate:
            matrix, s = estimate.matrix + centre / scale, estimate.singular_values
            rank = 0 if s is None else int(np.count_nonzero(s)) + self.centred
            if estimate.exact and estimate.smoothing:
                # Centring adds up to two units of rank, which cancel now to within the noise.
                svd = _leading(matrix, rank)
                rank = max(int(np.sum(svd.s > WIDE_GAP * estimate.smoothing.objective.v)), 1)
                matrix = svd.first(rank).rebuild(svd.s[:rank])
                if not self.centred and np.sum(svd.vt**2, axis=0).max() > LONE:
                    estimate = replace(estimate, exact=False)
            matrix *= scale
            if s is not None:
                s = _leading(matrix, rank).s
            # μ and v belong to the standardised matrix, and would mislead beside this one.
            return replace(estimate, matrix=matrix, singular_values=s, smoothing=None)

        inner = replace(problem, values=values, bounds=None)
        return inner, lambda matrix: (matrix - centre) / scale, leave


class Transposed(_Wrapper):
    """Along the rows, for a model that works down the columns."""

    def _frame(self, problem: Problem) -> Frame:
        m, n = problem.shape
        rows, columns = np.divmod(problem.index, n)
        index = columns * m + rows
        order = np.argsort(index)

        def leave(estimate: Estimate) -> Estimate:
            outliers = estimate.outliers
            if outliers is not None:
                outliers = np.zeros_like(outliers)
                outliers[order] = estimate.outliers
            matrix = np.ascontiguousarray(estimate.matrix.T)
            return replace(estimate, matrix=matrix, outliers=outliers)

        inner = Problem((n, m), index[order], problem.values[order], problem.bounds)
        return inner, lambda matrix: np.ascontiguousarray(matrix.T), leave


def _leading(matrix: Floats, rank: int) -> Triplets:
    """The SVD of a matrix of at most this rank, from a random sketch of its range."""
    if 2 * rank >= min(matrix.shape):
        return exact_svd(matrix).first(rank)
    sketch = matrix @ np.random.default_rng(0).standard_normal((matrix.shape[1], rank + 2))
    basis = np.linalg.qr(sketch).Q
    svd = exact_svd(basis.T @ matrix).first(rank)
    return svd._replace(u=basis @ svd.u)
