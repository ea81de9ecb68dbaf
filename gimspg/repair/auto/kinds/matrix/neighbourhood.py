"""Weights for a picture's pixels: outliers fall anywhere, while detail clusters."""

import numpy as np
from scipy.ndimage import uniform_filter

from gimspg.core.arrays import Floats
from gimspg.core.problem import Problem

WINDOW = 7
"""Wide enough to hold ten pixels when a fifth are observed."""
EMPHASIS = 1.5
"""Over 1, since a window dilutes the thin lines in it."""
PRIOR_PIXELS = 2.0
"""Pixels of average misfit added to each window, to steady those that are nearly empty."""
WINSORISED = 3.0
"""In units of μ, so that one outlier does not raise its neighbours' weights."""


def neighbourhood_weights(problem: Problem, residual: Floats, mu: float) -> Floats:
    """Heavier where the neighbours are ill fitted too, as far as they predict a pixel's misfit."""
    misfit = np.minimum(np.abs(residual) / mu, WINSORISED)
    if not misfit.any():
        return np.ones(problem.count)
    misfit /= misfit.mean()

    def around(entries: Floats) -> Floats:
        means = uniform_filter(problem.spread(entries), WINDOW, mode="constant")
        return WINDOW**2 * means.take(problem.index) - entries + PRIOR_PIXELS

    excess = around(misfit) / around(np.ones(problem.count)) - 1
    power = float(np.vdot(excess, excess))
    slope = np.clip(np.vdot(excess, misfit - 1) / power, 0.0, 1.0) if power else 0.0
    return np.asarray((1 + slope * excess) ** EMPHASIS)
