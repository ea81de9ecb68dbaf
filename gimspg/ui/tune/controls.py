"""The Tune page's own controls."""

from functools import partial

import streamlit as st

from gimspg.data.scenario import Scenario
from gimspg.solvers.machinery.base import Solver
from gimspg.ui.controls import presentation, rule_controls, url, widgets
from gimspg.ui.server.internals import DeltaGenerator
from gimspg.ui.tune import plan
from gimspg.ui.tune.plan import SweepPlan

PAPER_FIGURE_1 = {"data": "gaussian", "m": 150, "n": 150, "rank": 30, "sr": 0.6}


def preset_and_bar(solver: Solver) -> tuple[str, DeltaGenerator]:
    """The bar is for the other controls. At the projector it folds away, to leave the maps room."""
    with st.container(horizontal=True):
        chosen = _preset(solver)
        if presentation.is_on():
            return chosen, st.popover("Options").container()
    return chosen, st.container(horizontal=True, vertical_alignment="bottom")


def _width(usual: int) -> int:
    return 300 if presentation.is_on() else usual


def _preset(solver: Solver) -> str:
    spec = plan.preset_spec(solver)
    chosen: str = widgets.select(
        "sweep",
        spec,
        {name: plan.PRESETS[name] for name in spec.choices},
        also=lambda _: {"cell": None, "colour": None},
        as_buttons=True,
        label_visibility="collapsed",
    )
    return chosen


def axes(solver: Solver) -> None:
    across, up = plan.axis_specs(solver)
    labels = {name: plan.spec_of(name).symbol for name in across.choices}
    with st.container(width=_width(110)):
        widgets.select("x", across, labels)
    with st.container(width=_width(110)):
        widgets.select("y", up, labels | {plan.NONE: "nothing"})


def options(sweep: SweepPlan, scenario: Scenario, solver: Solver) -> None:
    if len(sweep.names) == 2:
        with st.container(width=_width(190)):
            widgets.select("colour", plan.metric_spec(sweep.preset), plan.METRICS)
    if sweep.is_inertia_map:
        if sweep.is_papers:
            with st.container(width=_width(190)):
                widgets.select("step", plan.STEP, plan.STEPS)
        if not sweep.grid.longest_step:
            with st.container(width=_width(100 if sweep.is_papers else 290)):
                rule_controls.box(scenario, sweep.grid.solver, "h")
    with st.container(width=_width(130)):
        widgets.number("target", plan.TARGET)
    with st.container(width=_width(100)):
        widgets.slider("seeds", plan.SEEDS)
    with (st.expander if presentation.is_on() else st.popover)("Ranges"):
        widgets.slider("points", plan.POINTS)
        widgets.in_pairs(
            partial(
                widgets.number,
                plan.end_param(name, end),
                plan.end_spec(name, end, scenario, solver),
            )
            for name in sweep.names
            for end in (0, 1)
        )
    if sweep.preset == "figure1" and not PAPER_FIGURE_1.items() <= scenario.as_dict().items():
        st.button("Use the paper's data", on_click=url.update, args=(PAPER_FIGURE_1,))
