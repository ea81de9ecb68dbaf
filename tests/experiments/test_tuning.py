"""Tuning that is judged on held-out problems, and the phase diagram."""

from dataclasses import replace

import numpy as np
import pytest

import gimspg
from gimspg.data import Scenario
from gimspg.experiments import phase_diagram, sweep, tune
from gimspg.experiments.recovery import yardstick

SMALL = Scenario(m=40, n=40, rank=2, sr=0.85)
RULE = {"alpha": "a where a=0.9", "beta": "alpha", "h": 1, "max_iter": 60}


def test_tuning_finds_what_a_fine_grid_does_and_reports_on_other_seeds():
    finished = {}
    span = {"alpha.a": (0, 0.95)}
    found = tune("gimspg", [SMALL], ranges=span, seeds=2, budget=20, finished=finished, **RULE)
    grids = [
        sweep({"alpha.a": np.linspace(0, 0.9, 10)}, s, target=yardstick(s).recovered_below, **RULE)
        for s in (SMALL, replace(SMALL, seed=1))
    ]
    by_grid = np.sqrt(grids[0].svds_to_target * grids[1].svds_to_target)
    assert found.tried.cost.min() <= 1.1 * by_grid.min() < found.tried.cost[0]
    assert found.tried.cost[0] == pytest.approx(by_grid.iloc[-1])

    assert sorted(set(found.runs.seed)) == [2, 3, 4, 5]
    assert sum(trial.scenario.seed > 1 for trial in finished) == len(found.runs) == 8
    costs = found.runs.pivot(index="seed", columns="method", values="svds_to_target")
    assert found.ratio.value == pytest.approx(np.exp(np.log(costs.tuned / costs.given).mean()))
    assert found.ratio.high < 1
    assert f"{found.ratio.value:.2f} times" in str(found)

    truth, observed = replace(SMALL, seed=2).make()
    again = gimspg.complete(observed, "gimspg", truth=truth, **found.settings)
    assert again.history[-1].rmse == pytest.approx(found.runs.rmse[1])


def test_a_quick_miss_never_beats_a_slow_recovery():
    truths = {
        np.nansum(s.observed): s.truth for s in (replace(SMALL, seed=i).make() for i in range(3))
    }

    def oracle(observed, haste=0.1):
        """It gets there in 10/haste steps, but past a haste of 0.5 it then runs off."""
        truth, steps = truths[np.nansum(observed)], round(10 / haste)
        yield from (truth * k / steps for k in range(steps + 1))
        yield truth + (haste > 0.5)

    found = tune(oracle, [SMALL], ranges={"haste": (0.1, 0.9)}, seeds=1, budget=30)
    assert 0.4 < found.values["haste"] <= 0.5
    assert found.runs.solved.all()
    assert "iterations to recovery" in str(found)
    assert "outside the range" not in str(found)
    cramped = tune(oracle, [SMALL], ranges={"haste": (0.1, 0.2)}, seeds=1, budget=20)
    assert "haste may lie outside the range" in str(cramped)


def test_where_nothing_recovers_the_given_rule_stays():
    found = tune("gimspg", [replace(SMALL, holes="rows")], seeds=1, budget=10, **RULE)
    assert found.values == {"alpha.a": 0.9}
    assert "recover 0 of 2" in str(found)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"alpha": 0.5}, "nothing to tune"),
        ({"ranges": {"alpha.z": (0, 1)}}, "Cannot tune 'alpha.z'"),
        ({"ranges": {"h": (2, 1)}}, "must be .low, high."),
        ({"ranges": {"h": 2}}, "must be .low, high."),
        ({"held_out": [replace(SMALL, seed=3)]}, "also one to tune on"),
        ({"problems": [tuple(SMALL.make())]}, "Give some as held_out"),
        ({"seeds": 0}, "seeds must"),
        ({"budget": 1}, "budget must"),
    ],
)
def test_a_bad_request_to_tune_is_named(arguments, message):
    with pytest.raises(gimspg.InputError, match=message):
        tune(**{"problems": [SMALL]} | RULE | arguments)


def test_the_phase_diagram_counts_the_seeds_that_single_runs_recover():
    table = phase_diagram("mspg", SMALL, rank=[2, 16], sr=[0.5, 0.9], seeds=3, max_iter=100)
    assert table.least_sr.tolist() == pytest.approx([156 / 1600] * 2 + [1024 / 1600] * 2)
    assert table.query("samples_per_unknown < 1").recovered.tolist() == [0]
    assert table.recovered[1] == 1
    errors = []
    for seed in range(3):
        scenario = replace(SMALL, sr=0.5, seed=seed)
        truth, observed = scenario.make()
        result = gimspg.iterate(observed, "mspg", truth=truth, max_iter=100).result()
        errors.append(result.history[-1].rmse / yardstick(scenario).recovered_below)
    assert table.recovered[0] == pytest.approx(np.mean(np.array(errors) <= 1))
    with pytest.raises(gimspg.InputError, match="random matrix"):
        phase_diagram("mspg", Scenario(data="chart"))


def test_a_sweep_counts_refused_steps_among_its_svds():
    [run] = sweep({}, SMALL, target=0.02, alpha=0.95, beta=0, h=0.5, guard=True).itertuples()
    assert run.recovered
    assert run.svds > run.iterations
    assert run.svds_to_target > run.iterations_to_target


def test_a_users_setting_named_like_a_hard_problems_is_still_the_methods():
    def shifted(observed, offset=0.0):
        yield SMALL.make().truth + offset

    table = sweep({"offset": [0, 0.5]}, SMALL, shifted)
    assert table.rmse.tolist() == pytest.approx([0, 0.5])
