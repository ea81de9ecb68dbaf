"""GIMSPG: Algorithm 1 of Zhang and Yang, for min ‖P_Ω(X − B)‖₁ + λ·Σ min(1, σ_i(X)/v)."""

from dataclasses import dataclass, replace
from typing import Any, Self

from gimspg.core.assumptions import assumption_4_held, remark_2
from gimspg.core.context import Context
from gimspg.core.posing import Posing
from gimspg.core.problem import Problem
from gimspg.core.settings import declared, setting
from gimspg.parts.extrapolation import (
    ALPHA,
    BETA,
    Extrapolation,
    H,
    Sfista,
    by_rules,
    is_constant,
    reads_alpha,
)
from gimspg.parts.formula import RuleError
from gimspg.parts.state import Inertia
from gimspg.solvers.machinery.smoothing import PROVED_H, SmoothingSolver, guard_switch

PRINTED_BETA, GUARDED_BETA = 0.4, 0.75


@dataclass(frozen=True, kw_only=True)
class Gimspg(SmoothingSolver):
    name = "gimspg"
    label = "GIMSPG"
    summary = "The paper's method: smoothing proximal gradient with two inertial terms."

    beta: Any = declared(BETA)
    alpha: Any = declared(ALPHA)
    h: Any = declared(H)
    guard: bool = guard_switch(False)
    schedule: str = setting(
        "constant",
        "schedule",
        "Constant α and β, sFISTA's rising ones, or strong ones that a guard checks (ours).",
        choices=("constant", "sfista", "guarded"),
    )
    restart: int = setting(
        20, "restart", "sFISTA starts again after this many steps.", kind=int, low=1
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.schedule == "sfista":
            for part in ("alpha", "beta"):
                if not isinstance(getattr(self, part), float | None):
                    remedy = "Leave out either the rule or the schedule."
                    raise RuleError(f"The schedule sfista sets {part} itself. {remedy}", part)
        elif self.alpha is None and reads_alpha(self.beta):
            raise RuleError(
                f"The formula for beta, {self.beta!r}, reads alpha, which follows beta unless it "
                "is given. Give alpha too.",
                "beta",
            )

    @property
    def is_guarded(self) -> bool:
        return self.guard or self.schedule == "guarded"

    @property
    def is_constant(self) -> bool:
        """Whether `inertia` holds three numbers, which every step proposes."""
        return self.schedule != "sfista" and is_constant(self.inertia)

    @property
    def inertia(self) -> Inertia:
        """α, β and h as given, or else as the schedule pairs them. They need no data.

        Those that follow a β which varies stay None.
        """
        beta, paired = self.beta, (None, None)
        if beta is None:
            beta = GUARDED_BETA if self.schedule == "guarded" else PRINTED_BETA
        alpha, h = self._paired(beta) if isinstance(beta, float) else paired
        used: Any = (alpha if self.alpha is None else self.alpha, beta, self.h or h)
        return Inertia(*used)

    def _paired(self, beta: float) -> tuple[float, float]:
        if self.schedule == "constant":
            alpha, h = remark_2(beta, self.sigma)
        else:
            alpha, h = beta if self.schedule == "guarded" else 0.0, PROVED_H
        # A Bregman step at (ϱα, h/ϱ) is the Euclidean one at (α, h), and Assumption 5 is then 4.
        alpha, h = alpha * self.modulus, h / self.modulus
        # sFISTA sets α = β itself, and the bound 1/h ≤ α/β then asks for h ≥ 1.
        return alpha, max(h, 1.0) if self.schedule == "sfista" else h

    def resolved(self, problem: Problem) -> Self:
        used = self.inertia._asdict() | {"h": self._default_h(problem, self.inertia.h)}
        if self.schedule == "sfista":
            used |= {"alpha": None, "beta": None}
        return replace(super().resolved(problem), **used)

    def pose(self, observed: Any, bounds: Any, context: Context | None) -> tuple[Self, Posing]:
        solver, posing = super().pose(observed, bounds, context)
        idle = [part for part in ("alpha", "beta") if getattr(self, part) is not None]
        if idle and self.schedule == "sfista":
            message = (
                f"The schedule sfista sets α and β itself, so the given {' and '.join(idle)} went "
                "unused. Leave out either the value or the schedule."
            )
            posing = replace(posing, warnings=(*posing.warnings, message))
        return solver, posing

    def extrapolation(self) -> Extrapolation:
        if self.schedule == "sfista":
            return Sfista(H.rule(self.inertia.h), self.restart)
        return by_rules(*self.inertia, self._paired)

    def assumption_holds(self, used: Inertia, following: Inertia, mu_ratio: float) -> bool | None:
        return None if self.is_guarded else assumption_4_held(used, following, self.sigma, mu_ratio)
