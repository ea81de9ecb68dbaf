"""Step 3: when the smoothing μ falls, and how far."""

from collections.abc import Callable
from dataclasses import dataclass
from math import sqrt
from numbers import Real
from typing import Any

from gimspg.core.settings import Setting
from gimspg.parts.extrapolation import Readings
from gimspg.parts.formula import RuleError
from gimspg.parts.objective import Objective
from gimspg.parts.state import State

MU_RULES = ("paper", "residual")
SMALLEST_MU = 1e-30
"""As a share of the data's RMS. Only a residual of exactly zero gets here, and μ must not be 0."""

Schedule = Callable[[State, float], tuple[Objective, float]]
"""The next step's objective and μ, from the state and from how far H fell with μ held."""


@dataclass(frozen=True)
class MuRuleSetting(Setting):
    """The name of a rule, or a user's function."""

    kind: type = str

    def checked(self, name: str, value: Any) -> Any:
        return value if callable(value) else super().checked(name, value)


@dataclass(frozen=True)
class PaperTest:
    """Step 3 of Algorithm 1: hold μ if H fell by aμ², else drop it to μ₀/(k + 1)^σ."""

    mu0: float
    sigma: float
    a: float
    shift: int = 0

    def __call__(self, state: State, fall: float) -> tuple[Objective, float]:
        if fall >= self.a * state.mu**2:
            return state.objective, state.mu
        # The state is that of X^{k+1}, so its count is already k + 1.
        return state.objective, float(self.mu0 / (state.k + self.shift) ** self.sigma)


@dataclass(frozen=True)
class ResidualTest:
    """Lower μ by a fixed factor when, and only when, its own problem is nearly solved."""

    mu0: float
    gamma: float
    cap: float
    factor: float
    floor: float
    """The μ that is fine enough."""

    def __call__(self, state: State, fall: float) -> tuple[Objective, float]:
        if state.rho > min(self.gamma * sqrt(state.mu / self.mu0), self.cap):
            return state.objective, state.mu
        return state.objective, min(state.mu, max(self.factor * state.mu, self.floor))


@dataclass(frozen=True)
class UsersMuRule:
    """A function of the readings that gives the next μ, which may not rise."""

    mu0: float
    function: Callable[[Readings], Any]

    def __call__(self, state: State, fall: float) -> tuple[Objective, float]:
        mu: Any = self.function(Readings.of(state, state.mu, self.mu0))
        if not (isinstance(mu, Real) and 0 < float(mu) <= state.mu):
            raise RuleError(
                f"The function for mu_rule gives {mu!r} at k = {state.k}, which is out of range: "
                f"it must be above 0 and at most the present μ, {state.mu:g}.",
                "mu_rule",
            )
        return state.objective, float(mu)
