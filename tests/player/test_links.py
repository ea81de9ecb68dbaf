"""Links and controls, with no Streamlit."""

import subprocess
import sys

import pytest

import gimspg
from gimspg.data import Scenario
from gimspg.experiments.trial import Trial
from gimspg.player.controls import data, method, rule
from gimspg.player.links import examples, reading, writing
from gimspg.player.links.link import Link, changed
from gimspg.player.recording import record
from gimspg.registry import make_solver


def run_of(link):
    return reading.scenario(link), reading.lane(link).solver


def test_a_run_comes_back_from_its_link():
    scenario = Scenario(m=31, rank=3, condition=7.5, holes="band", tail_dof=2, seed=4)
    solver = make_solver("accelerated", lam=1 / 3, alpha="j/(j+c) where c=2", guard=False)
    link = Link(changed({"sr": "0.2", "h": "3"}, writing.params_for(scenario, solver)))
    assert run_of(link) == (scenario, solver)
    assert not link.rejected


def controls_of(link):
    scenario, solver = run_of(link)
    groups = [data.main(link, scenario), data.folded(link, scenario), rule.switches(link, solver)]
    groups += [each(link, scenario, solver) for each in (method.sliders, method.folded)]
    return [control for group in groups for control in group.values()]


@pytest.mark.parametrize("name", ["gimspg", "accelerated", "svt"])
def test_a_control_shows_each_value_that_it_offers_once_that_is_in_the_link(name):
    link = Link(changed({}, {"m": 20, "n": 20, "rank": 2, "method": name}))
    for control in controls_of(link):
        values = [*control.options, *control.stops[:1], *control.stops[-1:]]
        values += [control.low, control.high] * (control.kind == "slider" and not control.stops)
        for value in values + [not control.value] * (control.kind == "toggle"):
            after = Link(writing.edited(link.params, control.changes(value)))
            shown = {(c.kind, c.param): c.value for c in controls_of(after)}
            assert shown[control.kind, control.param] == value, control.param
            assert not after.rejected


@pytest.mark.parametrize(
    ("changes", "dropped"),
    [
        ({"colour": "rmse", "present": True}, set()),
        ({"sr": 0.6}, set()),
        ({"seed": 3}, {"cell"}),
        ({"sr": 0.5}, {"cell", "target", "lam_to"}),
        ({"sr": 0.5, "target": 0.1}, {"cell", "lam_to"}),
        ({"alpha": "j/(j+c) where c=9"}, {"cell", "alpha.c_from"}),
        ({"method": "mspg"}, {"cell", "x", "lam_to", "beta_to", "alpha.c_from"}),
    ],
)
def test_a_choice_does_not_outlive_what_it_was_made_for(changes, dropped):
    link = {"sr": "0.6", "cell": "1,2", "target": "0.1", "x": "lam", "lam_to": "9"}
    link |= {"beta_to": "0.5", "alpha.c_from": "2"}
    assert link.keys() - writing.edited(link, changes).keys() == dropped


def test_an_example_keeps_the_visitors_pins_and_takes_its_own_away_again():
    def pins(params):
        return [(pin.name, pin.changed()) for pin in reading.pins(Link(params)).values()]

    mine = {"beta": "0.9", "p2.method": "gimspg", "p2.beta": "0.7"}
    inertia = changed(mine, examples.opening("inertia", mine))
    assert pins(inertia) == [("gimspg", {"beta": 0.7}), ("mspg", {}), ("gimspg", {})]
    assert examples.matching(inertia) == "inertia"
    exact = changed(inertia, examples.opening("exact", inertia))
    assert (pins(exact), examples.matching(exact)) == (pins(mine), "exact")


def test_a_link_gives_its_controls_and_its_verdict_with_numpy_alone():
    script = """
import sys
absent = "streamlit scipy PIL pandas psutil joblib skimage threadpoolctl numba plotly".split()
sys.modules.update(dict.fromkeys(absent))
from gimspg.experiments.trial import Trial
from gimspg.player.controls import data, method, rule
from gimspg.player.links import examples, reading
from gimspg.player.links.link import Link
from gimspg.player.verdict import at_once, verdict
link = Link({"m": "30", "n": "30", "rank": "2", "sr": "0.8", "v": "0.1"})
scenario, solver = reading.scenario(link), reading.lane(link).solver
assert data.main(link, scenario) and method.main(link, scenario, solver)
assert "offer" in at_once(verdict(scenario, solver, Trial(scenario, solver).start().result()))
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("params", [{"continuation": "1"}, {"method": "accelerated"}])
def test_continuation_leaves_lambda_and_v_out_unless_they_are_given(params):
    scenario, solver = run_of(link := Link(params))
    assert not {"lam", "v"} & method.sliders(link, scenario, solver).keys()
    run = record(scenario, solver).result
    alone = gimspg.complete(scenario.make().observed, solver.name, **solver.changed())
    assert run.history.column("v").tolist() == pytest.approx(alone.history.column("v").tolist())
    assert run.history[0].v > 10 * run.history[-1].v


def test_the_rivals_take_up_continuation_with_the_first_lane():
    link = Link({"continuation": "1", "c.method": "gimspg", "c.continuation": "0"})
    lanes = [reading.lane(link, prefix).solver for prefix in reading.active_lanes(link)]
    assert [solver.continuation for solver in lanes] == [True, True, False]


@pytest.mark.parametrize("given", [{}, {"h": "1"}, {"sigma": "0.3"}])
def test_the_note_under_beta_gives_the_alpha_and_h_of_the_run_at_each_stop(given):
    link = Link({"m": "20", "n": "20", "max_iter": "1"} | given)
    slider = method.sliders(link, *run_of(link))["beta"]
    assert slider.note == slider.notes[40]
    for position in range(0, 101, 10):
        moved = Link(changed(link.params, slider.changes(position / 100)))
        step = Trial(*run_of(moved)).start().result().history[1]
        assert slider.notes[position].startswith(f"α {step.alpha:.2f}, h {step.h:.2f},")
        assert slider.notes[position].endswith(f"{1 / (step.h * (1 - step.alpha)):.2f}μ")
