"""Each baseline against what we have of its source. docs/methods.md says what that is."""

import numpy as np
import pytest

import gimspg
from gimspg.data import Scenario
from gimspg.solvers.mspg_backtracking import AUTHORS_CHOICES

CLEAN = {"var_a": 0, "c": 0}


def relative_error(scenario, method, **settings):
    truth, observed = scenario.make()
    result = gimspg.complete(observed, method, **settings)
    return np.linalg.norm(result.matrix - truth) / np.linalg.norm(truth), result


def test_svt_gives_the_first_row_of_its_table():
    n, rank = 1000, 10
    published = {"tau": 5 * n, "safeguard": False, "held_out": 0}
    scenario = Scenario(m=n, n=n, rank=rank, sr=6 * rank * (2 * n - rank) / n**2, **CLEAN)
    error, result = relative_error(scenario, "svt", **published, svd="subspace")
    assert result.iterations == pytest.approx(117, rel=0.1)
    assert error == pytest.approx(1.64e-4, rel=0.15)


@pytest.mark.parametrize("rank", [3, 8])
def test_fpca_recovers_small_clean_matrices_from_half_their_entries(rank):
    error, result = relative_error(Scenario(m=40, n=40, rank=rank, sr=0.5, **CLEAN), "fpca")
    assert (result.converged, result.rank) == (True, rank)
    assert error < 1e-3


def test_without_its_rank_cut_fpca_is_fpc_and_fails_there():
    scenario = Scenario(m=40, n=40, rank=8, sr=0.5, **CLEAN)
    assert relative_error(scenario, "fpca", rank_cut=0)[0] > 0.05


def test_fpc_still_gives_what_release_0_1_0_recorded_for_fpca():
    truth, observed = Scenario(data="uniform", rank=30, sr=0.8).make()
    result = gimspg.complete(observed, "fpca", rank_cut=0, tol=1e-4, truth=truth)
    assert (result.iterations, result.rank) == (55, 18)
    assert result.history[-1].rmse == pytest.approx(0.06834681, rel=1e-5)


@pytest.mark.parametrize(("c", "rmse"), [(0.2, 0.049), (0.1, 0.028)])
def test_backtracking_with_its_authors_choices_is_their_iteration(c, rmse):
    """Typed in with a full SVD. Their own experiment has c = 0.2, and the GIMSPG paper's 0.1."""
    scenario = Scenario(data="uniform", m=150, n=150, rank=30, sr=0.8, noise="blend", c=c)
    truth, observed = scenario.make()
    seen, b = ~np.isnan(observed), np.nan_to_num(observed)

    def loss(x, mu):
        r = np.abs(x - b)[seen]
        return np.where(r > mu, r, r**2 / (2 * mu) + mu / 2).sum()

    def merit(x, s, mu):
        return loss(x, mu) + 20 * np.minimum(s / 20, 1).sum() + 0.5 * mu

    x, mu = np.random.default_rng(0).random(b.shape), 10.0
    s = np.linalg.svd(x).S
    last = merit(x, s, mu)
    for k in range(200):
        gradient, kept = seen * np.clip((x - b) / mu, -1, 1), s >= 20
        for h in 1.7 * 1.5 ** np.arange(3):
            u, w, vt = np.linalg.svd(x - mu / h * gradient)
            s = np.where(kept, w, np.maximum(w - mu / h, 0))
            move = u * s @ vt - x
            if loss(x + move, mu) <= loss(x, mu) + np.sum(move * (gradient + h / 4 / mu * move)):
                break
        x = x + move
        fall, last = last - merit(x, s, mu), merit(x, s, mu)
        mu = mu if fall >= 0.8 * mu**2 else 10 / (k + 2) ** 0.8
        if np.linalg.norm(move) < 1e-3 * np.linalg.norm(x):
            break

    settings = {"lam": 20, "v": 20, "mu0": 10, "mu_test": 0.8} | AUTHORS_CHOICES
    result = gimspg.complete(observed, "mspg-backtracking", truth=truth, **settings)
    assert result.iterations == k + 1
    np.testing.assert_allclose(result.matrix, x, atol=1e-8)
    assert result.history[-1].rmse == pytest.approx(rmse, rel=0.15)
