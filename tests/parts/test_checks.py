"""`gimspg.testing` passes our own parts, and names each kind of fault in a user's."""

from types import SimpleNamespace

import numpy as np
import pytest

from gimspg.parts.losses import L1, Pinball
from gimspg.testing import check_loss, check_method, check_penalty


def loss(value=L1.value, gradient=L1.gradient):
    return SimpleNamespace(value=value, gradient=gradient)


def penalty(value=lambda s, v: np.log1p(s / v), slope=lambda s, v: 1 / (v + s)):
    return SimpleNamespace(value=value, slope=slope)


@pytest.mark.parametrize(
    "part",
    [
        "l1",
        "quantile",
        "squared",
        Pinball.at_quantile(0.9),
        loss(lambda r, mu: np.hypot(r, mu), lambda r, mu: r / np.hypot(r, mu)),
    ],
)
def test_a_sound_loss_passes(part):
    assert check_loss(part) is None


@pytest.mark.parametrize(
    "part",
    [
        "capped-l1",
        "nuclear",
        "log",
        "mcp",
        "scad",
        penalty(
            lambda s, v: np.sqrt(s / v + 0.01) - 0.1, lambda s, v: 0.5 / v / np.sqrt(s / v + 0.01)
        ),
        penalty(lambda s, v: s / v, lambda s, v: 1 / v),
    ],
)
def test_a_sound_penalty_passes(part):
    assert check_penalty(part) is None


@pytest.mark.parametrize("least", [0, 1e-30])
def test_schatten_one_half_fails_for_its_slope_at_zero(least):
    root = penalty(lambda s, v: np.sqrt(s / v), lambda s, v: 0.5 / np.sqrt(s * v + least))
    with pytest.raises(AssertionError, match="slope at zero is infinite"):
        check_penalty(root)


@pytest.mark.parametrize(
    "name",
    ["gimspg", "mspg", "mspg-backtracking", "bregman", "accelerated", "admm", "svt", "vbmfl1"],
)
def test_our_methods_pass(name):
    assert check_method(name, max_iter=200) is None


class WrongProx(Pinball):
    def prox(self, r, step):
        return r


@pytest.mark.parametrize(
    ("part", "fault"),
    [
        (loss(gradient=lambda r, mu: 0.5 * L1.gradient(r, mu)), "not the derivative"),
        (loss(gradient=lambda r, mu: np.clip(r, -mu, mu, out=r) / mu), "changes its input"),
        (loss(value=lambda r, mu: L1.value(r, mu).sum()), "not a sum"),
        (loss(lambda r, mu: np.abs(r), lambda r, mu: np.sign(r)), "not 1/μ-Lipschitz"),
        (loss(lambda r, mu: np.log1p(r**2) / 2, lambda r, mu: r / (1 + r**2)), "not convex"),
        (loss(lambda r, mu: r**2 / mu / 2, lambda r, mu: r / mu), "does not settle"),
        (loss(lambda r, mu: r, lambda r, mu: np.ones_like(r)), "both sides"),
        (loss(value=lambda r, mu: r if r > 0 else -r), "raises ValueError"),
        (WrongProx(), "differs from brute force"),
        (penalty(), "no gradient"),
    ],
)
def test_a_faulty_loss_is_told_why(part, fault):
    with pytest.raises(AssertionError, match=fault):
        check_loss(part)


@pytest.mark.parametrize(
    ("part", "fault"),
    [
        (penalty(slope=lambda s, v: 1 / (1 + s / v)), "not the derivative"),
        (penalty(lambda s, v: s**2, lambda s, v: 2 * s), "not concave(.|\n)*brute force"),
        (penalty(lambda s, v: s * (v - s), lambda s, v: v - 2 * s), "not nondecreasing"),
        (penalty(value=lambda s, v: np.log(v + s)), "at zero is not zero"),
        (penalty(lambda s, v: s / v, lambda s, v: np.sign(s) / v), "from the right"),
        (penalty(value=lambda s, v: np.log1p(np.divide(s, v, out=s))), "changes its input"),
        (penalty(slope=lambda s, v: s / s / (v + s)), "not a number at 0"),
    ],
)
def test_a_faulty_penalty_is_told_why(part, fault):
    with pytest.raises(AssertionError, match=fault):
        check_penalty(part)


def means(observed):
    yield np.where(np.isnan(observed), np.nanmean(observed), observed)


def in_place(observed):
    observed[np.isnan(observed)] = np.nanmean(observed)
    yield observed


def unseeded(observed):
    yield next(means(observed)) + np.random.default_rng().normal(0, 0.01, observed.shape)


@pytest.mark.parametrize(
    ("method", "fault"),
    [
        (in_place, "changes its input"),
        (unseeded, "another answer each time"),
        (lambda observed: iter([observed]), "not finite"),
        (lambda observed: iter([np.nan_to_num(observed)]), "no better than zeros"),
        (lambda observed: means(observed.T), "data's shape"),
        (lambda observed: next(means(observed)), "'yield' in place of 'return'"),
        (lambda observed: iter([]), "yielded nothing"),
    ],
)
def test_a_faulty_method_is_told_why(method, fault):
    check_method(means)
    with pytest.raises(AssertionError, match=fault):
        check_method(method)
