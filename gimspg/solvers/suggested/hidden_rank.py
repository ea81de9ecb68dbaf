"""Whether an exact low rank hides behind an offset, where P_Ω(B)'s spectrum misses it."""

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.problem import Problem, degrees_of_freedom
from gimspg.core.spectral import singular_values
from gimspg.core.spectral.sketch import rough_norm
from gimspg.solvers.suggested.survey import GAP, random_edges

WINSORISED_AT = 0.8
"""The quantile of the sizes beyond which values are cut down."""
OFFSETS = 2
"""Components that the means of rows and columns make by themselves."""
NOISE_LIKE = 1.05
"""A random matrix's largest singular value stays under this multiple of its expected size."""
AMPLE = 4.5
"""Samples per degree of freedom. With fewer, a pull that holds noise at zero costs accuracy."""
SWEEPS = 20
"""Enough for the fit to leave little but noise, which is all that is asked of it."""


def has_hidden_rank(problem: Problem) -> bool:
    """A few components stand well clear once outliers are winsorised, and leave only noise."""
    centre = float(np.median(problem.values))
    values = _winsorised(problem.values - centre)
    if not values.any():
        return False
    s = singular_values(problem.spread(values))
    clearance = s / np.maximum(random_edges(s, problem.shape), 1e-9 * s[0])
    rank = int(np.argmax(clearance < NOISE_LIKE))
    if rank <= OFFSETS or problem.count < AMPLE * degrees_of_freedom(problem.shape, rank):
        return False
    if np.median(clearance[OFFSETS:rank]) < GAP:
        return False
    # Detail in a few lines is winsorised like outliers, but does not lie scattered as they do.
    left_over = _robust_residual(problem, centre, rank)
    return _is_noise(problem, _winsorised(left_over)) and _is_noise(problem, left_over)


def _is_noise(problem: Problem, entries: Floats) -> bool:
    """Whether shuffling them over Ω leaves their spectral norm about as large."""
    shuffled = np.random.default_rng(0).permutation(entries)
    return rough_norm(problem.spread(entries)) <= GAP * rough_norm(problem.spread(shuffled))


def _winsorised(values: Floats) -> Floats:
    limit = np.quantile(np.abs(values), WINSORISED_AT)
    return np.asarray(np.clip(values, -limit, limit))


def _robust_residual(problem: Problem, centre: float, rank: int) -> Floats:
    """Of a fit of this rank by projected gradient steps on Huber's loss."""
    fit = np.full(problem.shape, centre)
    right = np.random.default_rng(0).standard_normal((rank, problem.shape[1]))
    for _ in range(SWEEPS):
        fit -= problem.spread(_winsorised(problem.residual(fit)) / problem.sampling_ratio)
        left = np.linalg.qr(fit @ right.T).Q
        right = left.T @ fit
        fit = left @ right
    return problem.residual(fit)
