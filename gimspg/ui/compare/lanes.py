"""The other methods in the race: add one, set it up, take it out."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from gimspg.data.scenario import Scenario
from gimspg.experiments.compare import GUARDED, labels_for
from gimspg.solvers.machinery.base import Solver
from gimspg.ui.controls import choices, presentation, sliders, solver_controls, url, widgets

GUARDED_LANE = {"c.method": "gimspg", "c.schedule": GUARDED}
OPENING = GUARDED_LANE | {"gap": True}


def usual_field() -> dict[str, Any]:
    """For a visitor from another page: guarded inertia joins unless they have chosen rivals."""
    params = url.params()
    has_chosen = any(name.startswith(choices.LANES[1:]) for name in params)
    return {} if has_chosen or params.get("schedule") == GUARDED else GUARDED_LANE


def editor(scenario: Scenario, lanes: Sequence[str], solvers: Sequence[Solver]) -> None:
    if presentation.is_on():
        return
    with st.sidebar:
        st.markdown("**Against**", help="They follow the λ, v and σ above unless given their own.")
        for lane, solver, label in list(zip(lanes, solvers, labels_for(solvers), strict=True))[1:]:
            fold = st.expander(label, key=f"lane:{lane}", on_change=url.keep)
            if fold.open:
                with fold:
                    _settings(scenario, lane, solver, removable=len(lanes) > 2)
        if len(lanes) < len(choices.LANES):
            _adder(next(lane for lane in choices.LANES if lane not in lanes))


def _adder(lane: str) -> None:
    labels = solver_controls.method_labels()

    def add() -> None:
        cleared = dict.fromkeys(choices.lane_params(lane))
        url.update(cleared | solver_controls.method_changes(lane, st.session_state.add_method))

    st.menu_button(
        "Add a method",
        list(labels),
        format_func=labels.__getitem__,
        key="add_method",
        on_click=add,
        icon=":material/add:",
    )


def _settings(scenario: Scenario, lane: str, solver: Solver, removable: bool) -> None:
    solver_controls.method_select(lane)
    st.caption(solver_controls.summary(solver))
    widgets.in_pairs(sliders.main_controls(scenario, solver, lane).values())
    solver_controls.way_back(lane)
    widgets.in_pairs(solver_controls.folded_controls(scenario, solver, lane).values())
    if removable:
        st.button("Remove", key=f"remove:{lane}", on_click=_remove, args=(lane,))


def _remove(removed: str) -> None:
    """The later lanes move up, so that the second, which has a default, is never left empty."""
    current = url.params()
    others = [lane for lane in choices.active_lanes()[1:] if lane != removed]
    changes: dict[str, object] = {
        name: None for name in current if name.startswith(choices.LANES[1:])
    }
    for new, old in zip(choices.LANES[1:], others, strict=False):
        changes |= {new + n.removeprefix(old): v for n, v in current.items() if n.startswith(old)}
    # Named even where it is the default, since it is now a choice.
    url.update(changes | {"b.method": choices.method(others[0])})
    st.session_state[f"lane:{removed}"] = False
