"""The Tune page's study: what it runs, what it stops, and what it draws from that."""

import base64
from dataclasses import replace

import numpy as np
import pytest

import gimspg
from gimspg.data import Scenario
from gimspg.experiments import phase_diagram, sweep, tune
from gimspg.experiments.trial import AT_TARGET, BEHIND, attempt_trial, run_trial
from gimspg.player.links.link import changed
from gimspg.registry import METHODS
from gimspg.solvers.users_method import solver_for
from gimspg.theory import local_model
from gimspg.ui.controls import choices, url
from gimspg.ui.server.pools import BATCHES
from gimspg.ui.tune import curves, fitting, maps, plan, view, words
from gimspg.ui.tune.study import Study


@pytest.fixture
def studied(at_url, monkeypatch):
    monkeypatch.setattr(plan, "POINTS", replace(plan.POINTS, default=4))

    def run(preset="inertia", fits=False, **params):
        at_url({"m": 30, "n": 30, "rank": 2, "sr": 0.8, "alpha_to": 0.9, "beta_to": 0.9} | params)
        sweep_plan = plan.read(preset, choices.scenario(), choices.solver())
        fit = fitting.fit_for(sweep_plan, choices.solver()) if fits else None
        if fit:
            fit.search = replace(fit.search, budget=20)
        study, outcomes = Study(sweep_plan, fit), {}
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
    assert limit == 3 * study.measure.of(study.references["mspg"])
    expected = whole.svds_to_target.where(whole.svds_to_target <= limit, np.inf)
    assert [study.measure.of(tile) for tile in tiles] == expected.tolist()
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
    assert study.measure.of(best) == min(study.measure.of(tile) for tile in study.tiles.values())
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


@pytest.mark.parametrize("params", [{"holes": "rows"}, {"sr": 0.1}])
@pytest.mark.parametrize("colour", ["reach", "rmse", "seconds"])
def test_no_cell_is_best_where_none_recovers(studied, params, colour):
    study = studied(points=3, max_iter=15, colour=colour, target=100, **params)
    assert study.is_mapped
    assert study.best() is study.best(proved_only=True) is None
    assert "no cell recovers" in words.why_no_best(study)
    assert isinstance(study.prediction, str)


def test_the_prediction_comes_before_any_cell_and_is_the_librarys(at_url):
    at_url({"m": 40, "n": 40, "rank": 2, "sr": 0.8, "h": 0.7})
    study, outcomes = Study(plan.read("inertia", choices.scenario(), choices.solver())), {}
    first = next(study.stages(outcomes)).batch.trials[0]
    study.update({first: attempt_trial(first)})
    assert not study.tiles

    observed = choices.scenario().make().observed
    model = local_model(observed, gimspg.complete(observed, "mspg"), study.prediction.model.mu)
    assert study.prediction.model.curvatures == pytest.approx(model.curvatures, abs=0.01)
    figure = maps.figure(study, None)
    named = {a["text"]: a for a in figure["layout"]["annotations"] if a.get("yref") == "y"}
    assert named.keys() == {"creeps", "rings", "stalls"}
    assert all(model.regime(a["x"], a["y"], 0.7) == name for name, a in named.items())
    traces = {trace.get("name"): trace for trace in figure["data"]}
    edge = np.array([traces["edge of stability"][axis] for axis in "xy"], dtype=float)
    assert np.nanmax(abs(model.rate(*edge.clip(0, [[2], [1]]), 0.7) - 1)) < 0.04
    star = [traces["predicted best"][axis][0] for axis in "xy"]
    assert model.rate(*star, 0.7) == pytest.approx(model.rate(*model.best(h=0.7)), abs=0.05)


def test_the_agreement_is_spearmans_and_the_predicted_best_is_run(studied):
    from scipy.stats import spearmanr

    study = studied(points=4)
    tiles = study.layers[1].tiles.values()
    rates = [min(1, study.prediction.model.rate(**tile.values, h=1)) for tile in tiles]
    expected = spearmanr(np.round(rates, 9), [*map(study.measure.of, tiles)]).statistic
    assert f"rank correlation {expected:.2f}" in words.prediction_note(study, study.prediction)
    solver = study.find("predicted").trial.solver
    assert {"alpha": solver.alpha, "beta": solver.beta} == study.prediction.best


@pytest.mark.parametrize(
    ("params", "reason"),
    [({"h": "1+1/(k+1)"}, "Give h a number"), ({"penalty": "nuclear"}, "still shrinks")],
)
def test_where_the_model_does_not_apply_the_page_says_why(studied, params, reason):
    study = studied(points=3, max_iter=2, **params)
    assert reason in study.prediction
    assert "Predicted" not in str(maps.figure(study, None))


@pytest.mark.parametrize("params", [{}, {"colour": "rmse", "tol": 0}])
def test_a_cells_link_gives_the_number_that_the_cell_shows(studied, at_url, monkeypatch, params):
    monkeypatch.setattr(plan, "CELL_LIMIT", 80)
    study = studied(points=3, **params)
    links = {key: view.link_changes(study, tile) for key, tile in study.tiles.items()}
    for key, changes in links.items():
        at_url(changed({}, changes))
        opened = run_trial(replace(study.tiles[key].trial, solver=choices.solver(), stop_at=None))
        number = opened.last("rmse") if params else opened.cost_to(changes["target"], "svds")
        assert study.tiles[key].diverged or number == study.measure.of(study.tiles[key])


@pytest.mark.parametrize("method", ["mspg", "accelerated", "svt", "vbmfl1", "auto", "admm"])
def test_every_sweep_on_offer_is_of_the_method_asked_for(at_url, method):
    at_url({"m": 20, "n": 20, "rank": 2, "method": method, "points": 3})
    solver = choices.solver()
    assert plan.preset_spec(solver).default in plan.offered(solver)
    for preset in plan.offered(solver):
        grids = plan.read(preset, choices.scenario(), solver).maps
        assert {trial.solver.name for grid in grids for trial in grid.trials} == {method}


def test_the_caption_gives_no_one_lambda_for_cells_that_each_find_their_own(studied):
    study = studied("custom", method="accelerated", y="none", points=3)
    assert "λ by continuation, v by continuation" in words.caption(study)[1]


def test_a_plugins_keyword_step_is_its_own_and_can_be_swept(studied, monkeypatch):
    truth = Scenario(m=30, n=30, rank=2).make().truth

    def walker(observed, step=0.1, points=3):
        yield from (truth * (1 - (1 - step) ** k) for k in range(100 * points))

    monkeypatch.setitem(METHODS, "walker", solver_for(walker))
    study = studied("custom", method="walker", step=0.2, points=1, tune_points=3)
    assert not url.rejected()
    assert study.plan.grid.axes == (("step", (0.05, 0.425, 0.8)),)
    assert study.best().trial.solver.changed() == {"step": 0.8, "points": 1}
    assert study.measure.label == "iterations to target"


def test_the_phase_diagram_is_the_librarys(studied):
    study = studied("sampling", points=3, rank_to=9, sr_from=0.3, sr_to=0.9, max_iter=50)
    axes = dict(study.plan.grid.axes)
    table = phase_diagram("gimspg", study.plan.grid.scenario, seeds=3, max_iter=50, **axes)
    shares = {(t.values["rank"], t.values["sr"]): study.measure.of(t) for t in study.tiles.values()}
    assert shares == table.set_index(["rank", "sr"]).recovered.to_dict()
    fewest = table.query("recovered >= 0.5").samples_per_unknown.min()
    assert study.best().samples_per_unknown == fewest
    assert "samples = degrees of freedom" in str(maps.figure(study, None))


def test_the_fit_on_the_page_finds_what_the_library_does(studied):
    rule = {"alpha": "a where a=0.1", "beta": "alpha", "h": 1, "max_iter": 40}
    study = studied("constants", fits=True, points=3, **rule)
    found = tune("gimspg", [study.plan.grid.scenario], budget=20, **rule)
    assert study.fit.finding.best.values == found.values != {"alpha.a": 0.1}
    assert study.fit.finding.verdict() in str(found)


def test_cancel_withdraws_the_stage_that_is_running(open_page, finish_work):
    app = open_page("tune", m=30, n=30, rank=2, sr=0.8, points=3)
    finish_work()
    app.run()
    assert any(not lease.finished for lease in BATCHES._leases.values())
    app.button(key="cancel:sweep").click().run()
    assert not list(BATCHES._leases.values())
