"""Explore's pinned runs, solved on the server."""

from typing import Any

from gimspg.data.scenario import Scenario
from gimspg.player.links import reading
from gimspg.player.pins import describe_pins, pin_changes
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
    data = describe_pins(scenario, solver, pins) | {"token": lease.token}
    return Pins(data, _act, tuple(pins.values()), lease)


def _act(event: dict[str, Any]) -> None:
    if changes := pin_changes(event, choices.solver(), pinned()):
        url.update(changes)
    url.keep()
