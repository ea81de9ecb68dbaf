"""The loop on sparse input keeps factors, and takes the steps that it takes on an array."""

import tracemalloc
from itertools import pairwise

import numpy as np
import pytest
from scipy import sparse

import gimspg
from gimspg.core import memory
from gimspg.core.factored import Factored
from gimspg.core.metrics import rmse
from gimspg.data import Scenario

pytestmark = pytest.mark.filterwarnings("error::gimspg.CompletionWarning")


def stored(observed):
    rows, columns = np.nonzero(~np.isnan(observed))
    return sparse.coo_array((observed[rows, columns], (rows, columns)), observed.shape)


def test_a_large_matrix_is_recovered_without_being_formed():
    rng, side = np.random.default_rng(0), 3000
    left, right = rng.normal(size=(2, side, 2)) * [3, 0.5]
    i, j = np.divmod(np.unique(rng.integers(side**2, size=100_000)), side)
    is_wild = rng.random(i.size) < 0.05
    values = (left[i] * right[j]).sum(1) + rng.normal(0, 0.01, i.size) + 30 * is_wild * (-1) ** j
    entries = sparse.coo_array((values, (i, j)), (side, side))
    tracemalloc.start()
    result = gimspg.complete(entries, "accelerated")
    assert result.certificate.spectral_condition
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * side**2 / 2
    assert result.rank == result.factors[0].shape[1] == 2
    assert rmse(result.predict(j, i), (left[j] * right[i]).sum(1)) < 0.01
    assert np.mean(result.outliers[i, j] != is_wild) < 0.002


@pytest.mark.parametrize("method", ["gimspg", "mspg", "mspg-backtracking", "bregman"])
def test_the_other_methods_of_the_loop_keep_factors_too(method):
    truth, observed = Scenario(m=150, n=120, rank=2, sr=0.25, condition=5).make()
    run = gimspg.iterate(stored(observed), method, continuation=True)
    assert all(isinstance(matrix, Factored) for matrix, _ in run)
    result = run.result()
    assert result.rank == 2 and rmse(result.matrix, truth) < 0.012


def test_rho_counts_the_inexact_svd():
    observed = Scenario(m=60, n=50, rank=3, sr=0.6, condition=10).make().observed
    steps = list(gimspg.iterate(stored(observed), "accelerated"))
    root = np.sqrt(np.count_nonzero(~np.isnan(observed)))
    for (_, now), (x, then) in pairwise(steps):
        x, rank, weight = np.asarray(x), then.rank, then.lam / then.v
        u, _, vt = np.linalg.svd(x)
        inner = u.T @ np.nan_to_num(np.clip((x - observed) / now.mu, -1, 1)) @ vt.T
        inner[range(rank), range(rank)] += weight * (now.singular_values[:rank] < then.v)
        beyond = np.maximum(np.linalg.svd(inner[rank:, rank:], compute_uv=False) - weight, 0)
        inner[rank:, rank:] = 0
        assert np.hypot(np.linalg.norm(inner), np.linalg.norm(beyond)) <= root * then.stationarity


def test_it_ends_where_the_full_svd_does():
    entries = stored(Scenario(m=80, n=60, rank=3, sr=0.5, offset=20).make().observed)
    thin = gimspg.complete(entries, "accelerated")
    given = {name: thin.settings[name] for name in ("lam", "v")}
    held = {"mu0": thin.certificate.mu, "mu_rule": lambda readings: readings.mu}
    full = gimspg.complete(entries, "mspg", x0=thin, svd="exact", tol=1e-9, **given, **held)
    assert full.rank == 4 and rmse(thin.matrix, full.matrix) < 1e-3


def test_a_warm_start_stays_as_factors():
    truth, observed = Scenario(m=80, n=60, rank=3, sr=0.5).make()
    cold = gimspg.complete(stored(observed), "accelerated")
    for x0 in (cold, truth):
        warm = gimspg.complete(stored(observed), "accelerated", x0=x0)
        assert warm.product is not None and warm.iterations < 0.6 * cold.iterations


def test_a_miss_warns_as_it_does_on_an_array():
    entries = stored(Scenario(condition=100).make().observed)
    with pytest.warns(gimspg.CompletionWarning, match="Signal is left|under v"):
        gimspg.complete(entries, "accelerated", continuation=True, lam=400, v=20)


def test_a_rank_that_outgrows_the_memory_is_refused(monkeypatch):
    monkeypatch.setattr(memory, "_installed", lambda: 2e6)
    entries = stored(Scenario(m=200, n=200, sr=0.3).make().observed)
    with pytest.raises(gimspg.InputError, match=r"rank that grows towards \d+ needs .* Raise λ"):
        gimspg.complete(entries, "accelerated", continuation=True, lam=0.01, v=1)


def test_the_distance_between_near_factors_keeps_its_digits():
    rng = np.random.default_rng(0)
    left, right = rng.normal(size=(40, 3)), rng.normal(size=(30, 3))
    near = Factored(left + 1e-9 * rng.normal(size=(40, 3)), right + 1e-9 * rng.normal(size=(30, 3)))
    expected = np.linalg.norm(left @ right.T - np.asarray(near))
    assert Factored(left, right).distance(near) == pytest.approx(expected, rel=1e-5)
