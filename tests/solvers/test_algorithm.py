"""GIMSPG against a naive transcription of Algorithm 1, and against Lemma 5."""

from itertools import pairwise

import numpy as np
import pytest

import gimspg
from gimspg.core.assumptions import descent_margin
from gimspg.data import Scenario


def transcription(observed, lam, v, alpha, beta, h, sigma, mu0, steps):
    seen, b = ~np.isnan(observed), np.nan_to_num(observed)

    def energy(x, before, mu, next_mu):
        s = (x - b)[seen]
        loss = np.where(abs(s) > mu, abs(s), s**2 / (2 * mu) + mu / 2).sum()
        penalty = lam * np.minimum(1, np.linalg.svd(x)[1] / v).sum()
        motion = h * alpha / 2 / next_mu * np.sum((x - before) ** 2)
        return loss + penalty + seen.sum() / 2 * mu + motion

    x = before = b
    mu, H = mu0, energy(b, b, mu0, mu0)
    yield x, mu, H
    for k in range(steps):
        d = np.where(np.linalg.svd(x)[1] >= v, 2, 1)
        y, z = x + alpha * (x - before), x + beta * (x - before)
        gradient = seen * np.where(abs(z - b) > mu, np.sign(z - b), (z - b) / mu)
        u, w, vt = np.linalg.svd(y - mu / h * gradient, full_matrices=False)
        tau = lam * mu / h
        before, x = x, u @ np.diag(np.maximum(np.where(d == 2, w + tau / v, w) - tau / v, 0)) @ vt
        next_mu = mu if energy(x, before, mu, mu) - H <= -(mu**2) else mu0 / (k + 1) ** sigma
        mu, H = next_mu, energy(x, before, mu, next_mu)
        yield x, mu, H


@pytest.mark.parametrize("shape", [(30, 20), (15, 40), (90, 90)])
@pytest.mark.parametrize(
    "inertia", [(0.2, 0.4, 2.0), (0.0, 0.0, 1.0), (0.7, 0.3, 1.0), (0.1, 0.9, 1.5)]
)
def test_iterates_match_the_transcription(shape, inertia):
    _, observed = Scenario(m=shape[0], n=shape[1], rank=2, sr=0.7).make()
    edge = np.sqrt(shape).sum()
    settings = dict(zip(("alpha", "beta", "h"), inertia, strict=True))
    settings |= {"lam": 0.4 * edge**2, "v": 0.8 * edge, "sigma": 0.8, "mu0": 0.7}
    ours = gimspg.iterate(observed, "gimspg", tol=0, max_iter=60, **settings)
    naive = transcription(observed, steps=60, **settings)
    for (matrix, record), (x, mu, H) in zip(ours, naive, strict=True):
        np.testing.assert_allclose(matrix, x, atol=1e-6)
        assert (record.mu, record.H) == pytest.approx((mu, H))
        assert record.svds == record.iteration
    assert record.mu < 0.7, "the run never reached the branch that lowers μ"


@pytest.mark.parametrize("seed", range(12))
def test_lemma_5_wherever_assumption_4_holds(seed):
    rng = np.random.default_rng(seed)
    _, observed = Scenario(m=25, n=20, rank=2, sr=0.75, seed=seed).make()
    beta, sigma = rng.choice([0, 1, *rng.random(3)]), rng.uniform(0.2, 0.95)
    settings = {"beta": beta, "sigma": sigma, "lam": rng.uniform(10, 80), "v": rng.uniform(3, 10)}
    run = gimspg.iterate(observed, "gimspg", tol=0, max_iter=80, **settings)
    steps, used, checked = list(run), run.settings, 0
    for (x, now), (following, then) in pairwise(steps):
        epsilon = descent_margin(used["alpha"], beta, used["h"], sigma, now.mu / then.mu)
        assert then.assumption_holds == (epsilon > 0)
        if then.assumption_holds:
            bound = -epsilon * used["h"] / (2 * then.mu) * np.sum((following - x) ** 2)
            assert bound + 1e-9 * now.H >= then.H - now.H
            checked += 1
    assert checked > 60


def test_records_describe_their_iterate():
    truth, observed = Scenario(m=30, n=24, rank=2).make()
    run = gimspg.iterate(observed, "gimspg", truth=truth)
    lam, v, previous = run.settings["lam"], run.settings["v"], None
    for matrix, record in run:
        s = np.linalg.svd(matrix, compute_uv=False)
        np.testing.assert_allclose(record.singular_values, s, atol=1e-7)
        assert record.loss == pytest.approx(np.nansum(abs(matrix - observed)))
        assert record.penalty == pytest.approx(lam * np.minimum(1, s / v).sum())
        assert record.objective == pytest.approx(record.loss + record.penalty)
        assert (record.rank, record.kept) == (np.linalg.matrix_rank(matrix), (s >= v).sum())
        assert record.rmse == pytest.approx(np.sqrt(np.mean((matrix - truth) ** 2)))
        assert record.psnr == pytest.approx(10 * np.log10(1 / np.mean((matrix - truth) ** 2)))
        if previous is not None:
            change = np.linalg.norm(matrix - previous) / np.linalg.norm(previous)
            assert record.change == pytest.approx(change)
        previous = matrix
    changes = run.result().history.column("change")
    assert changes[-1] <= 1e-4 < changes[1:-1].min()


def test_mspg_is_gimspg_without_inertia():
    _, observed = Scenario(m=30, n=30, rank=2).make()
    plain = gimspg.complete(observed, "gimspg", beta=0)
    np.testing.assert_array_equal(gimspg.complete(observed, "mspg").matrix, plain.matrix)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"schedule": "sfista"},
        {"alpha": "1.4*j/(j+1)", "h": 0.7, "guard": True},
        {"continuation": True, "svd": "exact"},
    ],
    ids=["constant", "sfista", "refusals", "continuation"],
)
def test_the_records_give_the_step_that_was_taken(settings):
    observed = Scenario(m=20, n=20, rank=2, sr=0.8).make().observed
    iterates, history = zip(*gimspg.iterate(observed, "gimspg", **settings), strict=True)
    assert any(record.refused for record in history) == ("guard" in settings)
    for k in range(len(history) - 1):
        (now, then), x = history[k : k + 2], iterates[k]
        delta = 0 if now.refused else x - iterates[max(k - 1, 0)]
        y, z = x + then.alpha * delta, x + then.beta * delta
        w = y - np.nan_to_num(np.clip(z - observed, -now.mu, now.mu)) / then.h
        u, s, vt = np.linalg.svd(w)
        kept = np.count_nonzero(now.singular_values >= then.v)
        s[kept:] = np.maximum(s[kept:] - then.lam / then.v * then.step_size, 0)
        np.testing.assert_allclose(u * s @ vt, iterates[k + 1], atol=1e-7)
