"""The largest singular value from products with single vectors (Golub and Kahan, 1965)."""

from functools import lru_cache
from math import sqrt
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.spectral.exact import exact_singular_values

EXHAUSTED = 1e-7
"""A new direction this much shorter than the longest so far is only rounding."""


def spectral_norm(matrix: Any, steps: int = 10) -> float:
    """‖matrix‖₂ from below. Ten steps come within about 3% even for pure noise.

    `matrix` needs only `shape`, `T` and `@`.
    """
    vector = _start(matrix.shape[1])
    sides, before, lengths = (matrix, matrix.T), np.zeros(matrix.shape[0]), [0.0]
    for turn in range(2 * min(steps, *matrix.shape)):
        image = sides[turn % 2] @ vector
        image -= lengths[-1] * before
        lengths.append(sqrt(image.dot(image)))
        if lengths[-1] <= EXHAUSTED * max(lengths):
            break
        before, vector = vector, image / lengths[-1]
    diagonal, beside = lengths[1::2], lengths[2::2]
    bidiagonal = np.eye(len(diagonal), len(diagonal) + 1) * np.array(diagonal)[:, None]
    bidiagonal[range(len(beside)), range(1, len(beside) + 1)] = beside
    return float(exact_singular_values(bidiagonal)[0])


@lru_cache(maxsize=2)
def _start(length: int) -> Floats:
    vector = np.random.default_rng(0).standard_normal(length)
    return vector / np.linalg.norm(vector)
