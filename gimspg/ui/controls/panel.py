"""Lays the controls out: all of them in the sidebar, or a lesson's few above the page."""

from collections.abc import Callable, Collection
from functools import partial
from itertools import groupby

import streamlit as st

from gimspg.data.samples import PICTURES
from gimspg.data.scenario import Scenario
from gimspg.experiments.compare import label_of
from gimspg.experiments.snippet import in_brief
from gimspg.player.controls import data, method, rule
from gimspg.player.controls.control import Control, Controls
from gimspg.registry import METHODS
from gimspg.solvers.machinery.base import Solver
from gimspg.ui.controls import noise_plot, presentation, rule_fold, url, widgets
from gimspg.ui.server.visitor import visitor


def show(
    scenario: Scenario,
    solver: Solver,
    methods: Collection[str] = METHODS,
    swept: Collection[str] = (),
    is_race: bool = False,
) -> None:
    """`methods` are those on offer. `swept` names the settings that the page varies itself."""
    rule_fold.warn_of_unused(solver)
    if presentation.is_on():
        # In a race, the player names the methods.
        named = [label_of(solver)] * (not is_race) + [in_brief(scenario)] * ("data" not in swept)
        _above_the_page(scenario, solver, methods, swept, " · ".join(named))
        return
    with st.sidebar:
        _in_the_sidebar(scenario, solver, methods, swept)


def unswept(controls: Controls, swept: Collection[str], lane: str = "") -> list[Control]:
    hidden = {*swept, "hold_h"} if {"h", "beta"} & set(swept) else swept
    return [each for each in controls.values() if each.param.removeprefix(lane) not in hidden]


def _above_the_page(
    scenario: Scenario, solver: Solver, methods: Collection[str], swept: Collection[str], title: str
) -> None:
    link = url.current()
    boxes = {n: partial(rule_fold.box, scenario, solver, n) for n in rule.RULES}
    available: dict[str, Control | Callable[[], object]] = {
        **method.folded(link, scenario, solver),
        **{name: box for name, box in boxes.items() if name in rule.settings(solver)},
        **rule.switches(link, solver),
        **data.main(link, scenario, visitor().own is not None),
        **method.sliders(link, scenario, solver),
        **method.main(link, scenario, solver),
    }
    if len(methods) > 1:
        available["method"] = method.choice(link, solver, offered=methods)
    chosen = [available[n] for n in presentation.controls() if n in available and n not in swept]
    with st.container(key="lesson"):
        with st.container(key="presented", horizontal=True, vertical_alignment="center"):
            presentation.title(title)
            if "lam" not in swept or "v" not in swept:
                back_to_suggested(solver)
        widgets.in_pairs(chosen, per_row=max(len(chosen), 4))


def _in_the_sidebar(
    scenario: Scenario, solver: Solver, methods: Collection[str], swept: Collection[str]
) -> None:
    link = url.current()
    if "data" not in swept:
        _in_grid("data", unswept(data.main(link, scenario, visitor().own is not None), swept))
        noise_plot.show(scenario)
    if len(methods) > 1:
        widgets.show(method.choice(link, solver, offered=methods), label_visibility="collapsed")
    if not main_controls(scenario, solver, swept):
        st.caption(solver.summary)
    if method.follows_a_path(scenario, solver):
        st.caption("Continuation brings λ and v down along the run.")
    if "lam" not in swept or "v" not in swept:
        back_to_suggested(solver)
    rule_fold.show(scenario, solver, swept=swept)
    more = st.expander("More settings", key="more_settings", on_change=url.keep)
    if more.open:
        with more:
            st.caption("An empty box follows the data.")
            folds = method.folded(link, scenario, solver), data.folded(link, scenario)
            widgets.in_pairs(control for fold in folds for control in unswept(fold, swept))
            st.button("Reset everything", on_click=url.update, args=(dict.fromkeys(link.params),))


def main_controls(
    scenario: Scenario, solver: Solver, swept: Collection[str], lane: str = ""
) -> bool:
    """Sliders in pairs, and a switch on a line of its own. Returns whether there were any."""
    controls = unswept(method.main(url.current(), scenario, solver, lane), swept, lane)
    for _, group in groupby(controls, key=lambda control: control.kind):
        alike = list(group)
        if alike[0].kind == "slider":
            _in_grid(alike[0].param, alike)
        else:
            for control in alike:
                widgets.show(control)
    return bool(controls)


def _in_grid(name: str, controls: list[Control]) -> None:
    """Paired by app.css. As columns, they would be nearly a third of the page's messages."""
    with st.container(key=f"grid_of_{name}"):
        for control in controls:
            widgets.show(control)


def back_to_suggested(solver: Solver, lane: str = "") -> None:
    if changes := method.back_to_suggested(url.current(), solver, lane):
        st.button(
            "Back to suggested λ and v",
            key=f"way_back:{lane}",
            icon=":material/undo:",
            type="tertiary",
            on_click=url.update,
            args=(changes,),
        )


def credit(scenario: Scenario) -> None:
    if scenario.data in PICTURES:
        st.caption(PICTURES[scenario.data].credit)
