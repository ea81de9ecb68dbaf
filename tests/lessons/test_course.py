"""The lesson as content: what it needs, and which chapter a link opens."""

import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from gimspg.lessons.chapter import Slider
from gimspg.lessons.course import CHAPTERS, opened_by
from gimspg.lessons.exhibit import Chart

WITH_NUMPY_ALONE = """
import sys
for name in "scipy PIL skimage pandas plotly streamlit psutil joblib threadpoolctl numba".split():
    sys.modules[name] = None
from gimspg.data.samples import PICTURES
from gimspg.lessons.course import CHAPTERS
# The photographs come from scikit-image, or on the site from files. A drawing stands in for them.
PICTURES["camera"] = PICTURES["brick"] = PICTURES["chart"]
for chapter in CHAPTERS.values():
    chapter.exhibit()
    for control in chapter.controls:
        for value in getattr(control, "options", ()):
            chapter.exhibit(**{control.name: value})
"""


def test_chapters_draw_with_numpy_alone():
    subprocess.run([sys.executable, "-c", WITH_NUMPY_ALONE], check=True)


@pytest.mark.parametrize("key", CHAPTERS)
def test_a_chapter_sets_only_its_own_controls_and_its_figures_are_plain_data(key):
    chapter = CHAPTERS[key]
    exhibit = chapter.exhibit(**chapter.prediction.shown_by)
    for values in (chapter.prediction.shown_by, *exhibit.shortcuts.values()):
        for name, value in values.items():
            control = chapter.control(name)
            assert value in (control.stops if isinstance(control, Slider) else control.options)
    charts = [panel for row in exhibit.rows for panel in row if isinstance(panel, Chart)]
    assert len({chart.name for chart in charts}) == len(charts)
    for chart in charts:
        json.dumps(chart.figure, default=lambda array: np.asarray(array, dtype=float).tolist())
        assert all(isinstance(chapter.control(name), Slider) for name in chart.sets or ())


@pytest.mark.parametrize(
    "term",
    [
        *("RMSE", "SVD", "σᵢ", "residual", "μ", "λ", "Φ", "prox", "α", "β", "MSPG", "Remark 2"),
        *("Assumption 2", "Assumption 4", "lifted stationary", "ρ", "curvature", "rate", "guard"),
    ],
)
def test_a_term_is_defined_by_the_first_chapter_that_uses_it(term):
    def uses(text):
        return re.search(rf"(?<!\w){term}(?![a-zA-Z])", text)

    for chapter in CHAPTERS.values():
        if uses(" ".join(chapter.terms)) or any(f"a {term}:" in t for t in chapter.terms.values()):
            return
        asked = chapter.prediction
        words = chapter.text, *chapter.terms.values(), asked.question, asked.answer
        assert not uses(" ".join((*words, chapter.exhibit().reading))), chapter.name
    pytest.fail("No chapter defines it.")


@pytest.mark.parametrize(
    ("params", "name"),
    [
        ({}, "The task"),
        ({"chapter": "no such"}, "The task"),
        ({"chapter": "roots"}, "Two roots"),
        ({"chapter": "1"}, "Low rank"),
        ({"chapter": "2"}, "Outliers"),
        ({"chapter": "2", "learn_outliers": "runs"}, "Losses"),
        ({"chapter": "3", "learn_outliers": "runs"}, "The cap"),
        ({"chapter": "3", "learn_penalties": "runs"}, "Penalties"),
        ({"chapter": "4"}, "Smoothing"),
        ({"chapter": "5", "learn_inertia": "step"}, "A valley"),
        ({"chapter": "5", "learn_inertia": "race"}, "The guard"),
        ({"chapter": "6"}, "One iteration"),
        ({"chapter": "7"}, "Theorems"),
        ({"chapter": "8"}, "Patches"),
    ],
)
def test_links_by_name_and_by_released_number_open_their_subject(params, name):
    assert CHAPTERS[opened_by(params)].name == name


def test_the_plan_takes_ninety_minutes_and_links_to_every_chapter_in_order():
    manual = (Path(__file__).parents[2] / "docs/teaching.md").read_text("utf-8")
    assert re.findall(r"\| `/learn\?chapter=([\w-]+)`", manual) == list(CHAPTERS)
    starts, ends = zip(*re.findall(r"^\| (\d+)–(\d+) ", manual, re.M), strict=True)
    assert ("0", *ends) == (*starts, "90")
