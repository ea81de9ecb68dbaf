"""The losses and the proximal step, each against something independent."""

import numpy as np
import pytest
from scipy.optimize import minimize

from gimspg.core.spectral import SpectralStep
from gimspg.parts.losses import L1, Pinball, UsersLoss
from gimspg.parts.objective import Objective
from gimspg.parts.penalties import CAPPED_L1, PENALTIES


@pytest.mark.parametrize("name", ["capped-l1", "nuclear", "log", "mcp", "scad"])
@pytest.mark.parametrize("last_values", [[2.0, 1.1], [1.5, 0.2], [0.9]])
def test_no_matrix_beats_the_step(name, last_values):
    rng = np.random.default_rng(len(name))
    w, objective = rng.normal(size=(3, 2)), Objective(0.8, 1.3, penalty=PENALTIES[name])
    slopes = 0.8 * PENALTIES[name].slope(np.array([*last_values, 0.0][:2]), 1.3)

    def cost(flat):
        x = flat.reshape(w.shape)
        return slopes @ np.linalg.svd(x)[1] + np.sum((x - w) ** 2) / 2

    thresholds = objective.weights(np.array(last_values))
    ours = cost(SpectralStep().shrink(w, thresholds)[0])
    searched = min(minimize(cost, rng.normal(size=6), method="BFGS").fun for _ in range(3))
    assert ours <= searched + 1e-9
    assert ours == pytest.approx(searched, abs=1e-2)


def test_smoothing_is_the_papers_and_kappa_is_the_least_bound():
    residual = np.random.default_rng(1).normal(size=50)
    printed = np.where(abs(residual) > 0.7, abs(residual), residual**2 / 1.4 + 0.35).sum()
    assert L1.smoothed(residual, 0.7)[0] == pytest.approx(printed)
    assert 0 < printed - L1.total(residual) < 50 * L1.kappa(0.7) * 0.7
    assert L1.smoothed(np.zeros(50), 0.7)[0] == pytest.approx(50 * L1.kappa(0.7) * 0.7)


@pytest.mark.parametrize("quantile", [0.1, 0.5, 0.8])
def test_the_quantile_loss_is_least_at_that_quantile(quantile):
    data, loss = np.random.default_rng(0).normal(size=201), Pinball.at_quantile(quantile)
    assert min(data, key=lambda x: loss.total(x - data)) == np.quantile(data, quantile)


def test_what_is_worked_out_for_a_users_loss_matches_the_closed_forms():
    ours, r = Pinball.at_quantile(0.3), np.random.default_rng(0).normal(size=40)
    users = UsersLoss(ours)
    assert users.total(r) == pytest.approx(ours.total(r))
    assert users.smoothed(r, 0.4)[0] == pytest.approx(ours.smoothed(r, 0.4)[0])
    assert users.kappa(0.4) == pytest.approx(ours.kappa(0.4), rel=1e-4)
    assert users.largest_slope == ours.largest_slope
    np.testing.assert_allclose(users.prox(r, 0.6), ours.prox(r, 0.6), atol=1e-10)


def test_a_value_equal_to_v_is_kept():
    values = np.array([3.0, 2.0, 1.0, 0.0])
    assert CAPPED_L1.slope(values, 2.0).tolist() == [0, 0, 0.5, 0.5]
    assert CAPPED_L1.value(values, 2.0).sum() == 2.5
