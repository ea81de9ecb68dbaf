"""Lab 3: the merit function, the test for μ, and Algorithm 1 against the library's iterates."""

from itertools import islice
from typing import Any

import numpy as np

from gimspg.api import iterate
from gimspg.core.arrays import Floats
from gimspg.data.scenario import Scenario
from gimspg.parts.losses import L1
from gimspg.testing.labs.comparing import FALLS, called, compare, compare_decisions, require

SCENARIO = Scenario(m=20, n=16, rank=2, sr=0.8)
SETTINGS = {"lam": 12.0, "v": 8.0, "mu0": 1.5, "sigma": 0.9, "alpha": 0.45, "beta": 0.7, "h": 1.6}
"""A singular value crosses v, and the motion's energy decides when μ falls, so both are tried."""
STEPS = 40
STILL = 1e-14
"""A σ at which μ stays at μ₀. The library does not take 0 itself."""
HELD_MUS = (1.5, 0.7, 0.4, 0.2)
"""A fault in a step may show at one μ and not at another."""


def merit(answer: Any) -> None:
    (x, b), lam, v, mu = SCENARIO.make(), 3.0, 15.0, 0.3
    residuals, s = (x - b)[~np.isnan(b)], np.linalg.svd(x, compute_uv=False)
    loss, penalty = L1.value(residuals, mu).sum(), lam * np.minimum(s / v, 1).sum()
    right = loss + penalty + residuals.size / 2 * mu
    mistakes = {
        "The term κμ is missing.": loss + penalty,
        "κ counts the observed entries, not all of them.": loss + penalty + b.size / 2 * mu,
        "The sign of κμ is wrong.": loss + penalty - residuals.size / 2 * mu,
        "The penalty is not capped at 1.": right - penalty + lam * s.sum() / v,
        "The loss is the smoothed one, not ℓ1 itself.": right - loss + np.abs(residuals).sum(),
    }
    compare(called(answer, x, b, lam, v, mu), right, mistakes, "Check each of the three terms.")


def next_mu(answer: Any) -> None:
    k, mu, mu0, sigma = 4, 0.37, 1.3, 0.9
    found = np.array([called(answer, fall, k, mu, mu0, sigma) for fall in FALLS])
    require(found.shape == FALLS.shape, "Return one number, the next μ.")
    is_held, should_hold = found == mu, mu**2 <= FALLS
    mistakes = {
        "The test is reversed: μ is held while H falls by enough.": ~should_hold,
        "The sign is wrong: `fall` is positive when H went down.": -(mu**2) >= FALLS,
        "The sign is wrong: H may rise by μ², where it must fall by it.": -(mu**2) <= FALLS,
        "H must fall by μ², not by μ.": mu <= FALLS,
        "Any fall of H held μ. It must be at least μ².": FALLS > 0,
    }
    cases = [f"H falls by {fall:.3g} and μ is {mu}" for fall in FALLS]
    compare_decisions(is_held, should_hold, mistakes, cases, ("changed", "held"))
    schedules = {
        "The schedule starts from μ₀, not from the last μ.": mu / (k + 1) ** sigma,
        "k counts from 0, so the schedule has k + 1.": mu0 / k**sigma,
    }
    compare(found[-1], mu0 / (k + 1) ** sigma, schedules, "μ drops to μ₀/(k + 1)^σ.")


def _library(observed: Floats, **changes: Any) -> Floats:
    settings: dict[str, Any] = SETTINGS | {"tol": 0} | changes
    run = iterate(observed, "gimspg", **settings)
    return np.array([matrix for matrix, _ in islice(run, STEPS)])


def _yours(answer: Any, observed: Floats, **changes: Any) -> Floats:
    estimates = answer(observed.copy(), **SETTINGS | changes)
    require(hasattr(estimates, "__next__"), "Yield each iterate, instead of returning the last.")
    found = np.array([np.array(x) for x in islice(estimates, STEPS)])
    require(len(found) == STEPS, "Your loop ends by itself. Leave the stop to whoever runs it.")
    return found


def algorithm_1(answer: Any) -> None:
    require(callable(answer), "Give the function itself, without calling it.")
    observed, alpha, beta = SCENARIO.make().observed, SETTINGS["alpha"], SETTINGS["beta"]
    found, right = _yours(answer, observed), _library(observed)
    mistakes = {
        "α and β are swapped: Y takes α, and Z takes β.": (
            _library(observed, alpha=beta, beta=alpha)
        ),
        "The gradient was taken at Y. It belongs at Z.": _library(observed, beta=alpha),
        "There is no inertia: the previous iterate is overwritten too soon.": (
            _library(observed, alpha=0, beta=0)
        ),
    }
    first = int(np.argmin([np.allclose(a, b) for a, b in zip(found, right, strict=True)]))
    suspect = _suspect(answer, observed) if first else "X⁰ is B with zeros in its holes."
    compare(found, right, mistakes, f"The first to differ is iterate {first}. {suspect}")


def _suspect(answer: Any, observed: Floats) -> str:
    """Switches parts of the algorithm off, since a fault may show only long after its cause."""

    def agrees(**changes: Any) -> bool:
        runs = (changes | {"mu0": mu0, "sigma": STILL} for mu0 in HELD_MUS)
        pairs = ((_yours(answer, observed, **run), _library(observed, **run)) for run in runs)
        return all(np.allclose(*pair) for pair in pairs)

    if agrees():
        return "It is right while σ is 0 and μ cannot fall. Check H, and when μ is lowered."
    if agrees(alpha=0.0, beta=0.0):
        return "It is right without inertia. Check Y and Z."
    return "It is wrong even without inertia, and with σ at 0. Check the two steps."


CHECKS = {"3.1": merit, "3.2": next_mu, "3.3": algorithm_1}
