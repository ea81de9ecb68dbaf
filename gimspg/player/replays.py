"""Finished runs as a page that plays them with no server."""

import html
import json
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gimspg.core.errors import InputError
from gimspg.core.settings import settings_of
from gimspg.data.scenario import Scenario
from gimspg.experiments.snippet import describe_data
from gimspg.player.frames import encode, feed
from gimspg.player.lanes import lanes_of
from gimspg.player.previews import describe_slider
from gimspg.player.recording import Recording, record
from gimspg.player.scripts import PLAYER_SCRIPTS, PLOTLY
from gimspg.player.tracks import tracks
from gimspg.solvers.machinery.base import Solver

PICTURES_PER_RUN = 8
"""Along a slider. Pictures are most of a run's size, and a page holds about twenty runs."""
INERTIA = ("alpha", "beta")
"""These belong to one method. The other sliders change the model, so the rivals follow them."""


def replay_html(
    recordings: Sequence[Recording],
    title: str,
    *,
    slider: dict[str, Any] | None = None,
    speed: float = 1,
    switches: Collection[str] = (),
    plotly_url: str | None = None,
) -> bytes:
    """A page that plays finished recordings. `record_replay` describes the options."""
    replay = {
        "lanes": lanes_of([recording.solver for recording in recordings]),
        "updates": json.loads(feed(recordings)),
        "slider": slider,
        "speed": speed,
        "switches": dict.fromkeys(switches, True),
    }
    if plotly_url:
        plotly = f'<script src="{html.escape(plotly_url)}"></script>'
    else:
        plotly = f"<script>{PLAYER_SCRIPTS.text(PLOTLY)}</script>"
    parts = {
        "title": html.escape(title),
        "style": PLAYER_SCRIPTS.text("page/panels.css") + PLAYER_SCRIPTS.text("player/player.css"),
        "plotly": plotly,
        "player": PLAYER_SCRIPTS.bundled("player/replay.js"),
        # No text in the data may close the script element.
        "run": encode(replay).decode().replace("<", "\\u003c"),
    }
    return PLAYER_SCRIPTS.text("player/replay.html").format(**parts).encode()


def record_replay(
    scenario: Scenario,
    solvers: Sequence[Solver],
    title: str = "",
    *,
    slider: str | None = None,
    values: Sequence[float] | None = None,
    speed: float = 1,
    switches: Collection[str] = (),
    plotly_url: str | None = None,
) -> bytes:
    """Run the solvers, and return an HTML page that plays their runs without a server.

    Parameters
    ----------
    scenario : Scenario
        The problem.
    solvers : sequence of Solver
        One is shown in detail, and several race.
    title : str, optional
        The page's heading. By default it describes the problem.
    slider : {"beta", "alpha", "sigma", "lam", "v"}, optional
        Gives the page a slider over recorded runs of the first solver. Rivals that have the same
        σ, λ or v follow it.
    values : sequence of float, optional
        The slider's stops, besides the solver's own value. By default, those that the app previews.
    speed : {0.125, 0.25, 0.5, 1, 2, 4, 16}
        At 1, the page plays 24 iterations a second.
    switches : collection of {"fan", "gap", "errors", "outliers"}
        The player's buttons that start pressed.
    plotly_url : str, optional
        Where the page finds plotly.js. By default the page holds its own copy, of about 5 MB.

    Returns
    -------
    bytes
        The page, in UTF-8.

    Examples
    --------
    >>> from gimspg.solvers.gimspg import Gimspg
    >>> scenario = Scenario(m=20, n=20, rank=2)
    >>> record_replay(scenario, [Gimspg()], slider="beta", values=[0, 0.8])[:15]
    b'<!doctype html>'
    """
    return replay_html(
        [record(scenario, solver) for solver in solvers],
        title or describe_data(scenario),
        slider=_recorded_slider(scenario, solvers, slider, values) if slider else None,
        speed=speed,
        switches=switches,
        plotly_url=plotly_url,
    )


def _recorded_slider(
    scenario: Scenario, solvers: Sequence[Solver], name: str, values: Sequence[float] | None
) -> dict[str, Any]:
    """The first solver's slider `name`, with the runs at each of its other stops."""
    first, offered = solvers[0], tracks(scenario, solvers[0])
    if name not in offered:
        raise InputError(
            f"{first.label} has no slider for {name!r} with these settings. "
            f"It has {', '.join(map(repr, offered)) or 'none'}."
        )
    track = offered[name]
    stops = sorted({track.value, *map(float, track.previewed if values is None else values)})
    if len(stops) < 2:
        raise InputError(f"A slider needs a value besides the run's own, {track.value:g}.")
    lanes = [0] + [
        lane
        for lane, rival in enumerate(solvers)
        if lane and name not in INERTIA and name in tracks(scenario, rival)
        if getattr(rival, name) == getattr(first, name)
    ]

    def runs_at(value: float) -> list[dict[str, Any]]:
        moved: dict[str, Any] = {name: value}
        return [_thinned(record(scenario, replace(solvers[lane], **moved))) for lane in lanes]

    return describe_slider(scenario, solvers, name, lanes, track) | {
        "help": settings_of(type(first))[name].help,
        "values": stops,
        "runs": [[value, runs_at(value)] for value in stops if value != track.value],
    }


def _thinned(recording: Recording) -> dict[str, Any]:
    """Without the scene, which all the runs share, and with only some of its pictures."""
    recording.scene_json = None
    [update] = json.loads(feed([recording]))
    pictured = [frame for frame in update["frames"] if "estimate" in frame]
    # Early iterations change the most, so they keep the most pictures.
    kept = set(np.geomspace(1, max(len(pictured), 1), PICTURES_PER_RUN).round())
    for place, frame in enumerate(pictured, 1):
        if place not in kept:
            del frame["estimate"], frame["error"]
    return dict(update)
