"""Any model, on other coordinates. Estimates still come back in the caller's."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from gimspg.core.arrays import Floats, Indices
from gimspg.core.problem import Problem
from gimspg.core.spectral.sketch import rough_svd
from gimspg.repair.auto.kinds.matrix.exact_rank import WIDE_GAP
from gimspg.repair.auto.numerics.robust import column_scales
from gimspg.repair.auto.selection.model import Estimate, Model

LONE = 0.9
"""A column with this leverage has a component to itself, such as an offset. Without centring,
nothing else tells of it, and the column's holes would come out near 0."""

Coordinates = tuple[Problem, Callable[[Estimate], Estimate]]
"""The inner problem, and the way back for its estimates."""
Entrywise = Callable[[Floats, Indices], Floats]
"""A function of values and of the columns along their last axis."""


class _Wrapper(Model):
    def __init__(self, model: Model, name: str | None = None) -> None:
        self.model, self.name = model, name or model.name

    @abstractmethod
    def _coordinates(self, problem: Problem, first: Problem) -> Coordinates:
        """`first` is the problem of the first fit, in whose terms the model's state is written."""

    def at_rank(self, rank: int) -> str:
        return self.model.at_rank(rank).replace(self.model.name, self.name)

    def fit(self, problem: Problem, start: Floats | None = None) -> Iterator[Estimate]:
        inner, leave = self._coordinates(problem, problem)
        for estimate in self.model.fit(inner):
            yield replace(leave(estimate), state=(estimate, problem))

    def refit(self, problem: Problem, chosen: Estimate) -> Iterator[Estimate]:
        estimate, first = chosen.state
        inner, leave = self._coordinates(problem, first)
        return map(leave, self.model.refit(inner, estimate))


class Standardised(_Wrapper):
    """On columns of unit spread. Centring them too costs each row a sample, so it is optional."""

    def __init__(self, model: Model, name: str | None = None, centred: bool = True) -> None:
        super().__init__(model, name)
        self.centred, self.is_subspace = centred, model.is_subspace

    def _coordinates(self, problem: Problem, first: Problem) -> Coordinates:
        centre, scale = column_scales(first.with_holes())
        centre *= self.centred
        column = problem.index % problem.shape[1]
        values = (problem.values - centre[column]) / scale[column]

        def leave(estimate: Estimate) -> Estimate:
            matrix, s = estimate.matrix + centre / scale, estimate.singular_values
            rank = 0 if s is None else int(np.count_nonzero(s)) + self.centred
            if estimate.exact and estimate.smoothing:
                # Centring adds up to two units of rank, which cancel now to within the noise.
                svd = rough_svd(matrix, rank + 2, sweeps=1).first(rank)
                rank = max(int(np.sum(svd.s > WIDE_GAP * estimate.smoothing.objective.v)), 1)
                matrix = svd.first(rank).rebuild(svd.s[:rank])
                if not self.centred and np.sum(svd.vt**2, axis=0).max() > LONE:
                    estimate = replace(estimate, exact=False)
            matrix *= scale
            if s is not None:
                s = rough_svd(matrix, rank + 2, sweeps=1).s[:rank]
            # μ and v belong to the standardised matrix, and would mislead beside this one.
            return replace(estimate, matrix=matrix, singular_values=s, smoothing=None)

        return replace(problem, values=values, bounds=None), leave


class Mapped(_Wrapper):
    """On a function of each value. Its singular values are the inner problem's no longer."""

    def __init__(self, model: Model, name: str, there: Entrywise, back: Entrywise) -> None:
        super().__init__(model, name)
        self.there, self.back = there, back

    def _coordinates(self, problem: Problem, first: Problem) -> Coordinates:
        def leave(estimate: Estimate) -> Estimate:
            matrix = self.back(estimate.matrix, np.arange(problem.shape[1]))
            return replace(estimate, matrix=matrix, singular_values=None, smoothing=None)

        values = self.there(problem.values, problem.index % problem.shape[1])
        return replace(problem, values=values, bounds=None), leave


class Rearranged(_Wrapper):
    """On a matrix of another `shape`, in which each cell has the flat position in `places`."""

    def __init__(self, model: Model, name: str, shape: tuple[int, int], places: Indices) -> None:
        super().__init__(model, name)
        self.shape, self.places = shape, places

    def _coordinates(self, problem: Problem, first: Problem) -> Coordinates:
        index = self.places.take(problem.index)
        order = np.argsort(index)

        def leave(estimate: Estimate) -> Estimate:
            outliers = None if estimate.outliers is None else estimate.outliers[order.argsort()]
            return replace(estimate, matrix=estimate.matrix.take(self.places), outliers=outliers)

        return Problem(self.shape, index[order], problem.values[order], problem.bounds), leave


def transposed(model: Model, name: str, shape: tuple[int, int]) -> Model:
    """Along the rows, for a model that works down the columns."""
    m, n = shape
    return Rearranged(model, name, (n, m), np.arange(m * n).reshape(n, m).T.copy())
