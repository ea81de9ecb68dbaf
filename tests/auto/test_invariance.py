"""What must not matter to a fill, and what a table's labels and columns must be kept to."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import gimspg

pytestmark = pytest.mark.filterwarnings("ignore::gimspg.CompletionWarning")
seeds = pytest.mark.parametrize("seed", range(3))


def punched(rng, table, share=0.1):
    return pd.DataFrame(table).mask(rng.random(np.shape(table)) < share)


def related(rng, rows, columns):
    common = rng.normal(size=(rows, 2)) @ rng.normal(size=(2, columns))
    return common + 0.5 * rng.normal(size=(rows, columns))


def panel(rng):
    index = pd.MultiIndex.from_product([list("abcde"), range(1990, 2020)], names=["site", "year"])
    walks = np.exp(0.03 * rng.normal(size=(5, 30, 2)).cumsum(axis=1))
    sizes = rng.permutation([3, 40, 500, 6000, 70000])[:, None, None]
    return pd.DataFrame((sizes * walks).reshape(-1, 2), index)


@seeds
def test_shuffling_dated_rows_shuffles_the_fills(seed):
    rng = np.random.default_rng(seed)
    days = pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(1, 4, 120).cumsum(), "D")
    frame = punched(rng, pd.DataFrame(rng.normal(size=(120, 3)).cumsum(axis=0), days))
    shuffled = frame.sample(frac=1, random_state=seed)
    result = gimspg.complete(shuffled)
    assert result.settings["kind"] == "series"
    assert result.matrix.index.equals(shuffled.index)
    assert_array_equal(result.matrix.sort_index(), gimspg.complete(frame).matrix)


@seeds
def test_reordering_groups_reorders_the_fills_and_none_runs_into_the_next(seed):
    truth = panel(rng := np.random.default_rng(seed))
    frame = punched(rng, truth)
    frame.loc[(slice(None), [1990, 2019]), 0] = np.nan
    filled = gimspg.complete(frame).matrix
    assert_allclose(filled, truth, rtol=0.2)
    assert_array_equal(gimspg.complete(frame.loc[list("dbeac")]).matrix.sort_index(), filled)


@seeds
def test_rescaling_one_column_rescales_its_fills_alone(seed):
    rng = np.random.default_rng(seed)
    frame = punched(rng, related(rng, 100, 5) * [1, 10, 100, 3, 0.1] + [5, 0, 900, -4, 1])
    units = np.array([1, 1, 1, 1000, 1])
    before, after = (gimspg.complete(frame * each).matrix / each for each in (1, units))
    assert ((before - after).abs().max() < 0.01 * frame.std()).all()


@seeds
def test_a_balance_is_kept_beside_unrelated_columns(seed):
    rng = np.random.default_rng(seed)
    opening, paid_in, paid_out = rng.gamma(2, 300, (3, 150)).round(2)
    columns = [opening, paid_in, paid_out, opening + paid_in - paid_out, *related(rng, 150, 4).T]
    filled = gimspg.complete(punched(rng, np.column_stack(columns))).matrix
    assert_allclose(filled[0] + filled[1] - filled[2], filled[3], atol=0.02)


@seeds
def test_a_code_gets_a_code_and_a_rare_class_is_no_outlier(seed):
    table = related(rng := np.random.default_rng(seed), 200, 6)
    table[:, 0] = np.array([3, 8, 80])[
        np.digitize(table[:, 0], np.quantile(table[:, 0], [0.5, 0.8]))
    ]
    table[:, 1] = table[:, 1] > np.quantile(table[:, 1], 0.95)
    result = gimspg.complete(punched(rng, table))
    assert (set(result.matrix[0]), set(result.matrix[1])) == ({3, 8, 80}, {0, 1})
    assert not result.outliers[[0, 1]].any(axis=None)


@seeds
def test_distances_come_back_symmetric_with_a_zero_diagonal(seed):
    points = (rng := np.random.default_rng(seed)).random((30, 2))
    truth = np.linalg.norm(points[:, None] - points, axis=2)
    matrix = gimspg.complete(punched(rng, truth, 0.4).to_numpy()).matrix
    assert_array_equal(matrix, matrix.T)
    assert not matrix.diagonal().any()
    assert_allclose(matrix, truth, atol=1e-3)


def test_an_angle_that_cannot_be_unwrapped_is_named():
    table = pd.DataFrame(
        related(rng := np.random.default_rng(0), 150, 3), columns=[*"ab", "bearing"]
    )
    table["bearing"] = rng.uniform(0, 360, 150)
    assert any("'bearing' is an angle" in w for w in gimspg.complete(punched(rng, table)).warnings)
