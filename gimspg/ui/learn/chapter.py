"""What every chapter has, and how it is laid out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st

from gimspg.core.locations import APP_ROOT
from gimspg.core.settings import Setting
from gimspg.ui.controls import navigation, presentation, url, widgets

CARRIED = ("chapter", "present")
NOTEBOOKS = APP_ROOT / "docs/labs/notebooks"


@dataclass(frozen=True)
class Question:
    ask: str
    answer: str
    page: str
    params: Mapping[str, Any]
    """Every setting that differs from the defaults, with `show` for the presentation view."""


@dataclass(frozen=True)
class Chapter:
    name: str
    title: str
    picture: Callable[[], None]
    formula: str
    terms: Mapping[str, str]
    text: str
    question: Question
    lab: int | None = None
    """The number of the lab in which students write what the chapter shows."""


def knob(
    name: str, symbol: str, help: str, default: float, low: float, high: float, step: float
) -> Any:
    """A chapter's slider. Its parameter has a prefix, so that it leaves the other pages alone."""
    spec = Setting(default, symbol, help, type(default), low, high)
    return widgets.slider(f"learn_{name}", spec, step)


def pick(name: str, label: str, labels: Mapping[str, str]) -> Any:
    spec = Setting(next(iter(labels)), label, "", str, choices=tuple(labels))
    return widgets.select(
        f"learn_{name}", spec, labels, as_buttons=True, label_visibility="collapsed"
    )


def height(pixels: int) -> int:
    """The larger type of the presentation view leaves the charts less of the screen."""
    return round(0.85 * pixels) if presentation.is_on() else pixels


def show(chapter: Chapter) -> None:
    picture, words = st.columns([3, 2], gap="medium")
    with picture:
        st.subheader(chapter.title, anchor=False)
        chapter.picture()
    with words, st.container(key="words"):
        st.latex(chapter.formula)
        st.markdown(
            "  \n".join(
                f"${term}$ &nbsp;:small[{meaning}]" for term, meaning in chapter.terms.items()
            )
        )
        if not presentation.is_on():
            st.markdown(chapter.text)
        _question(chapter.question, chapter.name, chapter.lab)


def _question(question: Question, name: str, lab: int | None) -> None:
    fresh = {name: None for name in url.params() if name not in CARRIED}
    with st.container(border=True, gap="xsmall", key="question"):
        st.markdown(f"**Predict, then try.** {question.ask}")
        with st.container(horizontal=True, vertical_alignment="center"):
            label = f":primary[**Try it on {navigation.TITLES[question.page]}**]"
            navigation.link(question.page, label, fresh | dict(question.params))
            with st.popover("Answer", type="tertiary", key=f"answer:{name}"):
                st.markdown(question.answer)
            if lab and not presentation.is_on():
                (notebook,) = NOTEBOOKS.glob(f"{lab}-*.ipynb")
                st.download_button(
                    f"Lab {lab}",
                    notebook.read_bytes,
                    f"lab-{notebook.name}",
                    "application/x-ipynb+json",
                    help="A Jupyter notebook in which you write this yourself.",
                    on_click="ignore",
                    type="tertiary",
                    icon=":material/download:",
                )
