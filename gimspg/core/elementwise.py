"""Element-wise work on large matrices, a piece at a time so that temporaries stay in the cache."""

import numpy as np

from gimspg.core.arrays import Floats, Indices

PIECE = 32_768


def distance(a: Floats, b: Floats) -> float:
    """‖a − b‖_F."""
    total = 0.0
    for rows in _pieces(a):
        difference = a[rows] - b[rows]
        total += float(np.vdot(difference, difference))
    return float(np.sqrt(total))


def l1_misfit(matrix: Floats, index: Indices, values: Floats) -> float:
    """Σ|X − B| on Ω."""
    flat = matrix.ravel()
    return float(sum(np.abs(flat.take(index[at]) - values[at]).sum() for at in _pieces(index)))


def scaled(matrix: Floats, factor: float) -> Floats:
    return factor * matrix


def extrapolate(current: Floats, previous: Floats, weight: float) -> Floats:
    """current + weight·(current − previous)."""
    if weight == 0 or previous is current:
        return current
    moved = np.empty(current.shape)
    for rows in _pieces(current):
        piece = np.subtract(current[rows], previous[rows], out=moved[rows])
        piece *= weight
        piece += current[rows]
    return moved


def _pieces(array: Floats | Indices) -> list[slice]:
    if array.size <= PIECE:
        return [slice(None)]
    rows = max(PIECE * len(array) // max(array.size, 1), 1)
    return [slice(start, start + rows) for start in range(0, len(array), rows)]
