"""Last step's singular vectors, polished by powers of WᵀW: cheapest while the rank stands still.

If every value left out is under the threshold t, a product with WᵀW cuts the error of a vector with
the value s by (t/s)², so the number of products is known beforehand. Both are then checked.
"""

from math import ceil, log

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


def polished_svd(tall: Floats, above: float, values: Floats, vt: Floats) -> Triplets | None:
    """As many triplets as `vt` has rows, or None unless they are exact and hold all over `above`.

    `values` and `vt` are those of a nearby matrix.
    """
    gram, factor = tall.T @ tall, vt
    gram *= 1 / above**2  # In units of the threshold, no power needs rescaling.
    products = products_needed(values[-1], above)
    in_a_row = max(int(log(LOST_TO_ROUNDING) / log(2 * (values[0] / values[-1]) ** 2)), 1)
    try:
        for left in range(products, 0, -in_a_row):
            factor = _nystrom_factor(gram, factor, min(left, in_a_row))
        squares, rotation = np.linalg.eigh(factor @ factor.T)
    except np.linalg.LinAlgError:
        return None
    if not squares[0] > 1:
        return None
    s = np.sqrt(squares[::-1])
    v = factor.T @ (rotation[:, ::-1] / s)
    gram -= (v * s**2) @ v.T
    # What is left of WᵀW gives the residuals. If it is under 1, no further value exceeds t.
    v_over_s = v / s
    if not (np.linalg.norm(gram @ v_over_s) <= RESIDUAL * s[0] and is_under_one(gram)):
        return None
    return Triplets(tall @ (v_over_s / above), s * above, v.T)


def _nystrom_factor(gram: Floats, rows: Floats, products: int) -> Floats:
    """F, whose rows span those of `rows`·G^products, with FᵀF ⪯ G: Nyström's approximation."""
    for _ in range(products):
        before, rows = rows, rows @ gram
    return np.asarray(np.linalg.inv(np.linalg.cholesky(before @ rows.T)) @ rows)
