"""Observed entries of a matrix too large to form: iterates are factors, and W is never built."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats, Indices
from gimspg.core.elementwise import PIECE
from gimspg.core.factored import Factored
from gimspg.core.problem import Problem, numerical_rank
from gimspg.core.spectral.exact import exact_svd


@dataclass(frozen=True, eq=False)
class LowRankPlusSparse:
    """W = Y + scale·S, which answers `shape`, `T` and `@`."""

    y: Factored
    scale: float
    sparse: Any

    @property
    def shape(self) -> tuple[int, int]:
        return self.y.shape

    @property
    def T(self) -> "LowRankPlusSparse":
        return LowRankPlusSparse(Factored(self.y.right, self.y.left), self.scale, self.sparse.T)

    def __matmul__(self, block: Floats) -> Floats:
        product = self.sparse @ np.ascontiguousarray(self.scale * block)
        product += self.y.left @ (self.y.right.T @ block)
        return np.asarray(product)


@dataclass(frozen=True, eq=False)
class FactoredProblem(Problem):
    @classmethod
    def of(cls, problem: Problem) -> "FactoredProblem":
        return cls(problem.shape, problem.index, problem.values, problem.bounds, is_sparse=True)

    @cached_property
    def _layout(self) -> tuple[Indices, Indices]:
        """Each entry's column, and where each row starts, as SciPy's CSR format keeps them."""
        m, n = self.shape
        kind = np.int32 if max(n, self.count) < 2**31 else np.int64
        starts = np.searchsorted(self.index, np.arange(m + 1) * n)
        return (self.index % n).astype(kind), starts.astype(kind)

    def measure(self, matrix: Any) -> Floats:
        """A band of rows at a time, so that what is gathered stays in the cache."""
        (columns, starts), values = self._layout, np.empty(self.count)
        right, counts = np.ascontiguousarray(matrix.right), np.diff(starts)
        band = max(PIECE // 4 * self.shape[0] // self.count, 1)
        for top in range(0, self.shape[0], band):
            rows = slice(top, top + band)
            part = slice(starts[top], starts[min(top + band, self.shape[0])])
            left = matrix.left[rows].repeat(counts[rows], axis=0)
            np.einsum("ij,ij->i", left, right.take(columns[part], axis=0), out=values[part])
        return values

    def adjoint(self, entries: Floats) -> Any:
        from scipy import sparse

        return sparse.csr_array((entries, *self._layout), self.shape)

    def descend(self, y: Factored, gradient: Floats, step_size: float) -> LowRankPlusSparse:
        return LowRankPlusSparse(y, -step_size, self.adjoint(gradient))

    def as_iterate(self, matrix: Floats | Factored) -> tuple[Factored, Floats]:
        if isinstance(matrix, Factored):
            u, s, v = matrix.svd()
        else:
            u, s, vt = exact_svd(matrix)
            v = vt.T
        rank = numerical_rank(self.shape, s)
        return Factored(u[:, :rank] * s[:rank], v[:, :rank]), s[:rank]

    @property
    def low_rank_curvature(self) -> float:
        """It is greatest along changes to the fullest row and the fullest column."""
        rows, columns = (int(counts.max()) for counts in self.line_counts())
        return min(1.2 * (rows / self.shape[1] + columns / self.shape[0]), 1.0)
