"""The head of the page: the examples, and a line on what is being shown."""

from html import escape

import streamlit as st

from gimspg.data.scenario import Scenario
from gimspg.player.introduction import describe
from gimspg.player.links.examples import EXAMPLES, matching, opening
from gimspg.player.links.link import Changes
from gimspg.solvers.machinery.base import Solver
from gimspg.ui.controls import presentation, url, widgets

NAME = '<h1 class="gp-name">gimspg <small>robust matrix completion</small></h1>'


def show(scenario: Scenario, solver: Solver) -> float:
    """Returns the speed at which the run is best watched."""
    current = matching(url.params())
    if not presentation.is_on():
        with st.container(key="introduction"):
            _name_and_examples(current)
            watch = EXAMPLES[current].watch if current else ""
            shown = escape(describe(scenario, solver))
            st.html(f'<p class="gp-introduction"><b>{shown}</b> {watch}</p>')
    return EXAMPLES[current].speed if current else 1


def _name_and_examples(current: str | None) -> None:
    key = widgets.fresh_key("example", current)

    def clicked(name: str | None) -> Changes:
        # A click on the example that is showing unselects it, and changes nothing.
        return opening(name, url.params()) if name else {}

    with st.container(key="examples", horizontal=True, vertical_alignment="center"):
        st.html(NAME, width="content")
        st.pills(
            "Examples",
            list(EXAMPLES),
            default=current,
            format_func=lambda name: EXAMPLES[name].label,
            key=key,
            on_change=widgets.on_choice(key, clicked),
            label_visibility="collapsed",
            wrap=True,
        )
