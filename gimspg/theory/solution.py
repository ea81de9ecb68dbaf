"""The minimiser of the smoothed loss at one μ and one rank, found from a run's estimate."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.errors import InputError
from gimspg.core.problem import Problem
from gimspg.parts.losses import Loss

MOST_STEPS = 3000
SETTLED = 1e-10
"""The search ends when a step moves the entries by this share of μ, in the root mean square."""


class NotApplicable(InputError):
    """The local model does not describe this run. The message says why."""


@dataclass(frozen=True, eq=False)
class Solution:
    """X = U·diag(s)·Vᵀ, a stationary point of f̃(·, μ) among the matrices of its rank."""

    problem: Problem
    loss: Loss
    mu: float
    u: Floats
    s: Floats
    v: Floats

    @cached_property
    def matrix(self) -> Floats:
        return self.u * self.s @ self.v.T

    @cached_property
    def residual(self) -> Floats:
        return self.problem.residual(self.matrix)

    @cached_property
    def gradient(self) -> Floats:
        """∇f̃(X, μ), as an m×n matrix."""
        return self.problem.spread(self.loss.gradient(self.residual, self.mu))

    @cached_property
    def stiffness(self) -> Floats:
        """μ·f̃″ at each entry. For ℓ1 it is 1 where the residual is under μ, and 0 elsewhere."""
        nudge = 1e-7
        above, below = (
            self.loss.gradient(self.residual + side * nudge * self.mu, self.mu) for side in (1, -1)
        )
        return self.problem.spread((above - below) / (2 * nudge))


def settle(problem: Problem, loss: Loss, mu: float, u: Floats, s: Floats, v: Floats) -> Solution:
    """Take projected gradient steps from U·diag(s)·Vᵀ, with Nesterov's inertia and restarts.

    One sweep of subspace iteration stands in for each projection, and has the same fixed points.
    """
    step_size = loss.longest_step(mu)
    x = previous = u * s @ v.T
    # Rounding keeps the steps from getting much shorter than the second term.
    short = SETTLED * min(mu, step_size) * np.sqrt(x.size) + 1e-14 * s[0]
    since_restart = 0
    for _ in range(MOST_STEPS):
        y = x + since_restart / (since_restart + 3) * (x - previous)
        w = y - problem.spread(step_size * loss.gradient(problem.residual(y), mu))
        u = np.linalg.qr(w @ (w.T @ u))[0]
        previous, x = x, u @ (u.T @ w)
        if np.linalg.norm(x - y) <= short:
            rotation, s, vt = np.linalg.svd(u.T @ x, full_matrices=False)
            return Solution(problem, loss, mu, u @ rotation, s, vt.T)
        since_restart = 0 if np.vdot(y - x, x - previous) > 0 else since_restart + 1
    raise NotApplicable(
        f"No solution for μ = {mu:.2g} lies within {MOST_STEPS:,} steps of the estimate: the run "
        "ended far from one, or the samples barely determine it. Run it further, or take a "
        "larger μ."
    )
