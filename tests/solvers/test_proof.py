"""The inequalities of docs/proof.md, and the certificate, against quantities computed here."""

from itertools import pairwise

import numpy as np
import pytest

import gimspg
from gimspg.data import Scenario
from gimspg.parts.penalties import PENALTIES

RECKLESS = [
    {},
    {"alpha": 1.4},
    {"alpha": 1.4, "beta": 0, "h": 0.3},
    {"alpha": "3*(k % 2)", "beta": "(k % 3)/2", "h": "0.1 + k % 4"},
    {"alpha": lambda state: 2 * np.random.default_rng(state.k).random(), "h": 0.5},
    {"alpha": 1e200},
]


def observed_at(seed):
    return Scenario(m=16, n=12, rank=2, sr=0.8, seed=seed).make().observed


def gradient(x, observed, mu):
    return np.nan_to_num(np.clip((x - observed) / mu, -1, 1))


def merit(x, observed, mu, used):
    r = (x - observed)[~np.isnan(observed)]
    loss = np.where(abs(r) > mu, abs(r), r**2 / (2 * mu) + mu / 2).sum()
    penalty = PENALTIES[used["penalty"]].value(np.linalg.svd(x).S, used["v"]).sum()
    return loss + used["lam"] * penalty + r.size / 2 * mu


def distance_to_stationarity(x, before, g, used):
    """From −g to λ∂Φ^d(x), with d read from `before`, by projection in x's singular vectors."""
    weights = used["lam"] * PENALTIES[used["penalty"]].slope(np.linalg.svd(before).S, used["v"])
    u, s, vt = np.linalg.svd(x)
    rank, turned = np.count_nonzero(s > 1e-9 * s[0]), u.T @ g @ vt.T
    turned[range(rank), range(rank)] += weights[:rank]
    beyond = np.linalg.svd(turned[rank:, rank:]).S if rank < s.size else np.empty(0)
    turned[rank:, rank:] *= rank == s.size
    return np.sqrt(np.sum(turned**2) + np.sum(np.maximum(beyond - weights[rank:], 0) ** 2))


@pytest.mark.parametrize(
    ("penalty", "fallback"), [("capped-l1", "mspg"), ("log", "mspg"), ("capped-l1", "backtrack")]
)
@pytest.mark.parametrize("rule", RECKLESS, ids=range(len(RECKLESS)))
def test_the_lemmas_hold_on_every_step_and_mu_keeps_falling(rule, penalty, fallback):
    observed = observed_at(len(rule))
    root = np.sqrt(np.count_nonzero(~np.isnan(observed)))
    given = {"penalty": penalty, "tol": 0, "max_iter": 250, "continuation": False}
    run = gimspg.iterate(observed, "accelerated", fallback=fallback, **given, **rule)
    used, last_length, falls = run.settings, 0.0, 0
    delta = 0.01 * (root**2 / observed.size if fallback == "backtrack" else 1)
    for (x, now), (moved, then) in pairwise(run):
        length, mu = np.linalg.norm(moved - x), now.mu
        before, after = merit(x, observed, mu, used), merit(moved, observed, mu, used)
        assert merit(moved, observed, then.mu, used) <= after * (1 + 1e-12)
        assert after <= before * (1 + 1e-12) - delta * length**2 / mu
        true = distance_to_stationarity(moved, x, gradient(moved, observed, mu), used)
        assert true <= root * then.stationarity + 1e-9
        bound = (1 + then.h) * length + (then.beta + then.h * then.alpha) * last_length
        assert mu * root * then.stationarity <= bound + 1e-7
        is_met = then.stationarity <= min(
            used["gamma"] * np.sqrt(mu / used["mu0"]), used["rho_cap"]
        )
        assert then.mu == (used["mu_factor"] * mu if is_met else mu)
        falls, last_length = falls + is_met, length
    assert falls >= 4
    assert not rule or run.result().history.column("refused")[1:].any()


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        ("gimspg", {}),
        ("gimspg", {"schedule": "sfista", "penalty": "scad"}),
        ("gimspg", {"svd": "subspace"}),
        ("gimspg", {"svd": "gram", "penalty": "nuclear"}),
        ("mspg", {"penalty": "mcp"}),
        ("mspg-backtracking", {"h": 0.3}),
        ("bregman", {"quartic": 0.01}),
    ],
)
def test_rho_bounds_the_true_distance_and_is_not_far_above_it(method, settings):
    observed = Scenario(m=40, n=30, rank=2, sr=0.7).make().observed
    root = np.sqrt(np.count_nonzero(~np.isnan(observed)))
    run, shares = gimspg.iterate(observed, method, **settings), []
    for (x, now), (moved, then) in pairwise(run):
        true = distance_to_stationarity(moved, x, gradient(moved, observed, now.mu), run.settings)
        shares.append(true / (root * then.stationarity))
    assert max(shares) <= 1 + 1e-7
    assert np.median(shares) > 0.5


def test_the_certificate_reports_both_conditions():
    observed = Scenario(m=40, n=40, rank=2, sr=0.7).make().observed
    v, count = gimspg.iterate(observed, "mspg").settings["v"], np.sum(~np.isnan(observed))
    verdicts = []
    for weight in (5, 15, 40):
        result = gimspg.complete(observed, "accelerated", lam=weight * v, v=v)
        found, s = result.certificate, result.history[-1].singular_values
        norm = np.linalg.norm(gradient(result.matrix, observed, result.history[-2].mu), 2)
        expected = (result.history[-2].mu, norm, weight, np.sqrt(count))
        assert (found.mu, found.gradient_norm, found.weight, found.lipschitz) == pytest.approx(
            expected
        )
        assert found.spectral_condition == (not np.any((s > 0) & (s < v)))
        verdicts.append((found.assumption_2, found.spectral_condition))
    assert verdicts == [(False, False), (False, True), (True, True)]


@pytest.mark.parametrize(
    ("method", "settings", "rule"),
    [
        ("gimspg", {}, "step"),
        ("accelerated", {"continuation": False}, "certificate"),
        ("accelerated", {"continuation": False, "mu_rule": "paper"}, "certificate"),
        ("accelerated", {"tol": 0, "max_iter": 150}, "limit"),
        ("gimspg", {"alpha": 1.5}, "diverged"),
    ],
)
def test_a_result_says_which_rule_stopped_it_at_what_mu_and_rho(method, settings, rule):
    result = gimspg.complete(observed_at(0), method, **settings)
    before, last = result.history[-2:]
    assert result.stop_rule == rule
    assert f"μ = {before.mu:.2g} and ρ = {last.stationarity:.2g}" in result.stop_message
    assert result.stop_message in repr(result)
    if rule == "certificate":
        tol, size = result.settings["tol"], np.sqrt(np.nanmean(observed_at(0) ** 2))
        assert last.stationarity <= tol
        assert before.mu <= tol * size * (1 + 1e-9)


@pytest.mark.parametrize(
    "scenario",
    [
        Scenario(),
        Scenario(m=60, n=60, rank=1, sr=1, seed=1),
        Scenario(m=120, n=40, rank=3, sr=0.7, seed=2),
        Scenario(m=60, n=60, rank=2, sr=0.7, holes="blocks", seed=3),
    ],
)
def test_where_the_signal_is_clear_the_rank_stays_right(scenario):
    result = gimspg.complete(scenario.make().observed, "gimspg", tol=0, max_iter=500)
    assert (result.iterations, result.rank) == (500, scenario.rank)
    assert result.certificate.spectral_condition
    assert not result.certificate.assumption_2
