"""IRLS weights, from the sizes of residuals and the noise level, both in units of the cutoff."""

from collections.abc import Callable

import numpy as np

from gimspg.core.arrays import Floats

Weights = Callable[[Floats, float], Floats]
"""It may overwrite the sizes."""

CAUCHY, NARROWER = 6.0, 3.0
"""A Cauchy weight is ½ at 1/√6 of the cutoff, and the narrow one at 1/√18."""
HUBER = 1.4
"""In noise levels: about 95% efficient on normal noise."""
FADED = 1.3
"""In cutoffs. A little beyond, so that the last good entries keep some weight."""
L1_ROUNDS = 10
"""Of a line that is fitted afresh. As many rounds follow under a loss that redescends."""


def cauchy(sizes: Floats, noise: float) -> Floats:
    """Never zero, so that a row which is ill fitted all over can still recover."""
    np.square(sizes, out=sizes)
    sizes *= CAUCHY
    sizes += 1.0
    return np.reciprocal(sizes, out=sizes)


def narrow_cauchy(sizes: Floats, noise: float) -> Floats:
    """For a known rank: it frees the outliers that a fit with few samples has taken in."""
    sizes *= NARROWER**0.5
    return cauchy(sizes, noise)


def hampel(sizes: Floats, noise: float) -> Floats:
    """Hampel's: least squares, then a pull that falls in a straight line to none at all."""
    knee = HUBER * noise
    np.clip(sizes, knee, FADED, out=sizes)
    np.divide(FADED, sizes, out=sizes)
    sizes -= 1.0
    sizes *= knee / (FADED - knee)
    return sizes


def afresh(residuals: Floats, turn: int, floor: float) -> Floats | float:
    """Least squares, then ℓ1, then Cauchy's loss, which frees a row with too many outliers for ℓ1.

    Here residuals are in the data's units, and those under `floor` are ties.
    """
    sizes = np.abs(residuals)
    # Smoothed by the row's own misfit, or IRLS would stick to the first entries that it fits.
    misfit = np.nanmean(sizes, axis=1, keepdims=True)
    if turn > L1_ROUNDS:
        return 1 / (1 + (sizes / np.maximum(misfit * 0.5 ** (turn - 1 - L1_ROUNDS), floor)) ** 2)
    smoothing = np.maximum(0.1 * misfit, floor)
    return smoothing / np.maximum(sizes, smoothing) if turn else 1.0
