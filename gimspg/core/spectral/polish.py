"""Last step's singular vectors, polished by powers of WᵀW: cheapest while the rank stands still.

If every value left out is under the threshold t, a product with WᵀW cuts the error of a vector with
the value s by (t/s)², so the number of products is known beforehand. Both are then checked.
"""

from math import ceil, log, sqrt

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.spectral.subspace import RESIDUAL, is_under_one
from gimspg.core.spectral.triplets import Triplets

DRIFT = 0.05
"""The angle by which the vectors of a standing rank seldom turn in a step."""
LOST_TO_ROUNDING = 1e4
"""How far the vectors may lean towards the first before they are set apart again."""


def products_needed(smallest: float, above: float) -> int:
    """For `smallest` > `above`."""
    return ceil(log(RESIDUAL / DRIFT) / (2 * log(above / smallest)))


def polished_svd(
    tall: Floats, above: float, vt: Floats, products: int, spread: float
) -> Triplets | None:
    """As many triplets as `vt` has rows, or None unless they are exact and hold all over `above`.

    `vt` is that of a nearby matrix, whose first value is `spread` times its last.
    """
    # On a small matrix most of the time goes into calls, and `dot` is a quicker one than `@`.
    gram, factor = tall.T.dot(tall), vt
    gram *= 1 / above**2  # In units of the threshold, no power needs rescaling.
    in_a_row = max(int(log(LOST_TO_ROUNDING) / log(2 * spread**2)), 1)
    try:
        for left in range(products, 0, -in_a_row):
            factor = _nystrom_factor(gram, factor, min(left, in_a_row))
        squares, rotation = np.linalg.eigh(factor.dot(factor.T))
    except np.linalg.LinAlgError:
        return None
    if not squares[0] > 1:
        return None
    factor, squares = rotation.T[::-1].dot(factor), squares[::-1, None]
    s = np.sqrt(squares)
    vt, vt_over_s = factor / s, factor / squares
    gram -= (vt * squares).T.dot(vt)
    # What is left of WᵀW gives the residuals. If it is under 1, no further value exceeds t.
    residuals = vt_over_s.dot(gram)
    if not (sqrt(np.vdot(residuals, residuals)) <= RESIDUAL * s[0, 0] and is_under_one(gram)):
        return None
    return Triplets(tall.dot(vt_over_s.T / above), s[:, 0] * above, vt)


def _nystrom_factor(gram: Floats, rows: Floats, products: int) -> Floats:
    """F, whose rows span those of `rows`·G^products, with FᵀF ⪯ G: Nyström's approximation."""
    for _ in range(products):
        before, rows = rows, rows.dot(gram)
    return np.linalg.inv(np.linalg.cholesky(before.dot(rows.T))).dot(rows)
