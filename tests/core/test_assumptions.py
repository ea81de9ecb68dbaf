"""Assumption 4, against its printed form."""

import numpy as np
import pytest

from gimspg.core.assumptions import assumption_4_holds, descent_margin, remark_2, smallest_h


def test_margin_agrees_with_assumption_4_as_printed():
    rng, verdicts = np.random.default_rng(0), set()
    for alpha, beta, h, sigma, ratio in rng.uniform(
        [0, 0, 0.5, 0, 1], [0.5, 1, 6, 1, 3], (2000, 5)
    ):
        epsilon = 1e-9
        bound = min((1 - alpha - (alpha + epsilon) * ratio) / (1 - beta), alpha / beta)
        printed = alpha < (1 - 2**sigma * epsilon) / (1 + 2**sigma) and 1 / h <= bound
        assert (descent_margin(alpha, beta, h, sigma, ratio) > 0) == printed
        verdicts.add(bool(printed))
    assert verdicts == {True, False}


@pytest.mark.parametrize("beta", np.linspace(0, 1, 11))
def test_remark_2_meets_assumption_4_with_the_longest_step(beta):
    alpha, h = remark_2(beta, 0.9)
    assert alpha == pytest.approx(0.98 * beta / (1 + 2**0.9 * beta))
    assert assumption_4_holds(alpha, beta, h, 0.9)
    assert smallest_h(alpha, beta, 0.9) == pytest.approx(h)


def test_smallest_h_is_allowed_and_none_means_no_h_is():
    for alpha in np.linspace(0, 1, 21):
        for beta in np.linspace(0, 1, 11):
            h = smallest_h(alpha, beta, 0.9)
            if h is None:
                assert not any(assumption_4_holds(alpha, beta, x, 0.9) for x in (1, 10, 1e6))
            else:
                assert assumption_4_holds(alpha, beta, h, 0.9)
                assert not assumption_4_holds(alpha, beta, h / 2.1, 0.9)
