"""Performance profiles.

E. D. Dolan and J. J. Moré, "Benchmarking optimization software with performance profiles",
Mathematical Programming 91 (2002), 201–213.
"""

import numpy as np

from gimspg.core.arrays import Floats


def performance_ratios(costs: Floats) -> Floats:
    """Each cost over the least in its row.

    `costs` has a row for each problem and a column for each method. A failure is inf, and stays
    so even where every method failed. NaN, for a method that takes no part, stays NaN.
    """
    solved = np.isfinite(costs)
    least = np.min(costs, axis=1, keepdims=True, where=solved, initial=np.inf)
    return np.divide(costs, least, out=np.array(costs, dtype=float), where=solved)


def profile(ratios: Floats, end: float) -> tuple[Floats, Floats]:
    """The corners of one method's staircase, for τ from 1 to `end`.

    From each τ up to the next, the given share of all the problems has a ratio of at most τ.
    """
    taus = np.unique([1.0, *ratios[ratios <= end], end])
    return taus, np.mean(ratios <= taus[:, None], axis=1)


def axis_end(ratios: Floats) -> float:
    """A τ past every finite ratio, so that the gap left above a curve is its failures."""
    return 1.2 * float(np.max(ratios, where=np.isfinite(ratios), initial=1.25))
