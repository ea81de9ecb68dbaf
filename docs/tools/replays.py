"""Records Explore's examples and the race as pages of the site, which share one plotly.js."""

import shutil
from pathlib import Path
from typing import Any

from gimspg.data.scenario import Scenario
from gimspg.player.links import reading
from gimspg.player.links.examples import EXAMPLES
from gimspg.player.links.link import Link, changed
from gimspg.player.replays import record_replay
from gimspg.player.scripts import PLAYER_SCRIPTS, PLOTLY
from gimspg.registry import make_solver


def pages() -> dict[str, bytes]:
    race = [make_solver("gimspg"), make_solver("mspg")]
    shared: dict[str, Any] = {"plotly_url": f"../{PLOTLY}"}
    found = {
        "race": record_replay(Scenario(), race, "GIMSPG against MSPG", speed=0.5, **shared),
        "beta": record_replay(Scenario(), race[:1], "Drag β", slider="beta", speed=0.5, **shared),
    }
    for name, example in EXAMPLES.items():
        link = Link(changed({}, example.params))
        solvers = [reading.lane(link, prefix).solver for prefix in reading.active_lanes(link)]
        found[name] = record_replay(
            reading.scenario(link),
            [*solvers, *reading.pins(link).values()],
            example.label,
            speed=example.speed,
            switches=["outliers"] * ("outliers" in link.params),
            **shared,
        )
    return found


def _write(app: Any, error: Exception | None) -> None:
    if error is None:
        (folder := Path(app.outdir, "replays")).mkdir(exist_ok=True)
        shutil.copyfile(PLAYER_SCRIPTS.path(PLOTLY), folder.parent / PLOTLY)
        for name, page in pages().items():
            (folder / f"{name}.html").write_bytes(page)


def setup(app: Any) -> None:
    app.connect("build-finished", _write)
