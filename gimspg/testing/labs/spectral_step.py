"""Lab 2: thresholding singular values, the capped-ℓ1 step, and another penalty."""

from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.testing.labs.comparing import called, compare
from gimspg.testing.penalties import check_penalty

OF_W, OF_X = np.array([5.0, 3.0, 1.5, 0.2]), np.array([4.0, 1.9, 1.0, 0.5])
"""Singular values. The second is over v in W and under it in X, which shows where d was read."""
LAM, V, MU, H = 3.1, 2.0, 0.57, 1.3
"""No product of these equals another, so that no mistake is taken for another."""
T = 1.2


def _with_values(s: Floats, seed: int = 0) -> Floats:
    u, _, vt = np.linalg.svd(np.random.default_rng(seed).normal(size=(6, 4)), full_matrices=False)
    return np.asarray(u * s @ vt)


def _shrunk(by: Any) -> Floats:
    return _with_values(np.maximum(OF_W - by, 0))


def soft_threshold(answer: Any) -> None:
    w = _with_values(OF_W)
    mistakes = {
        "A singular value went below zero. Stop it at 0.": _with_values(OF_W - T),
        "That is a hard threshold. The values that stay must lose t too.": _shrunk(
            OF_W * (OF_W < T)
        ),
        "The sign is wrong: each value must lose t, not gain it.": _shrunk(-T),
        "Threshold the singular values, not the entries.": w - w.clip(-T, T),
    }
    hint = "Only the singular values change. Mind that NumPy's svd returns Vᵀ, not V."
    compare(called(answer, w, T), _shrunk(T), mistakes, hint)


def kept(answer: Any) -> None:
    s = np.array([4.0, V, 1.0, 0.0])
    mistakes = {
        "A value equal to v is kept too.": s > V,
        "That marks the values that shrink. Mark those that are kept.": s < V,
    }
    compare(called(answer, s, V), s >= V, mistakes, "Give True or False for each value.")


def capped_step(answer: Any) -> None:
    threshold, shrinks = LAM / V * MU / H, OF_X < V
    mistakes = {
        "d was read from W. It comes from the singular values of X, the last iterate.": (
            _shrunk(threshold * (OF_W < V))
        ),
        "The threshold lacks the step size μ/h.": _shrunk(LAM / V * shrinks),
        "The threshold lacks 1/v, the penalty's slope.": _shrunk(threshold * V * shrinks),
        "The sign is wrong: the values grew by the threshold.": _shrunk(-threshold * shrinks),
        "The kept values shrank, and the others did not.": _shrunk(threshold * ~shrinks),
        "Every value shrank, as under the nuclear norm. Leave the kept ones.": _shrunk(threshold),
    }
    found = called(answer, _with_values(OF_W), _with_values(OF_X, seed=1), LAM, V, MU, H)
    compare(found, _shrunk(threshold * shrinks), mistakes, "Values not kept lose λμ/(hv).")


def geman(answer: Any) -> None:
    penalty = answer() if isinstance(answer, type) else answer
    hint = "The value is s/(s + v)."
    compare(called(penalty.value, OF_X, V), OF_X / (OF_X + V), {}, hint)
    mistakes = {"The slope lacks the factor v of the quotient rule.": 1 / (OF_X + V) ** 2}
    hint = "Differentiate s/(s + v) in s."
    compare(called(penalty.slope, OF_X, V), V / (OF_X + V) ** 2, mistakes, hint)
    check_penalty(penalty)


CHECKS = {"2.1": soft_threshold, "2.2": kept, "2.3": capped_step, "2.4": geman}
