"""The scikit-learn imputer."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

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
