"""The worker's Python, run natively. tests/browser/test_site.py runs it in a browser."""

import json
import subprocess
import sys

import numpy as np
import pytest

import gimspg
from gimspg.data import Scenario
from gimspg.lessons.course import CHAPTERS
from gimspg.theory import local_model
from gimspg.web import explore
from gimspg.web.races import RACES
from gimspg.web.worker import answer, as_json

SMALL = {"m": "40", "n": "40", "rank": "2"}
AS_IN_A_BROWSER = """
import json, sys
ABSENT = "scipy psutil threadpoolctl joblib pandas numba plotly PIL skimage gimspg.repair"
sys.modules.update(dict.fromkeys(ABSENT.split()))
from gimspg.registry import METHODS
from gimspg.web import worker

def ask(call, **arguments):
    return json.loads(worker.answer(call, json.dumps(arguments)))

worker.prepare()
for method in METHODS:
    link = {"m": "20", "n": "20", "rank": "1", "max_iter": "20", "method": method}
    race = ask("explore", params=link, is_race=True)["race"]
    while not all(run["closing"] for run in ask("read", race=race, have=[-1, -1])):
        pass
    assert ask("standings", race=race) and ask("predict", race=race)["text"]
    print(method)
"""


def ask(call, **arguments):
    return json.loads(answer(call, json.dumps(arguments)))


def page(params, action=None, is_race=False):
    return ask("explore", params=params, is_race=is_race, action=action)


def finish(view):
    have = [-1] * len(view["lanes"])
    while not all(run["closing"] for run in ask("read", race=view["race"], have=have)):
        pass
    return RACES[view["race"]].jobs


def test_a_link_is_the_librarys_run():
    (job,) = finish(page(SMALL | {"beta": "0.3"}))
    expected = gimspg.complete(Scenario(m=40, n=40, rank=2).make().observed, "gimspg", beta=0.3)
    assert job.result.iterations == expected.iterations
    np.testing.assert_allclose(job.result.matrix, expected.matrix, atol=1e-9)


def test_every_method_on_offer_races_with_what_a_browser_has():
    done = subprocess.run([sys.executable, "-c", AS_IN_A_BROWSER], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    (choice,) = (c for g in page({})["groups"] for c in g["controls"] if c["param"] == "method")
    assert done.stdout.split() == [name for name, _ in choice["options"]]


def test_a_control_changes_the_link_and_one_that_has_gone_does_nothing():
    assert page(SMALL, {"param": "m", "value": 50})["params"] == SMALL | {"m": "50", "n": "50"}
    assert page(SMALL, {"param": "slice", "value": 50})["params"] == SMALL


@pytest.mark.parametrize("name", explore.EXAMPLES)
def test_each_example_opens_whole_and_is_recognised(name):
    view = page(page(SMALL, {"example": name})["params"])
    assert view["example"] == explore.EXAMPLES[name].label
    assert not view["left_out"] and not view["faults"]


def test_what_needs_the_app_is_named_and_never_offered():
    view = page(SMALL | {"holes": "text", "b.method": "auto"}, is_race=True)
    assert view["left_out"] == ["holes drawn as text", "the automatic mode"]
    assert [lane["label"] for lane in view["lanes"]] == ["GIMSPG", "MSPG"]
    controls = [control for group in view["groups"] for control in group["controls"]]
    offered = {value for each in controls if each["param"] != "svd" for value, _ in each["options"]}
    assert {"rows", "fpca"} <= offered and not {"text", "auto"} & offered


def test_a_large_picture_is_cut_to_its_middle_and_the_page_says_so():
    view = page({"data": "ruler"})
    whole, cut = Scenario(data="ruler").make().truth, RACES[view["race"]].scenario.make().truth
    np.testing.assert_array_equal(cut, whole[128:384, 128:384])
    assert "middle 256×256" in view["watch"]
    assert RACES[page({"data": "chart"})["race"]].scenario == Scenario(data="chart")


def test_the_prediction_is_the_models_best_or_says_why_there_is_none():
    (job,) = finish(view := page(SMALL))
    best, model = ask("predict", race=view["race"]), local_model(job.scene.observed, job.result)
    alphas, betas = np.meshgrid(*[np.linspace(0, 1, 101)] * 2)
    assert model.rate(**best["changes"]) <= model.rate(alphas, betas, 1).min() + 0.04
    finish(view := page(SMALL | {"sr": "0.1", "max_iter": "20"}))
    assert ask("predict", race=view["race"]).keys() == {"text"}


def test_a_click_on_a_lessons_chart_lands_on_the_sliders_stops():
    view = ask("learn", params={"chapter": "patches"}, values={"camera_x": 1e9, "camera_y": 7.4})
    assert (view["params"]["learn_camera_x"], view["values"]["camera_y"]) == ("255", 7)


def test_each_experiment_of_the_lesson_is_a_valid_link():
    for chapter in CHAPTERS.values():
        if experiment := chapter.prediction.experiment:
            assert not page(experiment.params, is_race=experiment.page == "compare")["faults"]


def test_gaps_in_a_figure_become_null():
    figure = {"y": np.array([1.0, np.nan]), "x": (np.float32(2), np.inf), "k": np.arange(2)}
    assert as_json(figure) == '{"y":[1.0,null],"x":[2.0,null],"k":[0,1]}'
