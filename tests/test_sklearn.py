"""The scikit-learn imputer."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.exceptions import NotFittedError

pytest.importorskip("sklearn")

from sklearn.datasets import load_breast_cancer, load_wine
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

from gimspg.sklearn import LowRankImputer

pytestmark = pytest.mark.filterwarnings("ignore::gimspg.CompletionWarning")


def with_holes(values, share=0.2):
    return np.where(np.random.default_rng(0).random(values.shape) < share, np.nan, values)


@pytest.fixture(scope="module")
def low_rank():
    """A rank-3 table whose columns differ in units, and an imputer fitted on its first rows."""
    rng = np.random.default_rng(1)
    table = (rng.normal(size=(260, 3)) @ rng.normal(size=(3, 24)) + 5) * np.logspace(-4, 4, 24)
    return table[200:], LowRankImputer().fit(with_holes(table[:200]))


def test_scikit_learns_own_checks():
    check_estimator(LowRankImputer(settings={"max_iter": 20}), on_skip=None)


@pytest.mark.parametrize(("load", "bar"), [(load_wine, 0.85), (load_breast_cancer, 0.6)])
@pytest.mark.parametrize("rows", ["seen", "unseen"])
def test_clearly_beats_the_mean(load, bar, rows):
    truth = np.random.default_rng(0).permutation(load().data)
    damaged, cut = with_holes(truth), len(truth) * 7 // 10

    def error(imputer):
        if rows == "seen":
            difference = imputer.fit_transform(damaged) - truth
        else:
            difference = imputer.fit(damaged[:cut]).transform(damaged[cut:]) - truth[cut:]
        return np.linalg.norm(difference / truth.std(axis=0))

    assert error(LowRankImputer()) < bar * error(SimpleImputer())


def test_gross_outliers_in_training_do_not_spoil_the_model():
    truth = load_wine().data
    spread, spikes = truth.std(axis=0), np.random.default_rng(5).random(truth.shape) < 0.02
    damaged = with_holes(truth + 1000 * spread * spikes)
    errors = (LowRankImputer().fit_transform(damaged) - truth) / spread
    assert np.sqrt(np.mean(errors[np.isnan(damaged)] ** 2)) < 0.85


def test_new_rows_are_filled_from_the_subspace_and_keep_what_was_observed(low_rank):
    truth, imputer = low_rank
    damaged = with_holes(truth)
    filled, seen = imputer.transform(damaged), ~np.isnan(damaged)
    assert_array_equal(filled[seen], truth[seen])
    assert_allclose((filled - truth) / truth.std(axis=0), 0, atol=0.02)
    assert not seen.all() and np.isnan(damaged[~seen]).all()


def test_outliers_in_a_new_row_do_not_spread_to_its_holes(low_rank):
    truth, imputer = low_rank
    damaged = with_holes(truth)
    damaged[:, [3, 17]] += [1000, 5] * truth.std(axis=0)[[3, 17]]
    errors = (imputer.transform(damaged) - truth) / truth.std(axis=0)
    assert_allclose(errors[np.isnan(damaged)], 0, atol=0.05)


def test_denoising_removes_an_outlier():
    rng = np.random.default_rng(2)
    truth = rng.normal(size=(80, 2)) @ rng.normal(size=(2, 20))
    damaged = truth.copy()
    damaged[5, 5] += 100
    assert_allclose(LowRankImputer(denoise=True).fit_transform(damaged), truth, atol=0.1)


def test_empty_and_constant_columns_and_an_empty_row():
    table = load_wine().data[:60]
    table[:, 0], table[:, 1], table[7] = np.nan, 3.0, np.nan
    imputer = LowRankImputer()
    filled = imputer.fit_transform(table)
    assert_allclose(filled[:, :2], np.tile([0, 3], (60, 1)), atol=1e-6)
    assert_allclose(filled[7], imputer.mean_)


def test_in_a_pipeline_with_pandas_output():
    frame, classes = load_wine(return_X_y=True, as_frame=True)
    frame = frame.mask(np.isnan(with_holes(frame.to_numpy())))
    pipeline = make_pipeline(LowRankImputer(), StandardScaler(), LogisticRegression())
    pipeline.set_output(transform="pandas").fit(frame[::2], classes[::2])
    assert pipeline.score(frame[1::2], classes[1::2]) > 0.85
    filled = pipeline[0].transform(frame[1::2])
    assert filled.index.equals(frame.index[1::2]) and filled.columns.equals(frame.columns)


@pytest.fixture(scope="module")
def wine():
    """Damaged, with an empty column and a complete one."""
    table = load_wine().data[::3, :5]
    damaged = with_holes(table)
    damaged[:, 0], damaged[:, 1] = table[:, 0], np.nan
    return damaged, LowRankImputer().fit_transform(damaged)


def test_a_masked_entry_is_a_hole():
    table = np.outer(np.arange(1.0, 31), np.arange(1.0, 7))
    table[4, 2] = -999
    filled = LowRankImputer().fit_transform(np.ma.masked_equal(table, -999))
    assert type(filled) is np.ndarray and filled[4, 2] == pytest.approx(15)


@pytest.mark.parametrize("mark", [-999, "?", pd.NA])
def test_another_mark_for_holes(wine, mark):
    damaged, expected = wine
    marked = damaged.astype(float if isinstance(mark, int) else object)
    marked[np.isnan(damaged)] = mark
    assert_allclose(LowRankImputer(missing_values=mark).fit_transform(marked), expected)


def test_indicators_and_dropped_columns_are_scikit_learns(wine):
    frame = pd.DataFrame(wine[0], columns=list("abcde"))
    options = {"add_indicator": True, "keep_empty_features": False}
    ours = LowRankImputer(**options).set_output(transform="pandas").fit_transform(frame)
    with pytest.warns(UserWarning, match="Skipping"):
        theirs = SimpleImputer(**options).set_output(transform="pandas").fit_transform(frame)
    assert ours.columns.equals(theirs.columns)
    assert_array_equal(ours.iloc[:, 4:], theirs.iloc[:, 4:])
    assert_allclose(ours.iloc[:, :4], np.delete(wine[1], 1, axis=1))


def test_bounds_limit_the_fills_alone(wine):
    damaged, free = wine
    high = [None, None, 2.3, 19, 100]
    filled = LowRankImputer(bounds=(0, high)).fit_transform(damaged)
    expected = np.where(np.isnan(damaged), np.fmin(free, np.array(high, dtype=float)), damaged)
    assert_allclose(filled, expected)
    assert (filled != free).any()


@pytest.mark.parametrize("bounds", [(1, 0), 5, (0, [1, 2]), ("a", "b")])
def test_bad_bounds(wine, bounds):
    with pytest.raises(ValueError, match="bounds must be"):
        LowRankImputer(bounds=bounds).fit(wine[0])


def test_denoise_may_be_1_and_takes_each_row_on_its_own(wine):
    imputer = LowRankImputer(denoise=1).fit(wine[0])
    whole = imputer.transform(wine[0])
    assert (whole[:, 0] != wine[0][:, 0]).all()
    assert_allclose(imputer.transform(wine[0][3:4]), whole[3:4])


@pytest.mark.parametrize(("noise", "is_negative"), [(0.0, True), (0.2, False)])
def test_only_an_exact_fit_fills_a_positive_column_below_zero(noise, is_negative):
    rng = np.random.default_rng(0)
    loadings = rng.uniform(1, 2, 12)
    table = np.outer(rng.uniform(1, 5, 80), loadings) + noise * rng.normal(size=(80, 12))
    row = np.r_[np.nan, -loadings[1:]]
    fill = LowRankImputer().fit(np.abs(table)).transform([row])[0, 0]
    assert fill == pytest.approx(-loadings[0], rel=1e-4) if is_negative else fill >= 0


@pytest.mark.parametrize("flag", ["denoise", "add_indicator", "keep_empty_features"])
def test_a_flag_that_is_text_is_refused_and_leaves_no_fit_behind(wine, flag):
    imputer = LowRankImputer().fit(wine[0][:40])
    with pytest.raises(ValueError, match=f"{flag} must be True or False, not 'False'"):
        imputer.set_params(**{flag: "False"}).fit(wine[0])
    with pytest.raises(NotFittedError):
        imputer.transform(wine[0])
