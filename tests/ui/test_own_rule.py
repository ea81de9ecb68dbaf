"""Formulas, losses, penalties and a host's methods in the link, the controls and the snippet."""

import numpy as np
import pytest

from gimspg.experiments.snippet import snippet
from gimspg.experiments.trial import Trial
from gimspg.player.controls import ready_rules
from gimspg.player.links import reading, writing
from gimspg.registry import METHODS
from gimspg.solvers.users_method import solver_for
from gimspg.ui.controls import choices, url
from gimspg.ui.explore import pins

SMALL = {"m": 20, "n": 20, "rank": 2}
RULE = {"alpha": "j/(j+c) where c=7", "beta": "alpha", "guard": True, "mu_rule": "residual"}
MODEL = {"loss": "quantile", "quantile": 0.3, "penalty": "log"}


def name_of(widget):
    """Its key ends in a count once the link has changed its value."""
    return widget.key.partition("::")[0].rpartition(":")[2]


def named(widgets, name):
    return next(widget for widget in widgets if name_of(widget) == name)


def controls(app):
    """The URL parameters that have a box, a list or a switch on the page."""
    widgets = (*app.text_input, *app.number_input, *app.selectbox, *app.toggle)
    return {name_of(widget) for widget in widgets}


def unfolded(app):
    app.session_state.own_rule = app.session_state.more_settings = True
    assert not app.run().exception
    return app


def test_the_link_gives_the_run_that_its_snippet_does(at_url):
    at_url(SMALL | RULE | MODEL | {"outlier_signs": "positive", "max_iter": 20})
    scenario, solver, names = choices.scenario(), choices.solver(), {}
    assert solver.changed() == RULE | MODEL | {"max_iter": 20}
    exec(snippet(scenario, [solver]), names)
    expected = Trial(scenario, solver).start().result().matrix
    np.testing.assert_allclose(names["result"].matrix, expected)


def test_rivals_follow_the_model_but_not_the_rule_and_pins_follow_neither(at_url):
    at_url(RULE | MODEL | {"c.method": "admm", "c.loss": "l1", "p1.method": "gimspg"})
    first, second, third = map(choices.solver, choices.active_lanes())
    assert second.changed() == MODEL
    assert (third.loss, third.penalty) == ("l1", "log")
    assert pins.pinned()["p1."].changed() == {}
    at_url(writing.lane_changes("p2.", first))
    assert pins.pinned() == {"p2.": first}


@pytest.mark.parametrize(
    ("params", "faults"),
    [
        ({"alpha": "j/(j 7)", "beta": "alpha"}, {"alpha": "%2B", "beta": "Give alpha too"}),
        ({"h": "1" + "+1" * 150}, {"h": "too long: it has 301"}),
        ({"beta": "0.5" + " " * 5000 + "x"}, {"beta": "too long"}),
        ({"alpha": "__import__('os')"}, {"alpha": "not allowed"}),
        ({"beta": 1.5}, {"beta": "out of range"}),
        ({"beta": "k/(k+3)", "schedule": "sfista"}, {"beta": "sets beta itself"}),
    ],
)
def test_a_bad_rule_is_left_out_with_its_cause(at_url, params, faults):
    at_url(params)
    solver, found = reading.lane(url.current())
    assert found.keys() == faults.keys()
    assert all(words in found[name] for name, words in faults.items())
    assert not solver.changed().keys() & faults.keys()


def test_a_pin_with_a_bad_rule_is_reported(at_url):
    at_url({"p1.method": "mspg", "p1.h": "1/"})
    assert pins.pinned()["p1."].changed() == {}
    assert list(url.rejected()) == ["p1.h"]


@pytest.mark.parametrize("method", ["gimspg", "accelerated"])
def test_each_ready_rule_is_recognised_and_recovers_the_matrix(at_url, method):
    for label, rule in ready_rules.offered(METHODS[method]()).items():
        at_url({"m": 30, "n": 30, "rank": 2, "sr": 0.8, "method": method} | rule.settings)
        assert ready_rules.matching(choices.solver()) == label
        result = Trial(choices.scenario(), choices.solver()).start().result()
        assert result.history[-1].rmse < 0.02, label


def test_only_the_settings_that_act_have_controls(open_page):
    app = unfolded(open_page("explore", **SMALL, method="admm"))
    assert {"loss", "penalty", "lam", "outlier_signs"} <= controls(app)
    assert not {"alpha", "h", "guard", "mu_rule", "mu_test", "sigma", "quantile"} & controls(app)
    named(app.selectbox, "loss").select("quantile").run()
    named(app.selectbox, "method").select("accelerated").run()
    assert {"alpha", "beta", "h", "guard", "gamma", "quantile"} <= controls(unfolded(app))
    assert not {"mu_test", "schedule", "restart"} & controls(app)


def test_a_rival_can_go_back_to_the_loss_that_the_first_lane_left(open_page):
    app = open_page("compare", **SMALL, loss="squared")
    app.session_state["lane:b."] = app.session_state["b.own_rule"] = True
    named(app.run().selectbox, "b.loss").select("l1").run()
    assert app.session_state.url["b.loss"] == "l1"


def test_the_guarded_schedule_keeps_its_inertia_when_its_guard_goes_off(open_page):
    app = unfolded(open_page("explore", **SMALL, schedule="guarded"))
    assert named(app.selectbox, "method").value == "guarded"
    named(app.toggle, "guard").set_value(False).run()
    params = app.session_state.url
    assert (params["alpha"], params["beta"], params.get("schedule")) == ("0.75", "0.75", None)
    assert not named(app.toggle, "guard").value


def test_a_hosts_methods_get_controls_and_keep_their_settings_to_themselves(open_page, monkeypatch):
    def bare(observed):
        yield np.nan_to_num(observed)

    def odd(observed, alpha=-5.0, lam=0, seed=10**6, target=0.0, loss=True, name="x"):
        yield np.nan_to_num(observed)

    for function in (bare, odd):
        monkeypatch.setitem(METHODS, function.__name__, solver_for(function))
    app = unfolded(open_page("compare", **SMALL, method="odd", lam=7))
    assert {"alpha", "lam", "fit_seed", "seed", "fit_target", "loss"} <= controls(app)
    named(app.number_input, "alpha").set_value(50.0).run()
    assert not app.session_state.url_rejected
    named(unfolded(app).selectbox, "method").select("bare").run()
    assert not unfolded(app).session_state.url.keys() & {"lam", "alpha"}


def test_a_hosts_lam_is_not_the_rivals_and_its_snippet_says_what_to_import(at_url, monkeypatch):
    def ridge(observed, lam=0.5):
        yield np.nan_to_num(observed)

    monkeypatch.setitem(METHODS, "ridge", solver_for(ridge))
    at_url({"method": "ridge", "lam": 7})
    solvers = list(map(choices.solver, choices.active_lanes()))
    assert [solver.lam for solver in solvers] == [7, None]
    assert 'the file that registers "ridge".' in snippet(choices.scenario(), solvers)
    at_url({"lam": 7, "b.method": "ridge"})
    assert choices.solver("b.").lam == 0.5
