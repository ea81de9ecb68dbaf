"""Ours, not the paper's: rising inertia, the guard, the residual rule for μ and a certified stop.

docs/proof.md shows that its accumulation points are lifted stationary, whatever α, β and h are.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gimspg.core.problem import Problem
from gimspg.core.settings import declared, setting
from gimspg.parts.extrapolation import ALPHA, BETA, Extrapolation, H, by_rules, is_constant
from gimspg.parts.step import Inertia
from gimspg.solvers.machinery.base import Ending, Iterate, Iterates
from gimspg.solvers.machinery.smoothing import SmoothingSolver, guard_switch, rule_for_mu


@dataclass(frozen=True, kw_only=True)
class Accelerated(SmoothingSolver):
    name = "accelerated"
    label = "Accelerated (ours)"
    summary = "Ours, not the paper's: rising inertia under a guard, until the residual ρ is small."

    tol: float = setting(
        0.01, "tol", "Stop when ρ passes its test at a μ under this share of X's RMS.", low=0
    )
    mu_rule: str = rule_for_mu("residual")
    beta: Any = declared(replace(BETA, default="min(1, alpha)"))
    alpha: Any = declared(replace(ALPHA, default="min(0.95, (j+2)/(j+5))"))
    h: Any = declared(replace(H, default=0.8))
    guard: bool = guard_switch(True)

    @property
    def inertia(self) -> Inertia:
        return Inertia(self.alpha, self.beta, self.h)

    @property
    def is_constant(self) -> bool:
        return is_constant(self.inertia)

    @property
    def step_tolerance(self) -> None:
        return None

    def extrapolation(self) -> Extrapolation:
        return by_rules(*self.inertia)

    def iterates(self, problem: Problem) -> Iterates:
        for iterate in super().iterates(problem):
            yield iterate
            if self._is_certified(iterate):
                break
        return Ending(rule="certificate")

    def _is_certified(self, iterate: Iterate) -> bool:
        """Nearly stationary for the smoothed problem, at a smoothing too fine to matter."""
        state = iterate.smoothing
        if not state or not state.move or state.stationarity is None:
            return False
        mu, size = state.move.mu, np.linalg.norm(state.move.point.singular_values)
        is_fine = mu * np.sqrt(iterate.matrix.size) <= self.tol * size
        return bool(is_fine) and self.residual_test().is_met(mu, state.stationarity)
