"""Losses f of the residuals r = X − B on Ω, each with a smoothing f̃(·, μ) as in Definition 2."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.elementwise import pieces
from gimspg.core.errors import InputError

PROBES = np.concatenate([[-1e9, -1e3], np.linspace(-8, 8, 321), [1e3, 1e9]])
"""Residuals, in units of μ, at which a loss is examined."""
UNSMOOTHED = 1e-13
"""A μ of this share of the residuals' size stands for zero, which a user's loss may divide by."""
BISECTIONS = 50


class Loss(ABC):
    """A subclass needs only `value` and `gradient`; the rest is worked out from those."""

    label = "Your own"

    @abstractmethod
    def value(self, r: Floats, mu: float) -> Floats:
        """f̃(r, μ), entry by entry."""

    @abstractmethod
    def gradient(self, r: Floats, mu: float) -> Floats:
        """Its derivative in r, which must be 1/μ-Lipschitz."""

    def smoothed(self, r: Floats, mu: float) -> tuple[float, Floats]:
        """Σ f̃(r, μ), and the gradient."""
        return float(np.sum(self.value(r, mu))), self.gradient(r, mu)

    def total(self, r: Floats) -> float:
        """Σ f(r)."""
        return float(np.sum(self.value(r, _vanishing_mu(r))))

    def prox(self, r: Floats, step: float) -> Floats:
        """argmin f(z) + (z − r)²/(2·step), entry by entry: the root of z + step·f′(z) = r."""
        mu = _vanishing_mu(r)
        other_end = r - step * self.gradient(r, mu)
        low, high = np.minimum(r, other_end), np.maximum(r, other_end)
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            is_past = middle + step * self.gradient(middle, mu) > r
            low, high = np.where(is_past, low, middle), np.where(is_past, middle, high)
        return (low + high) / 2

    def kappa(self, mu: float) -> float:
        """Definition 2(iv)'s κ for one entry: the fastest that f̃ changes with μ, near this μ."""
        r, step = mu * PROBES[2:-2], 1e-5 * mu
        return float(np.abs(self.value(r, mu + step) - self.value(r, mu)).max() / step)

    @property
    def largest_slope(self) -> float:
        """The Lipschitz constant of f for one entry. Assumption 1 asks that it be finite."""
        far, farther = (np.abs(self.gradient(np.array([-r, r]), 1.0)).max() for r in (1e30, 1e60))
        return float(farther) if farther <= 1.001 * far else np.inf

    def typical_slope(self, size: float) -> float:
        """The RMS of f′ over residuals of this size, with as many of each sign as balance."""
        r = np.array([-size, size])
        down, up = np.abs(self.gradient(r, _vanishing_mu(r)))
        return float(np.sqrt(down * up) or max(down, up) or 1.0)

    def longest_step(self, width: float) -> float:
        """1/L for the gradient of f̃(·, width): that width, unless the loss is smooth anyway."""
        r = width * PROBES
        curvature = float((np.diff(self.gradient(r, width)) / np.diff(r)).max())
        return width if curvature <= 0 or np.isclose(curvature * width, 1) else 1 / curvature


def _vanishing_mu(r: Floats) -> float:
    return UNSMOOTHED * (float(np.abs(r).mean()) or 1.0)


@dataclass(frozen=True)
class Pinball(Loss):
    """|r|, times `under` where the estimate lies under the data and `over` where it lies over.

    Its smoothing is Huber's: a parabola of curvature 1/μ joins the two lines.
    """

    under: Any = 1.0
    over: Any = 1.0
    label: str = "ℓ1"

    @classmethod
    def at_quantile(cls, quantile: float) -> "Pinball":
        """Twice the usual quantile loss, so that the median's is ℓ1."""
        return cls(2 * quantile, 2 * (1 - quantile), "Quantile")

    def value(self, r: Floats, mu: float) -> Floats:
        gradient = self.gradient(r, mu)
        return gradient * r - mu / 2 * gradient**2 + self.kappa(mu) * mu

    def gradient(self, r: Floats, mu: float) -> Floats:
        gradient = r / mu
        return gradient.clip(-self.under, self.over, out=gradient)

    def smoothed(self, r: Floats, mu: float) -> tuple[float, Floats]:
        gradient = self.gradient(r, mu)
        envelope = np.vdot(gradient, r) - mu / 2 * np.vdot(gradient, gradient)
        return float(envelope + r.size * self.kappa(mu) * mu), gradient

    def total(self, r: Floats) -> float:
        tilt = (self.over - self.under) / 2
        size = sum(np.abs(r[at]).sum() for at in pieces(r))
        return float((self.under + tilt) * size + (tilt and tilt * r.sum()))

    def prox(self, r: Floats, step: float) -> Floats:
        return r - step * self.gradient(r, step)

    def kappa(self, mu: float) -> float:
        return self.largest_slope**2 / 2

    @property
    def largest_slope(self) -> float:
        return float(max(self.under, self.over))

    def typical_slope(self, size: float) -> float:
        return float(self.under * self.over) ** 0.5

    def longest_step(self, width: float) -> float:
        return width


class Squared(Loss):
    """r²/2. It needs no smoothing, so μ only sets the step, which is stable up to μ/h = 1."""

    label = "Squared (outside the theory)"

    def value(self, r: Floats, mu: float) -> Floats:
        return r**2 / 2

    def gradient(self, r: Floats, mu: float) -> Floats:
        return r.copy()

    def prox(self, r: Floats, step: float) -> Floats:
        return r / (1 + step)


@dataclass(frozen=True, eq=False)
class UsersLoss(Loss):
    """Any object with `value(r, mu)` and `gradient(r, mu)`, kept from changing the run's arrays."""

    given: Any

    def value(self, r: Floats, mu: float) -> Floats:
        return self._called("value", r, mu)

    def gradient(self, r: Floats, mu: float) -> Floats:
        return self._called("gradient", r, mu)

    def _called(self, name: str, r: Floats, mu: float) -> Floats:
        with np.errstate(all="ignore"):
            answer = np.asarray(getattr(self.given, name)(r.copy(), mu), dtype=float)
        if answer.shape != r.shape:
            raise InputError(
                f"The loss's {name}(r, mu) must give one number for each entry of r, but gave "
                f"shape {answer.shape} for {r.shape}. gimspg.testing.check_loss checks a loss."
            )
        return answer


QUANTILE = 0.4
"""The default: the inliers' median, if a fifth of the entries are outliers that lie too high."""
L1 = Pinball()
LOSSES: dict[str, Any] = {
    "l1": L1,
    "quantile": Pinball.at_quantile(QUANTILE),
    "squared": Squared(),
}


def as_loss(given: Any, quantile: float = QUANTILE) -> Loss:
    """From a name in `LOSSES`, or a user's object."""
    if isinstance(given, str):
        given = Pinball.at_quantile(quantile) if given == "quantile" else LOSSES[given]
    return given if isinstance(given, Loss) else UsersLoss(given)
