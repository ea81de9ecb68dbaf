"""The theorem's badge goes only to rules that are known to be bounded."""

from contextlib import suppress

import numpy as np
import pytest

from gimspg.parts.formula import Formula
from gimspg.player import boundedness
from gimspg.player.controls import ready_rules
from gimspg.registry import make_solver


@pytest.mark.parametrize(
    ("alpha", "h", "expected"),
    [
        (0.5, "2**k", False),
        ("k/10", 1.0, False),
        (0.5, "1/mu", False),
        (0.5, "1.01*h_prev", False),
        ("alpha_prev + 0.01", 1.0, False),
        ("k*k/(k+3)", 1.0, False),
        (lambda readings: 0.5, 1.0, False),
        ("0.9*j/(j+c) where c=7", "1 + alpha", True),
        ("(k-1)/(k+2)", "min(5, 2**k)", True),
        ("1 - 0.5**j", "1 + 1/(k+1)", True),
        (None, None, True),
    ],
)
def test_which_rules_are_known_to_be_bounded(alpha, h, expected):
    assert boundedness.is_bounded(alpha, h) is expected


def test_our_own_rules_are_known_to_be_bounded():
    for rule in ready_rules.offered(make_solver("accelerated")).values():
        solver = make_solver("accelerated", **rule.settings)
        assert boundedness.is_bounded(solver.alpha, solver.h)


def test_no_value_of_a_random_formula_leaves_its_interval():
    rng = np.random.default_rng(0)
    forms = ["({}+{})", "({}-{})", "({}*{})", "({}/{})", "({}**{})", "({}%{})", "min({},{})"]
    forms += ["max({},{})", "({}/(k+{}))", "sqrt({})", "exp(-{})", "(-{})"]

    def formula(depth):
        if not depth or rng.random() < 0.2:
            return rng.choice(["k", "slope", "curvature", "0.5", "3"])
        return rng.choice(forms).format(formula(depth - 1), formula(depth - 1))

    checked = 0
    for text in (formula(3) for _ in range(600)):
        low, high = boundedness._range(text, boundedness.READINGS)
        evaluate = Formula(text, ("k", "slope", "curvature"))
        for k in (0, 1, 7, 1e6):
            with suppress(ValueError):
                value = evaluate({"k": k, "slope": rng.uniform(-1, 1), "curvature": rng.random()})
                assert low - 1e-9 <= value <= high + 1e-9, text
                checked += np.isfinite(high)
    assert checked > 500
