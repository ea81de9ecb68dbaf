"""Lays the controls out: all of them in the sidebar, or a lesson's few above the page."""

from collections.abc import Collection
from functools import partial

import streamlit as st

from gimspg.data.samples import PICTURES
from gimspg.data.scenario import Scenario
from gimspg.solvers.machinery.base import Solver
from gimspg.ui.controls import data_controls, presentation, sliders, solver_controls, url, widgets


def show(
    scenario: Scenario, solver: Solver, choose_method: bool = True, swept: Collection[str] = ()
) -> None:
    """`swept` names the settings that the page varies itself, which get no control."""

    def offered(controls: data_controls.Controls) -> data_controls.Controls:
        return {name: control for name, control in controls.items() if name not in swept}

    data = offered(data_controls.main_controls(scenario))
    method = offered(sliders.main_controls(scenario, solver))
    folded = offered(solver_controls.folded_controls(scenario, solver))
    if presentation.is_on():
        select = {"method": partial(solver_controls.method_select, "")} if choose_method else {}
        available = folded | data | select | method
        lesson = [available[name] for name in presentation.controls() if name in available]
        with st.container(key="lesson"):
            widgets.in_pairs(lesson, per_row=max(len(lesson), 4))
        return
    with st.sidebar:
        _in_grid("data", data)
        data_controls.noise_density(scenario)
        if choose_method:
            solver_controls.method_select("", label_visibility="collapsed")
        if method:
            _in_grid("method", method)
            solver_controls.way_back()
        else:
            st.caption(solver.summary)
        more = st.expander("More settings", key="more_settings", on_change=url.keep)
        if more.open:
            with more:
                by_remark_2 = getattr(solver, "schedule", None) == "constant"
                pairing = "; α and h follow β by Remark 2" if by_remark_2 else ""
                st.caption(f"An empty box follows the data{pairing}.")
                widgets.in_pairs((folded | data_controls.folded_controls(scenario)).values())
                st.button(
                    "Reset everything", on_click=url.update, args=(dict.fromkeys(url.params()),)
                )


def _in_grid(name: str, controls: data_controls.Controls) -> None:
    """Paired by app.css. As columns, they would be nearly a third of the page's messages."""
    with st.container(key=f"grid_of_{name}"):
        for control in controls.values():
            control()


def credit(scenario: Scenario) -> None:
    if scenario.data in PICTURES:
        st.caption(PICTURES[scenario.data].credit)
