"""Formulas and functions for α, β and h: what they compute, and what they refuse."""

import math
import pickle

import numpy as np
import pytest

import gimspg
from gimspg.data import Scenario
from gimspg.parts.formula import Formula, RuleError, constants_of, with_constant

OBSERVED = Scenario(m=24, n=20, rank=2, sr=0.8).make().observed


def run(method="gimspg", max_iter=25, **settings):
    return gimspg.complete(OBSERVED, method, tol=0, max_iter=max_iter, **settings)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("min(0.95, (k+2)/(k+5))", 5 / 8),
        ("-k**2 + 7 % 4", -6),
        ("max(abs(-mu), sqrt(k), exp(0), log(k), floor(1.9))", math.sqrt(3)),
        ("k/(k+c) where c=7", 0.3),
        ("a*k + b where a=-1e-1, b=2", 1.7),
        ("2**-1", 0.5),
    ],
)
def test_a_formula_is_arithmetic(text, value):
    assert Formula(text, ("k", "mu"))({"k": 3, "mu": 0.5}) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("__import__('os')", "not allowed"),
        ("open(k)", "'open\\(k\\)', which is not allowed"),
        ("k.real", "'k.real', which is not allowed"),
        ("().__class__", "not allowed"),
        ("[k][0]", "not allowed"),
        ("lambda: 1", "not allowed"),
        ("k if k else 0", "not allowed"),
        ("k // 2", "not allowed"),
        ("k; 1", "not allowed"),
        ("0.5 # note", "not allowed"),
        ("True", "not allowed"),
        ("1j", "not allowed"),
        ("min", "'min', which is not allowed"),
        ("min(*k, 1)", "not allowed"),
        ("min(k, 1, key=abs)", "not allowed"),
        ("x + 1", "'x', which is not allowed"),
        ("alpha", "'alpha', which is not allowed"),
        ("k^2", "write \\*\\*"),
        ("min(k)", "two or more"),
        ("sqrt(k, 2)", "one argument"),
        ("k = 1", "cannot be read"),
        ("(k", "cannot be read"),
        ("", "cannot be read"),
        ("k+" * 100 + "k", "too long"),
        ("1e999 * k", "overflows"),
        ("9**9**9**9", "overflows at k = 0"),
        ("min(0.5, 1e200 * 1e200)", "overflows at k = 0"),
        ("1/k", "divides by zero at k = 0"),
        ("(k-1)**0.5", "no real value at k = 0"),
        ("k - 1", "-1.0 at k = 0, which is out of range"),
        ("c where c=k", "write constants as"),
        ("k where k=1", "taken"),
        ("nan", "out of range"),
    ],
)
def test_a_bad_formula_is_refused_before_any_step(text, cause):
    with pytest.raises(ValueError, match=f"alpha.*{cause}") as caught:
        gimspg.iterate(OBSERVED, "gimspg", alpha=text)
    assert caught.value.part == "alpha"


@pytest.mark.parametrize(
    ("part", "rule", "cause"),
    [
        ("beta", "k/4", "1.25 at k = 5"),
        ("h", "3 - k", "0.0 at k = 3"),
        ("h", "1 + exp(k**4)", "overflows at k = 6"),
        ("alpha", "0.1/(2-k)", "zero at k = 2"),
        ("alpha", lambda state: 0.1 / (2 - state.k), "ZeroDivisionError.* at k = 2"),
        ("beta", lambda state: None, "None at k = 0"),
        ("beta", lambda state: np.nan, "nan at k = 0"),
    ],
)
def test_a_rule_that_fails_later_names_its_part_and_k(part, rule, cause):
    with pytest.raises(ValueError, match=f"{part}.*{cause}") as caught:
        run(**{part: rule})
    assert pickle.loads(pickle.dumps(caught.value)).part == part


@pytest.mark.parametrize("method", ["gimspg", "bregman"])
@pytest.mark.parametrize("part", ["alpha", "beta", "h"])
def test_a_number_a_formula_and_a_function_agree(method, part):
    number, *others = (
        run(method, **{part: rule}) for rule in (0.6, "0.6", "0.6 + 0*mu", lambda state: 0.6)
    )
    for other in others:
        np.testing.assert_array_equal(other.matrix, number.matrix)


def test_records_hold_the_step_that_was_taken_and_j_restarts_at_a_refusal():
    result = run(alpha="1.5*j/(j+1)", beta="alpha/2", h="0.8 + mu/mu0 - mu/mu_prev/9", guard=True)
    history, j = result.history, 0
    for k, record in enumerate(history[1:]):
        mu, before = history[k].mu, history[max(k - 1, 0)].mu
        alpha, h = 1.5 * j / (j + 1), 0.8 + mu / history[0].mu - mu / before / 9
        taken = (0, 0, max(h, 1 / 0.98)) if record.refused else (alpha, alpha / 2, h)
        assert (record.alpha, record.beta, record.h) == pytest.approx(taken)
        j = 0 if record.refused else j + 1
    assert 0 < history.column("refused")[1:].sum() < 20


def test_the_settings_of_a_result_run_it_again():
    first = run(beta="0.5*k/(k+3)")
    again = gimspg.complete(OBSERVED, "gimspg", **first.settings)
    np.testing.assert_array_equal(again.matrix, first.matrix)


def test_a_rule_that_would_be_ignored_or_circular_is_refused():
    with pytest.raises(RuleError, match="Give alpha too"):
        run(beta="alpha")
    with pytest.raises(RuleError, match="sfista sets alpha itself"):
        run(alpha="k/(k+3)", schedule="sfista")


def test_a_named_constant_can_be_changed():
    text = with_constant("j/(j+c)*cap where c=7, cap=0.9", "c", 2.5)
    assert constants_of(text) == {"c": 2.5, "cap": 0.9}
    assert Formula(text, ["j"])({"j": 2.5}) == pytest.approx(0.45)
