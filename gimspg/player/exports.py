"""A finished run as files: its history, its estimate, and a replay that needs no server."""

import html
import io
import json
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.result import Result
from gimspg.data.scenario import Scenario
from gimspg.experiments.snippet import describe_data
from gimspg.player.bitmaps import png
from gimspg.player.lanes import lanes_of
from gimspg.player.recorded_fan import record, record_fan
from gimspg.player.recording import Recording, encode, feed
from gimspg.player.scripts import PLAYER_SCRIPTS, PLOTLY
from gimspg.solvers.machinery.base import Solver


def _result(job: Recording) -> Result:
    if job.result is None:
        raise ValueError(job.failure or "The run was replaced before it ended.")
    return job.result


def history_csv(jobs: Sequence[Recording], labels: Sequence[str]) -> bytes:
    import pandas as pd

    frames = []
    for job, label in zip(jobs, labels, strict=True):
        if job.result is not None:
            history = job.result.history
            spectra = pd.DataFrame([record.singular_values for record in history])
            spectra.columns = [f"singular_value_{i + 1}" for i in range(spectra.shape[1])]
            frame = pd.concat([history.to_frame().reset_index(), spectra], axis=1)
            frames.append(frame.assign(method=label)[["method", *frame.columns]])
    return pd.concat(frames or [pd.DataFrame()]).to_csv(index=False).encode()


def npy(matrix: Floats) -> bytes:
    buffer = io.BytesIO()
    np.save(buffer, matrix)
    return buffer.getvalue()


def estimate_npy(job: Recording) -> bytes:
    return npy(_result(job).matrix)


def estimate_png(job: Recording) -> bytes:
    return png(job.painter.values(_result(job).matrix))


def replay_html(
    jobs: Sequence[Recording],
    lanes: list[dict[str, Any]],
    title: str,
    *,
    fan: dict[str, Any] | None = None,
    speed: float = 1,
    switches: Collection[str] = (),
    plotly_url: str | None = None,
) -> bytes:
    """A page that plays finished recordings. `record_replay` describes the options."""
    run = {
        "lanes": lanes,
        "feed": json.loads(feed(list(jobs), [-1] * len(jobs))),
        "fan": fan,
        "speed": speed,
        "switches": dict.fromkeys(switches, True),
    }
    plotly = f"<script>{PLAYER_SCRIPTS.text(PLOTLY)}</script>"
    if plotly_url:
        plotly = f'<script src="{html.escape(plotly_url)}"></script>'
    parts = {
        "title": html.escape(title),
        "style": PLAYER_SCRIPTS.text("page/panels.css") + PLAYER_SCRIPTS.text("player/player.css"),
        "plotly": plotly,
        "player": PLAYER_SCRIPTS.bundled("player/replay.js"),
        # No text in the data may close the script element.
        "run": encode(run).decode().replace("<", "\\u003c"),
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
        The slider's stops, besides the solver's own value. By default, those of the app's fan.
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
        lanes_of(solvers),
        title or describe_data(scenario),
        fan=record_fan(scenario, solvers, slider, values) if slider else None,
        speed=speed,
        switches=switches,
        plotly_url=plotly_url,
    )
