"""What stands between a proposed step and the next iterate: nothing, the guard, or backtracking."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.parts.step import Inertia, Move, Point

SUFFICIENT_DECREASE = 0.01
"""The guard's δ. MSPG's step lowers E by (h − 1)/2 in these units: just more, at h = 1/0.98."""
BACKTRACKING_SAFE_H = 2.0
"""∇f̃ is 1/μ-Lipschitz, so from this h on the backtracking test cannot fail."""
MOST_TRIES = 30


class Candidate(NamedTuple):
    """A move, measured at the μ that it used."""

    move: Move
    point: Point
    """X⁺: the move's own point, unless a Bregman kernel rescaled it."""
    inertia: Inertia
    distance: float
    """‖X⁺ − X‖_F."""
    loss: float
    """f̃(X⁺, μ)."""
    smoothed_objective: float
    gradient: Floats
    """∇f̃(X⁺, μ), on Ω."""


class Origin(NamedTuple):
    """Where a step starts from."""

    loss: float
    smoothed_objective: float
    at_rest: bool


Attempt = Callable[[Inertia], Candidate]
Safeguard = Callable[[Attempt, Inertia, Origin], tuple[Candidate, bool | None]]
"""Gives the step to take and, for a safeguard that restarts, whether it refused the first."""


def unchecked(attempt: Attempt, inertia: Inertia, origin: Origin) -> tuple[Candidate, None]:
    return attempt(inertia), None


@dataclass(frozen=True)
class Guard:
    """Ours, not the paper's: a step is kept only if it descends, and else MSPG's is taken.

    The merit function is E(X, μ) = f̃(X, μ) + λΦ(X) + κμ. A step must lower it by δ‖X⁺ − X‖²/μ,
    as MSPG's provably does. The idea is from Li and Lin's monotone accelerated proximal gradient.
    """

    safe_h: float

    def __call__(
        self, attempt: Attempt, inertia: Inertia, origin: Origin
    ) -> tuple[Candidate, bool]:
        safe = Inertia(0.0, 0.0, max(inertia.h, self.safe_h))
        # The proposal may be MSPG's own step, which rounding must not get refused.
        if inertia == safe or (origin.at_rest and inertia.h == safe.h):
            return attempt(inertia), False
        # A proposal so wild that it overflows is refused like any other.
        with suppress(ArithmeticError, np.linalg.LinAlgError):
            bold = attempt(inertia)
            needed = SUFFICIENT_DECREASE * bold.distance**2 / bold.move.mu
            if bold.smoothed_objective <= origin.smoothed_objective - needed:
                return bold, False
        return attempt(safe), True


@dataclass(frozen=True)
class Backtracking:
    """Yu and Zhang's: h grows until f̃(X⁺) ≤ f̃(X) + ⟨∇f̃(X), X⁺ − X⟩ + h‖X⁺ − X‖²/(4μ)."""

    growth: float

    def __call__(
        self, attempt: Attempt, inertia: Inertia, origin: Origin
    ) -> tuple[Candidate, None]:
        h, tries = inertia.h, 1
        while True:
            tried = attempt(inertia._replace(h=h))
            move = tried.move
            model = origin.loss + np.vdot(move.gradient, tried.point.residual - move.x.residual)
            if h >= BACKTRACKING_SAFE_H or tried.loss <= model + h * tried.distance**2 / (
                4 * move.mu
            ):
                return tried, None
            tries += 1
            h = h * self.growth if tries < MOST_TRIES else BACKTRACKING_SAFE_H
