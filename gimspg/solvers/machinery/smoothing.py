"""A preset of the loop: the settings that all share, and the parts that a preset may replace."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Any, Self

from gimspg.core.assumptions import REMARK_2_MARGIN
from gimspg.core.problem import Problem
from gimspg.core.settings import positive, setting
from gimspg.core.spectral import SpectralStep
from gimspg.parts.extrapolation import Extrapolation
from gimspg.parts.kernels import Kernel
from gimspg.parts.mu_rules import MU_RULES, SMALLEST_MU, MuRule, PaperTest, ResidualTest
from gimspg.parts.safeguards import Guard, Safeguard, unchecked
from gimspg.parts.step import Inertia
from gimspg.solvers.loop import Loop
from gimspg.solvers.machinery.base import Iterates
from gimspg.solvers.machinery.relaxation import RelaxationSolver
from gimspg.solvers.suggested.other_parts import slope_unit
from gimspg.solvers.suggested.survey import data_scale

GAMMA = 0.15
"""The residual rule's γ for a loss whose slope is 1, as ℓ1's is."""
PROVED_H = 1 / REMARK_2_MARGIN
"""Of the longest step without inertia that is proved to descend."""


def mu_decay(default: float) -> Any:
    text = "How fast μ falls: it drops to μ₀/(k+1)^σ whenever progress stalls."
    return setting(default, "σ", text, low=0, high=1, exclusive=True)


def rule_for_mu(default: str) -> Any:
    text = "Lower μ when H stalls, as the paper does, or when the residual ρ is small (ours)."
    return setting(default, "μ rule", text, choices=MU_RULES)


def guard_switch(default: bool) -> Any:
    text = "Ours: refuse a step that does not descend, and take MSPG's instead."
    return setting(default, "Guard", text, kind=bool)


@dataclass(frozen=True, kw_only=True)
class SmoothingSolver(RelaxationSolver):
    mu_rule: str = rule_for_mu("paper")
    sigma: float = mu_decay(0.9)
    mu_test: Any = setting(
        None, "a", "μ is held while H falls by at least a·μ² (α in the paper's test).", low=0
    )
    gamma: Any = positive(None, "γ", "The residual rule lowers μ when ρ ≤ γ·√(μ/μ₀).")
    mu_factor: float = setting(
        0.5, "μ factor", "The residual rule multiplies μ by this.", low=0, high=1, exclusive=True
    )

    def resolved(self, problem: Problem) -> Self:
        gamma = self.gamma or GAMMA * slope_unit(problem, self.objective.loss)
        return replace(super().resolved(problem), gamma=gamma)

    def iterates(self, problem: Problem) -> Iterates:
        loop = Loop(
            problem=problem,
            objective=self.objective,
            spectral=SpectralStep(self.svd),
            kernel=self.distance_kernel(),
            extrapolation=self.extrapolation(),
            safeguard=self.safeguard(),
            mu_rule=self.paper_test() if self.mu_rule == "paper" else self.residual_test(problem),
            kappa=self.kappa_for(problem),
            assumption=self.assumption_holds,
        )
        return loop.iterates(self.start(problem), self.mu0)

    @abstractmethod
    def extrapolation(self) -> Extrapolation:
        """A new one for each run, since it may keep a state. It needs no data."""

    @property
    def is_guarded(self) -> bool:
        return bool(getattr(self, "guard", False))

    @property
    def modulus(self) -> float:
        """The strong convexity ϱ of the distance in the step: 1 for the Euclidean one."""
        return 1.0

    def distance_kernel(self) -> Kernel:
        return Kernel()

    def safeguard(self) -> Safeguard:
        return Guard(PROVED_H / self.modulus) if self.is_guarded else unchecked

    def paper_test(self) -> MuRule:
        return PaperTest(self.mu0, self.sigma, self.mu_test)

    def residual_test(self, problem: Problem) -> MuRule:
        return ResidualTest(self.mu0, self.gamma, self.mu_factor, self.finest_mu(problem))

    def finest_mu(self, problem: Problem) -> float:
        """Where the residual rule stops lowering μ. A smooth loss keeps its longest step."""
        width = max(self.smoothing_tolerance, SMALLEST_MU) * data_scale(problem)
        return self.objective.loss.longest_step(width)

    @property
    def smoothing_tolerance(self) -> float:
        """The width of smoothing that is fine enough to stop at, as a share of the data's RMS."""
        return 0.0

    def kappa_for(self, problem: Problem) -> float:
        """The least κ of Definition 2(iv): |Ω|/2 for ℓ1."""
        return problem.count * self.objective.loss.kappa(self.mu0)

    def assumption_holds(self, used: Inertia, following: Inertia, mu_ratio: float) -> bool | None:
        """Whether a step met the paper's assumption, or None if the method does not rest on it."""
        return None
