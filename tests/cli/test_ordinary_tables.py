"""Made-up tables on which an absurd fill is plain to see, through `gimspg complete`."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx

import gimspg

FOLDER = Path(__file__).with_name("awkward")


def numbers(path):
    return pd.read_csv(path).select_dtypes("number")


def test_a_small_region_is_filled_on_its_own_scale(completed):
    filled = numbers(completed("populations.csv").path)
    assert_allclose(filled, numbers(FOLDER / "populations_truth.csv"), rtol=0.05)


def test_a_total_is_the_sum_of_its_parts(completed):
    filled = numbers(completed("total.csv").path)
    assert_allclose(filled.drop(columns="total").sum(axis=1), filled.total, atol=1e-3)
    one_hole = numbers(FOLDER / "total.csv").isna().sum(axis=1) == 1
    assert_allclose(filled[one_hole], numbers(FOLDER / "total_truth.csv")[one_hole], atol=1e-3)


def test_shares_add_up_to_100(completed):
    filled = numbers(completed("compos.csv").path)
    assert_allclose(filled.sum(axis=1), 100, atol=0.25)
    assert filled.min(axis=None) >= 0


def test_nothing_runs_from_one_site_into_the_next(completed):
    filled = numbers(completed("panel.csv").path)
    assert_allclose(filled, numbers(FOLDER / "panel_truth.csv"), rtol=0.25)


def test_shuffled_days_are_filled_as_in_order_and_stay_shuffled(completed):
    given, filled = (
        pd.read_csv(p) for p in (FOLDER / "unsorted.csv", completed("unsorted.csv").path)
    )
    assert filled.date.equals(given.date)
    in_order = given.set_index("date").sort_index()
    expected = gimspg.complete(in_order.to_numpy()).matrix
    holes = in_order.isna().to_numpy()
    assert_allclose(
        filled.set_index("date").sort_index().to_numpy()[holes], expected[holes], atol=0.1
    )


def test_uneven_times_are_filled_in_time(completed):
    filled = pd.read_csv(completed("irregular.csv").path, index_col=0).meter_kwh
    assert filled["2021-02-20 11:00:00"] == approx(705.5, abs=0.3)


def test_the_wind_turns_through_north(completed):
    degrees = numbers(completed("wind.csv").path).wind_dir_deg
    assert degrees.between(0, 360).all()
    assert np.abs((degrees.diff()[1:] + 180) % 360 - 180).max() < 45


def test_a_flag_gets_the_right_one_of_its_values(completed):
    given, filled = numbers(FOLDER / "flag_column.csv"), numbers(completed("flag_column.csv").path)
    assert set(filled.passed) == {0, 1}
    others, known = (
        np.column_stack([filled.iloc[:, :-1], np.ones(len(filled))]),
        given.passed.notna(),
    )
    regression = others @ np.linalg.lstsq(others[known], given.passed[known], rcond=1e-4)[0]
    assert np.mean(filled.passed[~known] == (regression[~known] > 0.5)) > 0.9


def test_correlations_come_back_as_correlations():
    given = pd.read_csv(FOLDER / "correlations.csv", index_col=0)
    matrix = gimspg.complete(given).matrix.to_numpy()
    assert_array_equal(matrix, matrix.T)
    assert_array_equal(matrix.diagonal(), 1)
    assert np.linalg.eigvalsh(matrix)[0] > -1e-10
    assert_allclose(matrix[given.notna()], given.to_numpy()[given.notna()])


def test_a_triangle_of_distances_is_mirrored(completed):
    run = completed("triangle.csv")
    filled = numbers(run.path).to_numpy()
    assert (filled[0, 1], run.warned) == (184, "")
    assert_array_equal(filled, filled.T)


def test_rare_likes_are_no_outliers(completed):
    run = completed("likes.csv")
    assert " 0 outliers" in run.said
    assert run.warned == ""


def test_one_long_gap_spoils_no_other_column_and_is_warned_of(completed):
    run = completed("long_gap.csv")
    assert "Taken as a series" in run.said
    assert "Some fills of 'c' lie far beyond" in run.warned
    assert "Too few" not in run.warned


@pytest.mark.parametrize("seed", [0, 1])
def test_holes_drawn_with_a_common_seed_leave_a_hold_out(seed):
    rows, columns = np.mgrid[:48, :48]
    picture = np.sin(rows / 5) * np.cos((rows + columns) / 7) + (columns > rows)
    holes = np.random.default_rng(seed).random(picture.shape) < 0.2
    result = gimspg.complete(np.where(holes, np.nan, picture), kind="picture")
    assert result.held_out_error is not None
    assert result.warnings == ()
