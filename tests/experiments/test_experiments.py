"""Sweeps, comparisons and the diagnosis of a run."""

import numpy as np
import pandas as pd
import pytest

import gimspg
from gimspg.data import Scenario
from gimspg.experiments import compare, engine, race_verdict, sweep
from gimspg.experiments.diagnosis import diagnose
from gimspg.experiments.grid import Grid, spaced
from gimspg.experiments.trial import Outcome
from gimspg.solvers.gimspg import Gimspg

SMALL = Scenario(m=30, n=30, rank=2, sr=0.8)
AXES = {"beta": [0, 0.5], "sr": [0.7, 0.9]}


def test_a_sweep_is_the_same_on_any_number_of_workers_and_matches_single_runs():
    one, two = (sweep(AXES, SMALL, seeds=2, workers=n).drop(columns="seconds") for n in (1, 2))
    pd.testing.assert_frame_equal(one, two, check_exact=True)
    truth, observed = Scenario(m=30, n=30, rank=2, sr=0.9, seed=1).make()
    alone = gimspg.complete(observed, "gimspg", beta=0.5, truth=truth)
    assert (len(one), one.rmse.iloc[-1]) == (8, pytest.approx(alone.history[-1].rmse))


def test_finished_cells_are_not_run_again(monkeypatch):
    finished, ran, run_trial = {}, [], engine.run_trial
    sweep({"beta": [0, 0.5]}, SMALL, finished=finished)
    monkeypatch.setattr(engine, "run_trial", lambda trial: ran.append(trial) or run_trial(trial))
    assert len(sweep({"beta": [0, 0.25, 0.5]}, SMALL, finished=finished)) == 3
    assert [trial.solver.beta for trial in ran] == [0.25]


def test_a_sweep_on_a_dask_cluster_gives_the_same_table():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    ) as cluster:
        there = sweep(AXES, SMALL, scheduler=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == 4
    pd.testing.assert_frame_equal(*(t.drop(columns="seconds") for t in (there, sweep(AXES, SMALL))))


def test_the_longest_step_is_proved_wherever_any_step_is():
    table = sweep({"alpha": [0, 0.2, 0.7], "beta": [0, 0.4]}, SMALL, longest_step=True)
    assert table.proved.tolist() == [True, False, True, True, False, False]
    assert table.h.tolist()[3:] == [2, 1, 1]


def test_a_formulas_constant_is_an_axis():
    rule = {"beta": "alpha", "h": 1, "guard": True}
    table = sweep({"alpha.c": [3, 7]}, SMALL, alpha="d*j/(j+c) where c=1, d=0.9", **rule)
    truth, observed = SMALL.make()
    alone = gimspg.complete(observed, "gimspg", truth=truth, alpha="0.9*j/(j+7)", **rule)
    assert table["alpha.c"].tolist() == [3, 7]
    assert table.rmse[0] != table.rmse[1] == pytest.approx(alone.history[-1].rmse)
    assert not table.proved.any()


def test_a_grid_starts_coarse():
    values = spaced(0, 1, 11, log=False, whole=False)
    cells = list(Grid(SMALL, Gimspg(), (("alpha", values), ("beta", values))).cells)
    assert set(cells[:4]) == {(0, 0), (0, 10), (10, 0), (10, 10)}
    assert all(i % 2 == j % 2 == 0 for i, j in cells[:36])
    assert len(cells) == 121


@pytest.mark.parametrize(
    ("axes", "cause"),
    [
        ({"speed": [1]}, "speed"),
        ({"beta": []}, "no values"),
        ({"v": [-1]}, "v "),
        ({"alpha.c": [1]}, "where c=7"),
    ],
)
def test_a_bad_sweep_is_named(axes, cause):
    with pytest.raises(ValueError, match=cause):
        sweep(axes, SMALL)


def entrant(label, errors, pace=1.0, reason="converged"):
    k = np.arange(len(errors), dtype=float)
    curves = {"rmse": np.array(errors), "seconds": pace * k, "svds": k, "mu": k, "objective": k}
    return compare.Entrant(label, [Outcome(gimspg.StopReason(reason), len(k) - 1, 1, {}, curves)])


@pytest.mark.parametrize(("a", "b"), [("GIMSPG", "MSPG"), ("MSPG", "GIMSPG")])
def test_the_verdict_names_the_winner_whoever_it_is(a, b):
    field = [
        entrant(a, [1, 0.5, 0.2, 0.05], pace=0.1),
        entrant(b, [1, 0.1]),
        entrant("SVT", [0.01, 50], reason="diverged"),
    ]
    target = compare.common_target(field)
    assert target == 0.11
    assert race_verdict.verdict(field, target) == (
        f"{a} has the lowest error (0.05 against 0.1); "
        f"{b} has the fewest iterations to RMSE 0.11 (1 against 3); "
        f"{a} has the least time to it (0.3\xa0s against 1\xa0s); SVT diverged."
    )


def test_a_tie_is_called_a_tie():
    field = [entrant("A", [1, 0.1]), entrant("B", [1, 0.1001])]
    assert race_verdict.verdict(field, 0.11).startswith("A and B share the lowest error")


@pytest.mark.parametrize(
    ("data", "scaled", "fixed", "cause"),
    [
        ({}, {}, {}, "recovered"),
        ({"data": "mri", "sr": 0.8}, {}, {}, "recovered"),
        ({}, {"v": 0.1}, {}, "v_low"),
        ({}, {"lam": 0.02, "v": 1}, {}, "weak"),
        ({}, {"lam": 400, "v": 10}, {}, "strong"),
        ({"rank": 30, "sr": 0.3}, {}, {"max_iter": 20}, "samples"),
        ({"holes": "rows"}, {}, {}, "rows"),
        ({}, {}, {"alpha": 1.5}, "diverged"),
        ({}, {}, {"max_iter": 2}, "limit"),
    ],
)
@pytest.mark.filterwarnings("ignore::gimspg.CompletionWarning")
def test_the_diagnosis_names_the_cause(data, scaled, fixed, cause):
    scenario = Scenario(**data)
    truth, observed = scenario.make()
    suggested = gimspg.iterate(observed, "gimspg").settings
    settings = {name: factor * suggested[name] for name, factor in scaled.items()} | fixed
    result = gimspg.complete(observed, "gimspg", truth=truth, **settings)
    assert diagnose(scenario, Gimspg(**settings), result).cause == cause
