"""What leading singular vectors say: which lines have like entries, and what is still unfitted."""

from operator import matmul
from typing import Any

import numpy as np
from scipy import sparse

from gimspg.core.arrays import Floats, Indices
from gimspg.core.spectral.sketch import rough_svd
from gimspg.repair.auto.kinds.ratings.entries import Entries

EMBEDDING = 24
"""Dimensions that describe a line's pattern. Their ridge is fitted, so spare ones do no harm."""
WINSORISED = 1.5
"""In root mean squares."""
STANDS_OUT = 1.05
"""Times the largest singular value that noise would have, which is known no better than this."""
TILE = 2**13
"""Columns multiplied at once: their rows of the dense factor stay in the cache."""
MOST_TILES = 16
"""Each tile costs a pass over the rows."""


def implicit_features(entries: Entries) -> tuple[Floats, Floats]:
    """For the rows and for the columns: the log count, and a spectral embedding of the mask."""
    pattern, _, _ = _normalised(entries, np.ones(entries.values.size))
    left, _, right = _leading(pattern, EMBEDDING, steps=3)
    return _features(left, entries.rows.counts), _features(right, entries.columns.counts)


def unfitted(entries: Entries, residuals: Floats, count: int) -> tuple[Floats, Floats, int]:
    """The residuals' leading factors, and how many of them stand out of the noise."""
    # A few large residuals would each claim a direction of their own.
    limit = WINSORISED * np.sqrt(residuals @ residuals / residuals.size)
    matrix, by_row, by_column = _normalised(entries, np.clip(residuals, -limit, limit))
    left, s, right = _leading(matrix, count, steps=5)
    standing_out = int(np.count_nonzero(s > STANDS_OUT * _noise_edge(matrix)))
    # Undoes the sampling and the normalisation, for a line with the mean count.
    size, kept = 2 * np.sqrt(s * residuals.size), s > 0
    left, right = left * size / by_row[:, None], right * size / by_column[:, None]
    return left[:, kept], right[:, kept], standing_out


def _noise_edge(matrix: sparse.csr_array) -> float:
    """With random signs, the norm would be about a row's length plus a column's."""
    squares = matrix.power(2)
    sums = (squares.sum(axis=axis).astype(float) for axis in (0, 1))
    return sum(float(np.sqrt(each @ each / (each.sum() or 1))) for each in sums)


def _normalised(entries: Entries, values: Floats) -> tuple[sparse.csr_array, Floats, Floats]:
    """Each entry over the roots of its row's and its column's counts, and those two divisors.

    Adding the mean count keeps thin lines from owning the spectrum (Qin and Rohe, 2013).
    """
    by_row, by_column = (
        np.sqrt(lines.counts + lines.counts.mean()) for lines in (entries.rows, entries.columns)
    )
    scaled = values / np.repeat(by_row, entries.rows.counts)
    scaled /= by_column[entries.matrix.indices]
    return entries.with_values(scaled.astype(np.float32)), by_row, by_column


class _Tiled:
    """A sparse matrix in strips of columns, so that a dense factor's rows stay in the cache."""

    def __init__(self, strips: list[Any], is_transposed: bool = False) -> None:
        self._strips, self._is_transposed, self.dtype = strips, is_transposed, strips[0].dtype
        self._ends = np.cumsum([strip.shape[1] for strip in strips])
        self.shape = (strips[0].shape[0], int(self._ends[-1]))[:: -1 if is_transposed else 1]

    @property
    def T(self) -> "_Tiled":
        return _Tiled(self._strips, not self._is_transposed)

    def __matmul__(self, block: Floats) -> Any:
        if self._is_transposed:
            return np.vstack([strip.T @ block for strip in self._strips])
        return sum(map(matmul, self._strips, np.split(block, self._ends[:-1])))


def _leading(matrix: sparse.csr_array, count: int, steps: int) -> tuple[Floats, Floats, Floats]:
    """U, s and V. A direction that is mere rounding has zeros."""
    step = max(TILE, matrix.shape[1] // MOST_TILES + 1)
    strips = [matrix[:, start : start + step] for start in range(0, matrix.shape[1], step)]
    u, s, vt = rough_svd(_Tiled(strips), count, steps)
    is_real = s > 1e-6 * s[0]
    return u * is_real, s * is_real, vt.T * is_real


def _features(vectors: Floats, counts: Indices) -> Floats:
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    directions = np.divide(vectors, lengths, out=np.zeros_like(vectors), where=lengths > 0)
    # The empty line gets the least count that was seen, and an average pattern.
    directions[-1] = directions[:-1].mean(axis=0)
    return np.column_stack([np.log(np.maximum(counts, counts[:-1].min())), directions])
