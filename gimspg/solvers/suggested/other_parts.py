"""The suggestions for ℓ1 and capped ℓ1, carried over to any other loss and penalty.

Only slopes are read, so a user's own part is served like one of ours, whatever its scale.
"""

import numpy as np

from gimspg.core.errors import InputError
from gimspg.core.problem import Problem
from gimspg.parts.losses import Loss
from gimspg.parts.penalties import Penalty
from gimspg.solvers.suggested.suggest import norm_of_signs, suggest

TYPICAL_RESIDUAL = 0.2
"""As a share of the data's RMS: where a loss's slope is compared with ℓ1's."""
NEAR_ZERO, STEEPEST = 0.1, 1.5
"""The slope at zero counts as at most this many times the slope at this share of the cap."""
LONG_TAIL = 0.08
"""A slope that keeps this share of itself at four times the cap falls gradually, like the log's."""
GRADUAL_CAP, GRADUAL_WEIGHT = 0.3, 1.5
"""Such a penalty shrinks the signal too, so it must start to let go sooner, from a higher start."""
MOST_WEIGHT_ON_SIGNAL = 0.45
"""As a share of the norm of the signs. More than ℓ1 can push back with wipes the signal out."""
_TRIED = [2 ** (i / 4) for i in sorted(range(-120, 121), key=abs)]


def slope_unit(problem: Problem, loss: Loss) -> float:
    """The size of the loss's slope on this data: 1 for ℓ1."""
    size = float(np.linalg.norm(problem.values)) / np.sqrt(problem.count)
    return loss.typical_slope(TYPICAL_RESIDUAL * (size or 1.0))


def suggest_for(
    problem: Problem, loss: Loss, penalty: Penalty, v: float | None
) -> dict[str, float]:
    """The settings that come from the data. A `v` that is given is kept, and λ follows it."""
    hint = suggest(problem)
    cap, weight = hint.v, hint.weight

    def share(s: float, v: float) -> float:
        return _slope(penalty, s, v) / (_first_slope(penalty, v, cap) or np.inf)

    def halved_at(s: float) -> float:
        """The v nearest to s with which the slope has just halved at s, if v has any say."""
        for v in (s * factor for factor in _TRIED):
            try:
                here, *beside = (share(s, v * 2**step) <= 0.5 + 1e-9 for step in (0, -0.25, 0.25))
            except ValueError:
                continue  # A user's penalty may be concave for some v only.
            if here and not all(beside):
                return v
        return cap

    fitting = halved_at(cap)
    if share(4 * cap, fitting) > LONG_TAIL:
        fitting = halved_at(GRADUAL_CAP * cap)
        most = min(weight, MOST_WEIGHT_ON_SIGNAL * norm_of_signs(problem))
        weight = min(GRADUAL_WEIGHT * weight, most / share(2 * cap, fitting))
    v = v or fitting
    if not (first_slope := _first_slope(penalty, v, cap)):
        raise InputError(
            "The penalty must be concave and rise from zero, but its slope(s, v) starts at 0. "
            "gimspg.testing.check_penalty says more."
        )
    mu0 = loss.longest_step(hint.mu0)
    return {
        "lam": weight * slope_unit(problem, loss) / first_slope,
        "v": v,
        "mu0": mu0,
        "mu_test": hint.mu_test * (hint.mu0 / mu0) ** 3,
        "tol": hint.tol,
    }


def _slope(penalty: Penalty, s: float, v: float) -> float:
    return float(penalty.slope(np.array([s]), v)[0])


def _first_slope(penalty: Penalty, v: float, cap: float) -> float:
    """The slope at zero, bounded for a penalty such as √s, whose slope there is infinite."""
    at_zero, near_zero = _slope(penalty, 0.0, v), _slope(penalty, NEAR_ZERO * min(cap, v), v)
    return min(at_zero, STEEPEST * near_zero) or at_zero


def lets_go(penalty: Penalty) -> bool:
    """Whether the slope is finite at zero, holds up under v, and all but vanishes far above."""
    first, under, above = penalty.slope(np.array([0.0, 0.3, 10.0]), 1.0)
    return penalty.is_lipschitz and bool(2 * under >= first > 10 * above)
