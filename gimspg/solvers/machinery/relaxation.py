"""The settings shared by the methods that minimise f(X) + λΦ(X), a relaxation of the rank."""

from dataclasses import dataclass, replace
from math import isfinite
from typing import Any, Self

from gimspg.core.factored import Factored
from gimspg.core.problem import Problem
from gimspg.core.result import StopReason
from gimspg.core.settings import declared, positive, setting
from gimspg.parts.choosing import LOSS, PENALTY
from gimspg.parts.losses import QUANTILE, as_loss
from gimspg.parts.objective import Objective
from gimspg.parts.penalties import as_penalty
from gimspg.parts.starts import X0, WarmStart
from gimspg.parts.state import Point
from gimspg.solvers.diagnosis import End, diagnose
from gimspg.solvers.machinery.base import Ending, Iterate, SpectralSolver, tolerance
from gimspg.solvers.suggested.other_parts import slope_unit, suggest_for
from gimspg.solvers.suggested.suggest import PRINTED_TOL
from gimspg.solvers.suggested.survey import starting_spectrum

PRINTED_MU_TEST = 1.0
_SUGGESTED = ("lam", "v", "mu0", "mu_test", "tol")
FROM_DATA = (*_SUGGESTED, "x0", "continuation")
"""The settings that take a survey of the data to suggest."""
MODEL = ("loss", "quantile", "penalty")
"""The other settings that those suggestions depend on."""


@dataclass(frozen=True, kw_only=True)
class RelaxationSolver(SpectralSolver):
    # Any: these are None until `resolved` makes them floats.
    tol: Any = tolerance(None)
    lam: Any = positive(None, "λ", "The price of one unit of rank; λ/v is the pull towards zero.")
    v: Any = positive(
        None, "v", "Under capped ℓ1, singular values from v up are kept, and the rest shrink."
    )
    mu0: Any = positive(None, "μ₀", "The first width of the smoothing, and so the first step size.")
    loss: Any = declared(LOSS)
    quantile: float = setting(
        QUANTILE,
        "τ",
        "The quantile that the quantile loss fits: under 0.5 if the outliers lie too high.",
        low=0.01,
        high=0.99,
    )
    penalty: Any = declared(PENALTY)
    x0: Any = declared(X0)

    @property
    def objective(self) -> Objective:
        loss = as_loss(self.loss, self.quantile)
        return Objective(self.lam, self.v, loss, as_penalty(self.penalty))

    @property
    def within_theory(self) -> bool:
        """Whether the loss is Lipschitz, as Assumption 1 asks, and the penalty too."""
        parts = self.objective
        return isfinite(parts.loss.largest_slope) and parts.penalty.is_lipschitz

    def resolved(self, problem: Problem) -> Self:
        values = {name: getattr(self, name) for name in _SUGGESTED if self.takes(name)}
        if self.mu0 is not None:
            # Whoever sets μ₀ has chosen the scale, and gets both tests as printed.
            printed = {"mu_test": PRINTED_MU_TEST, "tol": PRINTED_TOL}
            values = {k: printed.get(k) if given is None else given for k, given in values.items()}
        if None in values.values():
            parts = self.objective
            hint = suggest_for(problem, parts.loss, parts.penalty, self.v)
            values = {k: hint[k] if given is None else given for k, given in values.items()}
        return replace(self, x0=self.x0 or "observed", **values)

    def reviewed(self, problem: Problem, last: Iterate, ending: Ending) -> Ending:
        if ending.reason is StopReason.DIVERGED:
            message = "The run diverged. Use less inertia or a larger h, or turn the guard on."
            return replace(ending, warnings=(message,))
        step = last.smoothing
        if not (step and step.triplets and last.residual is not None):
            return ending
        slope = slope_unit(problem, step.objective.loss)
        rho = step.stationarity or 0.0
        end = End(
            problem,
            last.singular_values,
            step.triplets,
            last.residual,
            step.objective.v,
            rho,
            slope,
        )
        is_cut_short = ending.reason is StopReason.MAX_ITER and bool(last.stage)
        warnings = tuple(diagnose(end, "Raise max_iter." if is_cut_short else self.remedy))
        return replace(ending, warnings=warnings, outliers=problem.marked(end.outliers))

    @property
    def remedy(self) -> str:
        """What to try when the run has found the wrong components, if anything."""
        return "Use the accelerated method, and leave λ and v out."

    def start(self, problem: Problem) -> Point:
        if isinstance(self.x0, WarmStart):
            return self.x0.point(problem)
        if self.x0 == "zero":
            return WarmStart(Factored.zero(problem.shape)).point(problem)
        return Point.at(problem, problem.spread(problem.values), starting_spectrum(problem))
