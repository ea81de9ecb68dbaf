"""A miss warns with its cause, and the certificate claims only what it shows."""

from dataclasses import replace

import numpy as np
import pytest

import gimspg
from gimspg.core.metrics import rmse
from gimspg.data import Scenario

pytestmark = pytest.mark.filterwarnings("ignore::gimspg.CompletionWarning")
PLAIN = Scenario(m=60, n=50, rank=3, sr=0.7)


@pytest.mark.parametrize(
    ("scenario", "settings", "cause"),
    [
        (replace(PLAIN, offset=293), {}, "Signal is left"),
        (replace(PLAIN, condition=30), {"lam": 20, "v": 30}, "under v"),
        (PLAIN, {"lam": 20, "v": 0.01}, "too few to determine"),
        (replace(PLAIN, holes="one_block", sr=0.9, c=0), {"lam": 20, "v": 1}, "lives"),
        (replace(PLAIN, holes="band", sr=0.5), {"tol": 3e-4}, "far from the best fit"),
        (
            Scenario(m=60, n=60, rank=4, condition=10, holes="one_block", sr=0.85, seed=1),
            {},
            "can change",
        ),
        (PLAIN, {"max_iter": 3}, "far from a stationary point"),
    ],
)
def test_a_miss_names_its_cause_and_the_remedy_works(scenario, settings, cause):
    truth, observed = scenario.make()
    with pytest.warns(gimspg.CompletionWarning, match=cause):
        missed = gimspg.complete(observed, "gimspg", **settings)
    mended = gimspg.complete(observed, "gimspg", continuation=True)
    assert not mended.warnings
    assert rmse(mended.matrix, truth) < min(0.01, rmse(missed.matrix, truth) / 2)


def test_a_component_that_fits_one_outlier_is_named():
    observed = PLAIN.make().observed
    observed[4, 7] = 500
    result = gimspg.complete(observed, "gimspg", lam=200, v=15, mu0=0.3)
    assert any("one or two rows" in text for text in result.warnings)


def test_a_row_with_fewer_samples_than_the_rank_is_counted():
    observed = PLAIN.make().observed
    observed[5, np.flatnonzero(~np.isnan(observed[5]))[2:]] = np.nan
    assert any("1 row" in text for text in gimspg.complete(observed, "accelerated").warnings)


def test_pure_noise_is_not_passed_off_as_a_recovery():
    observed = np.random.default_rng(0).normal(size=(40, 40))
    observed[::3, ::2] = np.nan
    assert "leaves most of the data" in gimspg.complete(observed, "accelerated").warnings[0]


def test_a_picture_is_not_blamed_for_having_no_exact_rank():
    result = gimspg.complete(Scenario(data="mri", sr=0.8).make().observed, "gimspg")
    assert result.rank > 10 * result.history[-1].kept and not result.warnings


def test_continuation_on_a_picture_is_advised_against():
    observed = Scenario(data="mri", sr=0.8).make().observed
    result = gimspg.complete(observed, "accelerated", continuation=True, max_iter=5)
    assert "Turn continuation off" in result.warnings[0]


@pytest.mark.parametrize("method", ["accelerated", "gimspg", "admm"])
def test_the_outliers_are_marked(method):
    truth, observed = replace(PLAIN, var_b=4).make()
    found, noise = gimspg.complete(observed, method).outliers, np.abs(observed - truth)
    assert found[noise > 0.2].all() and not found[np.isnan(observed)].any()
    assert found[noise < 0.03].mean() < 0.005


@pytest.mark.parametrize("seed", range(3))
def test_where_the_spectral_condition_holds_no_value_is_under_v(seed):
    observed = replace(PLAIN, m=30, n=24, seed=seed).make().observed
    verdicts = set()
    for weight in (3, 5, 7, 9, 14):
        for max_iter in (2, 6, 20, 300):
            result = gimspg.complete(observed, "mspg", lam=8 * weight, v=8, max_iter=max_iter)
            last = result.history[-1]
            verdicts.add(result.certificate.spectral_condition)
            assert last.rank == last.kept or not result.certificate.spectral_condition
    assert verdicts == {True, False}


def test_the_certificate_bounds_the_true_distance_when_a_value_has_just_crossed_v():
    observed = replace(PLAIN, condition=3).make().observed
    given = {"lam": 150, "v": 25, "x0": "zero", "mu0": 0.5}
    kept = gimspg.complete(observed, "mspg", **given).history.column("kept")
    crossings = np.flatnonzero(np.diff(kept)) + 1
    assert crossings.size
    for k in crossings:
        result = gimspg.complete(observed, "mspg", max_iter=k, **given)
        gradient = np.nan_to_num(np.clip((result.matrix - observed) / result.certificate.mu, -1, 1))
        u, s, vt = np.linalg.svd(result.matrix)
        inner, rank = u.T @ gradient @ vt.T, result.rank
        inner[range(rank), range(rank)] += 6 * (s[:rank] < 25)
        beyond = np.maximum(np.linalg.svd(inner[rank:, rank:], compute_uv=False) - 6, 0)
        inner[rank:, rank:] = 0
        distance = np.hypot(np.linalg.norm(inner), np.linalg.norm(beyond))
        assert distance <= result.certificate.margin * (1 + 1e-9)


def test_the_certificate_says_when_it_is_of_the_unclipped_estimate():
    observed = PLAIN.make().observed
    loose, tight = (gimspg.complete(observed, "accelerated", bounds=(-b, b)) for b in (99, 1))
    assert "bounds" in tight.certificate.conditions
    assert "bounds" not in loose.certificate.conditions


def test_sfista_does_not_report_an_alpha_and_beta_that_it_ignores():
    result = gimspg.complete(PLAIN.make().observed, "gimspg", schedule="sfista", beta=0.2)
    assert result.settings["alpha"] is result.settings["beta"] is None
    assert "beta went unused" in result.warnings[0]
