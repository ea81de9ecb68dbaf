"""GIMSPG with a Bregman distance in its step: Remark 3 of Zhang and Yang."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from gimspg.core.assumptions import descent_margin
from gimspg.core.problem import Problem
from gimspg.core.settings import setting
from gimspg.parts.kernels import Kernel
from gimspg.parts.state import Inertia
from gimspg.solvers.gimspg import Gimspg

QUARTIC_SHARE = 0.1
"""a‖X‖²/ϱ at the size that the answer is expected to have, when a is not given."""


@dataclass(frozen=True, kw_only=True)
class Bregman(Gimspg):
    name = "bregman"
    label = "Bregman"
    summary = "GIMSPG with a Bregman distance in its step (Remark 3), which admits sFISTA."

    kernel: str = setting(
        "quartic",
        "φ",
        "Quadratic is ϱ/2·‖X‖²; quartic adds a/4·‖X‖⁴.",
        choices=("quadratic", "quartic"),
    )
    rho: Any = setting(
        None, "ϱ", "The kernel's strong convexity; sFISTA needs 1 + 2^σ.", low=1e-3, high=1e3
    )
    quartic: Any = setting(None, "a₄", "The weight a of the quartic kernel's ‖X‖⁴ term.", low=0)

    @property
    def modulus(self) -> float:
        return float(self.rho or 1 + 2**self.sigma)

    def resolved(self, problem: Problem) -> Self:
        quartic = self.quartic
        if quartic is None:
            squared_norm = float(np.vdot(problem.values, problem.values)) / problem.sampling_ratio
            quartic = QUARTIC_SHARE * self.modulus / (squared_norm or 1.0)
        return replace(super().resolved(problem), rho=self.modulus, quartic=quartic)

    def distance_kernel(self) -> Kernel:
        return Kernel(self.quartic if self.kernel == "quartic" else 0.0, self.modulus)

    def assumption_holds(self, used: Inertia, following: Inertia, mu_ratio: float) -> bool | None:
        if self.is_guarded:
            return None
        # Assumption 5 lets α rise, but its proof then pays for the rise out of ε.
        margin = descent_margin(*used, self.sigma, mu_ratio, self.modulus)
        return margin > max(following.alpha - used.alpha, 0.0) and following.h <= used.h
