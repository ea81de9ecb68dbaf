"""`complete` and `iterate` as a caller meets them."""

import subprocess
import sys
from itertools import count

import numpy as np
import pandas as pd
import pytest

import gimspg
from gimspg.core.problem import Problem
from gimspg.data import Scenario
from gimspg.registry import METHODS, make_solver
from gimspg.solvers.machinery.driver import Run

TRUTH, OBSERVED = Scenario(m=30, n=24, rank=2, sr=0.8).make()
NAN = np.nan


@pytest.mark.parametrize(
    ("observed", "cause"),
    [
        ([1.0, 2.0], "2-D"),
        (np.ones((2, 2, 2)), "2-D"),
        ([[1, 2], [3]], "2-D"),
        (None, "2-D"),
        (np.empty((0, 3)), "empty"),
        ([[NAN, NAN]], "Nothing is observed"),
        (np.ma.masked_all((2, 2)), "Nothing is observed"),
        ([[1, 2], [3, -np.inf]], "infinite.*row 1, column 1"),
        ([[1j, 2]], "complex"),
        ([["a", "b"]], "numbers"),
        (pd.DataFrame({"x": [1, 2], "name": ["a", "b"]}), "'name' must hold numbers"),
        ([[1e200, 1]], "Rescale"),
    ],
)
def test_bad_data_is_named(observed, cause):
    with pytest.raises(ValueError, match=cause):
        gimspg.complete(observed, "gimspg")


@pytest.mark.parametrize(
    "setting",
    [
        {"lam": 0},
        {"v": -1},
        {"beta": 1.1},
        {"alpha": -0.1},
        {"h": 0},
        {"sigma": 1},
        {"mu0": NAN},
        {"tol": -1},
        {"max_iter": 0},
        {"max_iter": 2.5},
        {"max_iter": True},
        {"lam": "20"},
        {"lam": np.inf},
        {"schedule": "fast"},
        {"lamda": 1},
        {"bounds": (1, 0)},
        {"truth": np.ones((2, 2))},
    ],
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(ValueError, match=next(iter(setting))):
        gimspg.complete(OBSERVED, "gimspg", **setting)


def test_an_unknown_method_lists_the_known_ones():
    with pytest.raises(ValueError, match="mspg-backtracking"):
        gimspg.complete(OBSERVED, "magic")


@pytest.mark.filterwarnings("ignore::gimspg.CompletionWarning")
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "observed",
    [
        np.outer(np.arange(1, 7), np.arange(1, 6)),
        OBSERVED.astype(np.float32),
        np.asfortranarray(OBSERVED.T),
        np.ma.masked_invalid(OBSERVED),
        np.array([[1.0, NAN, 3.0]]),
        np.array([[2.0]]),
        np.where(np.isnan(OBSERVED), NAN, 7.0),
        np.where(np.isnan(OBSERVED), NAN, 0.0),
    ],
    ids=["integer", "float32", "wide", "masked", "row", "cell", "constant", "zero"],
)
def test_every_method_takes_every_kind_of_array(method, observed):
    before = observed.copy()
    result = gimspg.complete(observed, method)
    assert result.matrix.shape == observed.shape
    assert np.isfinite(result.matrix).all()
    assert len(result.history) == result.iterations + 1
    np.testing.assert_array_equal(observed, before)


def test_values_under_a_mask_are_ignored():
    hidden = np.ma.array(np.nan_to_num(OBSERVED, nan=np.inf), mask=np.isnan(OBSERVED))
    expected = gimspg.complete(OBSERVED, "gimspg").matrix
    np.testing.assert_array_equal(gimspg.complete(hidden, "gimspg").matrix, expected)


def test_empty_rows_and_columns_are_named():
    observed = OBSERVED.copy()
    observed[[3, 7]] = observed[:, 5] = NAN
    with pytest.warns(gimspg.CompletionWarning) as caught:
        gimspg.complete(observed, "gimspg")
    assert "rows 3, 7" in str(caught[0].message)
    assert "column 5" in str(caught[1].message)
    assert caught[0].filename == __file__


def test_a_frame_keeps_its_labels():
    frame = pd.DataFrame(OBSERVED, index=[f"r{i}" for i in range(30)]).astype("Float64")
    result = gimspg.complete(frame)
    for labelled in (result.matrix, result.outliers):
        assert labelled.index.equals(frame.index)
        assert labelled.columns.equals(frame.columns)
    assert np.sqrt(np.mean((result.matrix.to_numpy() - TRUTH) ** 2)) < 0.1


def test_given_values_are_used_as_given():
    given = {"lam": 31.0, "v": 7.0, "alpha": 0.1, "beta": 0.2, "h": 3.0, "sigma": 0.5, "mu0": 0.3}
    result = gimspg.complete(OBSERVED, "gimspg", **given)
    assert given.items() <= result.settings.items()
    assert result.history[1].step_size == pytest.approx(0.1)


def test_the_limit_and_divergence_are_not_convergence():
    limited = gimspg.complete(OBSERVED, "gimspg", max_iter=3)
    assert (limited.stop_reason, limited.iterations, limited.converged) == ("max_iter", 3, False)
    for wild in ({"alpha": 1.5}, {"h": 1e-6}, {"alpha": 1e200}):
        result = gimspg.complete(OBSERVED, "gimspg", **wild)
        assert (result.stop_reason, result.converged) == ("diverged", False)
        assert np.isfinite(result.matrix).all()


@pytest.mark.parametrize("method", METHODS)
def test_stepping_and_knowing_the_truth_change_nothing(method):
    run = gimspg.iterate(OBSERVED, method, truth=TRUTH)
    matrix, record = next(run)
    assert record.iteration == 0
    with pytest.raises(ValueError, match="read-only"):
        matrix[0, 0] = 1
    np.testing.assert_array_equal(run.result().matrix, gimspg.complete(OBSERVED, method).matrix)


@pytest.mark.parametrize("method", METHODS)
def test_bounds_hold_for_every_method(method):
    matrix = gimspg.complete(OBSERVED, method, bounds=(-1, None), max_iter=40).matrix
    assert matrix.min() == -1
    assert matrix.max() > 1


def test_the_clock_stops_between_steps():
    ticks = count()
    run = Run(make_solver("gimspg"), Problem.from_matrix(OBSERVED), TRUTH, lambda: next(ticks))
    first = next(run).record.seconds
    for _ in range(100):
        next(ticks)
    assert next(run).record.seconds == first + 1


def test_importing_the_library_loads_no_front_end_and_nothing_slow():
    unwanted = {"streamlit", "plotly", "pandas", "scipy.linalg", "scipy.sparse"}
    code = f"import gimspg, sys; print({unwanted} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("method", ["gimspg", "accelerated", "svt"])
def test_factors_are_those_of_the_estimate_before_bounds_clip_it(method):
    observed = Scenario(m=40, n=30, rank=2).make().observed
    result = gimspg.complete(observed, method, bounds=(-1, 1))
    left, right = result.factors
    assert np.abs(left @ right.T).max() > 2
    np.testing.assert_allclose(np.clip(left @ right.T, -1, 1), result.matrix, atol=1e-9)


class _BrokenLoss:
    calls = 0

    def value(self, r, mu):
        return np.sqrt(r * r + mu * mu)

    def gradient(self, r, mu):
        self.calls += 1
        return r / np.sqrt(r * r + mu * mu) + 0 / max(30 - self.calls, 0)


@pytest.mark.parametrize(
    ("fault", "error"),
    [
        (lambda x: 1 / 0, ZeroDivisionError),
        (lambda x: x[999], IndexError),
        (lambda x: np.linalg.inv(x), np.linalg.LinAlgError),
        (lambda x: x.reshape(7), ValueError),
    ],
)
def test_a_fault_in_a_users_method_is_raised_as_itself(fault, error):
    def broken(observed):
        yield np.nan_to_num(observed)
        yield fault(observed)

    with pytest.raises(error) as caught:
        gimspg.complete(np.ones((4, 3)), broken)
    assert "broken" in [entry.name for entry in caught.traceback]
    assert not isinstance(caught.value, gimspg.InputError)


def test_a_fault_in_a_users_loss_is_no_divergence():
    observed = Scenario(m=20, n=20, rank=2).make().observed
    with pytest.raises(ZeroDivisionError):
        gimspg.complete(observed, "gimspg", loss=_BrokenLoss(), lam=5, v=1, mu0=1, tol=0)


@pytest.mark.parametrize(
    ("observed", "settings"),
    [
        ([1, 2], {}),
        ([[1, 2]], {"beta": 7}),
        ([[1, 2]], {"alpha": "1/"}),
        ([[1, 2]], {"loss": "none"}),
        ([[1, 2]], {"colour": 1}),
        ([[1, 2]], {"bounds": (1, 0)}),
    ],
)
def test_a_refusal_is_an_input_error(observed, settings):
    with pytest.raises(gimspg.InputError):
        gimspg.complete(observed, "gimspg", **settings)
