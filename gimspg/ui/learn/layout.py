"""A chapter on the page: its controls and exhibit at the left, and its words at the right."""

import streamlit as st

from gimspg.core.locations import APP_ROOT
from gimspg.lessons.chapter import Chapter
from gimspg.ui.controls import presentation
from gimspg.ui.learn import controls, panels, prediction
from gimspg.ui.server import scripts

NOTEBOOKS = APP_ROOT / "docs/labs/notebooks"


def add_style() -> None:
    sheets = "".join(map(scripts.text, ("page/exhibit.css", "learn/learn.css")))
    st.html(f"<style>{sheets}</style>")


def show(key: str, chapter: Chapter) -> None:
    left, right = st.columns([3, 2], gap="medium")
    with left, st.container(key="exhibit", gap="xsmall"):
        st.subheader(chapter.title, anchor=False)
        # A dragged slider reports again as soon as it is redrawn, which would cut this run short.
        # So it is drawn last, in the place that is kept for it.
        above = st.container()
        exhibit = chapter.exhibit(**controls.values(chapter))
        panels.show(chapter, exhibit)
        with above:
            controls.show(chapter)
    with right, st.container(key="words", gap="xsmall"):
        if not presentation.is_on():
            st.markdown(chapter.text)
        st.latex(chapter.formula)
        terms = (f"**{term}** &nbsp;{meaning}" for term, meaning in chapter.terms.items())
        st.container(key="terms").markdown("  \n".join(terms))
        with st.container(border=True, gap="xsmall", key="question"):
            prediction.show(key, chapter.prediction)
        if chapter.lab and not presentation.is_on():
            _lab(chapter.lab)
    if exhibit.note:
        # The presentation view has no prose, and so has more room at the right.
        (right if presentation.is_on() else left).caption(exhibit.note)


def _lab(number: int) -> None:
    (notebook,) = NOTEBOOKS.glob(f"{number}-*.ipynb")
    st.download_button(
        f"Lab {number}",
        notebook.read_bytes,
        f"lab-{notebook.name}",
        "application/x-ipynb+json",
        help="A Jupyter notebook in which you write this yourself.",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )
