"""The series model: its smoother against dense algebra, and its fills against interpolation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz

import gimspg
from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.series.model import StructuralSeries
from gimspg.repair.auto.kinds.series.periods import find_periods, interpolated
from gimspg.repair.auto.kinds.series.smoother import Smoother
from gimspg.repair.auto.kinds.series.spikes import find_spikes

pytestmark = pytest.mark.filterwarnings("ignore::gimspg.CompletionWarning")


def over_interpolation(filled, truth, holes):
    straight = interpolated(np.where(holes, np.nan, truth).T).T
    return np.linalg.norm((filled - truth)[holes]) / np.linalg.norm((straight - truth)[holes])


def path(truth, holes):
    return [
        e.matrix
        for e in StructuralSeries().fit(Problem.from_matrix(np.where(holes, np.nan, truth)))
    ]


def dense_covariance(shape, length):
    first, second = np.tanh(shape[:2])
    correlations = [1.0, first]
    while len(correlations) < length:
        correlations.append(first * (1 - second) * correlations[-1] + second * correlations[-2])
    steps = np.minimum.outer(np.arange(length), np.arange(length))
    stationary = toeplitz(correlations) / (1 - first**2) / (1 - second**2)
    return stationary + np.exp(shape[2]) * (steps + 1e6)


def test_the_banded_smoother_is_gaussian_conditioning():
    rng = np.random.default_rng(0)
    shapes, values, seen = rng.normal(size=(3, 4)), rng.normal(size=(3, 25)), rng.random(25) < 0.7
    smoother = Smoother(np.tile(seen, (3, 1)), shapes)
    deviances = []
    for shape, line, smoothed in zip(shapes, values, smoother.smooth(values), strict=True):
        covariance = dense_covariance(shape, 25)
        inner = covariance[np.ix_(seen, seen)] + np.exp(shape[3]) * np.eye(seen.sum())
        solved = np.linalg.solve(inner, line[seen])
        assert_allclose(smoothed, covariance[:, seen] @ solved, atol=1e-4)
        # The level's vague prior is no part of the likelihood.
        determinant = np.linalg.slogdet(inner)[1] - shape[2]
        deviances.append((seen.sum() - 1) * np.log(line[seen] @ solved) + determinant)
    assert np.ptp(smoother.deviances(values) - deviances) < 1e-3


@pytest.mark.parametrize("period", [None, 4, 7, 24, 90])
def test_a_period_is_found_under_a_trend_and_only_if_there_is_one(period):
    rng = np.random.default_rng(1)
    values = 0.3 * rng.normal(size=(2, 720)).cumsum(axis=1)
    if period:
        values += np.resize(rng.normal(size=period), 720)
    values[rng.random(values.shape) < 0.2] = np.nan
    assert find_periods(values)[:1] == ([period] if period else [])


def test_spikes_are_told_from_a_jump_and_from_a_yearly_peak():
    values = 0.05 * np.random.default_rng(2).normal(size=(1, 120))
    values[0, 11::12] += 3
    values[0, 65:] += 4
    values[0, [30, 90]] -= 5
    assert np.flatnonzero(find_spikes(values, [12])).tolist() == [30, 90]


def test_related_walks_fill_each_others_runs_despite_outliers():
    rng = np.random.default_rng(3)
    truth = (rng.normal(size=(400, 1)) + 0.3 * rng.normal(size=(400, 4))).cumsum(axis=0)
    holes = np.repeat(rng.random((40, 4)) < 0.12, 10, axis=0)
    dirty = truth + (rng.random(truth.shape) < 0.03) * 8 * truth.std(axis=0)
    result = gimspg.complete(np.where(holes, np.nan, dirty))
    assert result.model.startswith("series")
    assert over_interpolation(result.matrix, truth, holes) < 0.6


@pytest.mark.parametrize("across", [False, True])
def test_times_that_every_column_lacks_come_from_other_cycles(across):
    rng = np.random.default_rng(4)
    truth = np.tile(rng.normal(size=(12, 3)).cumsum(axis=0), (15, 1))
    truth += 0.05 * rng.normal(size=truth.shape)
    holes = np.repeat(rng.random((180, 1)) < 0.2, 3, axis=1)
    turn = np.transpose if across else np.asarray
    filled = turn(gimspg.complete(turn(np.where(holes, np.nan, truth))).matrix)
    assert over_interpolation(filled, truth, holes) < 0.2


def test_folding_pays_where_each_cycle_has_its_own_size():
    rng = np.random.default_rng(5)
    day = np.array([0.0, 3, 1, 4, 0, 2])
    truth = np.hstack([np.outer(rng.uniform(0.3, 2, 80), day).reshape(-1, 1) for _ in range(2)])
    truth += 0.02 * rng.normal(size=truth.shape)
    holes = rng.random(truth.shape) < 0.15
    smoothed, *folded = (over_interpolation(fit, truth, holes) for fit in path(truth, holes))
    assert min(folded) < 0.5 * smoothed


def test_short_random_walks_lose_next_to_nothing_to_a_straight_line():
    rng = np.random.default_rng(6)
    truth, holes = rng.normal(size=(50, 30)).cumsum(axis=0), rng.random((50, 30)) < 0.2
    assert over_interpolation(path(truth, holes)[0], truth, holes) < 1.03


def test_many_series_sorted_by_size_are_no_picture():
    rng = np.random.default_rng(7)
    truth = (rng.normal(size=(80, 40)).cumsum(axis=0) + 20) * np.logspace(0, 3, 40)
    observed = np.where(rng.random(truth.shape) < 0.2, np.nan, truth)
    assert gimspg.complete(observed, max_iter=1).settings["kind"] == "series"
