"""How αₖ, βₖ and hₖ are chosen: each by a number, a formula or a function, or by sFISTA."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import sqrt
from typing import Any, NamedTuple

from gimspg.core.settings import Setting
from gimspg.parts.formula import STATE_NAMES, Formula, RuleError, as_number
from gimspg.parts.state import Inertia, State

SHOWN = 60
"""Characters of a formula that a message repeats."""


class Readings(NamedTuple):
    """What a rule may read before the step from X^k. The defaults stand in where no run is."""

    k: int
    j: int
    """Steps since the last restart."""
    mu: float
    mu0: float
    mu_prev: float
    """The μ of the last step, and μ₀ before the first."""
    alpha: float | None = None
    """This step's α, for the rules of β and h."""
    rho: float = 1.0
    """The last step's stationarity residual."""
    change: float = 0.0
    """What the last step added to the smoothed objective."""
    curvature: float = 1.0
    """Along the last step, from 0 to 1, so that h = curvature is Barzilai and Borwein's step."""
    slope: float = 0.0
    """⟨gradient, Δ⟩ as a cosine. It is positive if the last step ended going uphill."""
    alpha_prev: float = 0.0
    h_prev: float = 1.0

    @classmethod
    def of(cls, state: State, mu: float, mu0: float) -> "Readings":
        seen = state.rho, state.change, state.curvature, state.slope
        last = state.inertia
        return cls(state.k, state.j, mu, mu0, state.mu, None, *seen, last.alpha, last.h)


Rule = Callable[[Readings], float]
Extrapolation = Callable[[Readings], Inertia]
"""It is called once for each k, in order."""


@dataclass(frozen=True)
class RuleSetting(Setting):
    """A number, a formula or a function of the `Readings`, whose values must keep to the range."""

    part: str = ""
    is_rule = True

    def checked(self, name: str, value: Any) -> Any:
        if isinstance(value, str) and (number := as_number(value)) is not None:
            value = number
        if isinstance(value, str):
            # What needs no data is tried on the first step now, before any work is done.
            if self._formula(value).uses <= {"k", "j"}:
                self.rule(value)(Readings(0, 0, 1.0, 1.0, 1.0))
            return value.strip()
        if callable(value):
            return value
        try:
            return super().checked(self.part, value)
        except ValueError as error:
            raise RuleError(str(error), self.part) from None

    def parse(self, text: str) -> Any:
        return self.checked(self.part, text)

    def rule(self, given: Any) -> Rule:
        """A checked value as a function, which raises RuleError at the k where it fails."""
        if not isinstance(given, str) and not callable(given):
            return lambda readings: given
        formula = self._formula(given) if isinstance(given, str) else None

        def evaluated(readings: Readings) -> float:
            try:
                value = formula(readings._asdict()) if formula else given(readings)
            except (ValueError, ArithmeticError) as error:
                fault = str(error) if formula else f"raises {error!r}"
                raise self._error(given, f"{fault} at k = {readings.k}") from error
            except TypeError as error:
                error.add_note(f"The function for {self.part} gets the readings: write s.j for j.")
                raise
            if value is None or not self.in_range(value):
                fault = f"gives {value!r} at k = {readings.k}, which is out of range"
                raise self._error(given, f"{fault}: it must be {self.allowed}")
            return float(value)

        return evaluated

    def _formula(self, text: str) -> Formula:
        try:
            return Formula(text, [name for name in STATE_NAMES if name != self.part])
        except ValueError as error:
            raise self._error(text, str(error)) from None

    def _error(self, given: Any, fault: str) -> RuleError:
        if not isinstance(given, str):
            return RuleError(f"The function for {self.part} {fault}.", self.part)
        text = given if len(given) <= SHOWN else given[:SHOWN] + "…"
        return RuleError(f"The formula for {self.part}, {text!r}, {fault}.", self.part)


RISING_ALPHA = "min(0.95, j/(j+2)) * (mu/mu_prev)"
"""Nesterov's inertia from each restart. When μ falls, it shortens as the steps do."""
DAMPING_BETA = "min(1, 0.6*alpha)"
"""Between Polyak's 0, which allows the longest step, and Nesterov's α, which rings least."""
FOLLOWING_H = "min(0.7, max(1.5*curvature, 0.45*h_prev, 1e-6))"
"""A little above the curvature along the last step, and falling only gradually."""

ALPHA = RuleSetting(
    None, "α", "Inertia of the point Y that the step starts from.", low=0, part="alpha"
)
BETA = RuleSetting(
    None, "β", "Inertia of the point Z where the gradient is taken.", low=0, high=1, part="beta"
)
H = RuleSetting(
    None,
    "h",
    "The step size is μ/h: a larger h takes shorter steps.",
    low=0,
    exclusive=True,
    part="h",
)


def by_rules(
    alpha: Any, beta: Any, h: Any, paired: Callable[[float], tuple[float, float]] | None = None
) -> Extrapolation:
    """An `alpha` or `h` that is None is the one that `paired` gives for that step's β."""
    if is_constant(constant := Inertia(alpha, beta, h)):
        return lambda readings: constant
    alpha_of, beta_of, h_of = ALPHA.rule(alpha), BETA.rule(beta), H.rule(h)

    def inertia(readings: Readings) -> Inertia:
        alpha_k = alpha_of(readings)
        beta_k = beta_of(readings._replace(alpha=alpha_k))
        paired_alpha, paired_h = paired(beta_k) if paired else (alpha_k, h)
        alpha_k = paired_alpha if alpha is None else alpha_k
        return Inertia(
            alpha_k, beta_k, paired_h if h is None else h_of(readings._replace(alpha=alpha_k))
        )

    return inertia


def is_constant(rules: Inertia) -> bool:
    return all(isinstance(rule, float) for rule in rules)


def reads_alpha(given: Any) -> bool:
    return isinstance(given, str) and "alpha" in Formula(given, STATE_NAMES).uses


@dataclass
class Sfista:
    """α_k = β_k = (t_k − 1)/t_{k+1}, with t back at 1 every `period` steps after a restart.

    t_{k+1} = (1 + √(1 + 4t_k²·μ_k/μ_{k+1}))/2 needs a μ that is not chosen yet, so the last
    known ratio stands in.
    """

    h: Rule
    period: int
    _t: float = field(default=1.0, init=False)

    def __call__(self, readings: Readings) -> Inertia:
        t = 1.0 if readings.j % self.period == 0 else self._t
        self._t = (1 + sqrt(1 + 4 * t * t * (readings.mu_prev / readings.mu))) / 2
        weight = (t - 1) / self._t
        return Inertia(weight, weight, self.h(readings._replace(alpha=weight)))
