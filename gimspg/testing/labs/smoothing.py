"""Lab 1: the smoothed ℓ1 loss, its gradient, and a step along it."""

from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.data.scenario import Scenario
from gimspg.parts.losses import L1
from gimspg.testing.labs.comparing import called, compare

R, MU, H = np.linspace(-2, 2, 17), 0.6, 1.7
IS_INSIDE = np.abs(R) <= MU


def smoothed_abs(answer: Any) -> None:
    mistakes = {
        "The parabola lacks its + μ/2, so it does not meet |r| at ±μ.": (
            L1.value(R, MU) - MU / 2 * IS_INSIDE
        ),
        "That is Huber's form, which lies μ/2 too low. Ours equals |r| beyond ±μ.": (
            L1.value(R, MU) - MU / 2
        ),
        "The test is on |r|, not on r: large negative residuals got the parabola.": (
            np.where(R > MU, R, R**2 / (2 * MU) + MU / 2)
        ),
    }
    hint = "The two pieces must agree in value and in slope at r = μ."
    compare(called(answer, R, MU), L1.value(R, MU), mistakes, hint)


def slope(answer: Any) -> None:
    mistakes = {
        "That is the slope of |r| itself. Between −μ and μ it is the parabola's.": np.sign(R),
        "The parabola's slope is r/μ, not r.": np.where(IS_INSIDE, R, np.sign(R)),
        "Divide by μ before you clip.": R.clip(-1, 1),
        "The slope must stop at ±1, or an outlier pulls without limit.": R / MU,
    }
    compare(called(answer, R, MU), L1.gradient(R, MU), mistakes, "Differentiate each piece.")


def _example() -> tuple[Floats, Floats, Floats]:
    """X, B and the gradient there."""
    truth, observed = Scenario(m=6, n=5, rank=2).make()
    return truth / 2, observed, np.nan_to_num(L1.gradient(truth / 2 - observed, MU))


def gradient(answer: Any) -> None:
    x, b, right = _example()
    mistakes = {
        "The sign is reversed: the residual is X − B.": -right,
        "There is a stray factor μ. The slope has divided by it already.": MU * right,
        "There is a stray division by μ. The slope has done that already.": right / MU,
        "The holes were taken for observed zeros. There the gradient is 0.": (
            L1.gradient(x - np.nan_to_num(b), MU)
        ),
    }
    compare(called(answer, x, b, MU), right, mistakes, "Apply the slope to X − B, on Ω alone.")


def gradient_step(answer: Any) -> None:
    x, b, g = _example()
    mistakes = {
        "The step size μ/h is missing.": x - g,
        "The step size is μ/h, not 1/h: the gradient's slope is 1/μ.": x - g / H,
        "The step size is μ/h, not h/μ.": x - H / MU * g,
        "The step size is μ/h, not μh.": x - MU * H * g,
        "The step goes uphill. Subtract the gradient.": x + MU / H * g,
    }
    compare(called(answer, x, b, MU, H), x - MU / H * g, mistakes, "The step size is μ/h.")


CHECKS = {"1.1": smoothed_abs, "1.2": slope, "1.3": gradient, "1.4": gradient_step}
