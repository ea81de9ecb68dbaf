"""The largest singular value from products with single vectors (Golub and Kahan, 1965)."""

from math import sqrt
from typing import Any

import numpy as np

from gimspg.core.spectral.exact import exact_singular_values

EXHAUSTED = 1e-7
"""A new direction this much shorter than the longest so far is only rounding."""


def spectral_norm(matrix: Any, steps: int = 12) -> float:
    """‖matrix‖₂ from below. Twelve steps come within about 2% even for pure noise.

    `matrix` needs only `shape`, `T` and `@`.
    """
    vector = np.random.default_rng(0).standard_normal(matrix.shape[1])
    vector /= np.linalg.norm(vector)
    sides, before, lengths = (matrix, matrix.T), 0.0, [0.0]
    for turn in range(2 * min(steps, *matrix.shape)):
        image = sides[turn % 2] @ vector - lengths[-1] * before
        lengths.append(sqrt(image @ image))
        if lengths[-1] <= EXHAUSTED * max(lengths):
            break
        before, vector = vector, image / lengths[-1]
    diagonal, beside = lengths[1::2], lengths[2::2]
    bidiagonal = np.eye(len(diagonal), len(diagonal) + 1) * np.array(diagonal)[:, None]
    bidiagonal[range(len(beside)), range(1, len(beside) + 1)] = beside
    return float(exact_singular_values(bidiagonal)[0])
