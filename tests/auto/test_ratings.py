"""Sparse input and the factor model, as a caller meets them."""

import pickle
import tracemalloc
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import psutil
import pytest
import scipy.io
from scipy import sparse

import gimspg
from gimspg.core.factored import Factored
from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.inference import kind_of
from gimspg.repair.auto.kinds.ratings.gather import aligned, gathered

pytestmark = pytest.mark.filterwarnings("ignore::gimspg.CompletionWarning")


def low_rank(shape, rank, seed=0):
    rng = np.random.default_rng(seed)
    return rng.standard_normal((shape[0], rank)) @ rng.standard_normal((rank, shape[1]))


def sampled(matrix, share):
    seen = np.random.default_rng(1).random(matrix.shape) < share
    return sparse.coo_array((matrix[seen], np.nonzero(seen)), matrix.shape)


def with_holes(entries):
    matrix = np.full(entries.shape, np.nan)
    matrix[entries.row, entries.col] = entries.data
    return matrix


def rmse(a, b):
    return np.sqrt(np.mean((a - b) ** 2))


@pytest.fixture(scope="module")
def stars():
    """Ratings from 1 to 5 by fussy and by generous people, with the last of each line unseen."""
    rng = np.random.default_rng(2)
    truth = 3 + 0.5 * low_rank((300, 200), 2) + 0.5 * rng.standard_normal((300, 1))
    given = np.clip(np.round(truth + 0.4 * rng.standard_normal(truth.shape)), 1, 5)
    entries = sampled(given[:-1, :-1], 0.12)
    entries.resize(truth.shape)
    return np.clip(truth, 1, 5), entries, gimspg.complete(entries)


def test_exact_data_with_gross_errors_is_recovered_and_the_errors_are_named():
    truth = low_rank((90, 70), 3)
    entries = sampled(truth, 0.4)
    entries.data[::20] += 50
    result = gimspg.complete(entries)
    assert result.rank == 3 and rmse(result.matrix, truth) < 1e-8
    flagged = result.outliers.toarray()[entries.row, entries.col]
    assert np.array_equal(np.flatnonzero(flagged), np.arange(0, entries.nnz, 20))


def test_stars_are_predicted_better_than_by_biases_and_stay_on_their_scale(stars):
    truth, _, result = stars
    assert rmse(result.matrix, truth) < 0.3
    assert result.matrix.min() == 1 and result.matrix.max() == 5
    assert result.settings["kind"] == "ratings" and result.model in result.summary
    assert result.candidates[result.model] < 0.8 * result.candidates["row and column biases"]


def test_a_line_with_no_observation_gets_the_biases(stars):
    truth, _, result = stars
    assert rmse(result.matrix[:-1, -1], truth[:-1].mean(axis=1)) < 0.2
    assert rmse(result.matrix[-1, :-1], truth[:, :-1].mean(axis=0)) < 0.2
    assert "row 299" in result.warnings[0] and "biases" in result.warnings[0]


def test_a_dense_array_of_ratings_gets_the_same_answer_as_arrays(stars):
    _, entries, expected = stars
    run = gimspg.iterate(with_holes(entries))
    assert isinstance(next(run).matrix, np.ndarray)
    result = run.result()
    np.testing.assert_allclose(result.matrix, expected.matrix)
    assert np.array_equal(result.outliers, expected.outliers.toarray())


def test_no_whole_array_is_built_until_it_is_asked_for(monkeypatch):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(total=4e9))
    truth = low_rank((200, 200), 2)
    small, side = sampled(truth, 0.2), 20_000
    entries = sparse.coo_array((small.data, (small.row * 7, small.col * 9)), (side, side))
    tracemalloc.start()
    result = gimspg.complete(entries, bounds=(-100, 100))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1e8
    found = result.predict(*np.ix_(np.arange(200) * 7, np.arange(200) * 9))
    assert rmse(found, truth) < 1e-8
    with pytest.raises(ValueError, match=r"3\.2 GB for 20,000 × 20,000.*predict"):
        _ = result.matrix
    for settings in ({"method": "gimspg"}, {"kind": "table"}):
        with pytest.raises(ValueError, match=r"GB for 20,000 × 20,000.*ratings"):
            gimspg.complete(entries, **settings)


@pytest.mark.parametrize("form", ["coo", "csr", "csc", "dia"])
def test_stored_zeros_are_observed_in_every_format(form):
    matrix = np.outer([0.0, 1, 2, 3], [1.0, 0, 2])
    entries = sparse.coo_matrix(np.ones((4, 3))).asformat(form)
    entries.data[entries.data == 1] = 0
    assert "Every observed value is the same" in gimspg.complete(entries).warnings[0]
    if form != "dia":
        entries = sampled(matrix, 0.8)
        expected = gimspg.complete(with_holes(entries), "gimspg").matrix
        assert np.array_equal(gimspg.complete(entries.asformat(form), "gimspg").matrix, expected)


def test_repeated_positions_are_summed_with_a_warning_and_the_input_is_untouched():
    entries = sparse.coo_array(([1.0, 1, 2, np.nan], ([1, 1, 0, 0], [0, 0, 1, 0])))
    result = gimspg.complete(entries)
    assert "1 of the stored entries repeat" in result.warnings[0] and entries.nnz == 4
    np.testing.assert_allclose(result.matrix, 2)


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        (sparse.csr_array((3, 3)), "Nothing is observed"),
        (sparse.csr_array([[1, np.inf]]), "row 0, column 1"),
        (sparse.csr_array([[1j, 1]]), "complex"),
        (sparse.coo_array(([1.0], ([0], [0])), (10**10, 2)), "without gaps"),
    ],
)
def test_bad_sparse_input_is_refused(entries, message):
    with pytest.raises(ValueError, match=message):
        gimspg.complete(entries)


@pytest.mark.parametrize(
    ("share", "rank", "units", "kind"),
    [
        (0.02, 1, 1, "ratings"),
        (0.05, 5, 1, "matrix"),
        (0.02, 5, np.geomspace(1, 1e4, 400), "table"),
    ],
)
def test_only_nearly_all_holes_on_one_scale_are_taken_for_ratings(share, rank, units, kind):
    holes = with_holes(sampled(low_rank((400, 400), rank) * units, share))
    assert kind_of(Problem.from_matrix(holes)).name == kind


@pytest.mark.parametrize("seed", [1, 2])
def test_lines_far_larger_than_the_rest_are_not_taken_for_noise(seed):
    rng = np.random.default_rng(seed)
    truth = np.outer(rng.lognormal(size=200), rng.lognormal(size=150))
    entries = sampled(truth + 1e-3 * rng.standard_normal(truth.shape), 0.15)
    assert rmse(gimspg.complete(entries).matrix, truth) < 0.01


def test_a_product_is_found_where_biases_fit_most_of_it():
    entries = scipy.io.mmread(Path(__file__).parents[1] / "cli/awkward/coords.mtx")
    first, second, *_ = np.linalg.svd(gimspg.complete(entries).matrix, compute_uv=False)
    assert second < 1e-3 * first


def test_predict_and_factors_agree_with_the_matrix(stars):
    dense = gimspg.complete(with_holes(sampled(low_rank((30, 20), 2), 0.7)), "gimspg")
    for result, limits in ((dense, (-np.inf, np.inf)), (stars[2], (1, 5))):
        result = pickle.loads(pickle.dumps(result))
        left, right = result.factors
        assert left.shape[1] == right.shape[1] == result.rank
        np.testing.assert_allclose(np.clip(left @ right.T, *limits), result.matrix, atol=1e-12)
        np.testing.assert_allclose(result.predict([3, 0], [1, 7]), result.matrix[[3, 0], [1, 7]])
        np.testing.assert_allclose(result.predict(3, range(5)), result.matrix[3, :5])
        for rows, message in (([-1], "no row -1"), ([0.5], "whole"), ([1, 2, 3], "in pairs")):
            with pytest.raises(ValueError, match=message):
                result.predict(rows, [0, 1])


def test_predict_takes_the_labels_of_a_frame():
    frame = pd.DataFrame(low_rank((4, 3), 1), index=[4, 3, 2, 1], columns=list("abc"))
    result = gimspg.complete(frame)
    assert result.predict(1, "b") == result.predict(1, 1) == result.matrix.iloc[3, 1]
    with pytest.raises(ValueError, match="No row is labelled 0"):
        result.predict(0, "a")


def test_factored_arithmetic_matches_the_whole_arrays():
    rng = np.random.default_rng(0)
    a, b = (Factored(rng.standard_normal((9, k)), rng.standard_normal((7, k))) for k in (2, 3))
    assert a.distance(b) == pytest.approx(np.linalg.norm(np.subtract(a, b)))
    expected = np.linalg.svd(np.asarray(b), compute_uv=False)[:3]
    np.testing.assert_allclose([b.rough_spectrum(), b.svd()[1]], [expected, expected])
    assert np.array_equal(a.clip(-1, 1).clip(0, 2), np.clip(a, 0, 1))


def test_a_part_of_a_problem_is_that_slice_of_the_whole():
    holes = with_holes(sampled(low_rank((11, 9), 2), 0.4))
    for part in (np.s_[2:7, 3:20], np.s_[::3, :]):
        assert np.array_equal(Problem.from_matrix(holes).part(*part), holes[part], equal_nan=True)


@pytest.mark.parametrize("width", [3, 14, 21])
@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_gathered_rows_are_the_tables_own(width, kind):
    rng = np.random.default_rng(0)
    table, index = rng.random((20_000, width)).astype(kind), rng.integers(20_000, size=(5, 7))
    rows = gathered(aligned(table[:, :-2], table[:, -2:], kind), index)
    assert np.array_equal(np.delete(rows, np.s_[width - 2 : -2], axis=-1), table[index])
