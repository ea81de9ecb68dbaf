"""The other methods in the race: add one, set it up, take it out."""

from collections.abc import Collection, Sequence
from typing import Any

import streamlit as st

from gimspg.data.scenario import Scenario
from gimspg.experiments.compare import labels_for
from gimspg.player.controls import method
from gimspg.player.links import names, writing
from gimspg.registry import METHODS
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.mspg import Mspg
from gimspg.ui.controls import panel, presentation, rule_fold, url, widgets

ACCELERATED_LANE = {"c.method": "accelerated"}
OPENING = ACCELERATED_LANE | {"gap": True}
LONGER_STEP, LONGER_H = "a longer step", 0.55
"""The control that a claim for inertia has to beat: MSPG at nearly the longest step that is stable
on all data. That takes an h over half the curvature, which is at most 1."""


def usual_field() -> dict[str, Any]:
    """For a visitor from another page: the accelerated method joins unless they chose rivals."""
    params = url.params()
    has_chosen = any(name.startswith(names.LANES[1:]) for name in params)
    return {} if has_chosen or params.get("method") == "accelerated" else ACCELERATED_LANE


def editor(
    scenario: Scenario, lanes: Sequence[str], solvers: Sequence[Solver], swept: Collection[str] = ()
) -> None:
    """`swept` names the settings that the page varies itself, which get no control."""
    rivals = list(zip(lanes, solvers, labels_for(solvers), strict=True))[1:]
    for lane, solver, label in rivals:
        rule_fold.warn_of_unused(solver, lane, label)
    if presentation.is_on():
        return
    with st.sidebar:
        follow = "They follow the λ, v, σ, loss, penalty, X⁰ and continuation above unless given "
        follow += "their own."
        st.markdown("**Against**", help=follow)
        for lane, solver, label in rivals:
            key = f"lane:{lane}"
            rule_fold.open_for_news(key, rule_fold.faults(scenario, solver, lane))
            fold = st.expander(label, key=key, on_change=url.keep)
            if fold.open:
                with fold:
                    _settings(scenario, lane, solver, swept)
                    if len(lanes) > 2:
                        _remover(lane)
        if len(lanes) < len(names.LANES):
            _adder(next(lane for lane in names.LANES if lane not in lanes))


def _adder(lane: str) -> None:
    labels = {LONGER_STEP: "A longer step, no inertia"} | method.labels()

    def add() -> None:
        chosen = st.session_state.add_method
        rival = Mspg(h=LONGER_H) if chosen == LONGER_STEP else METHODS[chosen]()
        url.update(writing.lane_changes(lane, rival))

    st.menu_button(
        "Add a method",
        list(labels),
        format_func=labels.__getitem__,
        key="add_method",
        on_click=add,
        icon=":material/add:",
    )


def _settings(scenario: Scenario, lane: str, solver: Solver, swept: Collection[str]) -> None:
    link = url.current()
    widgets.show(method.choice(link, solver, lane))
    st.caption(method.summary(solver))
    panel.main_controls(scenario, solver, swept, lane)
    panel.back_to_suggested(solver, lane)
    rule_fold.show(scenario, solver, lane, swept)
    widgets.in_pairs(panel.unswept(method.folded(link, scenario, solver, lane), swept, lane))


def _remover(lane: str) -> None:
    """The lanes move up, so a second click must not reach the rival that takes this one's place."""
    drawn_for = _rivals()

    def remove() -> None:
        url.keep()
        if _rivals() == drawn_for:
            url.update(writing.without_rival(url.current(), lane))
            st.session_state.update({f"lane:{each}": False for each in names.LANES[1:]})

    st.button("Remove", key=widgets.fresh_key(f"remove:{lane}", drawn_for), on_click=remove)


def _rivals() -> dict[str, str]:
    return {name: text for name, text in url.params().items() if name.startswith(names.LANES[1:])}
