"""The observed entries of a matrix: all that a solver may see."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from gimspg.core.arrays import Floats, Indices, Mask
from gimspg.core.context import Context
from gimspg.core.elementwise import distance
from gimspg.core.factored import Factored
from gimspg.core.spectral import singular_values


@dataclass(frozen=True, eq=False)
class Problem:
    """Values B at the positions Ω of an m×n matrix, and the range the answer must keep to."""

    shape: tuple[int, int]
    index: Indices
    """Ω, as ascending positions in the row-major flattened matrix."""
    values: Floats
    bounds: tuple[float, float] | None = None
    weights: Floats | float = 1.0
    """Each entry's weight in the ℓ1 loss. Only the automatic mode sets it, on its own copies."""
    channels: int = 1
    """How many colour planes of a picture stand side by side in the columns."""
    is_sparse: bool = False
    """Whether the caller gave only these entries, so that the whole matrix may not fit."""
    context: Context = field(default_factory=Context)

    has_entries: ClassVar[bool] = True
    """Whether each value is one entry of the matrix, as opposed to any linear measurement."""

    @classmethod
    def from_matrix(
        cls, matrix: Floats, bounds: tuple[float, float] | None = None, channels: int = 1
    ) -> "Problem":
        """NaN marks a hole. The values are copied, so no solver can touch the caller's array."""
        index = np.flatnonzero(~np.isnan(matrix))
        shape = (matrix.shape[0], matrix.shape[1])
        return cls(shape, index, matrix.take(index), bounds, channels=channels)

    @property
    def is_dense(self) -> bool:
        """Whether the caller gave a whole matrix, with holes."""
        return self.has_entries and not self.is_sparse

    @property
    def count(self) -> int:
        return self.values.size

    @property
    def sampling_ratio(self) -> float:
        return self.count / (self.shape[0] * self.shape[1])

    @property
    def low_rank_curvature(self) -> float:
        """The paper's L̃ along changes of low rank, by which a default h is multiplied."""
        return 1.0

    @cached_property
    def mask(self) -> Mask:
        mask = np.zeros(self.shape, dtype=bool)
        mask.put(self.index, True)
        return mask

    def line_counts(self) -> tuple[Indices, Indices]:
        """The number of entries in each row, and in each column."""
        m, n = self.shape
        by_row = np.diff(np.searchsorted(self.index, np.arange(m + 1) * n))
        return by_row, np.bincount(self.index % n, minlength=n)

    def spread(self, entries: Floats) -> Floats:
        """The matrix with these entries on Ω and zero elsewhere; `spread(values)` is P_Ω(B)."""
        matrix = np.zeros(self.shape)
        matrix.reshape(-1)[self.index] = entries
        return matrix

    def marked(self, flags: Mask) -> Any:
        """A flag for each value, laid out as the caller gave the values."""
        if self.is_sparse:
            from scipy import sparse

            places = np.divmod(self.index[flags], self.shape[1])
            return sparse.csr_array((flags[flags], places), self.shape)
        mask = np.zeros(self.shape, dtype=bool)
        mask.put(self.index[flags], True)
        return mask

    def with_holes(self) -> Floats:
        """The observed matrix, with NaN off Ω."""
        matrix = np.full(self.shape, np.nan)
        matrix.reshape(-1)[self.index] = self.values
        return matrix

    def part(self, rows: slice, columns: slice) -> Floats:
        """`with_holes()[rows, columns]`, without making the rest."""
        m, n = self.shape
        chosen, (left, right, _) = np.arange(m)[rows], columns.indices(n)
        starts, ends = np.searchsorted(self.index, [chosen * n + left, chosen * n + right])
        counts = ends - starts
        places = np.arange(counts.sum()) + np.repeat(starts + counts - counts.cumsum(), counts)
        part = np.full((chosen.size, right - left), np.nan)
        where = np.repeat(np.arange(chosen.size), counts), self.index[places] % n - left
        part[where] = self.values[places]
        return part

    def measure(self, matrix: Floats | Factored) -> Floats:
        """X on Ω."""
        if isinstance(matrix, Factored) and self.is_dense:
            # Where the whole matrix fits, a product is far quicker than gathering rows.
            matrix = matrix.rows(slice(None))
        return matrix.take(self.index)

    def residual(self, matrix: Floats | Factored) -> Floats:
        """X − B on Ω."""
        residual = self.measure(matrix)
        residual -= self.values
        return residual

    def adjoint(self, entries: Floats) -> Any:
        """The adjoint of the measurement, as something that has `T` and `@`."""
        return self.spread(entries)

    def adjoint_distance(self, a: Floats, b: Floats) -> float:
        """‖adjoint(a − b)‖_F."""
        return distance(a, b)

    def descend(self, y: Any, gradient: Floats, step_size: float) -> Any:
        """Y − step_size·adjoint(gradient)."""
        w = y.copy()
        np.subtract.at(w.reshape(-1), self.index, step_size * gradient)
        return w

    def as_iterate(self, matrix: Floats | Factored) -> tuple[Any, Floats]:
        """The matrix in the form that iterates take here, and its singular values."""
        if isinstance(matrix, Factored):
            return matrix.rows(slice(None)), matrix.svd()[1]
        return matrix, singular_values(matrix)

    def bounded(self, matrix: Floats) -> Floats:
        return matrix if self.bounds is None else matrix.clip(*self.bounds)


def degrees_of_freedom(shape: tuple[int, int], rank: int) -> int:
    """How many numbers fix a matrix of this rank: no method can do with fewer samples."""
    return rank * (shape[0] + shape[1] - rank)


def numerical_rank(shape: tuple[int, int], singular_values: Floats) -> int:
    """How many of a matrix's singular values stand above rounding."""
    rounding = singular_values.max(initial=0.0) * max(shape) * np.finfo(float).eps
    return int(np.count_nonzero(singular_values > rounding))
