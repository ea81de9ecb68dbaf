"""Runs that are kept for comparison. A pin is a method's settings, and lives in the link."""

import hashlib
from collections.abc import Mapping
from typing import Any

from gimspg.core.settings import settings_of
from gimspg.data.scenario import Scenario
from gimspg.experiments.compare import GUARDED, label_of, variant_of
from gimspg.player.links import writing
from gimspg.player.links.link import Changes
from gimspg.player.links.names import PINS
from gimspg.player.palette import PIN_COLOURS, colour_of
from gimspg.solvers.machinery.base import Solver


def describe_pins(scenario: Scenario, solver: Solver, pins: Mapping[str, Solver]) -> dict[str, Any]:
    """What the player needs to draw the previous run and the pins."""
    return {
        "subject": key_of(scenario),
        "run": _describe(solver),
        "pins": [_describe(pin) | _place(PINS.index(slot), pin) for slot, pin in pins.items()],
        "most": len(PINS),
    }


def pin_changes(event: Mapping[str, Any], solver: Solver, pins: Mapping[str, Solver]) -> Changes:
    """What a click on the bar of pins does to the link."""
    free = [slot for slot in PINS if slot not in pins]
    slot = dict(enumerate(PINS)).get(event.get("slot", -1), "")
    if event["action"] == "pin" and free and solver not in pins.values():
        return writing.lane_changes(free[0], solver)
    if event["action"] == "unpin" and slot:
        return writing.lane_changes(slot, None)
    if event["action"] == "restore" and slot in pins:
        return writing.lane_changes("", pins[slot])
    return {}


def key_of(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:12]


def _describe(solver: Solver) -> dict[str, Any]:
    specs, given = settings_of(type(solver)), solver.changed()
    if variant_of(solver) == GUARDED:
        # The label says so.
        given = {
            name: value for name, value in given.items() if value != GUARDED and name != "guard"
        }
    return {
        "key": key_of(solver),
        "label": label_of(solver),
        "given": {name: [specs[name].symbol, value] for name, value in given.items()},
    }


def _place(slot: int, pin: Solver) -> dict[str, Any]:
    """A method as it comes keeps its own colour; its variations must be told apart."""
    is_varied = bool(_describe(pin)["given"])
    return {"slot": slot, "colour": PIN_COLOURS[slot] if is_varied else colour_of(variant_of(pin))}
