"""How the player tells the methods of a race apart."""

from collections.abc import Sequence
from typing import Any

from gimspg.experiments.compare import labels_for, variant_of
from gimspg.player.palette import DASHES, colour_of
from gimspg.solvers.machinery.base import Solver


def lanes_of(solvers: Sequence[Solver]) -> list[dict[str, Any]]:
    names = [variant_of(solver) for solver in solvers]
    return [
        {"label": label, "colour": colour_of(name), "dash": DASHES[names[:i].count(name)]}
        for i, (name, label) in enumerate(zip(names, labels_for(solvers), strict=True))
    ]
