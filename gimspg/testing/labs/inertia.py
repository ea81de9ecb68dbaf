"""Lab 4: a rule for the inertia, one that breaks, the guard's test, and a race."""

from typing import Any

import numpy as np

from gimspg.api import complete
from gimspg.data.scenario import Scenario
from gimspg.parts.extrapolation import ALPHA, State
from gimspg.parts.safeguards import SUFFICIENT_DECREASE
from gimspg.testing.labs.comparing import called, compare, require

SCENARIO = Scenario(m=60, n=60, rank=3, sr=0.4)
RACE = (SCENARIO, Scenario(m=50, n=70, rank=4, seed=1), Scenario(m=80, n=80, rank=2, sr=0.25))


def rising_rule(answer: Any) -> None:
    rule = ALPHA.rule(ALPHA.checked("alpha", answer))
    alphas = np.array([rule(State(100 + j, j, 1.0, 1.0, 1.0)) for j in range(200)])
    from_k = np.array([rule(State(j, j, 1.0, 1.0, 1.0)) for j in range(200)])
    require(np.array_equal(alphas, from_k), "The rule reads k, which no restart resets. Use j.")
    require(alphas[0] == 0, "α must start from 0, at j = 0.")
    require((np.diff(alphas) >= 0).all(), "α must never fall as j grows.")
    require(alphas.max() < 1, "α reaches 1, where the motion never dies down. Keep it under 1.")
    require(alphas[30] >= 0.7, "α is still under 0.7 after 30 steps, which is too timid to pay.")


def reckless_alpha(answer: Any) -> None:
    result = complete(SCENARIO.make().observed, "gimspg", alpha=answer, beta=0.5, h=1)
    require(
        result.stop_reason == "diverged",
        "That run did not diverge. In the holes no gradient brakes the motion, which is "
        "multiplied by α at each step. When does it grow?",
    )


def descends(answer: Any) -> None:
    falls, distance, mu = np.array([1.0, 0.2, 0.1, 0.06, 0.01, -1.0]), 3.0, 0.5
    mistakes = {
        "Any fall passed. It must be at least δ·distance²/μ.": falls > 0,
        "The distance is squared.": falls >= SUFFICIENT_DECREASE * distance / mu,
        "The required fall is divided by μ.": falls >= SUFFICIENT_DECREASE * distance**2,
    }
    found = [called(answer, 10.0, 10.0 - fall, distance, mu) for fall in falls]
    right = falls >= SUFFICIENT_DECREASE * distance**2 / mu
    compare(found, right, mistakes, "True keeps the step: E must have fallen by enough.")


def contender(answer: Any) -> None:
    require(isinstance(answer, dict), "Give a dict of GIMSPG's settings.")
    require(answer.get("guard"), "The guard is off, so nothing is proved. Add guard=True.")
    require("h" in answer, "h is left out, so Remark 2 shortens the step as β grows. Give h.")
    for scenario in RACE:
        observed = scenario.make().observed
        mspg, yours = complete(observed, "mspg"), complete(observed, "gimspg", **answer)
        target, history = 1.001 * mspg.history.column("objective")[-1], yours.history
        cost = history.column("svds")[history.column("objective") <= target].min(initial=np.inf)
        require(
            cost <= 0.75 * mspg.iterations,
            f"On a {scenario.m}×{scenario.n} problem MSPG stops after {mspg.iterations} SVDs, "
            f"and yours {'never gets' if np.isinf(cost) else f'takes {cost:.0f} to get'} that low. "
            "Three quarters will do. Too little inertia gains nothing, and too much gets refused.",
        )


CHECKS = {"4.1": rising_rule, "4.2": reckless_alpha, "4.3": descends, "4.4": contender}
