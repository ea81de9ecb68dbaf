"""Penalties Φ(X) = Σ φ(σᵢ(X)), with φ concave, nondecreasing and zero at zero.

Ours share one scale: the slope starts at 1/v and, but for the nuclear norm, has halved at v.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.errors import InputError

SCAD_RATIO = 3.7
"""Where SCAD's slope ends, over where it starts to fall: Fan and Li's usual choice."""


class Penalty(ABC):
    label = "Your own"

    @abstractmethod
    def value(self, s: Floats, v: float) -> Floats:
        """φ(s), entry by entry."""

    @abstractmethod
    def slope(self, s: Floats, v: float) -> Floats:
        """φ′(s), from the right at a kink."""

    @property
    def is_lipschitz(self) -> bool:
        """Whether the slope is bounded near zero, as the proof asks. That of √s is not."""
        near, nearer, at_zero = self.slope(np.array([1e-8, 1e-12, 0.0]), 1.0)
        return bool(max(nearer, at_zero) <= 1.01 * near < np.inf)


class CappedL1(Penalty):
    """The paper's. Its slope is the vector d: 1/v where d = 1, and 0 where d = 2."""

    label = "Capped ℓ1"

    def value(self, s: Floats, v: float) -> Floats:
        return np.minimum(s / v, 1.0)

    def slope(self, s: Floats, v: float) -> Floats:
        return (s < v) / v


class Nuclear(Penalty):
    label = "Nuclear norm"

    def value(self, s: Floats, v: float) -> Floats:
        return s / v

    def slope(self, s: Floats, v: float) -> Floats:
        return np.full(np.shape(s), 1 / v)


class Log(Penalty):
    label = "Log"

    def value(self, s: Floats, v: float) -> Floats:
        return np.log1p(s / v)

    def slope(self, s: Floats, v: float) -> Floats:
        return 1 / (v + s)


@dataclass(frozen=True)
class Tapered(Penalty):
    """The slope falls in a line, from 1/v at (1 − taper)·v to 0 at (1 + taper)·v, where φ is 1."""

    taper: float
    label: str = ""

    def value(self, s: Floats, v: float) -> Floats:
        t = np.minimum(s / v, 1 + self.taper)
        return t - np.maximum(t - 1 + self.taper, 0) ** 2 / (4 * self.taper)

    def slope(self, s: Floats, v: float) -> Floats:
        return np.clip((1 + self.taper - s / v) / (2 * self.taper), 0, 1) / v


@dataclass(frozen=True, eq=False)
class UsersPenalty(Penalty):
    """Any object with `value(s, v)` and `slope(s, v)`, kept from changing the run's arrays."""

    given: Any

    def value(self, s: Floats, v: float) -> Floats:
        return self._called("value", s, v)

    def slope(self, s: Floats, v: float) -> Floats:
        slopes = self._called("slope", s, v)
        # With any other slopes the step would not be the proximal map, and nothing would show it.
        in_order = slopes[np.argsort(s)]
        if not (np.all(slopes >= 0) and np.all(in_order[1:] <= in_order[:-1] * (1 + 1e-9))):
            raise InputError(
                "The penalty must be concave and nondecreasing, but its slope(s, v) is negative, "
                "not a number, or rises with s. gimspg.testing.check_penalty says where."
            )
        return slopes

    def _called(self, name: str, s: Floats, v: float) -> Floats:
        with np.errstate(all="ignore"):
            answer = np.asarray(getattr(self.given, name)(s.copy(), v), dtype=float)
        if name == "slope" and answer.ndim == 0:
            return np.full(s.shape, answer)
        if answer.shape != s.shape:
            raise InputError(
                f"The penalty's {name}(s, v) must give one number for each entry of s, but gave "
                f"shape {answer.shape} for {s.shape}. gimspg.testing.check_penalty checks one."
            )
        return answer


CAPPED_L1 = CappedL1()
PENALTIES: dict[str, Any] = {
    "capped-l1": CAPPED_L1,
    "nuclear": Nuclear(),
    "log": Log(),
    "mcp": Tapered(1.0, "MCP"),
    "scad": Tapered((SCAD_RATIO - 1) / (SCAD_RATIO + 1), "SCAD"),
}


def as_penalty(given: Any) -> Penalty:
    """From a name in `PENALTIES`, or a user's object."""
    given = PENALTIES[given] if isinstance(given, str) else given
    return given if isinstance(given, Penalty) else UsersPenalty(given)
