"""Ours, not the paper's: rising inertia, the guard, the residual rule for μ and a certified stop.

docs/proof.md shows that its accumulation points are lifted stationary, whatever α, β and h are.
"""

from dataclasses import dataclass, replace
from typing import Any

from gimspg.core.problem import Problem
from gimspg.core.settings import declared, setting
from gimspg.parts.extrapolation import ALPHA, BETA, Extrapolation, H, by_rules, is_constant
from gimspg.parts.step import Inertia
from gimspg.solvers.machinery.base import Ending, Iterates
from gimspg.solvers.machinery.smoothing import SmoothingSolver, guard_switch, rule_for_mu
from gimspg.solvers.suggested.other_parts import slope_unit


@dataclass(frozen=True, kw_only=True)
class Accelerated(SmoothingSolver):
    name = "accelerated"
    label = "Accelerated (ours)"
    summary = "Ours, not the paper's: rising inertia under a guard, until the residual ρ is small."

    tol: float = setting(
        0.004,
        "tol",
        "Stop when ρ is under this, and μ is down to this share of the data's RMS.",
        low=0,
    )
    mu_rule: str = rule_for_mu("residual")
    beta: Any = declared(replace(BETA, default="min(1, alpha)"))
    alpha: Any = declared(replace(ALPHA, default="min(0.95, j/(j+3)) * (mu/mu_prev)**1.5"))
    h: Any = declared(replace(H, default="min(0.8, 0.4*(k+1))"))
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

    @property
    def smoothing_tolerance(self) -> float:
        return self.tol

    def extrapolation(self) -> Extrapolation:
        return by_rules(*self.inertia)

    def iterates(self, problem: Problem) -> Iterates:
        fine_mu = self.finest_mu(problem)
        small_rho = self.tol * slope_unit(problem, self.objective.loss)
        for iterate in super().iterates(problem):
            yield iterate
            state = iterate.smoothing
            if not (state and state.move) or state.stationarity is None:
                continue
            if state.move.mu <= fine_mu and state.stationarity <= small_rho:
                break
        return Ending(rule="certificate")
