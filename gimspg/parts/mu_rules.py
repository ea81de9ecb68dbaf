"""When the smoothing μ falls, and how far."""

from collections.abc import Callable
from dataclasses import dataclass
from math import sqrt

MU_RULES = ("paper", "residual")
SMALLEST_MU = 1e-30
"""As a share of μ₀. Only a residual of exactly zero gets here, and it must not drive μ to zero."""

MuRule = Callable[[int, float, float, float], float]
"""μ_{k+1}, from k, μ_k, the change of H with μ held, and the stationarity residual ρ."""


@dataclass(frozen=True)
class PaperTest:
    """Step 3 of Algorithm 1: hold μ if H fell by aμ², else drop it to μ₀/(k + 1)^σ."""

    mu0: float
    sigma: float
    a: float
    shift: int = 0

    def __call__(self, k: int, mu: float, change_of_H: float, rho: float) -> float:
        if change_of_H <= -self.a * mu**2:
            return mu
        return float(self.mu0 / (k + 1 + self.shift) ** self.sigma)


@dataclass(frozen=True)
class ResidualTest:
    """Lower μ by a fixed factor when, and only when, its own problem is nearly solved."""

    mu0: float
    gamma: float
    factor: float

    def is_met(self, mu: float, rho: float) -> bool:
        return rho <= self.gamma * sqrt(mu / self.mu0)

    def __call__(self, k: int, mu: float, change_of_H: float, rho: float) -> float:
        return max(self.factor * mu, SMALLEST_MU * self.mu0) if self.is_met(mu, rho) else mu
