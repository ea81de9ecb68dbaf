"""A matrix kept as a product of two thin ones, for sizes that no array could hold."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats, Indices
from gimspg.core.memory import check_fits
from gimspg.core.spectral.basis import orthonormal

_BATCH = 2**13
"""Entries evaluated at once: their rows of the factors stay in the cache."""


@dataclass(frozen=True, eq=False)
class Factored:
    """left @ right.T within `bounds`. It answers `shape`, `take` and `clip` like an array."""

    left: Floats
    right: Floats
    bounds: tuple[float, float] | None = None

    @classmethod
    def zero(cls, shape: tuple[int, int]) -> "Factored":
        return cls(np.zeros((shape[0], 0)), np.zeros((shape[1], 0)))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.left), len(self.right)

    def at(self, rows: Indices, columns: Indices) -> Floats:
        values = np.empty(rows.size)
        for start in range(0, rows.size, _BATCH):
            part = slice(start, start + _BATCH)
            pair = self.left.take(rows[part], axis=0), self.right.take(columns[part], axis=0)
            np.einsum("ij,ij->i", *pair, out=values[part])
        return self._clipped(values)

    def take(self, index: Indices) -> Floats:
        """The entries at these positions of the row-major flattened matrix."""
        return self.at(*np.divmod(index, self.shape[1]))

    def rows(self, rows: Indices | slice) -> Floats:
        return self._clipped(self.left[rows] @ self.right.T)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        remedy = "Use .predict(rows, columns) or .factors."
        check_fits(8 * len(self.left) * len(self.right), "The whole matrix", self.shape, remedy)
        return np.asarray(self.rows(slice(None)), dtype=dtype)

    def svd(self) -> tuple[Floats, Floats, Floats]:
        """U, s and V of the product, before any clipping."""
        (q, a), (p, b) = np.linalg.qr(self.left), np.linalg.qr(self.right)
        u, s, vt = np.linalg.svd(a @ b.T, full_matrices=False)
        return q @ u, s, p @ vt.T

    def rough_spectrum(self) -> Floats:
        """The singular values to half the digits of `svd`, in a fraction of its time."""
        squares, axes = np.linalg.eigh(self.right.T @ self.right)
        left = self.left @ (axes * np.sqrt(np.maximum(squares, 0)))
        return np.sqrt(np.maximum(np.linalg.eigvalsh(left.T @ left), 0))[::-1][: min(self.shape)]

    def distance(self, other: "Factored") -> float:
        """The Frobenius norm of the products' difference.

        It is split into its parts within and outside our own row space. Both are small where the
        two are near, so that few digits cancel.
        """
        basis = orthonormal(self.right) if self.right.size else self.right
        within = basis.T @ other.right
        inside = self.left @ (self.right.T @ basis) - other.left @ within.T
        outside = other.right - basis @ within
        beyond = float(np.vdot(other.left.T @ other.left, outside.T @ outside))
        return float(np.sqrt(np.vdot(inside, inside) + max(beyond, 0)))

    def clip(self, low: float, high: float) -> "Factored":
        ends = np.clip(self.bounds or (low, high), low, high)
        return replace(self, bounds=(float(ends[0]), float(ends[1])))

    def _clipped(self, values: Floats) -> Floats:
        return values if self.bounds is None else np.clip(values, *self.bounds, out=values)
