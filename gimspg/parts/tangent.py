"""The fit near an estimate, among the matrices of its rank: how far it has to go, and how firmly.

Where few samples check some direction, a small gradient can hide a large error.
"""

from typing import NamedTuple

import numpy as np

from gimspg.core.arrays import Floats, Mask
from gimspg.core.factored import Factored
from gimspg.core.problem import Problem

MOST_STEPS = 30
ROUGHLY, CLOSELY = 0.08, 0.01
"""The share of the right-hand side left unsolved. An unchecked direction holds only a little."""


class TangentFit(NamedTuple):
    """Least squares on the inliers, over the tangents U·Aᵀ + B·Vᵀ with B square to U.

    A tangent is held as A stacked on B.
    """

    problem: Problem
    u: Floats
    v: Floats
    is_inlier: Mask

    def newton_distance(self, pull: Floats) -> float:
        """The length of the Gauss–Newton step against this gradient on Ω, from below."""
        return float(np.linalg.norm(self._solved(self._projected(pull), ROUGHLY)))

    def least_curvature(self) -> float:
        """From above, by one inverse iteration. It is near zero if some direction is unchecked."""
        start = np.random.default_rng(0).standard_normal((sum(self.problem.shape), self.u.shape[1]))
        n = len(self.v)
        start[n:] -= self.u @ (self.u.T @ start[n:])
        solution = self._solved(start, CLOSELY)
        return float(np.vdot(start, solution) / (np.vdot(solution, solution) or 1.0))

    def _projected(self, entries: Floats) -> Floats:
        matrix = self.problem.adjoint(entries)
        right = matrix @ self.v
        return np.vstack([matrix.T @ self.u, right - self.u @ (self.u.T @ right)])

    def _solved(self, rest: Floats, tolerance: float) -> Floats:
        """By conjugate gradients."""
        step, direction, size = np.zeros(rest.shape), rest, np.vdot(rest, rest)
        settled, n = tolerance**2 * size, len(self.v)
        for _ in range(MOST_STEPS):
            if size <= settled:
                break
            left, right = np.hstack([self.u, direction[n:]]), np.hstack([direction[:n], self.v])
            image = self._projected(self.is_inlier * self.problem.measure(Factored(left, right)))
            bend = max(np.vdot(direction, image), 1e-9 * np.vdot(direction, direction))
            step, rest = step + size / bend * direction, rest - size / bend * image
            size, before = np.vdot(rest, rest), size
            direction = rest + size / before * direction
        return step
