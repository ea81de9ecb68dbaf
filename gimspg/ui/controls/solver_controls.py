"""The choice of a method, and the boxes for its settings."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from gimspg.data.scenario import Scenario
from gimspg.experiments.acting import acting
from gimspg.experiments.compare import GUARDED
from gimspg.player.suggested import in_force
from gimspg.player.tracks import FOLLOWERS
from gimspg.registry import METHODS
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.relaxation import RelaxationSolver
from gimspg.ui.controls import choices, rule_controls, sliders, url, widgets
from gimspg.ui.controls.data_controls import Controls

GUARDED_SUMMARY = (
    "Ours, not the paper's: strong inertia, kept only where it descends; else MSPG's step."
)


def method_labels() -> dict[str, str]:
    return {name: cls.label + " (ours)" * (name == "auto") for name, cls in METHODS.items()}


def method_changes(lane: str, name: str) -> dict[str, Any]:
    """The parameter that names this method in the lane."""
    return {lane + "method": None if name == choices.method_spec(lane).default else name}


def method_select(
    lane: str, solver: Solver, offered: Collection[str] = METHODS, **options: Any
) -> None:
    def switch(name: str) -> dict[str, Any]:
        # A step size chosen for one method would be an unfair one for the next.
        kept = {choices.solver_param(lane, each) for each in choices.shared_with(solver.name, name)}
        return dict.fromkeys(choices.lane_params(lane) - kept) | method_changes(lane, name)

    labels = {name: label for name, label in method_labels().items() if name in offered}
    # The guarded schedule is GIMSPG's, but a link that asks for it shows it like a method.
    is_guarded = solver.name == "gimspg" and _has_guarded_schedule(solver)
    widgets.select(
        lane + "method",
        replace(choices.method_spec(lane), help=summary(solver)),
        ({GUARDED: "Guarded inertia (ours)"} if is_guarded else {}) | labels,
        GUARDED if is_guarded else solver.name,
        switch,
        **options,
    )


def summary(solver: Solver) -> str:
    return GUARDED_SUMMARY if _has_guarded_schedule(solver) else solver.summary


def _has_guarded_schedule(solver: Solver) -> bool:
    return getattr(solver, "schedule", None) == GUARDED


def main_controls(scenario: Scenario, solver: Solver, lane: str = "") -> Controls:
    """The sliders of the settings that act."""
    if not isinstance(solver, RelaxationSolver):
        return {}
    controls, wanted = sliders.main_controls(scenario, solver, lane), acting(solver)
    numbers = {name for name, value in solver.as_dict().items() if not isinstance(value, str)}
    return {name: control for name, control in controls.items() if name in wanted & numbers}


def folded_controls(scenario: Scenario, solver: Solver, lane: str = "") -> Controls:
    """A box for each other setting that acts, and for exact values of λ and v."""
    used, is_ours = in_force(scenario, solver), isinstance(solver, RelaxationSolver)
    slid = main_controls(scenario, solver, lane).keys() - set(FOLLOWERS)
    wanted = acting(solver) - rule_controls.names(solver) - slid
    controls: Controls = {}
    for name in sorted((name for name in used if name in wanted), key=FOLLOWERS.__contains__):
        spec = choices.solver_spec(solver.name, name)
        # Another method's h or alpha is not the paper's, and must not get the paper's words.
        label = None if is_ours else spec.symbol
        param, given = choices.solver_param(lane, name), getattr(solver, name)
        controls[name] = partial(widgets.for_setting, param, spec, used[name], given, label)
    return controls


def way_back(solver: Solver, lane: str = "") -> None:
    taken = [lane + name for name in FOLLOWERS if lane + name in url.params()]
    if taken and isinstance(solver, RelaxationSolver):
        st.button(
            "Back to suggested λ and v",
            key=f"way_back:{lane}",
            icon=":material/undo:",
            type="tertiary",
            on_click=url.update,
            args=(dict.fromkeys(taken),),
        )
