"""The live player: one method in detail, or several racing on the same data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import streamlit as st

from gimspg.core.settings import Setting
from gimspg.data.scenario import Scenario
from gimspg.player.controls.method import OVERLAY, overlay_in, overlay_text
from gimspg.player.lanes import lanes_of
from gimspg.player.previews import describe_sliders
from gimspg.player.recording import Recording, RunRequest
from gimspg.player.subject import Subject
from gimspg.solvers.machinery.base import Solver
from gimspg.ui.controls import url
from gimspg.ui.drawing import component
from gimspg.ui.server.jobs import Lease
from gimspg.ui.server.pools import RUNS
from gimspg.ui.server.visitor import visitor

PLAYER = "player"
SWITCHES = ("outliers", "errors", "gap")
"""The player's own switches, by their URL parameters."""
SWITCH = Setting(False, "", "", bool)


class Pins(NamedTuple):
    """Makes the player draw the previous run and the pinned ones."""

    data: dict[str, Any]
    on_action: Callable[[dict[str, Any]], None]
    solvers: tuple[Solver, ...]
    lease: Lease[Recording]


@dataclass(frozen=True)
class Playing:
    subject: Subject
    solvers: tuple[Solver, ...]
    lease: Lease[Recording]
    pins: Pins | None = None

    def finished(self) -> list[Recording] | None:
        """The recordings, once all have ended."""
        jobs = RUNS.renew(self.lease)
        return jobs if all(job.done for job in jobs) else None

    def drawn(self) -> list[Solver]:
        """The methods that are playing, and then the other pinned ones."""
        pinned = self.pins.solvers if self.pins else ()
        return [*self.solvers, *(pin for pin in pinned if pin not in self.solvers)]

    def wait(self) -> list[Recording]:
        """The recordings of all that is drawn."""
        playing = RUNS.wait(self.lease)
        pinned = RUNS.wait(self.pins.lease) if self.pins else []
        return [*playing, *(pin for pin in pinned if pin.solver not in self.solvers)]


def play(
    subject: Subject,
    solvers: Sequence[Solver],
    key: str = PLAYER,
    notify: bool = False,
    speed: float = 1,
    tuning: Pins | None = None,
    request: type[RunRequest] = RunRequest,
    prefixes: Sequence[str] = (),
) -> Playing:
    """Starts the runs and shows them. With `notify`, the page reruns once they have ended.

    `prefixes` says that the solvers come from the link, and from which of its lanes. The player
    then offers other settings, and follows the sliders.
    """
    lease = visitor().ask(key, RUNS, [request(subject, solver) for solver in solvers])
    playing = Playing(subject, tuple(solvers), lease, tuning)
    pending = playing.finished() is None
    data = {
        "token": lease.token,
        "lanes": lanes_of(solvers),
        "notify": notify and pending,
        "speed": speed,
        "switches": {name: url.read(name, SWITCH) for name in SWITCHES},
        "pins": tuning and tuning.data,
        "fan": overlay_in(url.current()),
    }
    if prefixes and isinstance(subject, Scenario):
        data["sliders"] = describe_sliders(subject, solvers, prefixes, url.params())

    def switched() -> None:
        if states := st.session_state[key].get("switched"):
            url.update({name: bool(states.get(name)) or None for name in SWITCHES})
            url.update({OVERLAY: overlay_text(states["fan"]) if states.get("fan") else None})

    def acted() -> None:
        if tuning and (event := st.session_state[key].get("acted")):
            tuning.on_action(event)

    def offered() -> None:
        if prefixes and (params := st.session_state[key].get("offered")):
            url.update({prefixes[0] + name: value for name, value in params.items()})

    events = {"changed": url.keep, "switched": switched, "acted": acted, "offered": offered}
    component.mount("live/live_player.js", key, data, **events)
    return playing
