"""Runs that are kept for comparison. A pin is a method's settings, and lives in the link."""

import hashlib
from typing import Any

from gimspg.core.settings import settings_of
from gimspg.data.scenario import Scenario
from gimspg.experiments.compare import GUARDED, label_of, variant_of
from gimspg.player.links import reading, writing
from gimspg.player.links.names import PINS
from gimspg.player.palette import PIN_COLOURS, colour_of
from gimspg.player.recording import RunRequest
from gimspg.solvers.machinery.base import Solver
from gimspg.ui.controls import choices, url
from gimspg.ui.player.live import Pins
from gimspg.ui.server.pools import RUNS
from gimspg.ui.server.visitor import visitor


def pinned() -> dict[str, Solver]:
    return reading.pins(url.current())


def tuning(scenario: Scenario, solver: Solver) -> Pins:
    """What the player needs to draw the previous run and the pins."""
    pins = pinned()
    # The work starts only when the browser asks for it, which it does after the live run.
    lease = visitor().ask("pins", RUNS, [RunRequest(scenario, pin) for pin in pins.values()])
    data = {
        "subject": _key(scenario),
        "run": _describe(solver),
        "pins": [_describe(pin) | _place(PINS.index(slot), pin) for slot, pin in pins.items()],
        "most": len(PINS),
        "token": lease.token,
    }
    return Pins(data, _act, tuple(pins.values()), lease)


def _key(value: Scenario | Solver) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:12]


def _describe(solver: Solver) -> dict[str, Any]:
    specs, given = settings_of(type(solver)), solver.changed()
    if variant_of(solver) == GUARDED:
        # The label says so.
        given = {
            name: value for name, value in given.items() if value != GUARDED and name != "guard"
        }
    return {
        "key": _key(solver),
        "label": label_of(solver),
        "given": {name: [specs[name].symbol, value] for name, value in given.items()},
    }


def _place(slot: int, pin: Solver) -> dict[str, Any]:
    """A method as it comes keeps its own colour; its variations must be told apart."""
    is_varied = bool(_describe(pin)["given"])
    return {"slot": slot, "colour": PIN_COLOURS[slot] if is_varied else colour_of(variant_of(pin))}


def _act(event: dict[str, Any]) -> None:
    pins, current = pinned(), choices.solver()
    free = [slot for slot in PINS if slot not in pins]
    slot = dict(enumerate(PINS)).get(event.get("slot", -1))
    if event["action"] == "pin" and free and current not in pins.values():
        url.update(writing.lane_changes(free[0], current))
    elif event["action"] == "unpin" and slot:
        url.update(writing.lane_changes(slot, None))
    elif event["action"] == "restore" and slot in pins:
        url.update(writing.lane_changes("", pins[slot]))
    url.keep()
