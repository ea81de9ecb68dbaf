"""The scenario and the solvers that this tab's link describes."""

import streamlit as st

from gimspg.data.scenario import OWN, Scenario
from gimspg.player.links import reading
from gimspg.solvers.machinery.base import Solver
from gimspg.ui.controls import url
from gimspg.ui.server.visitor import visitor


def scenario() -> Scenario:
    if url.params().get("data") == OWN and visitor().own is None:
        st.warning(
            "This link is for an uploaded file, and the file is needed: uploads stay in the tab "
            "that made them. Upload it on **Your data**. A random matrix stands in meanwhile."
        )
    return reading.scenario(url.current(), visitor().own)


def method(lane: str = "") -> str | None:
    return reading.method(url.current(), lane)


def solver(lane: str = "", name: str | None = None) -> Solver:
    return reading.lane(url.current(), lane, name).solver


def active_lanes() -> list[str]:
    return reading.active_lanes(url.current())
