"""The sliders for a method's main settings, with λ and v following the data until taken over.

Streamlit's own slider reports only when it is let go. These are native range inputs, which also
tell the player where the hand is.
"""

from collections.abc import Sequence
from functools import lru_cache, partial
from math import ceil, floor, log10
from typing import NamedTuple

import streamlit as st

from gimspg.core.settings import settings_of
from gimspg.data.scenario import Scenario
from gimspg.experiments.acting import acting
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.relaxation import MODEL, RelaxationSolver
from gimspg.ui.controls import choices, symbols, url
from gimspg.ui.controls.data_controls import Controls
from gimspg.ui.controls.suggested import in_force
from gimspg.ui.drawing import component

SPANS = {"beta": (0.0, 1.0), "alpha": (0.0, 1.0), "sigma": (0.01, 0.99)}
FOLLOWERS = ("lam", "v")
NAMES = (*SPANS, *FOLLOWERS)
FOLDED = ("alpha",)

STEP, FAN_STEPS = 0.01, 20
"""A linear slider's step, and the equal parts into which its fan cuts the way from 0 to 1."""
LOG_REACH = (1 / 500, 50)
"""The ends of a logarithmic slider, as multiples of the suggested value."""
LOG_STOPS = (1, 1.2, 1.4, 1.6, 1.8, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9)
LOG_FAN = (1, 1.6, 2.5, 4, 6)
"""In each decade: the slider's stops, and those of them that its fan has."""

FAN = "fan"
"""The URL parameter that keeps a fan on the charts: 1 for the first slider, or another's name."""


class Track(NamedTuple):
    value: float
    stops: Sequence[float]
    """Every stop of a logarithmic slider, or the two ends of a linear one."""
    fan: Sequence[float]
    """The values whose runs are computed ahead of need."""
    is_log: bool


def tracks(scenario: Scenario, solver: Solver) -> dict[str, Track]:
    """By the name of each setting that has a slider: those that act, and are no formula."""
    if not isinstance(solver, RelaxationSolver):
        return {}
    untuned = type(solver)(**{name: getattr(solver, name) for name in MODEL})
    used, suggested = in_force(scenario, solver), in_force(scenario, untuned)
    names = [name for name in SPANS if name in acting(solver)]
    found = {n: _linear(used[n], *SPANS[n]) for n in names if isinstance(used.get(n), float | int)}
    return found | {name: _logarithmic(used[name], suggested[name]) for name in FOLLOWERS}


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


@lru_cache(maxsize=512)
def _linear(value: float, low: float, high: float) -> Track:
    fan = sorted({min(max(i / FAN_STEPS, low), high) for i in range(FAN_STEPS + 1)})
    # A value from the link can lie beyond the usual ends.
    ends = min(low, floor(value / STEP) * STEP), max(high, ceil(value / STEP) * STEP)
    return Track(value, (low, high) if low <= value <= high else ends, fan, is_log=False)


@lru_cache(maxsize=512)
def _logarithmic(value: float, suggested: float) -> Track:
    low, high = (suggested * reach for reach in LOG_REACH)

    def rounded(mantissas: Sequence[float]) -> list[float]:
        decades = range(floor(log10(low)), ceil(log10(high)) + 1)
        every = (float(f"{mantissa}e{decade}") for decade in decades for mantissa in mantissas)
        return [x for x in every if low <= x <= high]

    # One stop for each label, and the value in force wins its label.
    stops = {f"{x:.3g}": x for x in [*rounded(LOG_STOPS), suggested, value]}
    return Track(value, sorted(stops.values()), rounded(LOG_FAN), is_log=True)


def _controls(scenario: Scenario, solver: Solver, lane: str) -> Controls:
    found = tracks(scenario, solver)
    return {name: partial(_slider, solver, lane, name, track) for name, track in found.items()}


def _slider(solver: Solver, lane: str, name: str, track: Track) -> None:
    param, spec = lane + name, settings_of(type(solver))[name]
    key = f"control:{param}"

    def released() -> None:
        event = st.session_state[key].get("released")
        value = (
            url.parse(str(event["value"]), choices.solver_spec(solver.name, name))
            if event
            else None
        )
        if value is not None:
            url.update({param: value, FAN: fan_in_link() and fan_text(param)})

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
