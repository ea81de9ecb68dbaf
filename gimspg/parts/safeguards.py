"""What stands between a proposed step and the next iterate: nothing, the guard, or backtracking."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from gimspg.parts.state import Inertia, State

FALLBACKS = ("mspg", "backtrack")
SUFFICIENT_DECREASE = 0.01
"""The guard's δ. MSPG's step lowers E by (h − 1)/2 in these units: just more, at h = 1/0.98."""
FIRST_RETRY = 1.2
"""After a refusal h first grows by only this factor, since inertia is the likelier cause."""
BACKTRACKING_SAFE_H = 2.0
"""∇f̃ is 1/μ-Lipschitz, so from this h on the backtracking test cannot fail."""
MOST_TRIES = 30

Attempt = Callable[[State, Inertia], State]
Safeguard = Callable[[Attempt, State, Inertia], State]


def unchecked(attempt: Attempt, state: State, inertia: Inertia) -> State:
    return attempt(state, inertia)


@dataclass(frozen=True)
class Guard:
    """Ours, not the paper's: a step is kept only if it descends, and else MSPG's is taken.

    The merit function is E(X, μ) = f̃(X, μ) + λΦ(X) + κμ. A step must lower it by δ‖X⁺ − X‖²/μ,
    as MSPG's provably does. The idea is from Li and Lin's monotone accelerated proximal gradient.
    """

    safe_h: float
    backtracks: bool = False
    """Whether to try longer steps from rest before MSPG's, which is short where samples are few."""

    def __call__(self, attempt: Attempt, state: State, inertia: Inertia) -> State:
        refused = False
        # The proposal may be MSPG's own step, which rounding must not get refused.
        while inertia.h < self.safe_h or self._coasts(state, inertia):
            # A proposal so wild that it overflows is refused like any other.
            with suppress(ArithmeticError, np.linalg.LinAlgError):
                if self._descends(state, tried := attempt(state, inertia)):
                    return tried._replace(refused=refused)
            h = self.safe_h
            if self.backtracks:
                h = min(h, inertia.h * (FIRST_RETRY if self._coasts(state, inertia) else 2))
                state = state.at_rest()
            inertia, refused = Inertia(0.0, 0.0, max(inertia.h, h)), True
        safe = attempt(state, inertia)
        return safe._replace(refused=refused, j=0 if refused else safe.j)

    def _coasts(self, state: State, inertia: Inertia) -> bool:
        return state.previous is not state.x and bool(inertia.alpha or inertia.beta)

    def _descends(self, state: State, tried: State) -> bool:
        # The longer steps that few samples allow lower E by less for their length.
        delta = SUFFICIENT_DECREASE * (state.problem.sampling_ratio if self.backtracks else 1.0)
        needed = delta * tried.distance**2 / state.mu
        return tried.smoothed_objective <= state.smoothed_objective - needed


@dataclass(frozen=True)
class Backtracking:
    """Yu and Zhang's: h grows until f̃(X⁺) ≤ f̃(X) + ⟨∇f̃(X), X⁺ − X⟩ + h‖X⁺ − X‖²/(4μ)."""

    growth: float

    def __call__(self, attempt: Attempt, state: State, inertia: Inertia) -> State:
        h, tries = inertia.h, 1
        while True:
            tried = attempt(state, inertia._replace(h=h))
            linear = state.loss + np.vdot(state.gradient, tried.x.residual - state.x.residual)
            model = linear + h * tried.distance**2 / (4 * state.mu)
            if h >= BACKTRACKING_SAFE_H or tried.loss <= model:
                return tried
            tries += 1
            h = h * self.growth if tries < MOST_TRIES else BACKTRACKING_SAFE_H
