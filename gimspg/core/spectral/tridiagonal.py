"""All the eigenvalues of a symmetric matrix, and then only the leading eigenvectors.

Two thirds of a full decomposition go into its vectors. SciPy's `eigh` can leave some out too, but
it must be told how many before it has found the values, which it then finds by slow bisection.
"""

from itertools import pairwise

import numpy as np

from gimspg.core.arrays import Floats

PANEL = 64
"""Columns that LAPACK may work on at once."""
ROUNDING = 1e-14
"""‖Av − λv‖ as a share of ‖A‖₂, with room to spare, for an eigenvector exact to rounding."""
SMALLEST_WEIGHT = 1e-4
"""In the test of orthogonality, so that the vectors of a repeated zero must differ too."""


class Tridiagonal:
    """A = QTQᵀ for A ⪰ 0, with `values` descending. A is overwritten.

    Raises LinAlgError where LAPACK does not converge.
    """

    def __init__(self, symmetric: Floats) -> None:
        # Importing this takes longer than a small run, which never gets here.
        import scipy.linalg

        self._linalg = scipy.linalg
        self._reflectors, self._diagonal, self._beside, self._tau, _ = scipy.linalg.lapack.dsytrd(
            symmetric.T, lower=True, lwork=PANEL * len(symmetric), overwrite_a=True
        )
        self.values: Floats = scipy.linalg.eigvalsh_tridiagonal(
            self._diagonal, self._beside, check_finite=False, lapack_driver="sterf"
        )[::-1]

    def vectors(self, count: int) -> Floats:
        """The first `count`, as rows."""
        scale = self.values[0] or 1.0
        bands, values = (self._diagonal / scale, self._beside / scale), self.values[:count] / scale
        with np.errstate(all="ignore"):
            z = _inverse_iteration(*bands, values)
            sound = _are_eigenvectors(*bands, values, z)
        if not sound:
            z = self._linalg.eigh_tridiagonal(*bands, check_finite=False)[1][:, ::-1][:, :count]
        rows, work = np.asfortranarray(z.T), PANEL * (count + PANEL + 1)
        rows[:, 1:] = self._linalg.lapack.dormqr(
            "R", "T", self._reflectors[1:, :-1], self._tau, rows[:, 1:], work, overwrite_c=True
        )[0]
        return rows


def _inverse_iteration(diagonal: Floats, beside: Floats, values: Floats) -> Floats:
    """Unit columns z with (T − λI)z ≈ 0, by two solves with the factors LDLᵀ of each T − λI.

    LAPACK's dstein takes one λ at a time; a row at a time for all of them is several times quicker.
    Nothing here pivots, or parts the vectors of equal values, so the answer must be checked.
    """
    pivots = diagonal[:, None] - values
    for (upper, lower), square in zip(pairwise(pivots), beside**2, strict=True):
        lower -= square / upper
    z = np.repeat(np.random.default_rng(0).standard_normal((diagonal.size, 1)), values.size, axis=1)
    links = list(zip(pairwise(z), beside[:, None] / pivots[:-1], strict=True))
    for _ in range(2):
        for (upper, lower), multiplier in links:
            lower -= multiplier * upper
        z /= pivots
        for (upper, lower), multiplier in reversed(links):
            upper -= multiplier * lower
    z /= np.sqrt(np.einsum("ij,ij->j", z, z))
    return z


def _are_eigenvectors(diagonal: Floats, beside: Floats, values: Floats, z: Floats) -> bool:
    """Whether TZ = ZΛ and ZᵀZ = I, for ‖T‖₂ = 1, judged by their products with random vectors."""
    probes = np.random.default_rng(0).standard_normal((values.size, 4))
    mixed = z @ probes
    misfit = diagonal[:, None] * mixed - z @ (values[:, None] * probes)
    misfit[1:] += beside[:, None] * mixed[:-1]
    misfit[:-1] += beside[:, None] * mixed[1:]
    # An overlap harms the rebuilt matrix in proportion to its singular value.
    overlap = (z.T @ mixed - probes) * np.sqrt(values + SMALLEST_WEIGHT**2)[:, None]
    error = np.hypot(np.linalg.norm(misfit), np.linalg.norm(overlap))
    return bool(error <= ROUNDING * np.linalg.norm(probes))
