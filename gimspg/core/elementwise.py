"""Arithmetic on iterates: as factors, or a piece at a time so that temporaries stay cached."""

from typing import Any

import numpy as np

from gimspg.core.arrays import Floats, Indices
from gimspg.core.factored import Factored

PIECE = 32_768


def distance(a: Any, b: Any) -> float:
    """‖a − b‖_F."""
    if isinstance(a, Factored):
        return a.distance(b)
    total = 0.0
    for rows in pieces(a):
        difference = a[rows] - b[rows]
        total += float(np.vdot(difference, difference))
    return float(np.sqrt(total))


def l1_misfit(matrix: Floats, index: Indices, values: Floats) -> float:
    """Σ|X − B| on Ω."""
    flat = matrix.ravel()
    return float(sum(np.abs(flat.take(index[at]) - values[at]).sum() for at in pieces(index)))


def scaled(matrix: Any, factor: float) -> Any:
    if isinstance(matrix, Factored):
        return Factored(factor * matrix.left, matrix.right)
    return factor * matrix


def extrapolate(current: Any, previous: Any, weight: float) -> Any:
    """current + weight·(current − previous)."""
    if weight == 0 or previous is current:
        return current
    if isinstance(current, Factored):
        left = np.hstack([(1 + weight) * current.left, -weight * previous.left])
        return Factored(left, np.hstack([current.right, previous.right]))
    moved = np.empty(current.shape)
    for rows in pieces(current):
        piece = np.subtract(current[rows], previous[rows], out=moved[rows])
        piece *= weight
        piece += current[rows]
    return moved


def pieces(array: Floats | Indices) -> list[slice]:
    if array.size <= PIECE:
        return [slice(None)]
    rows = max(PIECE * len(array) // max(array.size, 1), 1)
    return [slice(start, start + rows) for start in range(0, len(array), rows)]
