"""The live player: one method in detail, or several racing on the same data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import streamlit as st

from gimspg.core.settings import Setting
from gimspg.data.scenario import Scenario
from gimspg.player.lanes import lanes_of
from gimspg.player.recording import Recording, RunRequest
from gimspg.player.subject import Subject
from gimspg.solvers.machinery.base import Solver
from gimspg.ui.controls import sliders, url
from gimspg.ui.drawing import component
from gimspg.ui.player import fans
from gimspg.ui.server.pool import Lease
from gimspg.ui.server.pools import RUNS
from gimspg.ui.server.visitor import visitor

PLAYER = "player"
SWITCHES = ("outliers", "errors", "gap")
"""The player's own switches, by their URL parameters."""
SWITCH = Setting(False, "", "", bool)


class Tuning(NamedTuple):
    """Makes the player keep a ghost and show pins."""

    data: dict[str, Any]
    on_action: Callable[[dict[str, Any]], None]


@dataclass(frozen=True)
class Playing:
    subject: Subject
    solvers: tuple[Solver, ...]
    lease: Lease[Recording]

    def finished(self) -> list[Recording] | None:
        """The recordings, once all have ended."""
        jobs = RUNS.renew(self.lease)
        return jobs if all(job.done for job in jobs) else None

    def wait(self) -> list[Recording]:
        return RUNS.wait(self.lease)


def error_of(subject: Subject, solver: Solver) -> ValueError | None:
    """Why this tab's player could not finish that run, if a setting is to blame."""
    lease = visitor().lease(PLAYER)
    for job in RUNS.peek(lease) if lease else ():
        if job and (job.subject, job.solver) == (subject, solver):
            return job.error
    return None


def play(
    subject: Subject,
    solvers: Sequence[Solver],
    key: str = PLAYER,
    notify: bool = False,
    speed: float = 1,
    tuning: Tuning | None = None,
    request: type[RunRequest] = RunRequest,
    prefixes: Sequence[str] = (),
) -> Playing:
    """Starts the runs and shows them. With `notify`, the page reruns once they have ended.

    `prefixes` says that the solvers come from the link, and from which of its lanes. The player
    then offers other settings, and follows the sliders.
    """
    lease = visitor().ask(key, RUNS, [request(subject, solver) for solver in solvers])
    playing = Playing(subject, tuple(solvers), lease)
    pending = playing.finished() is None
    data = {
        "token": lease.token,
        "lanes": lanes_of(solvers),
        "notify": notify and pending,
        "speed": speed,
        "switches": {name: url.read(name, SWITCH) for name in SWITCHES},
        "tuning": tuning and tuning.data,
        "fan": sliders.fan_in_link(),
    }
    if prefixes and isinstance(subject, Scenario):
        data["sliders"] = fans.describe(subject, solvers, prefixes)

    def switched() -> None:
        if states := st.session_state[key].get("switched"):
            url.update({name: bool(states.get(name)) or None for name in SWITCHES})
            url.update(
                {sliders.FAN: sliders.fan_text(states["fan"]) if states.get("fan") else None}
            )

    def acted() -> None:
        if tuning and (event := st.session_state[key].get("acted")):
            tuning.on_action(event)

    def offered() -> None:
        if prefixes and (params := st.session_state[key].get("offered")):
            url.update({prefixes[0] + name: value for name, value in params.items()})

    events = {"changed": url.keep, "switched": switched, "acted": acted, "offered": offered}
    component.mount("live/live_player.js", key, data, **events)
    return playing
