"""The runs along a slider, recorded whole for a replay that has no server to ask."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gimspg.core.settings import settings_of
from gimspg.data.scenario import Scenario
from gimspg.player.recording import Recording, RunRequest, feed
from gimspg.player.subject import Subject
from gimspg.player.tracks import tracks
from gimspg.solvers.machinery.base import Solver

PICTURES_PER_RUN = 8
"""Pictures are most of a run's size, and a page holds about twenty runs."""
INERTIA = ("alpha", "beta")
"""These belong to one method. The other sliders change the model, so the rivals follow them."""


def record(subject: Subject, solver: Solver) -> Recording:
    job = RunRequest(subject, solver).job()
    while not job.done:
        job.advance()
    return job


def record_fan(
    scenario: Scenario, solvers: Sequence[Solver], name: str, values: Sequence[float] | None
) -> dict[str, Any]:
    """The first solver's slider `name`, with the runs at each of its stops."""
    first, offered = solvers[0], tracks(scenario, solvers[0])
    if name not in offered:
        raise ValueError(
            f"{first.label} has no slider for {name!r} with these settings. "
            f"It has {', '.join(map(repr, offered)) or 'none'}."
        )
    track, spec = offered[name], settings_of(type(first))[name]
    stops = sorted({track.value, *map(float, track.fan if values is None else values)})
    if len(stops) < 2:
        raise ValueError(f"A slider needs a value besides the run's own, {track.value:g}.")
    lanes = [0] + [
        lane
        for lane, rival in enumerate(solvers)
        if lane and name not in INERTIA and name in tracks(scenario, rival)
        if getattr(rival, name) == getattr(first, name)
    ]

    def runs_at(value: float) -> list[dict[str, Any]]:
        moved: dict[str, Any] = {name: value}
        return [_thinned(record(scenario, replace(solvers[lane], **moved))) for lane in lanes]

    return {
        "setting": name,
        "symbol": spec.symbol,
        "help": spec.help,
        "lanes": lanes,
        "value": track.value,
        "values": stops,
        "is_log": track.is_log,
        "runs": [[value, runs_at(value)] for value in stops if value != track.value],
    }


def _thinned(job: Recording) -> dict[str, Any]:
    """Without the scene, which all the runs share, and with only some of its pictures."""
    [run] = json.loads(feed([job], [-1]))
    pictured = [frame for frame in run["frames"] if "estimate" in frame]
    # Early iterations change the most, so they keep the most pictures.
    kept = set(np.geomspace(1, max(len(pictured), 1), PICTURES_PER_RUN).round())
    for place, frame in enumerate(pictured, 1):
        if place not in kept:
            del frame["estimate"], frame["error"]
    return {"settings": (run.pop("opening") or {}).get("settings", {}), **run}
