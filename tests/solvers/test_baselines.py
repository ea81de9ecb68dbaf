"""MSPG with backtracking, SVT, FPCA and VBMFL1, each where its answer is known."""

import tracemalloc
import warnings

import numpy as np
import pytest

import gimspg
from gimspg.core.settings import settings_of
from gimspg.core.spectral import SpectralStep
from gimspg.data import Scenario
from gimspg.parts import safeguards
from gimspg.registry import METHODS
from gimspg.solvers import vbmfl1

BASELINES = ["mspg-backtracking", "svt", "fpca", "vbmfl1"]
NOISY = Scenario(m=60, n=50, rank=3, sr=0.7)
CLEAN = Scenario(m=80, n=70, rank=4, sr=0.6, var_a=0, c=0)


def solve(scenario, method, **settings):
    truth, observed = scenario.make()
    return gimspg.complete(observed, method, truth=truth, **settings)


def error(result):
    return result.history[-1].rmse


@pytest.mark.parametrize("method", ["svt", "fpca"])
@pytest.mark.parametrize("settings", [{}, {"held_out": 0}])
def test_noiseless_data_is_recovered(method, settings):
    truth, observed = CLEAN.make()
    result = gimspg.complete(observed, method, **settings)
    assert result.converged
    assert np.linalg.norm(result.matrix - truth) <= 1e-3 * np.linalg.norm(truth)


@pytest.mark.parametrize("method", ["svt", "fpca"])
def test_a_pause_before_weak_components_is_not_the_end(method):
    truth, observed = Scenario(data="uniform", rank=12, sr=0.8, var_a=0, c=0).make()
    result = gimspg.complete(observed, method)
    assert np.linalg.norm(result.matrix - truth) <= 5e-3 * np.linalg.norm(truth)


@pytest.mark.parametrize("method", ["svt", "fpca"])
def test_held_out_entries_stop_the_fit_before_the_noise(method):
    gaussian_noise = Scenario(m=60, n=50, rank=3, sr=0.7, var_a=0.25, c=0)
    stopped = solve(gaussian_noise, method)
    interpolating = solve(gaussian_noise, method, held_out=0, max_iter=600)
    assert stopped.converged
    assert error(stopped) < 0.75 * error(interpolating)
    assert error(stopped) < 1.15 * stopped.history.column("rmse").min()


def test_svt_takes_the_published_steps():
    _, observed = CLEAN.make()
    data, seen, tau, delta = np.nan_to_num(observed), ~np.isnan(observed), 400.0, 1.5
    y = np.ceil(tau / (delta * np.linalg.norm(data, 2))) * delta * data
    for _ in range(5):
        u, s, vt = np.linalg.svd(y, full_matrices=False)
        x = u * np.maximum(s - tau, 0) @ vt
        y += delta * seen * (data - x)
    result = gimspg.complete(observed, "svt", tau=tau, delta=delta, held_out=0, max_iter=5)
    np.testing.assert_allclose(result.matrix, x, atol=1e-7)
    assert result.stop_reason == "max_iter"


def test_svt_stops_at_a_known_noise_level():
    _, observed = Scenario(m=60, n=50, rank=3, sr=0.7, var_a=0.01, c=0).make()
    misfits = [
        np.sqrt(np.nanmean((matrix - observed) ** 2))
        for matrix, _ in gimspg.iterate(observed, "svt", noise=0.1)
    ]
    assert misfits[-1] <= 0.1 < min(misfits[:-1])


def test_svt_with_too_long_a_step_diverges_unless_safeguarded():
    assert solve(NOISY, "svt", delta=8, safeguard=False).stop_reason == "diverged"
    safeguarded = solve(NOISY, "svt", delta=8)
    assert safeguarded.converged
    assert error(safeguarded) < 0.1


def test_fpca_on_a_full_matrix_is_soft_thresholding():
    matrix = np.random.default_rng(0).standard_normal((12, 9))
    u, s, vt = np.linalg.svd(matrix, full_matrices=False)
    result = gimspg.complete(matrix, "fpca", weight=2.0)
    np.testing.assert_allclose(result.matrix, u * np.maximum(s - 2, 0) @ vt, atol=1e-8)


def test_vbmfl1_reaches_the_printed_error_and_finds_the_rank():
    result = solve(Scenario(m=150, n=150, rank=30, sr=0.8), "vbmfl1")
    assert result.converged
    assert result.rank == 30
    assert error(result) <= 0.034


def test_vbmfl1_finds_components_that_least_squares_barely_sees():
    result = solve(Scenario(data="uniform", m=150, n=150, rank=30, sr=0.8, seed=1), "vbmfl1")
    assert error(result) <= 0.034


def test_vbmfl1_uses_the_rank_it_is_given_and_resists_outliers():
    result = solve(NOISY, "vbmfl1", rank=3)
    assert (result.rank, result.history[-1].svds) == (3, 1)
    assert error(result) < error(solve(NOISY, "svt")) / 3
    assert solve(NOISY, "vbmfl1", rank=2).rank == 2


def test_vbmfl1_is_not_led_off_by_a_few_gross_outliers():
    assert error(solve(Scenario(var_b=1e4, c=0.01), "vbmfl1")) < 0.05


def test_vbmfl1_gives_the_same_answer_in_blocks(monkeypatch):
    whole = solve(NOISY, "vbmfl1", rank=4, max_iter=3)
    monkeypatch.setattr(vbmfl1, "BLOCK", 7 * 4**2)
    np.testing.assert_allclose(solve(NOISY, "vbmfl1", rank=4, max_iter=3).matrix, whole.matrix)


def test_vbmfl1_keeps_memory_small_on_a_large_picture():
    _, observed = Scenario(data="ruler").make()
    tracemalloc.start()
    gimspg.complete(observed, "vbmfl1", rank=67, max_iter=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 120e6


def test_backtracking_recovers_a_matrix_and_never_raises_its_objective():
    result = solve(NOISY, "mspg-backtracking")
    assert result.converged
    assert error(result) < 0.05
    assert np.all(np.diff(result.history.column("H")) <= 1e-8)


def test_backtracking_refuses_a_step_that_is_too_long():
    result = solve(NOISY, "mspg-backtracking", h=0.05)
    assert result.history[-1].svds > 2 * result.iterations
    assert np.all(np.diff(result.history.column("H")) <= 1e-8)


def test_backtracking_is_bounded():
    result = solve(NOISY, "mspg-backtracking", h=1e-6, growth=1 + 1e-9, max_iter=2)
    assert result.history[-1].svds == 2 * safeguards.MOST_TRIES


@pytest.mark.parametrize("method", BASELINES)
def test_every_spectral_step_is_counted(method, monkeypatch):
    calls = []
    leading = SpectralStep.leading

    def counted(self, *args, **kwargs):
        calls.append(1)
        return leading(self, *args, **kwargs)

    _, observed = NOISY.make()
    # Started first, so that suggesting λ and v is not among the calls.
    run = gimspg.iterate(observed, method)
    monkeypatch.setattr(SpectralStep, "leading", counted)
    assert run.result().history[-1].svds == len(calls)


@pytest.mark.parametrize("method", [*BASELINES, "bregman"])
@pytest.mark.parametrize("scale", [2.0**-40, 2.0**40])
def test_units_do_not_matter(method, scale):
    _, observed = NOISY.make()
    plain, scaled = (gimspg.complete(observed * unit, method) for unit in (1, scale))
    np.testing.assert_allclose(scaled.matrix / scale, plain.matrix, atol=1e-2)


def awkward_matrices():
    rng = np.random.default_rng(0)
    full = np.outer(rng.normal(size=20), rng.normal(size=15))
    holed = np.where(rng.random(full.shape) < 0.7, full, np.nan)
    empty_lines = holed.copy()
    empty_lines[3], empty_lines[:, 5] = np.nan, np.nan
    one_spike = 0 * holed
    one_spike[2, 2] = 1
    line = np.where(rng.random((1, 400)) < 0.7, rng.normal(size=(1, 400)), np.nan)
    return {
        "1×1": np.array([[2.0]]),
        "1×n": line,
        "n×1": line.T,
        "constant": 0 * holed + 3,
        "zero": 0 * holed,
        "full": full,
        "empty lines": empty_lines,
        "one spike": one_spike,
    }


@pytest.mark.filterwarnings("ignore::gimspg.CompletionWarning")
@pytest.mark.parametrize("method", [*BASELINES, "bregman"])
@pytest.mark.parametrize("name", awkward_matrices())
def test_awkward_matrices_get_a_finite_answer(method, name):
    observed = awkward_matrices()[name]
    result = gimspg.complete(observed, method, max_iter=300)
    assert result.stop_reason != "diverged"
    assert result.matrix.shape == observed.shape
    assert np.isfinite(result.matrix).all()
    if name in ("constant", "zero", "full"):
        assert np.nanmax(np.abs(result.matrix - observed)) < 0.05


def extremes(spec):
    if spec.choices or spec.kind is bool:
        return spec.choices or (True, False)
    ends = [spec.low, spec.high, spec.low + 1e-12, spec.high - 1e-12, 1e-200, 10**15, 1e200]
    return [value for value in ends if spec.accepts(value)]


@pytest.mark.parametrize("method", [*BASELINES, "bregman"])
def test_every_setting_in_range_ends_in_a_stop_reason(method):
    _, observed = Scenario(m=20, n=18, rank=2, sr=0.8).make()
    for name, spec in settings_of(METHODS[method]).items():
        for value in extremes(spec):
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                warnings.simplefilter("ignore", gimspg.CompletionWarning)
                result = gimspg.complete(observed, method, **{"max_iter": 30, name: value})
            assert np.isfinite(result.matrix).all(), (name, value)


@pytest.mark.parametrize("method", BASELINES)
def test_a_limit_is_not_called_convergence(method):
    assert solve(NOISY, method, max_iter=2).stop_reason == "max_iter"
