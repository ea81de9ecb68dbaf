"""The choice of a method, and the boxes for its settings."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from gimspg.data.scenario import Scenario
from gimspg.experiments.compare import GUARDED, variant_of
from gimspg.registry import METHODS
from gimspg.solvers.machinery.base import Solver
from gimspg.ui.controls import choices, url, widgets
from gimspg.ui.controls.data_controls import Controls
from gimspg.ui.controls.sliders import FOLLOWERS, PLAIN_SLIDERS
from gimspg.ui.controls.suggested import in_force

GUARDED_SUMMARY = (
    "Ours, not the paper's: strong inertia, kept only where it descends; else MSPG's step."
)


def method_labels() -> dict[str, str]:
    """Guarded inertia is a schedule of GIMSPG's, but is offered like a method."""
    labels = {name: cls.label + " (ours)" * (name == "auto") for name, cls in METHODS.items()}
    return {"gimspg": labels["gimspg"], GUARDED: "Guarded inertia (ours)"} | labels


def method_changes(lane: str, offered: str) -> dict[str, Any]:
    """The parameters for one of `method_labels`."""
    name, schedule = ("gimspg", GUARDED) if offered == GUARDED else (offered, None)
    is_default = name == choices.method_spec(lane).default
    return {lane + "method": None if is_default else name, lane + "schedule": schedule}


def method_select(lane: str, **options: Any) -> None:
    solver = choices.solver(lane)
    # A step size chosen for one method would be an unfair one for the next.
    shared = {choices.solver_param(lane, setting) for setting in choices.SHARED}
    cleared = dict.fromkeys(choices.lane_params(lane) - shared)
    is_guarded = solver.name == "gimspg" and variant_of(solver) == GUARDED
    widgets.select(
        lane + "method",
        replace(choices.method_spec(lane), help=summary(solver)),
        method_labels(),
        GUARDED if is_guarded else solver.name,
        lambda offered: cleared | method_changes(lane, offered),
        **options,
    )


def summary(solver: Solver) -> str:
    return GUARDED_SUMMARY if variant_of(solver) == GUARDED else solver.summary


def folded_controls(scenario: Scenario, solver: Solver, lane: str = "") -> Controls:
    used = in_force(scenario, solver)
    order = sorted(used, key=lambda name: (name not in ("alpha", "h"), name in FOLLOWERS))
    return {
        name: partial(
            widgets.for_setting,
            choices.solver_param(lane, name),
            choices.solver_spec(solver.name, name),
            used[name],
            getattr(solver, name),
        )
        for name in order
        if name not in PLAIN_SLIDERS
    }


def way_back(lane: str = "") -> None:
    taken = [lane + name for name in FOLLOWERS if lane + name in url.params()]
    if taken:
        st.button(
            "Back to suggested λ and v",
            key=f"way_back:{lane}",
            icon=":material/undo:",
            type="tertiary",
            on_click=url.update,
            args=(dict.fromkeys(taken),),
        )
