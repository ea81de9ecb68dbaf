"""A preset of the loop: the settings that all share, and the parts that a preset may replace."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from math import inf
from typing import Any, Self

from gimspg.core.assumptions import REMARK_2_MARGIN
from gimspg.core.context import Context
from gimspg.core.errors import InputError
from gimspg.core.factored_problem import FactoredProblem
from gimspg.core.operator_problem import OperatorProblem
from gimspg.core.posing import Posing
from gimspg.core.problem import Problem
from gimspg.core.settings import declared, positive, setting, settings_of
from gimspg.core.spectral import Shrinking, SpectralStep
from gimspg.core.spectral.tracking import FactoredStep, TrackedThenExact
from gimspg.parts.continuation import LAST_RHO, Continuation, first_width
from gimspg.parts.extrapolation import Extrapolation
from gimspg.parts.kernels import Kernel
from gimspg.parts.mu_rules import (
    MU_RULES,
    SMALLEST_MU,
    MuRuleSetting,
    PaperTest,
    ResidualTest,
    Schedule,
    UsersMuRule,
)
from gimspg.parts.objective import Objective
from gimspg.parts.safeguards import Guard, Safeguard, unchecked
from gimspg.parts.starts import WarmStart
from gimspg.parts.state import Inertia, State
from gimspg.solvers.loop import Loop
from gimspg.solvers.machinery.base import Ending, Iterate, Iterates, Smoothing
from gimspg.solvers.machinery.relaxation import RelaxationSolver
from gimspg.solvers.suggested.other_parts import slope_unit
from gimspg.solvers.suggested.pictures import is_picture_like
from gimspg.solvers.suggested.suggest import PRINTED_TOL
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
    return declared(MuRuleSetting(default, "μ rule", text, choices=MU_RULES))


def factor_for_mu(default: float) -> Any:
    text = "The residual rule multiplies μ by this."
    return setting(default, "μ factor", text, low=0, high=1, exclusive=True)


def guard_switch(default: bool) -> Any:
    text = "Ours: refuse a step that does not descend, and take MSPG's instead."
    return setting(default, "Guard", text, kind=bool)


@dataclass(frozen=True, kw_only=True)
class SmoothingSolver(RelaxationSolver):
    mu_rule: Any = rule_for_mu("paper")
    sigma: float = mu_decay(0.9)
    mu_test: Any = setting(
        None, "a", "μ is held while H falls by at least a·μ² (α in the paper's test).", low=0
    )
    gamma: Any = positive(None, "γ", "The residual rule lowers μ when ρ ≤ γ·√(μ/μ₀).")
    rho_cap: Any = positive(None, "ρ cap", "The residual rule never lowers μ while ρ is over this.")
    mu_factor: float = factor_for_mu(0.5)
    continuation: Any = setting(
        None,
        "Continuation",
        "Ours: start from zero, and lower μ and v in stages as the components enter.",
        kind=bool,
    )

    def pose(self, observed: Any, bounds: Any, context: Context | None) -> tuple[Self, Posing]:
        posing = Posing.of(observed, bounds, context)
        problem = posing.problem
        may_be_thin = problem.is_sparse and self.svd == "auto" and self.x0 != "observed"
        if may_be_thin and self._follows_the_path(problem):
            return self, replace(posing, problem=FactoredProblem.of(problem))
        posing.check_dense_fits(f"The method {self.name}")
        return self, posing

    def pose_operator(self, y: Any, operator: Any, shape: Any, bounds: Any) -> tuple[Self, Posing]:
        if self.continuation is False or self.x0 == "observed":
            raise InputError(
                "With an operator there are no observed entries to start from, or to suggest λ and "
                "v. Leave continuation and x0 out."
            )
        problem = OperatorProblem.of(y, operator, shape, bounds)
        return replace(self, continuation=True), Posing(problem)

    def _follows_the_path(self, problem: Problem) -> bool:
        given = self.continuation
        return bool(self.prefers_continuation(problem) if given is None else given)

    def prefers_continuation(self, problem: Problem) -> bool:
        """What `continuation` is if it is left out."""
        return False

    def resolved(self, problem: Problem) -> Self:
        gamma = self.gamma or GAMMA * slope_unit(problem, self.objective.loss)
        if not self._follows_the_path(problem):
            return replace(super().resolved(problem), continuation=False, gamma=gamma)
        if not self.objective.penalty.is_lipschitz:
            raise InputError(
                "Continuation needs a penalty whose slope at zero is finite, or nothing can ever "
                "enter. Leave continuation out, or round the penalty off near zero."
            )
        warm = self.x0.point(problem) if isinstance(self.x0, WarmStart) else None
        mu0 = self.mu0 or self.objective.loss.longest_step(first_width(problem, warm))
        return replace(
            self,
            continuation=True,
            x0=self.x0 or "zero",
            mu0=mu0,
            mu_test=LAST_RHO**2 * problem.count / mu0 if self.mu_test is None else self.mu_test,
            tol=PRINTED_TOL if self.tol is None else self.tol,
            gamma=gamma,
        )

    def _default_h(self, problem: Problem, h: Any) -> Any:
        """A number that was left to us, in the units of the curvature that low rank meets."""
        is_ours = getattr(self, "h", None) == settings_of(type(self))["h"].default
        return h * problem.low_rank_curvature if is_ours and isinstance(h, float) else h

    def iterates(self, problem: Problem) -> Iterates:
        x, path = self.start(problem), None

        def finest(mu: float) -> float:
            is_at_the_noise = path is not None and not path.found_no_gap
            return self.finest_mu(mu / LAST_RHO if is_at_the_noise else data_scale(problem))

        def schedule(mu: float) -> Schedule:
            return self.mu_schedule(mu, partial(finest, mu))

        if self.continuation:
            gentle = partial(self._suggested_objective, problem) if problem.is_dense else None
            path = Continuation(problem, self.objective, schedule, self.last_rho, gentle)
        loop = Loop(
            spectral=self._spectral(problem, path),
            extrapolation=self.extrapolation(),
            safeguard=self.safeguard(),
            schedule=path or schedule(self.mu0),
            kappa=self.kappa_for(problem),
            kernel=self.distance_kernel(),
        )
        start = (
            path.start(x, self.mu0) if path else State.start(problem, self.objective, self.mu0, x)
        )
        is_certified = None
        for state in loop.run(start):
            may_stop = path is None or path.is_over
            stage = "" if may_stop else "Lowering μ and v"
            yield self._reported(state, loop.spectral, may_stop, stage)
            if state.k and may_stop:
                is_certified = is_certified or self.certified_stop(problem, finest(state.mu))
                if is_certified(state):
                    break
        return Ending(rule="certificate")

    def _suggested_objective(self, problem: Problem) -> Objective:
        return replace(self, continuation=False).resolved(problem).objective

    def _spectral(self, problem: Problem, path: Continuation | None) -> Shrinking:
        if isinstance(problem, FactoredProblem):
            return FactoredStep()
        if path is None or self.svd != "auto":
            return SpectralStep(self.svd)
        # On the way the threshold lies among the noise's values, where an exact SVD is dearest.
        return TrackedThenExact(lambda: path.last_mu is not None)

    def _reported(self, state: State, spectral: Shrinking, may_stop: bool, stage: str) -> Iterate:
        of_the_step: dict[str, Any] = {}
        if state.k:
            ratio = state.mu / state.next_mu
            of_the_step = {
                "step_size": state.mu / state.inertia.h,
                "assumption_holds": self.assumption_holds(state.inertia, state.next_inertia, ratio),
                "stationarity": state.rho,
                "gradient": state.gradient,
                "inertia": state.inertia,
                "refused": state.refused,
                "triplets": spectral.last,
            }
        return Iterate(
            matrix=state.x.matrix,
            singular_values=state.x.singular_values,
            residual=state.x.residual,
            svds=spectral.count,
            distance=state.distance if state.k else None,
            may_stop=may_stop,
            stage=stage,
            smoothing=Smoothing(
                objective=state.objective,
                mu=state.next_mu,
                H=state.H,
                smoothed_objective=state.smoothed_objective,
                **of_the_step,
            ),
        )

    def reviewed(self, problem: Problem, last: Iterate, ending: Ending) -> Ending:
        ending = super().reviewed(problem, last, ending)
        if not (self.continuation and is_picture_like(problem)):
            return ending
        message = (
            "The data behave like a picture, whose fine detail continuation takes for noise. "
            "Turn continuation off."
        )
        return replace(ending, warnings=(message, *ending.warnings))

    @property
    def remedy(self) -> str:
        if not self.continuation:
            return "Turn continuation on, and leave λ and v out."
        return "Leave λ and v out." if self.lam or self.v else ""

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

    def mu_schedule(self, first_mu: float, finest: Callable[[], float]) -> Schedule:
        """The rule for μ from `first_mu` on, which is μ₀ unless continuation came before."""
        if callable(self.mu_rule):
            return UsersMuRule(first_mu, self.mu_rule)
        if self.mu_rule == "paper":
            # At a given ρ, H falls in proportion to μ, while the test asks for aμ².
            return self.paper_test(first_mu, self.mu_test * (self.mu0 / first_mu))
        return ResidualTest(first_mu, self.gamma, self.rho_cap or inf, self.mu_factor, finest())

    def paper_test(self, first_mu: float, a: float) -> Schedule:
        return PaperTest(first_mu, self.sigma, a)

    def finest_mu(self, scale: float) -> float:
        """Where the residual rule stops lowering μ. A smooth loss keeps its longest step."""
        width = max(self.smoothing_tolerance, SMALLEST_MU) * scale
        return self.objective.loss.longest_step(width)

    @property
    def smoothing_tolerance(self) -> float:
        """The width of smoothing that is fine enough to stop at, as a share of the data's RMS."""
        return 0.0

    @property
    def last_rho(self) -> float:
        """The ρ at which the last stage of continuation ends."""
        return max(self.smoothing_tolerance, LAST_RHO)

    def certified_stop(self, problem: Problem, fine_mu: float) -> Callable[[State], bool]:
        """The test of a method that stops on its certificate, and not on a short step."""
        return lambda state: False

    def kappa_for(self, problem: Problem) -> float:
        """The least κ of Definition 2(iv): |Ω|/2 for ℓ1."""
        return problem.count * self.objective.loss.kappa(self.mu0)

    def assumption_holds(self, used: Inertia, following: Inertia, mu_ratio: float) -> bool | None:
        """Whether a step met the paper's assumption, or None if the method does not rest on it."""
        return None
