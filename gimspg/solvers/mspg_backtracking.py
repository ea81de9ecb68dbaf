"""MSPG as Yu and Zhang published it: no inertia, and a step length found by backtracking."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from gimspg.core.problem import Problem
from gimspg.core.settings import declared, setting
from gimspg.core.spectral import singular_values
from gimspg.parts.extrapolation import Extrapolation, H, by_rules
from gimspg.parts.mu_rules import PaperTest, Schedule
from gimspg.parts.safeguards import Backtracking, Safeguard
from gimspg.parts.state import Point
from gimspg.solvers.machinery.smoothing import SmoothingSolver, mu_decay

PUBLISHED_MU_TEST = 0.8
AUTHORS_CHOICES = {"first_iterate": "random", "tol": 1e-3, "max_iter": 200, "mu_shift": 1}
"""The start, stop, limit and μ schedule of their code. The defaults are GIMSPG's instead."""


@dataclass(frozen=True, kw_only=True)
class MspgBacktracking(SmoothingSolver):
    name = "mspg-backtracking"
    label = "MSPG (backtracking)"
    summary = "MSPG as its authors published it: each step is shortened until the loss allows it."

    sigma: float = mu_decay(0.8)
    h: Any = declared(
        replace(H, default=1.7, help="Every iteration first tries the step size μ/h.")
    )
    growth: float = setting(
        1.5, "growth", "A refused step multiplies h by this.", low=1, high=100, exclusive=True
    )
    kappa: float = setting(
        0.5, "κ", "The weight of μ in the quantity that the μ test reads.", low=0
    )

    first_iterate: str = setting(
        "observed",
        "X⁰",
        "The observed entries, as for GIMSPG, or uniform on [0, 1], as in the authors' code.",
        choices=("observed", "random"),
    )
    mu_shift: int = setting(
        0,
        "μ shift",
        "μ drops to μ₀/(k + 1 + this)^σ; the authors' code has 1.",
        kind=int,
        low=0,
        high=100,
    )

    def start(self, problem: Problem) -> Point:
        if self.first_iterate == "observed" or self.x0 != "observed":
            return super().start(problem)
        matrix = np.random.default_rng(0).random(problem.shape)
        return Point.at(problem, matrix, singular_values(matrix))

    def resolved(self, problem: Problem) -> Self:
        solver = replace(super().resolved(problem), h=self._default_h(problem, self.h))
        if self.mu_test is None:
            # GIMSPG's constant is 1 in the units where this method's is 0.8.
            return replace(solver, mu_test=PUBLISHED_MU_TEST * solver.mu_test)
        return solver

    def extrapolation(self) -> Extrapolation:
        return by_rules(0.0, 0.0, self.h)

    def safeguard(self) -> Safeguard:
        return Backtracking(self.growth)

    def paper_test(self, first_mu: float, a: float) -> Schedule:
        return PaperTest(first_mu, self.sigma, a, self.mu_shift)

    def kappa_for(self, problem: Problem) -> float:
        return self.kappa
