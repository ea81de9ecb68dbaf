"""A rough SVD by subspace iteration from a random start (Halko, Martinsson and Tropp, 2011)."""

from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.spectral.basis import orthonormal
from gimspg.core.spectral.exact import exact_svd
from gimspg.core.spectral.triplets import Triplets


def rough_svd(
    matrix: Any,
    count: int,
    sweeps: int,
    rng: np.random.Generator | None = None,
    beside: Floats | None = None,
) -> Triplets:
    """The leading `count` triplets, from below. One sweep is exact for a rank of at most `count`.

    `matrix` needs only `shape`, `dtype`, `T` and `@`. The right vectors are kept square to the
    orthonormal rows of `beside`.
    """

    def times(operator: Any, block: Floats) -> Floats:
        return np.asarray(operator @ block.astype(matrix.dtype, copy=False), dtype=float)

    rng = rng or np.random.default_rng(0)
    block = rng.standard_normal((matrix.shape[1], min(count, *matrix.shape)))
    for _ in range(sweeps):
        block = times(matrix.T, orthonormal(times(matrix, block)))
        block = orthonormal(block if beside is None else block - beside.T @ (beside @ block))
    basis = orthonormal(image := times(matrix, block))
    u, s, vt = exact_svd(basis.T @ image)
    return Triplets(basis @ u, s, vt @ block.T)


def rough_norm(matrix: Floats) -> float:
    """‖matrix‖₂, from below and to a few per cent, at the cost of a few thin products."""
    tall = matrix if matrix.shape[0] >= matrix.shape[1] else matrix.T
    return float(rough_svd(tall, count=6, sweeps=8).s[0]) if matrix.any() else 0.0
