"""The automatic mode, judged only on what a caller sees."""

import tracemalloc
import warnings
from dataclasses import replace

import numpy as np
import pytest

import gimspg
from gimspg import CompletionWarning, StopReason
from gimspg.core.metrics import psnr, rmse
from gimspg.core.problem import Problem
from gimspg.data import OwnTruth, Scenario
from gimspg.data.samples import picture
from gimspg.repair.auto import Auto

# A warning that a test does not ask for is a false alarm.
pytestmark = pytest.mark.filterwarnings("error::gimspg.CompletionWarning")

EASY = Scenario(m=80, n=60, rank=3, seed=7)
CLEAN = {"var_a": 0.0, "c": 0.0}


def half_size(name):
    return OwnTruth(picture(name, 0)[::2, ::2], is_picture=True)


def punched(table, seed=0):
    return np.where(np.random.default_rng(seed).random(table.shape) < 0.2, np.nan, table)


def error_beside_the_means(table, observed):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", CompletionWarning)  # Short rows can be nearly empty.
        estimate = gimspg.complete(observed).matrix
    means, holes = np.nanmean(observed, axis=0), np.isnan(observed)
    return np.linalg.norm((estimate - table)[holes]) / np.linalg.norm((means - table)[holes])


@pytest.mark.parametrize(
    ("n", "rank", "sr", "bar"),
    [(150, 30, 0.8, 0.012), (150, 30, 0.6, 0.022), (100, 30, 0.8, 0.028), (200, 5, 0.2, 0.008)],
)
def test_the_papers_noise_is_removed_at_the_exact_rank(n, rank, sr, bar):
    truth, observed = Scenario(m=n, n=n, rank=rank, sr=sr, seed=11).make()
    result = gimspg.complete(observed)
    assert (result.converged, result.rank) == (True, rank)
    assert rmse(result.matrix, truth) <= bar


def test_an_mri_slice_from_a_fifth_of_its_pixels():
    truth, observed = Scenario(data="mri", sr=0.2, seed=11).make()
    assert psnr(rmse(gimspg.complete(observed).matrix, truth)) >= 28.5


def test_text_comes_off_a_noise_free_photograph_and_the_rest_stays():
    scenario = Scenario(data="own", own=half_size("camera"), sr=0.85, holes="text", **CLEAN)
    truth, observed = scenario.make()
    result, holes = gimspg.complete(observed), np.isnan(observed)
    assert rmse(result.matrix[holes], truth[holes]) < 0.35 * truth.std()
    assert rmse(result.matrix[~holes], truth[~holes]) < 0.02
    assert result.outliers.mean() < 0.01


@pytest.mark.parametrize(
    "scenario",
    [EASY, Scenario(m=400, n=20, rank=3), Scenario(data="uniform", m=20, n=20, rank=2, sr=0.8)],
)
def test_clean_data_is_recovered_exactly(scenario):
    truth, observed = replace(scenario, **CLEAN).make()
    result = gimspg.complete(observed)
    assert np.linalg.norm(result.matrix - truth) <= 1e-6 * np.linalg.norm(truth)
    assert result.rank == scenario.rank
    assert not result.outliers.any()


@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_scaling_the_data_scales_the_answer_and_nothing_else(factor):
    observed = EASY.make().observed
    plain, scaled = gimspg.complete(observed), gimspg.complete(observed * factor)
    np.testing.assert_allclose(scaled.matrix / factor, plain.matrix, atol=1e-9)
    assert scaled.held_out_error / factor == pytest.approx(plain.held_out_error)
    assert scaled.iterations == plain.iterations
    assert np.array_equal(scaled.outliers, plain.outliers)


@pytest.mark.parametrize("offset", [3.0, -1e7])
def test_an_offset_costs_one_unit_of_rank(offset):
    truth, observed = EASY.make()
    result = gimspg.complete(observed + offset)
    assert rmse(result.matrix - offset, truth) < 0.007
    assert result.rank == EASY.rank + 1


@pytest.mark.parametrize("share", [0.002, 0.1])
def test_outliers_a_thousand_times_the_data_are_found_and_ignored(share):
    truth, observed = EASY.make()
    wild = (np.random.default_rng(0).random(truth.shape) < share) & ~np.isnan(observed)
    result = gimspg.complete(observed + wild * 1000 * truth.std())
    assert rmse(result.matrix, truth) < 0.007
    assert result.outliers[wild].all()
    assert result.held_out_error < 0.1


@pytest.mark.parametrize("seed", range(3))
def test_one_outlier_in_a_complete_noise_free_table(seed):
    rng = np.random.default_rng(seed)
    truth = rng.normal(size=(80, 2)) @ rng.normal(size=(2, 20))
    observed = truth.copy()
    observed[5, 5] += 100
    result = gimspg.complete(observed, scale_columns=True)
    np.testing.assert_allclose(result.matrix, truth, atol=1e-5)
    assert np.argwhere(result.outliers).tolist() == [[5, 5]]


def test_the_outlier_mask_separates_the_two_noises():
    truth, observed = EASY.make()
    outliers, noise = gimspg.complete(observed).outliers, np.abs(observed - truth)
    assert outliers[noise > 0.1].all()
    assert not outliers[(noise < 0.02) | np.isnan(noise)].any()


def test_the_held_out_error_foretells_the_error_on_new_entries():
    truth, noisy = Scenario(rank=3, sr=1.0, var_a=0.25, c=0.0).make()
    observed = punched(noisy)
    result = gimspg.complete(observed)
    new_error = np.abs(result.matrix - noisy)[np.isnan(observed)].mean()
    assert result.held_out_error == pytest.approx(new_error, rel=0.15)
    assert rmse(result.matrix, truth) < 0.2


@pytest.mark.parametrize(
    ("observed", "cause"),
    [
        (punched(np.random.default_rng(1).normal(5, 1, (60, 60))), "no low-rank structure"),
        (Scenario(m=150, n=150, rank=30, sr=0.2).make().observed, "(?i)too few samples"),
        (Scenario(m=60, n=60, rank=12, sr=0.44).make().observed, "Barely enough.*rank 12"),
    ],
    ids=["noise", "undersampled", "near the limit"],
)
def test_hopeless_data_gets_a_warning(observed, cause):
    with pytest.warns(CompletionWarning, match=cause):
        gimspg.complete(observed)


def test_bounds_hold_on_every_iterate():
    for matrix, _ in gimspg.iterate(EASY.make().observed, bounds=(-1, 2)):
        assert -1 <= matrix.min() <= matrix.max() <= 2


@pytest.mark.parametrize("scale_columns", [False, True])
def test_the_stream_is_repeatable_truthful_and_ends_on_the_answer(scale_columns):
    observed = EASY.make().observed
    steps = list(gimspg.iterate(observed, scale_columns=scale_columns))
    assert np.array_equal(
        steps[-1].matrix, gimspg.complete(observed, scale_columns=scale_columns).matrix
    )
    for matrix, record in steps[::5]:
        np.testing.assert_allclose(record.singular_values, np.linalg.svd(matrix).S, atol=1e-6)


def test_the_iteration_limit_is_not_convergence():
    result = gimspg.complete(EASY.make().observed, max_iter=5)
    assert (result.stop_reason, result.iterations) == (StopReason.MAX_ITER, 5)


def test_a_real_table_beats_mean_imputation():
    table = pytest.importorskip("sklearn.datasets").load_wine().data
    observed = punched(table)
    ours, means = (
        np.sqrt(np.mean(((estimate - table) / table.std(axis=0))[np.isnan(observed)] ** 2))
        for estimate in (gimspg.complete(observed).matrix, np.nanmean(observed, axis=0))
    )
    assert ours < 0.75 * means


def test_a_small_table_in_mixed_units():
    rng, units = np.random.default_rng(3), np.array([1e-3, 1, 20, 1e3, 1e6])
    standard = rng.normal(size=(20, 1)) + 0.2 * rng.normal(size=(20, 5))
    observed = punched((standard + 8) * units)
    holes = np.isnan(observed)
    ours, means = (
        np.linalg.norm((estimate / units - 8 - standard)[holes])
        for estimate in (gimspg.complete(observed).matrix, np.nanmean(observed, axis=0))
    )
    assert ours < 0.6 * means


def test_columns_in_their_own_units_keep_the_exact_rank():
    (truth, observed), units = EASY.make(), np.logspace(-3, 3, EASY.n)
    result = gimspg.complete(observed * units)
    assert result.rank == EASY.rank
    assert rmse(result.matrix / units, truth) < 0.007


@pytest.mark.parametrize(
    "scenario",
    [Scenario(rank=1), Scenario(data="chart", var_a=1e-6), Scenario(data="mri", slice=145)],
)
def test_uneven_columns_alone_do_not_make_a_table(scenario):
    assert Auto().resolved(Problem.from_matrix(scenario.make().observed)).scale_columns is False


@pytest.mark.parametrize(
    ("observed", "expected"),
    [
        ([[5.0]], [[5]]),
        ([[1, 2, np.nan, 7]], [[1, 2, 2, 7]]),
        ([[1, 2], [3, 4]], [[1, 2], [3, 4]]),
        ([[1, 2, 3], [2, 4, np.nan], [3, np.nan, 9]], np.outer([1, 2, 3], [1, 2, 3])),
    ],
)
def test_tiny_arrays_are_filled_with_a_warning(observed, expected):
    with pytest.warns(CompletionWarning):
        np.testing.assert_allclose(gimspg.complete(observed).matrix, expected, atol=1e-2)


@pytest.mark.parametrize("value", [0.0, -7.1])
@pytest.mark.parametrize("scale_columns", [None, True])
def test_a_constant_matrix(value, scale_columns):
    result = gimspg.complete(punched(np.full((9, 8), value)), scale_columns=scale_columns)
    np.testing.assert_allclose(result.matrix, value)


@pytest.mark.parametrize("scale_columns", [False, True])
def test_empty_lines_leave_the_rest_alone(scale_columns):
    truth, observed = EASY.make()
    observed[0], observed[:, 0] = np.nan, np.nan
    with pytest.warns(CompletionWarning, match="No observation"):
        result = gimspg.complete(observed, scale_columns=scale_columns)
    assert rmse(result.matrix[1:, 1:], truth[1:, 1:]) < 0.007
    assert np.abs(result.matrix[0]).max() < truth.std()


def test_a_tall_matrix_needs_memory_in_proportion_to_its_size():
    truth, observed = Scenario(m=8000, n=40, rank=2, sr=0.6).make()
    tracemalloc.start()
    result = gimspg.complete(observed)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20 * observed.nbytes
    assert rmse(result.matrix, truth) < 0.01


@pytest.mark.parametrize("seed", range(3))
def test_a_narrow_table_of_like_units_beats_mean_imputation(seed):
    table = pytest.importorskip("sklearn.datasets").load_iris().data
    observed = punched(table, seed)
    assert error_beside_the_means(table, observed) < 0.6


@pytest.mark.parametrize("seed", range(4))
def test_short_noisy_rows_are_not_blown_up(seed):
    rng = np.random.default_rng(seed)
    table = rng.normal(size=(150, 1)) @ rng.normal(size=(1, 4)) + rng.normal(3, 0.5, (150, 4))
    observed = np.where(rng.random(table.shape) < 0.2, np.nan, table)
    assert error_beside_the_means(table, observed) < 1


def test_outliers_in_thin_rows_do_not_pass_for_rank():
    truth, observed = Scenario(rank=5, sr=0.17).make()
    result = gimspg.complete(observed)
    assert result.rank == 5
    assert rmse(result.matrix, truth) < 0.07


def test_with_too_few_samples_the_holes_are_filled_cautiously():
    truth, observed = Scenario(m=150, n=150, rank=30, sr=0.2, seed=11).make()
    with pytest.warns(CompletionWarning):
        estimate = gimspg.complete(observed).matrix
    holes = np.isnan(observed)
    # An overconfident estimate would gain from being scaled down, and a timid one from scaling up.
    best_scale = np.vdot(estimate[holes], truth[holes]) / np.vdot(estimate[holes], estimate[holes])
    assert 0.75 < best_scale < 1.4
    assert rmse(estimate[holes], truth[holes]) < 0.95 * truth.std()


@pytest.mark.parametrize("noise", [0.0, 0.01])
def test_weak_components_below_a_wide_gap_are_found(noise):
    rng, values = np.random.default_rng(0), [100, 80, 60, 1, 0.9, 0.8, 0.7, 0.6]
    u, v = (np.linalg.qr(rng.normal(size=(120, len(values)))).Q for _ in range(2))
    truth = (u * values) @ v.T
    sizes = noise * np.where(rng.random(truth.shape) < 0.1, 30, 1)
    result = gimspg.complete(punched(truth + sizes * rng.normal(size=truth.shape), seed=1))
    assert result.rank == len(values)
    assert rmse(result.matrix, truth) < 0.6 * noise + 1e-9


def test_a_sparsely_sampled_picture_is_not_taken_for_its_background():
    truth, observed = (a[:160, :160] for a in Scenario(data="ruler", sr=0.2, seed=11).make())
    assert psnr(rmse(gimspg.complete(observed, kind="picture").matrix, truth)) >= 20
