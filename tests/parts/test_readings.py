"""What a rule reads of the run, against the same quantities computed from the iterates."""

import numpy as np
import pytest

import gimspg
from gimspg.data import Scenario

pytestmark = pytest.mark.filterwarnings("ignore::gimspg.CompletionWarning")
OBSERVED = Scenario(m=20, n=16, rank=2, sr=0.8).make().observed


def test_the_readings_are_those_of_the_last_step():
    seen = []
    run = gimspg.iterate(
        OBSERVED, "gimspg", alpha=lambda r: seen.append(r) or 0.7, beta=0.3, h=0.9, max_iter=25
    )
    xs, history = zip(*run, strict=True)
    for k in range(2, 25):
        mu, y = history[k - 1].mu, xs[k - 1] + 0.7 * (xs[k - 1] - xs[k - 2])
        at_x, at_y = (np.nan_to_num(np.clip(x - OBSERVED, -mu, mu)) for x in (xs[k], y))
        back, delta = y - xs[k], xs[k] - xs[k - 1]
        cosine = np.vdot(back, delta) / np.linalg.norm(back) / np.linalg.norm(delta)
        assert seen[k].curvature == pytest.approx(np.vdot(at_y - at_x, back) / np.vdot(back, back))
        assert seen[k].slope == pytest.approx(cosine, abs=1e-8)
        assert (seen[k].rho, seen[k].alpha_prev, seen[k].h_prev) == (
            history[k].stationarity,
            0.7,
            0.9,
        )
        if mu == history[k - 2].mu:
            fall = history[k].smoothed_objective - history[k - 1].smoothed_objective
            assert seen[k].change == pytest.approx(fall)


def test_a_formula_can_restart_on_the_slope():
    rule = "(slope <= 0) * (1 + 2*alpha_prev) / (4 - alpha_prev)"
    result = gimspg.complete(OBSERVED, "gimspg", alpha=rule, beta="alpha", h=1)
    alphas = result.history.column("alpha")[1:]
    np.testing.assert_allclose(alphas[:3], [1 / 4, 2 / 5, 3 / 6])
    assert 0 in alphas and result.rank == 2


def test_a_function_can_choose_mu():
    result = gimspg.complete(OBSERVED, "mspg", mu_rule=lambda r: r.mu0 * 0.9**r.k, max_iter=8)
    mu = result.history.column("mu")
    np.testing.assert_allclose(mu, mu[0] * 0.9 ** np.arange(9))


@pytest.mark.parametrize("rule", [lambda r: 2 * r.mu, lambda r: 0, lambda r: None])
def test_a_mu_that_rises_or_vanishes_is_refused(rule):
    with pytest.raises(gimspg.InputError, match="mu_rule gives"):
        gimspg.complete(OBSERVED, "mspg", mu_rule=rule)
