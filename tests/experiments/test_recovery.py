"""The measure behind every verdict."""

import numpy as np
import pytest

from gimspg.data import Scenario
from gimspg.experiments.recovery import Grade, Yardstick, yardstick


def test_on_one_problem_a_lower_error_never_gets_a_worse_grade():
    rng = np.random.default_rng(0)
    errors = [np.nan, np.inf, *np.geomspace(1e4, 1e-6, 200), 0]
    for sizes in 10 ** rng.uniform(-4, 2, (200, 4)):
        grades = list(map(Yardstick(*sizes, has_detail=rng.random() < 0.5).grade, errors))
        assert grades == sorted(grades)
        assert (grades[0], grades[-1]) == (Grade.FAILED, Grade.RECOVERED)


@pytest.mark.parametrize(
    "data",
    [{}, {"data": "uniform", "var_a": 0.01}, {"sr": 0.1}, {"offset": 293}, {"data": "mri", "c": 0}],
)
def test_no_trivial_fill_is_recovery(data):
    scenario = Scenario(**data)
    truth, observed = scenario.make()
    for level in (0, np.nanmean(observed)):
        for fill in (level, np.nan_to_num(observed, nan=level)):
            error = np.sqrt(np.mean((fill - truth) ** 2))
            assert yardstick(scenario).grade(error) is Grade.FAILED


@pytest.mark.parametrize(("rank", "sr", "var_a"), [(2, 0.8, 1e-4), (3, 0.5, 1e-2), (6, 0.7, 1e-3)])
def test_the_attainable_error_is_that_of_least_squares_on_the_truths_tangent_space(rank, sr, var_a):
    scenario = Scenario(m=40, n=40, rank=rank, sr=sr, var_a=var_a, c=0)
    truth, observed = scenario.make()
    left, _, right = np.linalg.svd(truth)
    tangent = np.hstack([np.kron(left[:, :rank], np.eye(40)), np.kron(np.eye(40), right[:rank].T)])
    seen = ~np.isnan(observed).ravel()
    fit = np.linalg.lstsq(tangent[seen], (observed - truth).ravel()[seen], rcond=1e-8)[0]
    error = np.sqrt(np.mean((tangent @ fit) ** 2))
    assert yardstick(scenario).attainable == pytest.approx(error, rel=0.25)
    assert yardstick(scenario).noiseless < 1e-10
