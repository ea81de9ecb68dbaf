"""MSPG as the GIMSPG paper describes it: Algorithm 1 with α = β = 0 and a fixed step."""

from dataclasses import dataclass, replace
from typing import Any, Self

from gimspg.core.assumptions import assumption_4_held
from gimspg.core.problem import Problem
from gimspg.core.settings import declared
from gimspg.parts.extrapolation import Extrapolation, H, by_rules, is_constant
from gimspg.parts.state import Inertia
from gimspg.solvers.machinery.smoothing import PROVED_H, SmoothingSolver, guard_switch


@dataclass(frozen=True, kw_only=True)
class Mspg(SmoothingSolver):
    name = "mspg"
    label = "MSPG"
    summary = "The same step without inertia (α = β = 0), at the longest step that is proved."

    h: Any = declared(replace(H, default=PROVED_H, help="The step size is μ/h."))
    guard: bool = guard_switch(False)

    @property
    def inertia(self) -> Inertia:
        return Inertia(0.0, 0.0, self.h)

    @property
    def is_constant(self) -> bool:
        return is_constant(self.inertia)

    def resolved(self, problem: Problem) -> Self:
        return replace(super().resolved(problem), h=self._default_h(problem, self.h))

    def extrapolation(self) -> Extrapolation:
        return by_rules(*self.inertia)

    def assumption_holds(self, used: Inertia, following: Inertia, mu_ratio: float) -> bool | None:
        return None if self.is_guarded else assumption_4_held(used, following, self.sigma, mu_ratio)
