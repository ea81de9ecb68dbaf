"""λ, v and μ₀ suggested from the observed data alone."""

from typing import NamedTuple

import numpy as np

from gimspg.problem import Problem


class Suggestion(NamedTuple):
    v: float
    weight: float
    """λ/v: the slope of the penalty below v."""
    mu0: float
    mu_test: float
    spurious_edge: float
    """The largest singular value that holes alone give P_Ω(B)."""


def suggest(problem: Problem) -> Suggestion:
    sr = problem.sampling_ratio
    edge = float(np.sqrt(problem.shape).sum())
    scale = float(np.sqrt(np.mean(problem.values**2))) or 1.0
    spurious = np.sqrt(sr * (1 - sr)) * scale * edge
    v = max(1.1 * spurious, 0.1 * scale * edge)
    return Suggestion(float(v), float(0.55 * np.sqrt(sr) * edge), 1.0, 1.0, float(spurious))
