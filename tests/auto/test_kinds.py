"""Each kind of data: how it is recognised, what it gets, and what the result says."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import gimspg
from gimspg.core.metrics import rmse
from gimspg.core.problem import Problem
from gimspg.data import Scenario
from gimspg.repair.auto import Auto
from gimspg.repair.auto.kinds.matrix.diagnosis import separated_nothing

pytestmark = pytest.mark.filterwarnings("error::gimspg.CompletionWarning")


def normal(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def punched(table, seed=1):
    return np.where(np.random.default_rng(seed).random(table.shape) < 0.2, np.nan, table)


def quietly(observed, **settings):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", gimspg.CompletionWarning)
        return gimspg.complete(observed, **settings)


def clip_with_changing_light():
    time, scene = np.linspace(0, 1, 40)[:, None, None], np.random.default_rng(0).random((24, 30))
    background = scene * (1 - 0.4 * time) + 0.2 * np.linspace(0, 1, 30) * np.sin(6 * time)
    covered = np.zeros(background.shape, dtype=bool)
    for k, frame in enumerate(covered):
        frame[8:14, 3 * k // 4 : 3 * k // 4 + 5] = True
    return np.where(covered, 1.5, background) + 0.005 * normal(*covered.shape), background, covered


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (Scenario().make().observed, "matrix"),
        (Scenario(data="uniform", sr=0.2).make().observed, "matrix"),
        (punched(normal(200, 6)), "table"),
        (punched(normal(60, 60) * np.logspace(0, 4, 60)), "table"),
        (punched(normal(200, 6).cumsum(axis=0)), "series"),
        (punched(normal(6, 200).cumsum(axis=1)), "series"),
        (Scenario(data="mri", sr=0.2).make().observed, "picture"),
        (Scenario(data="ruler", var_a=1e-6).make().observed, "picture"),
        (Scenario(data="chart", var_a=0.0, c=0.0).make().observed, "picture"),
        (Scenario(data="ruler", sr=0.2).make().observed, "picture"),
    ],
)
def test_the_kind_is_inferred(data, kind):
    assert Auto().resolved(Problem.from_matrix(data)).kind == kind


def test_an_unknown_kind_is_refused_with_the_choices():
    with pytest.raises(ValueError, match=r"kind.*'matrix'.*'frames'"):
        gimspg.complete(np.eye(3), kind="video")


def test_a_matrix_gets_no_model_that_uses_order():
    result = quietly(punched(normal(60, 40).cumsum(axis=0)), kind="matrix")
    assert set(result.candidates) - {result.model} <= {
        *("column means", "exact rank", "shrunk spectrum")
    }


@pytest.mark.parametrize("columns", [1, 4])
def test_a_random_walk_is_filled_as_well_as_by_a_straight_line(columns):
    truth = normal(300, columns).cumsum(axis=0)
    observed, rows = punched(truth), np.arange(300)
    observed[[50, 51, 200]] = np.nan
    lines = [np.interp(rows, rows[~np.isnan(c)], c[~np.isnan(c)]) for c in observed.T]
    result, holes = gimspg.complete(observed), np.isnan(observed)
    assert rmse(result.matrix[holes], truth[holes]) < 1.05 * rmse(
        np.transpose(lines)[holes], truth[holes]
    )


@pytest.mark.parametrize("shape", [(60, 5), (50, 40)])
def test_noise_with_an_offset_and_a_constant_column_gets_its_means(shape):
    truth = normal(*shape)
    truth[:, 0], truth[:, 1] = 7 + 0.01 * truth[:, 0], -3.5
    observed = punched(truth)
    estimate, holes = quietly(observed).matrix, np.isnan(observed)
    np.testing.assert_allclose(estimate[:, :2], truth[:, :2], atol=0.05)
    means = np.broadcast_to(np.nanmean(observed, axis=0), shape)
    assert rmse(estimate[holes], truth[holes]) < 1.05 * rmse(means[holes], truth[holes])


@pytest.mark.parametrize("offset", [1.5, 7, 1000])
def test_one_offset_column_in_an_exact_table_keeps_its_offset(offset):
    truth = normal(60, 3) @ normal(3, 20, seed=1)
    truth[:, 0] = offset * truth.std() + 0.3 * truth[:, 0]
    result = gimspg.complete(punched(truth.round(3)))
    np.testing.assert_allclose(result.matrix, truth, atol=0.005)
    assert result.rank == 4
    assert result.outliers.mean() < 0.005


def test_a_small_exact_table_in_mixed_units_needs_no_spare_samples():
    rng = np.random.default_rng(2)
    truth = np.outer(rng.uniform(0.2, 1, 15), np.geomspace(0.05, 50, 10))
    result = gimspg.complete(np.where(rng.random(truth.shape) < 0.4, np.nan, truth))
    np.testing.assert_allclose(result.matrix, truth, rtol=1e-5)
    assert result.rank == 1


def test_counts_get_no_negative_fill_and_an_exact_fit_may():
    counts = np.random.default_rng(0).poisson(np.exp(1.2 * normal(80, 2) @ normal(2, 6, seed=1)))
    assert quietly(punched(counts)).matrix.min() >= 0
    truth = normal(60, 2) @ normal(2, 12, seed=1) + 2
    observed = np.where(truth < 0, np.nan, truth)
    assert truth.min() < 0
    np.testing.assert_allclose(gimspg.complete(observed, kind="table").matrix, truth, atol=1e-5)


@pytest.mark.parametrize(("samples", "outliers"), [(2.2, 0.0), (4.5, 0.05), (12, 0.3)])
def test_exact_recovery_from_few_samples_or_among_many_outliers(samples, outliers):
    rng, truth = np.random.default_rng(5), normal(250, 4) @ normal(4, 250, seed=1)
    seen = rng.random(truth.shape) < samples * 4 * 496 / truth.size
    spoilt = seen & (rng.random(truth.shape) < outliers)
    observed = np.where(spoilt, rng.uniform(truth.min(), truth.max(), truth.shape), truth)
    result = gimspg.complete(np.where(seen, observed, np.nan))
    assert np.linalg.norm(result.matrix - truth) < 1e-6 * np.linalg.norm(truth)
    assert not result.outliers[~spoilt].any()
    assert "exact rank 4: over 99% less error than column means" in result.summary


def test_a_row_that_is_all_outliers_is_not_passed_off_as_recovered():
    observed = Scenario(var_a=0.0, c=0.0).make().observed
    observed[7] += 3 * normal(100)
    with pytest.warns(gimspg.CompletionWarning, match="Not recovered in 1 of the rows"):
        gimspg.complete(observed)


@pytest.mark.parametrize("time_axis", [0, 2])
def test_a_clip_comes_back_in_its_shape_without_its_foreground(time_axis):
    clip, background, covered = (np.moveaxis(a, 0, time_axis) for a in clip_with_changing_light())
    result = gimspg.complete(clip, truth=background)
    left, whole = (np.abs(a - background)[covered].sum() for a in (result.matrix, clip))
    assert left < 0.02 * whole
    assert np.mean(result.outliers != covered) < 0.002
    assert (result.settings["kind"], result.rank) == ("frames", 2)
    assert result.history[-1].rmse == pytest.approx(rmse(result.matrix, background))


def test_only_the_automatic_mode_takes_three_axes():
    for settings in ({"method": "gimspg"}, {"kind": "table"}):
        with pytest.raises(ValueError, match="2-D"):
            gimspg.complete(np.ones((8, 8, 3)), **settings)


def test_the_summary_agrees_with_the_candidates():
    result = gimspg.complete(Scenario(var_a=0.25, c=0.0).make().observed)
    gain = 1 - result.candidates[result.model] / result.candidates["column means"]
    assert result.candidates[result.model] == pytest.approx(0.54, rel=0.15)
    assert f"{gain:.0%} less error than column means" in result.summary


def test_denoising_that_changes_next_to_nothing_is_noticed():
    data = normal(100, 20)
    mended = data.copy()
    mended[3, 3] += 20**0.5 * data[:, 3].std()
    assert "removes less than 0.1%" in separated_nothing(data, data, rank=2)
    assert "removes 1.0%" in separated_nothing(data, mended, rank=20)
    assert separated_nothing(data, mended, rank=2) is None
    assert separated_nothing(data, data / 2, rank=20) is None


def test_a_clips_summary_gives_its_masks_share_and_holes_beat_interpolation_in_time():
    clip, _, covered = clip_with_changing_light()
    holes = np.random.default_rng(2).random(clip.shape) < 0.1
    observed = np.where(holes, np.nan, clip)
    result = gimspg.complete(observed)
    in_time = pd.DataFrame(observed.reshape(len(clip), -1)).interpolate(limit_direction="both")
    assert rmse(result.matrix[holes], clip[holes]) < rmse(
        in_time.to_numpy().reshape(clip.shape)[holes], clip[holes]
    )
    assert f"{result.outliers.mean():.1%} of the pixels are foreground" in result.summary
    assert np.mean(result.outliers != (covered & ~holes)) < 0.005


@pytest.mark.parametrize("stored", [np.asarray, sparse.csr_array])
def test_one_and_a_half_samples_for_each_degree_of_freedom_are_enough(stored):
    rng = np.random.default_rng(1)
    truth = np.linalg.qr(normal(80, 4))[0] @ np.linalg.qr(normal(80, 4, seed=1))[0].T
    seen = np.zeros(truth.shape, dtype=bool)
    while min(seen.sum(axis=0).min(), seen.sum(axis=1).min()) < 5:
        seen = rng.random(truth.shape) < 1.5 * 4 * 156 / truth.size
    result = gimspg.complete(stored(np.where(seen, truth, np.nan if stored is np.asarray else 0)))
    assert np.linalg.norm(result.matrix - truth) < 1e-6 * np.linalg.norm(truth)
    assert not result.outliers.sum()
