"""The other methods in the race: add one, set it up, take it out."""

from collections.abc import Collection, Sequence
from typing import Any

import streamlit as st

from gimspg.data.scenario import Scenario
from gimspg.experiments.compare import labels_for
from gimspg.solvers.machinery.base import Solver
from gimspg.ui.controls import choices, presentation, rule_controls, solver_controls, url, widgets
from gimspg.ui.controls.data_controls import Controls

ACCELERATED_LANE = {"c.method": "accelerated"}
OPENING = ACCELERATED_LANE | {"gap": True}


def usual_field() -> dict[str, Any]:
    """For a visitor from another page: the accelerated method joins unless they chose rivals."""
    params = url.params()
    has_chosen = any(name.startswith(choices.LANES[1:]) for name in params)
    return {} if has_chosen or params.get("method") == "accelerated" else ACCELERATED_LANE


def editor(
    scenario: Scenario, lanes: Sequence[str], solvers: Sequence[Solver], swept: Collection[str] = ()
) -> None:
    """`swept` names the settings that the page varies itself, which get no control."""
    rivals = list(zip(lanes, solvers, labels_for(solvers), strict=True))[1:]
    for lane, solver, label in rivals:
        rule_controls.warn_of_unused(solver, lane, label)
    if presentation.is_on():
        return
    with st.sidebar:
        follow = "They follow the λ, v, σ, loss and penalty above unless given their own."
        st.markdown("**Against**", help=follow)
        for lane, solver, label in rivals:
            key = f"lane:{lane}"
            rule_controls.open_for_news(key, rule_controls.faults(scenario, solver, lane))
            fold = st.expander(label, key=key, on_change=url.keep)
            if fold.open:
                with fold:
                    _settings(scenario, lane, solver, swept)
                    if len(lanes) > 2:
                        st.button("Remove", key=f"remove:{lane}", on_click=_remove, args=(lane,))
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


def _settings(scenario: Scenario, lane: str, solver: Solver, swept: Collection[str]) -> None:
    def show(controls: Controls) -> None:
        widgets.in_pairs(
            control
            for name, control in controls.items()
            if choices.solver_param("", name) not in swept
        )

    solver_controls.method_select(lane, solver)
    st.caption(solver_controls.summary(solver))
    show(solver_controls.main_controls(scenario, solver, lane))
    solver_controls.way_back(solver, lane)
    rule_controls.fold(scenario, solver, lane, swept)
    show(solver_controls.folded_controls(scenario, solver, lane))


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
