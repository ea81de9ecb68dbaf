"""The sliders for a method's main settings, with λ and v following the data until taken over.

Streamlit's own slider reports only when it is let go. These are native range inputs, which also
tell the player where the hand is.
"""

from functools import partial

import streamlit as st

from gimspg.core.settings import settings_of
from gimspg.data.scenario import Scenario
from gimspg.player.tracks import FOLLOWERS, NAMES, STEP, Track, tracks
from gimspg.solvers.machinery.base import Solver
from gimspg.ui.controls import symbols, url
from gimspg.ui.controls.data_controls import Controls
from gimspg.ui.drawing import component

FOLDED = ("alpha",)
FAN = "fan"
"""The URL parameter that keeps a fan on the charts: 1 for the first slider, or another's name."""


def main_controls(scenario: Scenario, solver: Solver, lane: str = "") -> Controls:
    controls = _controls(scenario, solver, lane)
    return {name: control for name, control in controls.items() if name not in FOLDED}


def folded_controls(scenario: Scenario, solver: Solver, lane: str = "") -> Controls:
    """The slider for α, where α is a number."""
    controls = _controls(scenario, solver, lane)
    return {name: control for name, control in controls.items() if name in FOLDED}


def fan_in_link() -> str | None:
    """The value of `FAN`, if a fan is to be kept on the charts."""
    text = url.params().get(FAN, "0")
    return None if text == "0" else text


def fan_text(param: str) -> str:
    return "1" if param == NAMES[0] else param


def _controls(scenario: Scenario, solver: Solver, lane: str) -> Controls:
    found = tracks(scenario, solver)
    return {name: partial(_slider, solver, lane, name, track) for name, track in found.items()}


def _slider(solver: Solver, lane: str, name: str, track: Track) -> None:
    param, spec = lane + name, settings_of(type(solver))[name]
    key = f"control:{param}"

    def released() -> None:
        url.keep()
        if event := st.session_state[key].get("released"):
            # The link's reader checks the value, as it does any other.
            url.update({param: event["value"], FAN: fan_in_link() and fan_text(param)})

    is_suggested = name in FOLLOWERS and getattr(solver, name) is None
    data = {
        "param": param,
        "label": symbols.label(name, spec.symbol) + " (suggested)" * is_suggested,
        "help": spec.help,
        "value": track.value,
        "stops": track.stops,
        "step": None if track.is_log else STEP,
    }
    component.mount("player/slider.js", key, data, released=released)
