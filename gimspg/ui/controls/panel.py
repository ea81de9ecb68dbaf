"""Lays the controls out: all of them in the sidebar, or a lesson's few above the page."""

from collections.abc import Collection
from functools import partial

import streamlit as st

from gimspg.data.samples import PICTURES
from gimspg.data.scenario import Scenario
from gimspg.registry import METHODS
from gimspg.solvers.machinery.base import Solver
from gimspg.ui.controls import (
    choices,
    data_controls,
    presentation,
    rule_controls,
    sliders,
    solver_controls,
    url,
    widgets,
)


def show(
    scenario: Scenario,
    solver: Solver,
    methods: Collection[str] = METHODS,
    swept: Collection[str] = (),
) -> None:
    """`methods` are those on offer. `swept` names the settings that the page varies itself."""

    def offered(controls: data_controls.Controls) -> data_controls.Controls:
        return {name: control for name, control in controls.items() if name not in swept}

    rule_controls.warn_of_unused(solver)
    data = offered(data_controls.main_controls(scenario))
    method = offered(solver_controls.main_controls(scenario, solver))
    folded = solver_controls.folded_controls(scenario, solver)
    select = partial(solver_controls.method_select, "", solver, methods)
    if presentation.is_on():
        rule = rule_controls.boxes(scenario, solver) | sliders.folded_controls(scenario, solver)
        available = offered(folded | rule | rule_controls.switches(solver)) | data | method
        available |= {"method": select} if len(methods) > 1 else {}
        lesson = [available[name] for name in presentation.controls() if name in available]
        with st.container(key="lesson"):
            widgets.in_pairs(lesson, per_row=max(len(lesson), 4))
        return
    with st.sidebar:
        if "data" not in swept:
            _in_grid("data", data)
            data_controls.noise_density(scenario)
        if len(methods) > 1:
            select(label_visibility="collapsed")
        if method:
            _in_grid("method", method)
        else:
            st.caption(solver.summary)
        if "lam" not in swept or "v" not in swept:
            solver_controls.way_back(solver)
        rule_controls.fold(scenario, solver, swept=swept)
        more = st.expander("More settings", key="more_settings", on_change=url.keep)
        if more.open:
            with more:
                st.caption("An empty box follows the data.")
                # A method's `noise` or `seed` is not the data's.
                of_data = offered(data_controls.folded_controls(scenario))
                own = (
                    c for name, c in folded.items() if choices.solver_param("", name) not in swept
                )
                widgets.in_pairs([*own, *of_data.values()])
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
