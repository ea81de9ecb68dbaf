"""Lab 3: the merit function, the test for μ, and Algorithm 1 against the library's iterates."""

from itertools import islice
from typing import Any

import numpy as np

from gimspg.api import iterate
from gimspg.core.arrays import Floats
from gimspg.data.scenario import Scenario
from gimspg.parts.losses import L1
from gimspg.testing.labs.comparing import called, compare, require

SCENARIO = Scenario(m=20, n=16, rank=2, sr=0.8)
SETTINGS = {"lam": 40.0, "v": 8.0, "mu0": 1.5, "sigma": 0.9, "alpha": 0.2, "beta": 0.5, "h": 1.6}
STEPS = 40


def merit(answer: Any) -> None:
    (x, b), lam, v, mu = SCENARIO.make(), 3.0, 15.0, 0.3
    residuals, s = (x - b)[~np.isnan(b)], np.linalg.svd(x, compute_uv=False)
    loss, penalty = L1.value(residuals, mu).sum(), lam * np.minimum(s / v, 1).sum()
    right = loss + penalty + residuals.size / 2 * mu
    mistakes = {
        "The term κμ is missing.": loss + penalty,
        "κ counts the observed entries, not all of them.": loss + penalty + b.size / 2 * mu,
        "The penalty is not capped at 1.": right - penalty + lam * s.sum() / v,
        "The loss is the smoothed one, not ℓ1 itself.": right - loss + np.abs(residuals).sum(),
    }
    compare(called(answer, x, b, lam, v, mu), right, mistakes, "Check each of the three terms.")


def next_mu(answer: Any) -> None:
    k, mu, mu0, sigma = 4, 0.5, 2.0, 0.9
    falls = np.array([1.0, 0.3, 0.1, -1.0])

    def after(is_held: Any, lowered: float = mu0 / (k + 1) ** sigma) -> Floats:
        return np.where(is_held, mu, lowered)

    is_held = falls >= mu**2
    mistakes = {
        "The test is reversed: μ is held while H falls by enough.": after(~is_held),
        "H must fall by μ², not by μ.": after(falls >= mu),
        "Any fall of H held μ. It must be at least μ².": after(falls > 0),
        "The schedule starts from μ₀, not from the last μ.": after(is_held, mu / (k + 1) ** sigma),
        "k counts from 0, so the schedule has k + 1.": after(is_held, mu0 / k**sigma),
    }
    found = [called(answer, fall, k, mu, mu0, sigma) for fall in falls]
    compare(found, after(is_held), mistakes, "μ either stays, or drops to μ₀/(k + 1)^σ.")


def _library(observed: Floats, **changes: Any) -> Floats:
    settings: dict[str, Any] = SETTINGS | {"tol": 0} | changes
    run = iterate(observed, "gimspg", **settings)
    return np.array([matrix for matrix, _ in islice(run, STEPS)])


def algorithm_1(answer: Any) -> None:
    observed, alpha, beta = SCENARIO.make().observed, SETTINGS["alpha"], SETTINGS["beta"]
    estimates = answer(observed.copy(), **SETTINGS)
    require(hasattr(estimates, "__next__"), "Yield each iterate, instead of returning the last.")
    found, right = np.array([np.array(x) for x in islice(estimates, STEPS)]), _library(observed)
    require(len(found) == STEPS, "Your loop ends by itself. Leave the stop to whoever runs it.")
    mistakes = {
        "α and β are swapped: Y takes α, and Z takes β.": (
            _library(observed, alpha=beta, beta=alpha)
        ),
        "The gradient was taken at Y. It belongs at Z.": _library(observed, beta=alpha),
        "There is no inertia: the previous iterate is overwritten too soon.": (
            _library(observed, alpha=0, beta=0)
        ),
    }
    is_same = [np.allclose(a, b) for a, b in zip(found, right, strict=True)]
    first = int(np.argmin(is_same))
    suspects = ("X⁰ is B with zeros in its holes.", "Check the step.", "Check Y and Z.")
    suspect = suspects[first] if first < len(suspects) else "Check H, and when μ is lowered."
    compare(found, right, mistakes, f"The first to differ is iterate {first}. {suspect}")


CHECKS = {"3.1": merit, "3.2": next_mu, "3.3": algorithm_1}
