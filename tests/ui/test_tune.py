"""The Tune page's study: what it runs, what it stops, and what it draws from that."""

import base64
from dataclasses import replace

import numpy as np
import pytest

from gimspg.experiments import sweep
from gimspg.experiments.trial import AT_TARGET, BEHIND, attempt_trial, run_trial
from gimspg.ui.controls import choices
from gimspg.ui.server.pools import BATCHES
from gimspg.ui.tune import curves, maps, plan, words
from gimspg.ui.tune.study import Study


@pytest.fixture
def studied(at_url, monkeypatch):
    monkeypatch.setattr(plan, "POINTS", replace(plan.POINTS, default=4))

    def run(preset="inertia", **params):
        at_url({"m": 30, "n": 30, "rank": 2, "sr": 0.8, "alpha_to": 0.9, "beta_to": 0.9} | params)
        study, outcomes = Study(plan.read(preset, choices.scenario(), plan.chosen_solver())), {}
        for stage in study.stages(outcomes):
            outcomes.update({trial: attempt_trial(trial) for trial in stage.batch.trials})
        study.update(outcomes)
        return study

    return run


def test_stopped_cells_score_what_whole_runs_do_for_less(studied):
    study = studied(points=4, alpha_from=0.1)
    proved, one_h = study.layers
    assert all(tile.proved for tile in proved.tiles.values())
    whole = sweep(dict(one_h.grid.axes), one_h.grid.scenario, target=study.target, h=1)
    tiles = [tile for _, tile in sorted(one_h.tiles.items())]
    limit = one_h.grid.solver.max_iter
    assert limit == 3 * study.references["mspg"].score("reach", study.target)
    expected = whole.iterations_to_target.where(whole.iterations_to_target <= limit, np.inf)
    assert [tile.score("reach", study.target) for tile in tiles] == expected.tolist()
    behind = [t.trial for t in proved.tiles.values() if t.outcomes[0].stop_reason == BEHIND]
    assert behind
    for trial in behind:
        assert run_trial(replace(trial, checkpoint=None)).cost_to(study.target, "svds") == np.inf
    assert sum(tile.outcomes[0].iterations for tile in tiles) < whole.iterations.sum()


@pytest.mark.parametrize("params", [{"colour": "rmse"}, {"max_iter": 500}])
def test_a_colour_or_a_limit_that_needs_whole_runs_gets_them(studied, params):
    study = studied(points=3, **params)
    assert study.layers[1].grid.solver.max_iter == params.get("max_iter", plan.CELL_LIMIT)
    stopped = any(o.stop_reason == AT_TARGET for o in study.outcomes.values())
    assert stopped == ("colour" not in params)


def test_the_maps_refine_and_a_link_to_a_cell_keeps_its_place(studied):
    study = studied()
    assert study.refined
    assert [layer.grid.shape for layer in study.layers] == [(4, 4)] * 2 + [(7, 7)] * 2
    assert study.find("1.5,2,fixed").values == {"alpha": 0.45, "beta": 0.6}
    assert study.find("1,1").proved
    assert (study.find("2,1").values["alpha"], study.find("2,1").trial.solver.h) == (0.6, 1)

    best = study.best()
    assert best.score("reach", study.target) == min(
        tile.score("reach", study.target) for tile in study.tiles.values()
    )
    fresh = study.on_fresh_seeds(best)
    alone = sweep({}, replace(best.trial.scenario, seed=1), seeds=5, h=1, **best.values)
    assert [outcome.last("rmse") for outcome in fresh.outcomes] == alone.rmse.tolist()


def test_numbers_and_colours_say_the_same_on_both_maps(studied):
    data = maps.figure(studied(points=4), None)["data"]
    pairs = []
    for x in ("x", "x2"):
        [cells] = [t for t in data if t["xaxis"] == x and t.get("type") == "heatmap"]
        [numbers] = [t for t in data if t["xaxis"] == x and t.get("mode") == "text"]
        for alpha, beta, text in zip(numbers["x"], numbers["y"], numbers["text"], strict=True):
            pairs.append((np.log(float(text)), cells["z"][round(beta / 0.3)][round(alpha / 0.3)]))
    assert len(pairs) > 12
    assert np.corrcoef(np.array(pairs).T)[0, 1] == pytest.approx(1, abs=1e-5)


def test_the_packed_curves_are_the_runs(studied):
    tile = studied(points=3).best()
    low, high, row = curves.packed(tile)["panels"][0]
    steps = np.frombuffer(base64.b64decode(row), np.uint8)
    unpacked = 10 ** (low + (high - low) * steps / 255)
    np.testing.assert_allclose(unpacked, tile.outcomes[0].curves["rmse"], rtol=0.02)


def test_a_constant_is_swept_past_values_at_which_the_rule_fails(studied):
    span = {"points": 5, "beta.c_from": -1, "beta.c_to": 3, "max_iter": 30}
    study = studied("constants", beta="(k+c)/(k+d)*k/(k+1) + (c-2)/3*0**k where c=2, d=2", **span)
    assert study.plan.names == ("beta.c", "beta.d")
    # β is negative at k = 0 for c < 2, and passes 1 at a later k if c is far above d.
    assert {tile.values["beta.c"] for tile in study.tiles.values()} == {2, 3}
    failed = {tuple(tile.values.values()) for tile in study.tiles.values() if tile.error}
    assert failed == {(2, 0.5), (3, 0.5)}
    assert words.failures(study, None).startswith("2 of 10 cells failed. At β's c = ")
    assert not study.best().error
    caption = words.caption(study)[1]
    assert "left out" in caption
    assert "c=" not in caption


@pytest.mark.parametrize(
    ("params", "proved"),
    [
        ({"loss": "squared", "guard": True, "mu_rule": "residual"}, "nothing"),
        ({"penalty": "log"}, "no cell is checked"),
        ({"h": "1+1/(k+1)"}, "no cell is checked"),
        ({"guard": True}, "only descent"),
        ({"guard": True, "mu_rule": "residual"}, "every cell"),
    ],
)
def test_assumption_4_is_not_invoked_for_another_algorithm(studied, params, proved):
    study = studied(points=3, max_iter=2, **params)
    assert len(study.plan.maps) == 1
    assert not any(tile.proved for tile in study.tiles.values())
    assert "Assumption" not in str(maps.figure(study, None))
    assert words.what_is_proved(study.plan.grid.solver).startswith(proved)


def test_cancel_withdraws_the_stage_that_is_running(open_page, finish_work):
    app = open_page("tune", m=30, n=30, rank=2, sr=0.8, points=3)
    finish_work()
    app.run()
    assert any(not lease.finished for lease in BATCHES._leases.values())
    app.button(key="cancel:sweep").click().run()
    assert not list(BATCHES._leases.values())
