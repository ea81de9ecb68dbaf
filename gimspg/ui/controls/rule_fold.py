"""The fold "Your own rule": formulas for α, β and h, the guard, μ's rule, loss and penalty."""

from collections.abc import Collection

import streamlit as st

from gimspg.core.settings import settings_of
from gimspg.data.scenario import Scenario
from gimspg.experiments.acting import acting
from gimspg.parts.formula import RuleError
from gimspg.player.controls import method, rule
from gimspg.player.links import reading
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.smoothing import SmoothingSolver
from gimspg.ui.controls import notices, rule_plot, url, widgets
from gimspg.ui.server.visitor import visitor

FITS_A_BOX = 32
"""Characters. A longer formula is also written out under its box."""


def faults(scenario: Scenario, solver: Solver, lane: str) -> dict[str, str]:
    """What is wrong with α, β or h: as it was typed, or else at the k where the run stopped."""
    runs = visitor().jobs("player")
    errors = (run.error for run in runs if (run.subject, run.solver) == (scenario, solver))
    in_run = {error.part: str(error) for error in errors if isinstance(error, RuleError)}
    return in_run | reading.lane(url.current(), lane, solver.name).faults


def warn_of_unused(solver: Solver, lane: str = "", label: str = "") -> None:
    """Say above the results that they are not those of what was typed."""
    for name, fault in reading.lane(url.current(), lane, solver.name).faults.items():
        symbol = settings_of(type(solver))[name].symbol
        whose = f" for {label}" if label else ""
        notices.alert(fault, f"Your {symbol}{whose} was not run: what you see is without it.")


def open_for_news(key: str, news: object) -> None:
    """Open the expander `key` when `news` changes to something. The visitor may close it again."""
    if news and news != st.session_state.get(f"news:{key}"):
        st.session_state[key] = True
    st.session_state[f"news:{key}"] = news


def show(scenario: Scenario, solver: Solver, lane: str = "", swept: Collection[str] = ()) -> None:
    wrong = {
        name: text for name, text in faults(scenario, solver, lane).items() if name not in swept
    }
    shown = (rule.settings(solver) & acting(solver)).difference(swept) | wrong.keys()
    if not shown:
        return
    key, given = f"{lane}own_rule", solver.changed()
    # A formula has no slider, so a link that brings one would otherwise show nothing of it.
    has_formula = any(isinstance(given.get(name), str) for name in rule.RULES)
    open_for_news(key, wrong or has_formula)
    title = "Your own rule" if isinstance(solver, SmoothingSolver) else "Loss and penalty"
    expander = st.expander(title, key=key, on_change=url.keep)
    if not expander.open:
        return
    with expander:
        # Where α or β is swept, the page has no one rule to start from or to draw.
        has_inertia = "beta" in rule.settings(solver) and not {"alpha", "beta"} & set(swept)
        whole = solver if has_inertia and isinstance(solver, SmoothingSolver) else None
        link = url.current()
        if whole:
            widgets.show(rule.start_from(link, whole, lane))
        for name in filter(shown.__contains__, rule.RULES):
            box(scenario, solver, name, lane)
        if whole:
            rule_plot.show(scenario, whole, f"{lane}rule_plot")
        alpha = method.sliders(link, scenario, solver, lane).get("alpha")
        for name, control in ({"alpha": alpha} | rule.switches(link, solver, lane)).items():
            if control and name in shown:
                widgets.show(control)


def box(scenario: Scenario, solver: Solver, name: str, lane: str = "") -> None:
    """For the formula of α, β or h, with what is wrong with it."""
    text = widgets.show(rule.formulas(url.current(), scenario, solver, lane)[name])
    if fault := faults(scenario, solver, lane).get(name):
        notices.alert(fault, small=True)
    elif len(text) > FITS_A_BOX:
        st.text(text)
