"""The labs' solutions run and are marked, and each check knows right answers from wrong ones."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest

import gimspg
from docs.tools import labs
from gimspg.data import Scenario
from gimspg.testing import check_exercise, lab_problem
from gimspg.testing.labs import CHECKS

STUDENT = "s2041977"
GUARD = ', "guard": True'
MISTAKES = [
    ("1.1", " + mu / 2)", ")", r"lacks its \+ μ/2"),
    ("1.2", "r / mu, -1, 1", "r, -1, 1", "Divide by μ"),
    ("1.2", "r / mu", "-r / mu", "sign is reversed"),
    ("1.3", "np.where(np.isnan(B), 0.0, slope(X - B, mu))", "slope(X - B, mu)", "holds NaN"),
    ("1.3", "slope(X - B, mu)", "slope(X - B, mu) / mu", "stray division by μ"),
    ("1.4", "mu / h * ", "", "μ/h is missing"),
    ("2.1", "np.maximum(s - t, 0)", "(s - t)", "below zero"),
    ("2.1", "s - t", "s + t", "sign is wrong"),
    ("2.2", ">=", ">", "equal to v"),
    ("2.3", "svd(X,", "svd(W,", "d was read from W"),
    ("2.3", "lam * mu / (h * v)", "lam / v", "lacks the step size μ/h"),
    ("2.3", "lam * mu / (h * v)", "mu", "lose λμ/"),
    ("2.4", "v / (s + v) ** 2", "1 / (s + v) ** 2", "lacks the factor v"),
    ("3.1", "np.sum(~np.isnan(B))", "B.size", "counts the observed entries"),
    ("3.2", "mu0 / (k", "mu / (k", "starts from μ₀"),
    ("3.2", "mu**2", "-(mu**2)", "sign is wrong"),
    ("3.2", "mu**2", "mu**3", "yours is held. It should be changed"),
    ("3.3", "gradient(Z,", "gradient(Y,", "taken at Y"),
    ("3.3", "Y - mu / h * ", "Y - ", "Check the two steps"),
    ("3.3", "capped_step(W, X,", "capped_step(W, W,", "Check the two steps"),
    ("3.3", "h * alpha / 2", "h * alpha", "Check H"),
    ("3.3", "X + alpha", "X - alpha", "Check Y and Z"),
    ("3.3", "H - (E + motion / mu)", "E + motion / mu - H", "Check H"),
    ("4.1", "j/(j+3)", "k/(k+3)", "Use j"),
    ("4.1", "0.95, j/(j+3)", "0.75, 100*j", "must rise with each"),
    ("4.1", "0.95, j/(j+3)", "1, j/35", "is 1 at j = 35"),
    ("4.1", "j/(j+3)", "j^2", r"write \*\* for a power"),
    ("4.1", '"min(0.95, j/(j+3))"', "lambda j: j / (j + 3)", "reads j as state.j"),
    ("4.2", "1.4", "0.6", "did not diverge"),
    ("4.2", "1.4", "100", "far past the edge"),
    ("4.3", "distance**2", "distance", "is squared"),
    ("4.3", "- 0.01", "+ 0.01", "sign is wrong"),
    ("4.3", "/ mu", "* mu", "not multiplied"),
    ("4.3", "0.01", "0.02", "yours is refused. It should be kept"),
    ("4.4", GUARD, "", "guard is off"),
    ("4.4", "my_alpha", "0", "of MSPG's SVDs"),
    ("4.4", "my_alpha", "lambda j: j / (j + 3)", "reads j as state.j"),
    ("4.4", 'my_alpha, "beta": "alpha", "h": 1', '0, "beta": 0, "h": 0.55', "not through inertia"),
    ("4.4", '"h": 1', '"hh": 1', "hh"),
    ("4.5", ".max()", ".min()", "smaller root"),
    ("4.5", ", alpha * (1 - q)", ", -alpha * (1 - q)", "wrong sign"),
    ("4.6", "(1 - np.sqrt(q_min)) /", "(1 - q_min) /", "rings"),
    ("4.6", "q_min", "q_max", "creeps"),
]


def cells(folder, lab):
    (path,) = (labs.LABS / folder).glob(f"{lab}-*.ipynb")
    found = json.loads(path.read_text("utf-8"))["cells"]
    texts = ["".join(cell["source"]) for cell in found if cell["cell_type"] == "code"]
    return [text.replace('STUDENT = ""', f"STUDENT = {STUDENT!r}") for text in texts]


def exercise(folder, number):
    """The answer's cell and the check's."""
    found = cells(folder, number[0])
    (check,) = (i for i, cell in enumerate(found) if f'check_exercise("{number}"' in cell)
    return "\n".join(found[check - 1 : check + 1])


def run_lab(code):
    space = {}
    for cell in code:
        exec(cell, space)
    return space


@pytest.fixture(scope="module")
def solved():
    """What each lab's solution leaves defined."""
    return {lab: run_lab(cells("solutions", lab)) for lab in "1234"}


def test_the_notebooks_are_those_of_their_sources():
    for path, text in labs.notebooks():
        assert json.loads(path.read_text("utf-8")) == json.loads(text), "python -m docs.tools.labs"
        assert ("SOLUTION" in text) == ("**Answer.**" in text) == (path.parent.name == "solutions")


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


@pytest.mark.parametrize(
    ("number", "answer"),
    [
        ("4.1", "1-0.5**j"),
        ("4.1", "0.9*(1-1/exp(3*j))"),
        ("4.1", lambda state: state.j / (state.j + 2)),
        ("4.2", 1.05),
        ("4.4", {"schedule": "guarded"}),
    ],
)
def test_other_right_answers_pass(number, answer):
    check_exercise(number, answer, STUDENT)


def test_a_problem_that_traps_mspg_too_costs_no_marks(solved):
    check_exercise("4.4", solved["4"]["contender"], "x58")


def test_what_the_labs_say_of_their_plots_is_so(solved):
    robust = gimspg.complete(solved["1"]["B"], "accelerated", truth=solved["1"]["truth"])
    assert robust.history[-1].rmse < solved["1"]["result"].history[-1].rmse / 10
    nuclear, capped = (errors[-1] for errors in solved["2"]["errors"].values())
    assert capped < nuclear / 10
    assert np.allclose(solved["3"]["yours"], solved["3"]["theirs"], atol=1e-6)
    lab = solved["4"]
    assert lab["measured"] == pytest.approx(lab["predicted"], abs=0.04)
    assert lab["alphas"][np.argmin(lab["measured"])] == lab["predicted_alpha"]


def test_an_id_keeps_its_problem_and_anothers_prediction_does_not_pass(solved):
    problem = lab_problem(4, STUDENT)
    assert (problem.seed, problem.sr) == (512260, 0.52)
    with pytest.raises(AssertionError, match="on your problem"):
        check_exercise("4.6", solved["4"]["predicted_alpha"], "u3")


def test_the_labs_need_numpy_and_pure_python_alone():
    missing = ["scipy", "pandas", "PIL", "skimage", "joblib", "psutil", "threadpoolctl", "numba"]
    program = f"""
import json, sys
sys.modules.update(dict.fromkeys({missing}))
for code in json.load(sys.stdin):
    exec("\\n".join(code), {{}})
"""
    code = json.dumps([cells("solutions", lab) for lab in "1234"])
    subprocess.run([sys.executable, "-c", program], input=code, text=True, check=True)


@pytest.mark.parametrize("path", sorted(Path(__file__).parent.glob("labs-0.3.0/*.ipynb")))
def test_the_labs_handed_out_with_0_3_0_still_run(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = json.loads(path.read_text("utf-8"))["cells"]
    run_lab("".join(cell["source"]) for cell in found if cell["cell_type"] == "code")


def test_nbgrader_gives_the_solutions_full_marks_and_a_blank_copy_none(tmp_path):
    gradebook = pytest.importorskip("nbgrader.api").Gradebook
    for folder, place in (
        ("solutions", "source"),
        ("solutions", "submitted/solved"),
        ("notebooks", "submitted/blank"),
    ):
        # As one notebook, since starting a kernel costs more than running a lab.
        joined, *rest = (
            nbformat.read(path, 4) for path in sorted(labs.LABS.glob(f"{folder}/*.ipynb"))
        )
        joined.cells += [cell for notebook in rest for cell in notebook.cells]
        for number, cell in enumerate(joined.cells):
            cell.id = f"cell-{number}"
        (tmp_path / place / "labs").mkdir(parents=True)
        nbformat.write(joined, tmp_path / place / "labs/all.ipynb")
    ours = {"PYTHONPATH": str(labs.LABS.parents[1]), "IPYTHONDIR": str(tmp_path / "ipython")}
    for command in ("generate_assignment", "autograde"):
        nbgrader = [sys.executable, "-m", "nbgrader", command, "labs"]
        subprocess.run(nbgrader, cwd=tmp_path, env=os.environ | ours, check=True)
    released = (tmp_path / "release/labs/all.ipynb").read_text("utf-8")
    assert not re.search(r"SOLUTION|\*\*Answer|min\(0.95", released)
    with gradebook(f"sqlite:///{tmp_path / 'gradebook.db'}") as book:
        full, blank = (book.find_submission("labs", name) for name in ("solved", "blank"))
        assert (full.code_score, full.max_code_score, blank.score) == (len(CHECKS), len(CHECKS), 0)


def test_a_result_plays_its_own_run_inline():
    truth, observed = Scenario(m=20, n=20, rank=2).make()
    result = gimspg.complete(observed, "gimspg", alpha=lambda state: 0.3, truth=truth)
    replay = result.play()
    assert re.fullmatch(r'<iframe [^<>]* srcdoc="[^"<>]+"></iframe>', replay._repr_html_())
    last = max(map(int, re.findall(r'"iteration":(\d+)', replay.html)))
    assert (last, '"truth":"data:' in replay.html) == (result.iterations, True)
