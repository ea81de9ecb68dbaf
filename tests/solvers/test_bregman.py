"""Remark 3: the Bregman step, Assumption 5 and the sFISTA schedule."""

import numpy as np
import pytest
from scipy.optimize import minimize

import gimspg
from gimspg.core.problem import Problem
from gimspg.data import Scenario
from gimspg.parts.extrapolation import Readings, Sfista
from gimspg.solvers.bregman import Bregman
from gimspg.solvers.machinery.driver import Run

TRUTH, OBSERVED = Scenario(m=60, n=50, rank=3, sr=0.7).make()
VARIANTS = [(k, s) for k in ("quadratic", "quartic") for s in ("constant", "sfista")]


def test_the_quadratic_kernel_is_the_euclidean_method_rescaled():
    rho, alpha, h = 2.5, 0.5, 0.9
    bregman = gimspg.complete(OBSERVED, "bregman", kernel="quadratic", rho=rho, alpha=alpha, h=h)
    euclidean = gimspg.complete(OBSERVED, "gimspg", alpha=alpha / rho, h=rho * h)
    assert bregman.iterations == euclidean.iterations > 10
    np.testing.assert_allclose(bregman.matrix, euclidean.matrix, atol=1e-8)
    np.testing.assert_allclose(bregman.history.column("H"), euclidean.history.column("H"))


@pytest.mark.parametrize("v", [0.5, 2.0, 100.0])
def test_the_quartic_step_minimises_its_subproblem(v):
    rng = np.random.default_rng(1)
    observed = np.where(rng.random((3, 2)) < 0.8, rng.normal(size=(3, 2)), np.nan)
    a, rho, lam, mu, alpha, beta, h = 0.7, 1.5, 0.9 * v, 0.8, 0.3, 0.5, 1.1
    given = {"alpha": alpha, "beta": beta, "h": h, "lam": lam, "v": v, "mu0": mu, "max_iter": 2}
    solver = Bregman(quartic=a, rho=rho, tol=0, **given)
    (before, _), (now, record), (ours, last) = Run(solver, Problem.from_matrix(observed))
    mu, kept = record.mu, np.count_nonzero(np.linalg.svd(now, compute_uv=False) >= v)
    gradient = np.nan_to_num(np.clip((now + beta * (now - before) - observed) / mu, -1, 1))

    def phi(x):
        return a / 4 * np.sum(x**2) ** 2 + rho / 2 * np.sum(x**2)

    def subproblem(flat):
        x = flat.reshape(3, 2)
        distance = phi(x) - phi(now) - np.sum((a * np.sum(now**2) + rho) * now * (x - now))
        linear = np.sum(x * (gradient - h / mu * alpha * (now - before)))
        shrunk = np.linalg.svd(x, compute_uv=False)[kept:]
        return linear + h / mu * distance + lam * shrunk.sum() / v

    searches = [minimize(subproblem, start, method="BFGS") for start in rng.normal(size=(4, 6))]
    best = min(searches, key=lambda search: search.fun)
    assert subproblem(ours) <= best.fun + 1e-10
    np.testing.assert_allclose(ours.ravel(), best.x, atol=1e-4)
    np.testing.assert_allclose(
        last.singular_values, np.linalg.svd(ours, compute_uv=False), atol=1e-12
    )


@pytest.mark.parametrize(("kernel", "schedule"), VARIANTS)
def test_defaults_meet_assumption_5_descend_and_recover(kernel, schedule):
    result = gimspg.complete(OBSERVED, "bregman", kernel=kernel, schedule=schedule, truth=TRUTH)
    history = result.history
    holds = history.column("assumption_holds")[1:] == 1
    mu = history.column("mu")
    # Only a fall of μ by more than Remark 2's 2^σ may break the assumption.
    assert holds[mu[:-1] / mu[1:] <= 2 ** result.settings["sigma"]].all()
    assert holds.mean() > 0.8
    assert np.all(np.diff(history.column("H"))[holds] <= 1e-8)
    assert result.converged
    assert history[-1].rmse < 0.05


@pytest.mark.parametrize("settings", [{"rho": 1, "alpha": 0.6}, {"alpha": 0.1, "h": 1}])
def test_a_breach_of_assumption_5_is_reported(settings):
    result = gimspg.complete(OBSERVED, "bregman", max_iter=10, **settings)
    assert not any(record.assumption_holds for record in result.history)


def weights(period, ratios):
    schedule, mus = Sfista(lambda state: 1.0, period), 1 / np.cumprod([1.0, *ratios])
    found = [schedule(Readings(k, k, mu, 1.0, mus[max(k - 1, 0)])) for k, mu in enumerate(mus)]
    assert all(inertia.alpha == inertia.beta for inertia in found)
    return [inertia.alpha for inertia in found]


def test_sfista_is_fista_while_mu_is_held_and_restarts_on_time():
    fista = [0.0, 0.281754, 0.434043, 0.531064]
    assert weights(4, [1.0] * 7) == pytest.approx(fista * 2, abs=1e-6)


def test_sfista_follows_the_fall_of_mu():
    t, ratios = [1.0], [1.0, 1.8, 1.0, 30.0]
    for ratio in ratios:
        t.append((1 + np.sqrt(1 + 4 * t[-1] ** 2 * ratio)) / 2)
    expected = [(t[k] - 1) / t[k + 1] for k in range(4)]
    assert weights(50, ratios[1:]) == pytest.approx(expected)
