"""The full SVD: the reference for the other routes, and their fallback."""

from functools import cache
from importlib.util import find_spec

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.spectral.triplets import Triplets


@cache
def has_scipy() -> bool:
    """Whether SciPy could be imported. Every route has a way that needs NumPy alone."""
    try:
        return find_spec("scipy") is not None
    except ImportError:
        return False


def exact_svd(matrix: Floats) -> Triplets:
    try:
        return Triplets(*np.linalg.svd(matrix, full_matrices=False))
    except np.linalg.LinAlgError:
        if not has_scipy():
            # The transpose is reduced by other reflections, and so may converge.
            v, s, ut = np.linalg.svd(matrix.T, full_matrices=False)
            return Triplets(ut.T, s, v.T)
        import scipy.linalg

        # gesdd now and then fails to converge where the slower gesvd does not.
        return Triplets(*scipy.linalg.svd(matrix, full_matrices=False, lapack_driver="gesvd"))


def exact_singular_values(matrix: Floats) -> Floats:
    try:
        return np.asarray(np.linalg.svd(matrix, compute_uv=False), dtype=np.float64)
    except np.linalg.LinAlgError:
        return exact_svd(matrix).s
