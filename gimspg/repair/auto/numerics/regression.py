"""Weighted ridge regression of many rows at once on one design."""

from collections.abc import Callable
from typing import cast

import numpy as np

from gimspg.core.arrays import Floats

DIRECT_UP_TO = 12
"""Beyond this rank, forming each row's normal equations costs more than a few products."""
CG_STEPS = 3
SINGLE_ROUNDING = 1e-7
"""Added to the ridge, which single precision would otherwise lose."""

Weigh = Callable[[Floats, int], Floats | float]
"""The weights for a round, from the last residuals (NaN in holes) and the round's number."""


def newton_step(weights: Floats, design: Floats, ridge: Floats, gradient: Floats) -> Floats:
    """For each row i, (Dᵀ·diag(wᵢ)·D + diag(ridge))⁻¹·gᵢ; at a high rank only roughly."""
    solve = _direct if design.shape[1] <= DIRECT_UP_TO else _conjugate_gradients
    return solve(weights, design, ridge, gradient)


def robust_ridge(
    rows: Floats, design: Floats, ridge: Floats | float, weigh: Weigh, rounds: int
) -> Floats:
    """Each row's coefficients by IRLS, from a fit of zero. Holes are NaN."""
    seen, values = ~np.isnan(rows), np.nan_to_num(rows)
    coefficients = np.zeros((len(rows), design.shape[1]))
    for turn in range(rounds):
        weights = np.where(seen, weigh(rows - coefficients @ design.T, turn), 0.0)
        coefficients = _direct(weights, design, ridge, (weights * values) @ design)
    return coefficients


def _direct(weights: Floats, design: Floats, ridge: Floats | float, gradient: Floats) -> Floats:
    rank = design.shape[1]
    if len(weights) < rank:
        normal = (design.T * weights[:, None, :]) @ design
    else:
        products = (design[:, :, None] * design[:, None, :]).reshape(len(design), -1)
        normal = (weights @ products).reshape(-1, rank, rank)
    diagonal = np.einsum("ijj->ij", normal)
    # A row with fewer samples than the rank is singular once the ridge is lost in rounding.
    diagonal += ridge + 1e-12 * diagonal.max(axis=1, keepdims=True)
    return np.asarray(np.linalg.solve(normal, gradient[:, :, None])[:, :, 0], dtype=float)


def _conjugate_gradients(
    weights: Floats, design: Floats, ridge: Floats, gradient: Floats
) -> Floats:
    # The step is rough anyway, and the next gradient is exact, so single precision will do.
    scale = float(np.abs(gradient).max()) or 1.0
    weights, design, ridge, left = map(
        _single, (weights, design, ridge + SINGLE_ROUNDING, gradient / scale)
    )
    diagonal = weights @ design**2 + ridge
    step = np.zeros_like(left)
    direction = left / diagonal
    size = _dots(left, direction)
    image = np.empty_like(weights)
    for _ in range(CG_STEPS):
        np.matmul(direction, design.T, out=image)
        image *= weights
        curved = image @ design + ridge * direction
        length = _ratio(size, _dots(direction, curved))
        step += length * direction
        left -= length * curved
        scaled = left / diagonal
        size, last = _dots(left, scaled), size
        direction = scaled + _ratio(size, last) * direction
    return scale * step.astype(float)


def _single(array: Floats) -> Floats:
    return cast(Floats, array.astype(np.float32))


def _dots(a: Floats, b: Floats) -> Floats:
    return np.einsum("ij,ij->i", a, b)[:, None]


def _ratio(a: Floats, b: Floats) -> Floats:
    return np.divide(a, b, out=np.zeros_like(a), where=b > 0)
