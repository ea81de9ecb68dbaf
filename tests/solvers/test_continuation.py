"""Continuation finds what a fixed v misses, ends where it is told to, and starts warm."""

import warnings
from dataclasses import replace

import numpy as np
import pytest

import gimspg
from gimspg.core.metrics import rmse
from gimspg.data import Scenario

PLAIN = Scenario(m=60, n=50, rank=3, sr=0.7, seed=11)
HARD = {
    "condition 100": replace(PLAIN, condition=100),
    "offset": replace(PLAIN, offset=293),
    "gross outliers": replace(PLAIN, c=0.08, var_b=1e6),
    "one-sided outliers": replace(PLAIN, c=0.2, var_b=25, outlier_signs="positive"),
    "Cauchy noise": replace(PLAIN, c=0, tail_dof=1),
    "band": replace(PLAIN, holes="band", sr=0.6),
    "block": replace(PLAIN, holes="one_block", sr=0.87, condition=10),
    "one hole": replace(PLAIN, holes="one_block", sr=1 - 1 / 3000),
}


def quietly(*arguments, **settings):
    with warnings.catch_warnings(action="error"):
        return gimspg.complete(*arguments, **settings)


@pytest.mark.parametrize("method", ["accelerated", "gimspg", "mspg"])
@pytest.mark.parametrize("kind", HARD)
def test_hard_problems_are_recovered_without_a_warning(kind, method):
    truth, observed = HARD[kind].make()
    settings = {} if method == "accelerated" else {"continuation": True}
    result = quietly(observed, method, **settings)
    assert result.converged and result.rank == HARD[kind].true_rank
    assert rmse(result.matrix, truth) < 0.016


@pytest.mark.parametrize(
    "settings",
    [
        {"method": "mspg-backtracking"},
        {"method": "bregman"},
        {"method": "gimspg", "schedule": "sfista"},
        *({"penalty": name} for name in ("mcp", "scad", "log")),
        {"loss": "quantile"},
    ],
    ids=str,
)
def test_every_method_and_part_of_the_loop_follows_the_path(settings):
    truth, observed = replace(PLAIN, condition=20).make()
    result = quietly(observed, **{"method": "accelerated", **settings}, continuation=True)
    assert result.rank == 3 and rmse(result.matrix, truth) < 0.016


def test_the_squared_loss_follows_it_too():
    truth, observed = replace(PLAIN, condition=20, c=0).make()
    result = quietly(observed, "accelerated", loss="squared")
    assert result.settings["continuation"] and result.rank == 3
    assert rmse(result.matrix, truth) < 0.006


def test_the_printed_methods_stay_as_printed():
    observed = PLAIN.make().observed
    for method in ("gimspg", "mspg"):
        run = gimspg.iterate(observed, method)
        np.testing.assert_array_equal(next(run).matrix, np.nan_to_num(observed))
        history = run.result().history
        assert len({(record.lam, record.v) for record in history}) == 1


def test_the_records_carry_the_path_and_the_settings_repeat_it():
    observed = HARD["condition 100"].make().observed
    result = quietly(observed, "accelerated")
    first, last = result.history[0], result.history[-1]
    assert first.rank == 0 and last.v < first.v / 50
    assert np.all(np.diff(result.history.column("mu")) <= 0)
    assert (result.settings["lam"], result.settings["v"]) == (last.lam, last.v)
    again = quietly(observed, "accelerated", **result.settings)
    np.testing.assert_array_equal(again.matrix, result.matrix)


def test_e_never_rises_while_lam_and_v_stand_still():
    history = gimspg.complete(HARD["band"].make().observed, "accelerated", tol=1e-4).history
    E, levels = history.column("H"), history.column("lam") * history.column("v")
    same = np.diff(levels) == 0
    assert np.all(np.diff(E)[same] <= 1e-12 * E[1:][same])
    assert same[-20:].all() and history[-1].stationarity <= 1e-4


@pytest.mark.parametrize("given", [{"lam": 30, "v": 2}, {"lam": 30}, {"v": 2}], ids=str)
def test_a_given_lam_or_v_is_where_the_path_ends(given):
    observed = PLAIN.make().observed
    history = quietly(observed, "gimspg", continuation=True, **given).history
    assert {name: getattr(history[-1], name) for name in given} == given
    assert history[0].v > 20
    assert not gimspg.iterate(observed, "accelerated", **given).settings["continuation"]


def test_a_picture_is_told_from_smooth_data_of_exact_rank():
    picture = Scenario(data="mri", sr=0.5).make().observed
    assert not gimspg.iterate(picture, "accelerated").settings["continuation"]
    rng = np.random.default_rng(0)
    waves = np.cos(np.linspace(0, 5, 90)[:, None] * [1, 2, 3] + [0, 1, 2])
    smooth = waves @ rng.normal(size=(3, 70)) + rng.normal(0, 0.01, (90, 70))
    smooth[rng.random(smooth.shape) < 0.4] = np.nan
    assert quietly(smooth, "accelerated").settings["continuation"]


@pytest.mark.filterwarnings("ignore::gimspg.CompletionWarning")
def test_values_that_run_on_into_the_noise_end_at_the_suggested_settings():
    truth, observed = Scenario(data="uniform", m=70, n=70, rank=21, sr=0.7).make()
    path, fixed = (
        gimspg.complete(observed, "accelerated", continuation=on) for on in (True, False)
    )
    assert path.settings["v"] == fixed.settings["v"]
    assert rmse(path.matrix, truth) < 1.02 * rmse(fixed.matrix, truth)


@pytest.mark.parametrize("scale", [1e-100, 1e100])
def test_the_path_follows_the_scale_of_the_data(scale):
    observed = PLAIN.make().observed
    plain, scaled = (quietly(observed * factor, "accelerated") for factor in (1, scale))
    np.testing.assert_allclose(scaled.matrix / scale, plain.matrix, atol=1e-6)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "kind", [{"condition": 1000}, {"holes": "band", "sr": 0.6}, {"sr": 0.35}], ids=str
)
def test_data_without_noise_come_back_to_five_digits(kind, seed):
    truth, observed = replace(PLAIN, c=0, var_a=0, seed=seed, **kind).make()
    result = quietly(observed, "accelerated")
    assert result.rank == 3 and rmse(result.matrix, truth) < 1e-5


@pytest.mark.parametrize("method", ["accelerated", "gimspg", "admm"])
def test_a_warm_start_is_the_first_iterate(method):
    observed = PLAIN.make().observed
    cold = gimspg.complete(observed, "accelerated")
    for x0 in (cold, cold.matrix):
        matrix, record = next(gimspg.iterate(observed, method, x0=x0))
        np.testing.assert_array_equal(matrix, cold.matrix)
        assert record.rank == 3
    assert not next(gimspg.iterate(observed, method, x0="zero")).matrix.any()


def test_a_warm_start_saves_most_of_the_path():
    truth, observed = HARD["offset"].make()
    cold = gimspg.complete(observed, "accelerated")
    observed[:5, :5] = np.nan
    warm = quietly(observed, "accelerated", x0=cold)
    assert warm.history[-1].svds < cold.history[-1].svds / 2
    assert rmse(warm.matrix, truth) < 0.01


@pytest.mark.parametrize(
    ("x0", "cause"),
    [("random", "one of"), (0, "one of"), (np.ones((2, 2)), "shape"), ([[np.nan]], "missing")],
)
def test_a_bad_start_is_refused(x0, cause):
    with pytest.raises(gimspg.InputError, match=cause):
        gimspg.complete(PLAIN.make().observed, "gimspg", x0=x0)


@pytest.mark.parametrize("method", ["gimspg", "mspg", "admm"])
@pytest.mark.parametrize("side", [1, 5, 20])
@pytest.mark.parametrize("seed", range(2))
def test_the_suggested_v_clears_a_hole_or_a_block(method, side, seed):
    truth, observed = replace(PLAIN, sr=1, c=0, seed=seed).make()
    observed[7 : 7 + side, 9 : 9 + side] = np.nan
    result = quietly(observed, method)
    assert result.rank == 3
    assert rmse(*(each[np.isnan(observed)] for each in (result.matrix, truth))) < 0.02
