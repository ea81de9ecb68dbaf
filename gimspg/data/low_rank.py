"""Random matrices of exact low rank."""

import numpy as np

from gimspg.core.arrays import Floats

UNIFORM_RANGE = (-0.1, 0.3)


def random_low_rank(
    shape: tuple[int, int], rank: int, factors: str, rng: np.random.Generator
) -> Floats:
    """L·Rᵀ with "gaussian" factors (the paper's text) or "uniform" ones (the MSPG authors')."""
    left, right = (
        rng.standard_normal((side, rank))
        if factors == "gaussian"
        else rng.uniform(*UNIFORM_RANGE, (side, rank))
        for side in shape
    )
    return left @ right.T


def with_condition(matrix: Floats, rank: int, condition: float) -> Floats:
    """The same singular vectors and norm, with values that fall by equal ratios to σ₁/condition."""
    left, _, right = np.linalg.svd(matrix, full_matrices=False)
    values = np.geomspace(1, 1 / condition, rank)
    values *= np.linalg.norm(matrix) / np.linalg.norm(values)
    return (left[:, :rank] * values) @ right[:rank]
