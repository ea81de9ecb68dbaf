"""The Tune page's own controls."""

from dataclasses import replace
from functools import partial

import streamlit as st

from gimspg.core.settings import Setting
from gimspg.data.scenario import Scenario
from gimspg.solvers.machinery.base import Solver
from gimspg.ui.controls import notices, presentation, rule_fold, url, widgets
from gimspg.ui.server.internals import DeltaGenerator
from gimspg.ui.tune import axes, plan
from gimspg.ui.tune.axes import param
from gimspg.ui.tune.fitting import Fit, fit_for
from gimspg.ui.tune.plan import SweepPlan

PAPER_FIGURE_1 = {"data": "gaussian", "m": 150, "n": 150, "rank": 30, "sr": 0.6}
FIT = Setting(
    False,
    "Fit them",
    "Search these ranges for the values that recover four seeds with the fewest SVDs, and check "
    "them on eight others.",
    bool,
)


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
    spec, offered = plan.preset_spec(solver), plan.offered(solver)
    asked = url.read(param("sweep"), spec)
    chosen: str = widgets.select(
        param("sweep"),
        spec,
        {name: plan.PRESETS[name] for name in offered},
        asked if asked in offered else spec.default,
        also=lambda _: {param("cell"): None, param("colour"): None},
        as_buttons=True,
        label_visibility="collapsed",
    )
    if asked != chosen:
        notices.alert(
            f"“{plan.PRESETS[asked]}” is not for {solver.label} as it is set.", small=True
        )
    return chosen


def axis_choices(solver: Solver) -> None:
    across, up = plan.axis_specs(solver)
    labels = {name: axes.spec_of(name, solver).symbol for name in across.choices}
    with st.container(width=_width(110)):
        widgets.select(param("x"), across, labels)
    with st.container(width=_width(110)):
        widgets.select(param("y"), up, labels | {plan.NONE: "nothing"})


def fit_button(sweep: SweepPlan, solver: Solver) -> Fit | None:
    """Returns the fit if it has been asked for."""
    if not (fit := fit_for(sweep, solver)):
        return None
    is_on = url.read(param("fit"), FIT) and fit.is_affordable
    too_large = " It is too large for this page: call `gimspg.experiments.tune` from Python."
    st.button(
        "Drop the fit" if is_on else FIT.symbol,
        key="fit_button",
        help=FIT.help + too_large * (not fit.is_affordable),
        disabled=not fit.is_affordable,
        on_click=url.update,
        args=({param("fit"): None if is_on else True},),
    )
    return fit if is_on else None


def options(sweep: SweepPlan, scenario: Scenario, solver: Solver) -> None:
    if len(sweep.names) == 2:
        with st.container(width=_width(190)):
            spec = plan.metric_spec(sweep.preset, solver)
            widgets.select(param("colour"), spec, {n: plan.METRICS[n] for n in spec.choices})
    if sweep.is_inertia_map:
        if sweep.is_papers:
            with st.container(width=_width(190)):
                widgets.select(param("step"), plan.STEP, plan.STEPS)
        if not sweep.grid.longest_step:
            # A formula is written out under its box, which the bar has no room for.
            is_folded = isinstance(solver.as_dict()["h"], str) and not presentation.is_on()
            with st.popover("h, a formula") if is_folded else st.container(width=_width(100)):
                rule_fold.box(scenario, sweep.grid.solver, "h")
    if not sweep.is_phase_diagram:
        with st.container(width=_width(130)):
            widgets.number("target", plan.TARGET)
    with st.container(width=_width(100)):
        widgets.slider("seeds", replace(plan.SEEDS, default=sweep.usual_seeds))
    with (st.expander if presentation.is_on() else st.popover)("Ranges"):
        widgets.slider(param("points"), plan.POINTS)
        widgets.in_pairs(
            partial(
                widgets.number,
                axes.end_param(name, end),
                axes.end_spec(name, end, scenario, solver),
            )
            for name in sweep.names
            for end in (0, 1)
        )
    if sweep.preset == "figure1" and not PAPER_FIGURE_1.items() <= scenario.as_dict().items():
        st.button("Use the paper's data", on_click=url.update, args=(PAPER_FIGURE_1,))
