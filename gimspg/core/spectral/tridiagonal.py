"""All the eigenvalues of a symmetric matrix, and then only the leading eigenvectors.

Two thirds of a full decomposition go into its vectors. SciPy's `eigh` can leave some out too, but
it must be told how many before it has found the values, which it then finds by slow bisection.
"""

import numpy as np

from gimspg.core.arrays import Floats

PANEL = 64
"""Columns that LAPACK may work on at once."""
FEW = 1 / 5
"""The share of T's eigenvectors up to which it is quicker to find them one by one."""


class Tridiagonal:
    """A = QTQᵀ, with `values` descending. Raises LinAlgError where LAPACK does not converge.

    A is overwritten. `expected` is a guess at how many vectors will be wanted.
    """

    def __init__(self, symmetric: Floats, expected: int) -> None:
        # Importing this takes longer than a small run, which never gets here.
        import scipy.linalg

        self._linalg, scale = scipy.linalg, float(symmetric.diagonal().max()) or 1.0
        self._reflectors, diagonal, beside, self._tau, _ = scipy.linalg.lapack.dsytrd(
            symmetric.T, lower=True, lwork=PANEL * len(symmetric), overwrite_a=True
        )
        self._bands = diagonal / scale, beside / scale
        self._all: Floats | None = None
        if expected <= FEW * diagonal.size:
            self._ascending = _converged(*scipy.linalg.lapack.dsterf(*self._bands))
        else:
            self._ascending, self._all = self._eigenpairs()
        self.values: Floats = scale * self._ascending[::-1]

    def vectors(self, count: int) -> Floats:
        """The first `count`, as rows. Only these are carried back from T to A."""
        z = self._vectors_of_t(count)
        work = PANEL * (count + PANEL + 1)
        z[1:] = self._linalg.lapack.dormqr(
            "L", "N", self._reflectors[1:, :-1], self._tau, z[1:], work
        )[0]
        return z.T[::-1]

    def _vectors_of_t(self, count: int) -> Floats:
        n = self.values.size
        if self._all is not None:
            return self._all[:, -count:].copy(order="F")
        if count > FEW * n:
            return self._eigenpairs()[1][:, -count:]
        one_block = np.ones(n, dtype=np.intc), np.full(n, n, dtype=np.intc)
        values = self._ascending[-count:]
        return _converged(*self._linalg.lapack.dstein(*self._bands, values, *one_block))

    def _eigenpairs(self) -> tuple[Floats, Floats]:
        values, vectors = self._linalg.eigh_tridiagonal(*self._bands, check_finite=False)
        return values, vectors


def _converged(answer: Floats, info: int) -> Floats:
    if info:
        raise np.linalg.LinAlgError("The tridiagonal eigenproblem did not converge.")
    return answer
