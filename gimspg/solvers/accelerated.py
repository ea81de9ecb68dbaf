"""Ours, not the paper's: continuation, rising inertia under the guard, and a certified stop.

docs/proof.md shows that its accumulation points are lifted stationary, whatever α, β and h are.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

from gimspg.core.problem import Problem, degrees_of_freedom
from gimspg.core.settings import declared, setting
from gimspg.parts.continuation import LAST_RHO
from gimspg.parts.extrapolation import (
    ALPHA,
    BETA,
    DAMPING_BETA,
    FOLLOWING_H,
    RISING_ALPHA,
    Extrapolation,
    H,
    by_rules,
    is_constant,
)
from gimspg.parts.safeguards import FALLBACKS, Guard, Safeguard
from gimspg.parts.state import Inertia, State
from gimspg.solvers.machinery.smoothing import (
    PROVED_H,
    SmoothingSolver,
    factor_for_mu,
    guard_switch,
    rule_for_mu,
)
from gimspg.solvers.suggested.other_parts import lets_go, slope_unit
from gimspg.solvers.suggested.pictures import is_picture_like
from gimspg.solvers.suggested.suggest import norm_of_signs

GAMMA, RHO_CAP = 1.4, 0.15
"""The residual rule's constants where every entry is observed.

The distance to a solution is about ρ over the curvature, which falls with the share observed. So
the fewer the samples, the smaller ρ must be before μ falls.
"""
PULL = 3.0
"""A weak λ/v leaves a gradient of about this many times its share of the norm of random signs."""


@dataclass(frozen=True, kw_only=True)
class Accelerated(SmoothingSolver):
    name = "accelerated"
    label = "Accelerated (ours)"
    summary = "Ours, not the paper's: continuation, and rising inertia under a guard."

    tol: float = setting(
        LAST_RHO,
        "tol",
        "Stop when ρ is under this, and μ is down to the noise or to this share of the data's RMS.",
        low=0,
    )
    mu_rule: Any = rule_for_mu("residual")
    mu_factor: float = factor_for_mu(0.47)
    beta: Any = declared(replace(BETA, default=DAMPING_BETA))
    alpha: Any = declared(replace(ALPHA, default=RISING_ALPHA))
    h: Any = declared(replace(H, default=FOLLOWING_H))
    guard: bool = guard_switch(True)
    fallback: Any = setting(
        None,
        "Fallback",
        "After a refusal, take MSPG's step at once, or first try longer ones from rest.",
        choices=FALLBACKS,
    )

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

    def prefers_continuation(self, problem: Problem) -> bool:
        if self.lam is not None or self.v is not None or self.x0 == "observed":
            return False
        # Structure cannot be told from noise in fewer samples than would check a rank of one.
        if problem.is_dense and problem.count < 2 * degrees_of_freedom(problem.shape, 1):
            return False
        return lets_go(self.objective.penalty) and not is_picture_like(problem)

    def resolved(self, problem: Problem) -> Self:
        solver = super().resolved(problem)
        if self.mu0 is None and not solver.continuation:
            # The guard makes first steps safe that are twice as long as the printed method's.
            solver = replace(solver, mu0=self.objective.loss.longest_step(2 * solver.mu0))
        if self.gamma is None:
            unit = slope_unit(problem, self.objective.loss)
            if not solver.continuation:
                unit = min(unit, PULL * solver.objective.weight / norm_of_signs(problem))
            unit *= problem.sampling_ratio**0.5
            solver = replace(solver, gamma=GAMMA * unit, rho_cap=self.rho_cap or RHO_CAP * unit)
        follows_the_run = solver.continuation or self.h == FOLLOWING_H
        return replace(
            solver, fallback=self.fallback or ("backtrack" if follows_the_run else "mspg")
        )

    def extrapolation(self) -> Extrapolation:
        return by_rules(*self.inertia)

    def safeguard(self) -> Safeguard:
        if self.guard and self.fallback == "backtrack":
            return Guard(PROVED_H, backtracks=True)
        return super().safeguard()

    def certified_stop(self, problem: Problem, fine_mu: float) -> Callable[[State], bool]:
        small_rho = self.tol * slope_unit(problem, self.objective.loss)
        return lambda state: (
            state.mu <= fine_mu * (1 + 1e-12) and state.rho <= small_rho and not state.has_crossed_v
        )
