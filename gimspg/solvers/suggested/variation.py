"""How data with no exact rank vary about their mean and their main trends."""

from typing import NamedTuple

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.problem import Problem
from gimspg.core.spectral import singular_values
from gimspg.core.spectral.sketch import rough_norm
from gimspg.solvers.suggested.survey import less_fit, random_edges, tamed

TRENDS = 3
TREND_SWEEPS = 8
FEWEST_LINES = 64
"""In a smaller matrix, a few outliers look like crowding."""


class Variation(NamedTuple):
    noise_edge: float
    """The largest singular value that the variation about the mean would have as mere noise."""
    detail: float
    """How far that variation, less three trends, stands above a random matrix: about 1 for
    noise, and well above for pictures."""
    crowding: float
    """How far what the trends leave lies in bands of rows and columns: 0 for noise, and near 1
    for a few lines of text on a plain ground."""


def variation(problem: Problem) -> Variation:
    values, _ = tamed(problem)
    centred = values - values.mean()
    signs = np.random.default_rng(0).choice((-1.0, 1.0), problem.count)
    detail = _detail(singular_values(problem.spread(centred)), problem.shape)
    noise_edge = rough_norm(problem.spread(signs * centred))
    can_tell = detail and min(problem.shape) >= FEWEST_LINES
    return Variation(noise_edge, detail, _crowding(problem, values) if can_tell else 0.0)


def _detail(centred: Floats, shape: tuple[int, int]) -> float:
    if centred.size <= TRENDS or not centred[TRENDS] > 1e-9 * centred[0]:
        return 0.0
    return float(centred[TRENDS] / random_edges(centred, shape)[TRENDS])


def _crowding(problem: Problem, values: Floats) -> float:
    """The relative deviation of the lines' mean energies, as far as neighbouring lines share it.

    Outliers and further components make lines uneven too, but not in bands that run both ways.
    """
    energy = less_fit(problem, values / np.abs(values).max(), TRENDS, TREND_SWEEPS) ** 2
    if not energy.any():
        return 0.0
    excess = energy / energy.mean() - 1
    shared = []
    for line in np.divmod(problem.index, problem.shape[1]):
        means = np.bincount(line, excess) / np.maximum(np.bincount(line), 1)
        shared.append(np.vdot(means[1:], means[:-1]) / means.size)
    return float(np.sqrt(max(min(shared), 0.0)))
