"""The player in a notebook's output."""

import html
from dataclasses import dataclass

from gimspg.core.arrays import Floats
from gimspg.player.recording import record
from gimspg.player.replays import replay_html
from gimspg.player.subject import Damaged
from gimspg.solvers.machinery.base import Solver

HEIGHT = 720
"""Pixels: the pictures, the charts and the caption, at a notebook's usual width."""


@dataclass(frozen=True, repr=False)
class Replay:
    html: str
    """A whole page, which needs no server."""

    def _repr_html_(self) -> str:
        return (
            f'<iframe title="The run, step by step" sandbox="allow-scripts" width="100%" '
            f'height="{HEIGHT}" style="border: 0" srcdoc="{html.escape(self.html)}"></iframe>'
        )

    def __repr__(self) -> str:
        return "<A replay: show it in a notebook, or write its .html to a file>"


def replay(observed: Floats, truth: Floats | None, solver: Solver, is_picture: bool) -> Replay:
    job = record(Damaged(observed, is_picture, truth=truth), solver)
    return Replay(replay_html([job], solver.label).decode())
