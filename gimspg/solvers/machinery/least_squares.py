"""What SVT and FPCA share: soft thresholding, and a way to notice that they are fitting noise.

Both were published for exact data or a known noise level. Here a few observed entries are held
out until the error on them stops falling, and are then put back.
"""

from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.problem import Problem
from gimspg.core.settings import setting
from gimspg.core.spectral import SpectralStep
from gimspg.parts.state import Point
from gimspg.solvers.machinery.base import Iterate

FEWEST_HELD_OUT = 10
"""Fewer entries than this say too little to stop on."""


def held_out_share() -> Any:
    text = "The share of entries set aside to tell when noise is being fitted; 0 for none."
    return setting(0.05, "held out", text, low=0, high=0.5)


def split(problem: Problem, share: float) -> tuple[Problem, Problem | None]:
    """The entries to fit, and those to check on if there are enough."""
    size = round(share * problem.count)
    if size < FEWEST_HELD_OUT:
        return problem, None
    held = np.random.default_rng(0).permutation(problem.count) < size
    fit, check = (
        Problem(problem.shape, problem.index[i], problem.values[i]) for i in (~held, held)
    )
    # Sparse data can leave nothing but zeros to fit, and those would give the run no scale.
    return (fit, check) if fit.values.any() else (problem, None)


def rms(residual: Floats) -> float:
    return float(np.linalg.norm(residual) / np.sqrt(residual.size))


def rank(x: Point) -> int:
    return int(np.count_nonzero(x.singular_values))


def zero(problem: Problem) -> Point:
    return Point.at(problem, np.zeros(problem.shape), np.zeros(1))


def spectral_norm(spectral: SpectralStep, matrix: Floats) -> float:
    return float(spectral.leading(matrix, above=np.inf, at_least=1).s[0])


def soft_threshold(
    problem: Problem, spectral: SpectralStep, matrix: Floats, threshold: float
) -> Point:
    """The prox of the nuclear norm: every singular value falls by `threshold`, or to zero."""
    return Point.at(problem, *spectral.shrink(matrix, np.array([threshold])))


def as_iterate(x: Point, spectral: SpectralStep, check: Problem | None) -> Iterate:
    """Both methods end by rules of their own, since a small step can be a pause."""
    return Iterate(
        matrix=x.matrix,
        singular_values=x.singular_values,
        svds=spectral.count,
        may_stop=False,
        held_out_error=rms(check.residual(x.matrix)) if check else None,
    )
