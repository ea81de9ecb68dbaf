"""When the smoothing μ falls, and how far."""

from collections.abc import Callable
from dataclasses import dataclass
from math import sqrt

MU_RULES = ("paper", "residual")
SMALLEST_MU = 1e-30
"""Of the data's RMS. Only a residual of exactly zero gets here, and μ must stay positive."""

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
    floor: float
    """The μ that is fine enough."""

    def __call__(self, k: int, mu: float, change_of_H: float, rho: float) -> float:
        if rho > self.gamma * sqrt(mu / self.mu0):
            return mu
        return min(mu, max(self.factor * mu, self.floor))
