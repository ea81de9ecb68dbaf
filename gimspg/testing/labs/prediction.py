"""Lab 4's last part: the rate of one mode, and the best inertia that it predicts."""

from itertools import product
from numbers import Real
from typing import Any

import numpy as np

from gimspg.api import complete
from gimspg.data.scenario import Scenario
from gimspg.testing.labs.comparing import called, compare, require
from gimspg.theory import local_model, roots

MU = 0.1
"""As the lab states it."""
TOLERANCE = 0.02


def mode_rate(answer: Any) -> None:
    cases = list(product((0.03, 0.47, 1.9), (0.0, 0.33, 0.87)))
    q, alpha = np.array(cases).T
    larger, smaller = roots(q, alpha, alpha, 1)
    mistakes = {
        "That is the smaller root. The larger one is the last to die down.": abs(smaller),
        "The roots may be complex or negative. Take the modulus, not the real part.": (
            np.maximum(larger.real, smaller.real)
        ),
        "Those are the roots for β = 0. Here the gradient is taken at the moved point too.": (
            abs(roots(q, alpha, 0, 1)[0])
        ),
        "The last term of the polynomial has the wrong sign.": [
            max(abs(np.roots([1, -(1 + a) * (1 - c), -a * (1 - c)]))) for c, a in cases
        ],
    }
    found = [called(answer, *case) for case in cases]
    require(np.shape(found) == q.shape, "Return one number: the larger of the two moduli.")
    require(not np.isnan(found).any(), "The roots may be complex, which np.roots allows for.")
    require(np.isreal(found).all(), "That is a root itself. Return its modulus.")
    hint = "Put e = zᵏ into the recursion, and solve for z."
    compare(np.real(found), abs(larger), mistakes, hint)


def best_alpha(answer: Any, problem: Scenario) -> None:
    require(isinstance(answer, Real) and 0 <= float(answer) < 1, "Give a number from 0 to under 1.")
    observed = problem.make().observed
    model = local_model(observed, complete(observed, "accelerated"), mu=MU)
    best = model.best(h=1).alpha
    if answer < best:
        fault = "the flattest mode still creeps, so more inertia would pay"
    else:
        fault = "the flattest mode rings, and less inertia would damp it sooner"
    require(abs(answer - best) <= TOLERANCE, f"At α = {answer:.3g} on your problem {fault}.")
