"""Singular triplets from the eigenvectors of WᵀW: cheap at high rank and on tall matrices.

Squaring costs digits. A singular value s comes out wrong by about ε·σ₁²/s, so each function
here checks that the values it is asked for are large enough to be trusted.
"""

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.spectral.exact import exact_singular_values, has_scipy
from gimspg.core.spectral.tridiagonal import Tridiagonal
from gimspg.core.spectral.triplets import Request, Triplets

RESOLVED = 1e-6
"""Above this share of σ₁, a singular value is clear of the rounding in WᵀW."""
WORTH_SQUARING = 5_000
"""The number of entries from which the Gram matrix saves time on singular values alone."""
WORTH_SCIPY = 400
"""From this shorter side on, a few steps that find fewer vectors repay loading SciPy's LAPACK."""


def is_partial(side: int) -> bool:
    """Whether the Gram route finds only the eigenvectors that are wanted."""
    return side >= WORTH_SCIPY and has_scipy()


def gram_svd(tall: Floats, request: Request, floor: float, spare: int = 0) -> Triplets | None:
    """The requested triplets, or None if they turn on a value under `floor`·σ₁.

    `s` and `vt` go on for up to `spare` more than `u`, for a warm start.
    """
    gram = tall.T @ tall
    try:
        eigen = Tridiagonal(gram) if is_partial(len(gram)) else _Complete(gram)
        s = np.sqrt(np.maximum(eigen.values, 0.0))
        count = max(request.count(s), 1)
        smallest = min(s[count - 1], max(request.above, s[-1]))
        if not smallest > floor * s[0]:
            return None
        vt = eigen.vectors(min(count + spare, s.size))
    except np.linalg.LinAlgError:
        return None
    u = tall @ vt[:count].T
    u /= s[:count]
    return Triplets(u, s[: len(vt)], vt)


class _Complete:
    """Every eigenpair at once, by NumPy, with the interface of `Tridiagonal`."""

    def __init__(self, symmetric: Floats) -> None:
        # The transpose is the same matrix, laid out as LAPACK reads it.
        ascending, self._columns = np.linalg.eigh(symmetric.T)
        self.values = ascending[::-1]

    def vectors(self, count: int) -> Floats:
        return self._columns.T[::-1][:count].copy()


def singular_values(matrix: Floats) -> Floats:
    """All of them, descending, and accurate enough near zero to give the rank."""
    if matrix.size < WORTH_SQUARING:
        return exact_singular_values(matrix)
    try:
        squares = _squares(matrix)
    except np.linalg.LinAlgError:
        return exact_singular_values(matrix)
    if not squares[-1] > RESOLVED**2 * squares[0]:
        return exact_singular_values(matrix)
    return np.sqrt(squares)


def resolved_singular_values(matrix: Floats) -> Floats:
    """Those over `RESOLVED`·σ₁, descending. It never falls back on a full SVD."""
    squares = _squares(matrix)
    return np.sqrt(squares[squares > RESOLVED**2 * squares[0]])


def _squares(matrix: Floats) -> Floats:
    tall = matrix if matrix.shape[0] >= matrix.shape[1] else matrix.T
    return np.asarray(np.linalg.eigvalsh((tall.T @ tall).T)[::-1])
