"""The scenario and the solvers that this tab's link describes."""

import streamlit as st

from gimspg.data.scenario import OWN, Scenario
from gimspg.player.links import reading as links
from gimspg.player.links.names import (  # noqa: F401  # FORWARDER
    LARGEST_REAL,
    SHARED,
    data_spec,
    solver_param,
    solver_spec,
)
from gimspg.player.links.writing import lane_changes, params_for  # noqa: F401  # FORWARDER
from gimspg.solvers.machinery.base import Solver
from gimspg.ui.controls import url
from gimspg.ui.server.visitor import visitor


def scenario() -> Scenario:
    if url.params().get("data") == OWN and visitor().own is None:
        st.warning(
            "This link is for an uploaded file, and the file is needed: uploads stay in the tab "
            "that made them. Upload it on **Your data**. A random matrix stands in meanwhile."
        )
    return links.scenario(url.current(), visitor().own)


def method(lane: str = "") -> str | None:
    return links.method(url.current(), lane)


def solver(lane: str = "", name: str | None = None) -> Solver:
    return links.lane(url.current(), lane, name).solver


def active_lanes() -> list[str]:
    return links.active_lanes(url.current())


def reading(lane: str = "") -> links.Lane:  # FORWARDER
    return links.lane(url.current(), lane)
