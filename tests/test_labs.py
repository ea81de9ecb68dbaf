"""The labs' solutions run, and each check refuses the blank and names a usual mistake."""

import json
import re

import pytest

import gimspg
from docs.tools import labs
from gimspg.data import Scenario
from gimspg.testing.labs import CHECKS

MISTAKES = [
    ("1.1", " + mu / 2)", ")", r"lacks its \+ μ/2"),
    ("1.2", "r / mu, -1, 1", "r, -1, 1", "Divide by μ"),
    ("1.3", "np.where(np.isnan(B), 0.0, slope(X - B, mu))", "slope(X - B, mu)", "holds NaN"),
    ("1.4", "mu / h * ", "", "μ/h is missing"),
    ("2.1", "np.maximum(s - t, 0)", "(s - t)", "below zero"),
    ("2.2", ">=", ">", "equal to v"),
    ("2.3", "svd(X,", "svd(W,", "d was read from W"),
    ("2.3", "lam * mu / (h * v)", "lam / v", "lacks the step size μ/h"),
    ("2.4", "v / (s + v) ** 2", "1 / (s + v) ** 2", "lacks the factor v"),
    ("3.1", "np.sum(~np.isnan(B))", "B.size", "counts the observed entries"),
    ("3.2", "mu0 / (k", "mu / (k", "starts from μ₀"),
    ("3.3", "gradient(Z,", "gradient(Y,", "taken at Y"),
    ("3.3", "Y - mu / h * ", "Y - ", "first to differ is iterate [12]"),
    ("4.1", "j/(j+3)", "k/(k+3)", "Use j"),
    ("4.2", "1.4", "0.6", "did not diverge"),
    ("4.3", "distance**2", "distance", "is squared"),
    ("4.4", ', "guard": True', "", "guard is off"),
    ("4.4", "my_alpha", "0", "MSPG stops after"),
]


def cells(folder, lab):
    (path,) = (labs.LABS / folder).glob(f"{lab}-*.ipynb")
    found = json.loads(path.read_text("utf-8"))["cells"]
    return ["".join(cell["source"]) for cell in found if cell["cell_type"] == "code"]


def exercise(folder, number):
    (cell,) = (c for c in cells(folder, number[0]) if f'check_exercise("{number}"' in c)
    return cell


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    """What each lab's solution leaves defined."""
    spaces = {lab: {} for lab in "1234"}
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("labs"))
        for lab, space in spaces.items():
            for cell in cells("solutions", lab):
                exec(cell, space)
    return spaces


def test_the_notebooks_are_those_of_their_sources():
    for path, text in labs.notebooks():
        assert json.loads(path.read_text("utf-8")) == json.loads(text), "python -m docs.tools.labs"
        assert "SOLUTION" not in text
        assert ("**Answer.**" in text) == (path.parent.name == "solutions")


@pytest.mark.parametrize("number", CHECKS)
def test_the_blank_is_refused(solved, number):
    with pytest.raises(AssertionError, match=f"{number} is still blank"):
        exec(exercise("notebooks", number), dict(solved[number[0]]))


@pytest.mark.parametrize(("number", "right", "wrong", "message"), MISTAKES)
def test_a_usual_mistake_is_named(solved, number, right, wrong, message):
    with pytest.raises(AssertionError, match=message):
        exec(exercise("solutions", number).replace(right, wrong), dict(solved[number[0]]))


def test_every_exercise_has_a_mistake_tried():
    assert {number for number, *_ in MISTAKES} == set(CHECKS)


def test_a_result_plays_its_own_run_inline():
    truth, observed = Scenario(m=20, n=20, rank=2).make()
    result = gimspg.complete(observed, "gimspg", alpha=lambda state: 0.3, truth=truth)
    replay = result.play()
    assert re.fullmatch(r'<iframe [^<>]* srcdoc="[^"<>]+"></iframe>', replay._repr_html_())
    last = max(map(int, re.findall(r'"iteration":(\d+)', replay.html)))
    assert (last, '"truth":"data:' in replay.html) == (result.iterations, True)
