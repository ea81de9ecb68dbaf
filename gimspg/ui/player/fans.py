"""What the player is told of the sliders: the runs along each, and the lanes that it moves."""

import hashlib
from collections.abc import Sequence
from typing import Any

from gimspg.core.settings import settings_of
from gimspg.data.scenario import Scenario
from gimspg.player.sketch import all_but
from gimspg.player.tracks import tracks
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.relaxation import RelaxationSolver
from gimspg.ui.controls import choices, url


def describe(
    scenario: Scenario, solvers: Sequence[Solver], prefixes: Sequence[str]
) -> dict[str, dict[str, Any]]:
    """By each slider's URL parameter. A fan's `key` changes whenever its runs would."""
    fans, given = {}, url.params()
    for own, (prefix, solver) in enumerate(zip(prefixes, solvers, strict=True)):
        for name, track in tracks(scenario, solver).items():
            followers = [
                lane
                for lane, (other, rival) in enumerate(zip(prefixes, solvers, strict=True))
                if other and not prefix and name in choices.SHARED
                if isinstance(rival, RelaxationSolver) and rival.takes(name)
                if other + name not in given
            ]
            lanes = [own, *followers]
            race = [all_but(name * (lane in lanes), each) for lane, each in enumerate(solvers)]
            identity = repr((scenario, name, lanes, race))
            fans[prefix + name] = {
                "key": hashlib.sha256(identity.encode()).hexdigest()[:12],
                "setting": name,
                "symbol": settings_of(type(solver))[name].symbol,
                "lanes": lanes,
                "value": track.value,
                "values": track.fan,
                "is_log": track.is_log,
            }
    return fans
