"""The page's choices, each kept in the URL under a name that no other page reads."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, TypeVar

import streamlit as st

from gimspg.core.locations import SAMPLE_DATA
from gimspg.core.settings import Setting
from gimspg.experiments.paper import records, report
from gimspg.experiments.paper.names import DATA
from gimspg.experiments.paper.records import Results
from gimspg.player.links.link import as_text
from gimspg.ui.controls import url, widgets
from gimspg.ui.server.visitor import visitor

T = TypeVar("T")

SETUPS = {"suggested": "The paper's noise", "printed": "Blended noise, printed λ"}
"""The folders in sample_data/paper."""


@cache
def shipped(setup: str) -> Results:
    return records.load(SAMPLE_DATA / "paper" / setup)


def top_row(views: Mapping[str, str]) -> tuple[str, Results]:
    with row():
        view = choose("view", "View", views)
        st.space("stretch")
        results = shipped(choose("setup", "Setup", SETUPS))
    st.caption(f"Section 4, rerun. {report.setup(results)}")
    if view != "rerun":
        visitor().release("player")
    return view, results


def row() -> Any:
    return st.container(horizontal=True, vertical_alignment="bottom")


def choose(name: str, label: str, options: Mapping[T, str], width: int | None = None) -> T:
    """Buttons, or a menu of this `width`. The first option stands in for one not on offer."""
    values = {as_text(value): value for value in options}
    first, name = next(iter(values)), f"paper_{name}"
    # What is on offer depends on the other choices, so a stale value is not the link's fault.
    current = url.params().get(name, first)
    spec = Setting(first, label, "", str, choices=tuple(values))
    labels = {text: options[value] for text, value in values.items()}
    shown = current if current in values else first
    # The options name themselves, and a row of labels would push the player off the screen.
    layout: dict[str, Any] = {"label_visibility": "collapsed"} | ({"width": width} if width else {})
    return values[widgets.select(name, spec, labels, shown, as_buttons=not width, **layout)]


def data(names: Iterable[str], width: int | None = None) -> str:
    return choose("data", "Data", {name: DATA[name] for name in names}, width)


def ratio(ratios: Iterable[float], width: int | None = None) -> float:
    options = {sr: f"sr {sr}" for sr in sorted(ratios, reverse=True)}
    return choose("sr", "Share observed", options, width)
