"""The extreme eigenvalues of the Hessian of μ·f̃ among the matrices of one rank."""

from collections.abc import Callable

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.theory.modes import Curvatures
from gimspg.theory.solution import Solution

MOST_STEPS, STEPS_PER_CHECK = 300, 20
ACCURACY = 1e-4
"""Lanczos stops when both ends are surely within this share of q_max of an eigenvalue."""


def curvatures_at(solution: Solution) -> Curvatures:
    """A tangent direction U·Aᵀ + B·Vᵀ, with UᵀB = 0, is stored as A above B, of the same norm."""
    u, s, v = solution.u, solution.s, solution.v
    stiffness, pull, n = solution.stiffness, solution.mu * solution.gradient, len(v)

    def tangent(direction: Floats) -> Floats:
        direction[n:] -= u @ (u.T @ direction[n:])
        return direction

    def hessian(direction: Floats) -> Floats:
        a, b = direction[:n], direction[n:]
        felt = stiffness * (u @ a.T + b @ v.T)
        # The second terms are there because the set of matrices of one rank is curved.
        return np.vstack([felt.T @ u + pull.T @ b / s, felt @ v + pull @ a / s])

    start = np.random.default_rng(0).standard_normal((n + len(u), s.size))
    return Curvatures(*_lanczos(hessian, tangent, start))


def _lanczos(
    operator: Callable[[Floats], Floats], project: Callable[[Floats], Floats], start: Floats
) -> tuple[float, float]:
    """The least and greatest eigenvalue of a symmetric operator on the range of `project`."""
    basis, tridiagonal = np.empty((MOST_STEPS, start.size)), np.zeros((MOST_STEPS + 1,) * 2)
    vector = project(start).ravel()
    for k in range(MOST_STEPS):
        basis[k] = vector / np.linalg.norm(vector)
        vector = operator(basis[k].reshape(start.shape)).ravel()
        tridiagonal[k, k] = vector @ basis[k]
        for _ in range(2):  # One pass of Gram–Schmidt loses orthogonality as the values converge.
            vector -= basis[: k + 1] @ vector @ basis[: k + 1]
            vector = project(vector.reshape(start.shape)).ravel()
        tridiagonal[k + 1, k] = length = np.linalg.norm(vector)
        if (k + 1) % STEPS_PER_CHECK == 0 or length <= 1e-8 * abs(tridiagonal[0, 0]):
            values, vectors = np.linalg.eigh(tridiagonal[: k + 1, : k + 1])
            if length * np.abs(vectors[-1, [0, -1]]).max() <= ACCURACY * abs(values[-1]):
                break
    return float(values[0]), float(values[-1])
