"""Lab 4: a rule for the inertia, one that breaks, the guard's test, and a race."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise, product
from numbers import Real
from types import SimpleNamespace
from typing import Any

import numpy as np

from gimspg.api import complete, iterate
from gimspg.core.result import Record
from gimspg.data.scenario import Scenario
from gimspg.parts.formula import STATE_NAMES, Formula
from gimspg.testing.labs.comparing import FALLS, called, compare_decisions, require

RISING_STEPS, CHECKED_STEPS = 30, 1000
ROUNDING = 1e-9
"""A rule that has come this close to its limit may reach it by rounding, as 1 − 0.5**j does."""
DELTA = 0.01
"""The guard's constant, as the lab states it."""
OTHERS = ((50, 70, 4, 0.6), (80, 80, 2, 0.4))
"""The rows, columns, rank and sampling ratio of the race's further problems."""
MOST_SHARE = 0.75
"""Of a rival's SVDs."""
LEVEL, MOST_STEPS = 0.02, 400
"""A race is to this RMSE, which is twice the noise, as the lab states it."""


def _as_rule(name: str, answer: Any) -> Callable[[int, int], float]:
    """A number, a formula or a function, as a function of k and j."""

    def rule(k: int, j: int) -> float:
        state = dict.fromkeys(STATE_NAMES, 0.5) | {"k": k, "j": j}
        try:
            if callable(answer):
                return float(answer(SimpleNamespace(**state)))
            return Formula(str(answer), STATE_NAMES)(state)
        except (TypeError, AttributeError) as error:
            raise AssertionError(
                f"A function for {name} takes one argument, the state, and returns a number. It "
                f"reads j as state.j. Yours raised {error!r}."
            ) from None
        except (ValueError, ArithmeticError) as error:
            fault = f"raises {error!r}" if callable(answer) else str(error)
            raise AssertionError(f"At j = {j} the rule for {name} {fault}.") from None

    return rule


def rising_rule(answer: Any) -> None:
    rule = _as_rule("α", answer)
    alphas = [rule(j, j) for j in range(RISING_STEPS + 1)]
    restarted = [rule(100 + j, j) for j in range(RISING_STEPS + 1)]
    require(alphas == restarted, "The rule reads k, which no restart resets. Use j.")
    require(alphas[0] == 0, f"α must start from 0, and at j = 0 it is {alphas[0]:g}.")
    for j in range(RISING_STEPS + 1, CHECKED_STEPS):
        try:
            alphas.append(rule(j, j))
        except AssertionError as fault:
            # In 1 − exp(−j) nothing overflows, but in the equal 1 − 1/exp(j) something does.
            require("overflow" in str(fault).lower(), str(fault))
            break
    has_settled = False
    for j, (last, alpha) in enumerate(pairwise(alphas), start=1):
        require(alpha > last - ROUNDING, f"α falls at j = {j}. It must never fall.")
        is_allowed = alpha < 1 or (alpha == 1 and last > 1 - ROUNDING)
        require(is_allowed, f"α is {alpha:g} at j = {j}, where the motion never dies down.")
        require(
            alpha > last or has_settled or j > RISING_STEPS,
            f"α stays at {alpha:g} from j = {j - 1} to {j}. It must rise with each of the first "
            f"{RISING_STEPS} steps.",
        )
        has_settled |= 0 < alpha - last < ROUNDING
    timid = f"α is still under 0.7 after {RISING_STEPS} steps, which is too timid to pay."
    require(alphas[RISING_STEPS] >= 0.7, timid)


def reckless_alpha(answer: Any, problem: Scenario) -> None:
    require(isinstance(answer, Real), "Give a number.")
    observed = problem.make().observed

    def diverges(alpha: float) -> bool:
        return complete(observed, "gimspg", alpha=alpha, beta=0.5, h=1).stop_reason == "diverged"

    reasoning = (
        "In the holes no gradient brakes the motion, which is multiplied by α at each step. From "
        "which α does it grow?"
    )
    slow = "The motion grows too slowly to blow up within the limit. Go a little higher."
    require(diverges(answer), f"That run did not diverge. {slow if answer >= 1 else reasoning}")
    far = f"That is far past the edge: the run diverges at α = {2 / 3 * answer:.3g} too."
    require(not diverges(2 / 3 * answer), f"{far} {reasoning}")


def descends(answer: Any) -> None:
    cases = [(fall, *state) for state, fall in product(((3.1, 0.37), (0.6, 1.9)), FALLS)]
    falls, distance, mu = np.array(cases).T
    needed = DELTA * distance**2 / mu
    mistakes = {
        "Any fall passed. It must be at least δ·distance²/μ.": falls > 0,
        "The sign is wrong: E may rise by that amount, where it must fall by it.": falls >= -needed,
        "The test is reversed. True keeps the step.": falls < needed,
        "E_before and E_after are swapped.": -falls >= needed,
        "The distance is squared.": falls >= needed / distance,
        "The required fall lacks its division by μ.": falls >= needed * mu,
        "The required fall is divided by μ, not multiplied.": falls >= needed * mu**2,
        "The required fall is divided by μ, not by μ².": falls >= needed / mu,
        "The required fall lacks δ = 0.01.": falls >= needed / DELTA,
    }
    found = [called(answer, 1000.0, 1000.0 - fall, *state) for fall, *state in cases]
    told = ["E falls by {:.3g}, over a distance of {:g} with μ = {:g}".format(*c) for c in cases]
    compare_decisions(found, falls >= needed, mistakes, told, ("refused", "kept"))


def contender(answer: Any, problem: Scenario) -> None:
    require(isinstance(answer, dict), "Give a dict of GIMSPG's settings.")
    for name in ("alpha", "beta", "h"):
        if callable(answer.get(name)):
            _as_rule(name, answer[name])(0, 0)
    is_preset = answer.get("schedule") == "guarded"
    require(
        answer.get("guard") or is_preset,
        "The guard is off, so nothing is proved. Add guard=True.",
    )
    others = (replace(problem, m=m, n=n, rank=rank, sr=sr) for m, n, rank, sr in OTHERS)
    over_mspg, over_plain = zip(*(_shares(answer, p) for p in (problem, *others)), strict=True)
    advice = "Too little inertia gains nothing, and too much gets refused."
    if "h" not in answer and answer.get("schedule", "constant") == "constant":
        advice = "h is left out, so Remark 2 shortens the step as β grows. Give h."
    share = _typical(over_mspg)
    took = f"take {share:.2f} of MSPG's SVDs" if share < np.inf else f"do not all reach {LEVEL}"
    require(share <= MOST_SHARE, f"Your runs {took}, and three quarters will do. {advice}")
    require(
        (share := _typical(over_plain)) <= MOST_SHARE,
        f"That beats MSPG, but not through inertia: it takes {share:.2f} of the SVDs that the same "
        "settings take with α = β = 0. Three quarters will do.",
    )


def _shares(settings: dict[str, Any], problem: Scenario) -> tuple[float, float]:
    """The SVDs to equal error, over MSPG's and over those of these settings without inertia.

    They are NaN on the rare problem that traps MSPG too, which is no fault of the settings.
    """
    truth, observed = problem.make()

    def race(method: str, **settings: Any) -> tuple[list[Record], bool]:
        # A run that stopped on a short step could lose a race that it was winning.
        settings |= {"tol": 0, "max_iter": MOST_STEPS}
        records = []
        for estimate, record in iterate(observed, method, **settings):
            records.append(record)
            if np.sqrt(np.mean((estimate - truth) ** 2)) <= LEVEL:
                return records, True
        return records, False

    yours, has_arrived = race("gimspg", **settings)
    svds = yours[-1].svds if has_arrived else np.inf
    longest_step = {"h": min(record.h for record in yours if record.h)}
    no_inertia = {"alpha": 0, "beta": 0, "schedule": "constant", "guard": True} | longest_step
    # A rival that never arrives is charged only what it has spent.
    (mspg, is_solved), (plain, _) = race("mspg"), race("gimspg", **settings | no_inertia)
    if not (has_arrived or is_solved):
        return np.nan, np.nan
    return svds / mspg[-1].svds, svds / plain[-1].svds


def _typical(shares: tuple[float, ...]) -> float:
    return float(np.exp(np.nanmean(np.log(shares))))
