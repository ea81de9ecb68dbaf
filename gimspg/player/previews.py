"""The runs along a slider, which the player shows whole while the slider is held."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from gimspg.core.arrays import Floats
from gimspg.core.result import Result
from gimspg.core.settings import settings_of
from gimspg.data.scenario import Scenario
from gimspg.player.frames import encode, feed
from gimspg.player.links.link import Params
from gimspg.player.links.names import SHARED
from gimspg.player.recording import RECORD_BYTES, Recording, RunRequest
from gimspg.player.scene import pictures_of
from gimspg.player.tracks import Track, tracks
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.driver import Run, Step
from gimspg.solvers.machinery.relaxation import RelaxationSolver


def all_but(name: str, solver: Solver) -> tuple[Any, ...]:
    """Equal for solvers that differ in this one setting at most."""
    return type(solver), *(value for key, value in solver.as_dict().items() if key != name)


def describe_slider(
    scenario: Scenario, solvers: Sequence[Solver], name: str, lanes: Sequence[int], track: Track
) -> dict[str, Any]:
    """For the player: the slider of the setting `name`, which moves the solvers in `lanes`.

    Its `key` changes whenever its previews would.
    """
    race = [all_but(name * (lane in lanes), solver) for lane, solver in enumerate(solvers)]
    return {
        "key": hashlib.sha256(repr((scenario, name, lanes, race)).encode()).hexdigest()[:12],
        "setting": name,
        "symbol": settings_of(type(solvers[lanes[0]]))[name].symbol,
        "lanes": lanes,
        "value": track.value,
        "values": track.previewed,
        "is_log": track.is_log,
    }


def describe_sliders(
    scenario: Scenario, solvers: Sequence[Solver], prefixes: Sequence[str], given: Params
) -> dict[str, dict[str, Any]]:
    """By each slider's URL parameter. A rival follows a shared one unless it has its own value."""
    described = {}
    for own, (prefix, solver) in enumerate(zip(prefixes, solvers, strict=True)):
        for name, track in tracks(scenario, solver).items():
            followers = [
                lane
                for lane, (other, rival) in enumerate(zip(prefixes, solvers, strict=True))
                if other and not prefix and name in SHARED
                if isinstance(rival, RelaxationSolver) and rival.takes(name)
                if other + name not in given
            ]
            lanes = [own, *followers]
            described[prefix + name] = describe_slider(scenario, solvers, name, lanes, track)
    return described


@dataclass(frozen=True)
class PreviewRequest:
    """A run of `solver` with the setting `name` at `value`."""

    scenario: Scenario
    solver: Solver = field(compare=False)
    name: str
    value: float
    others: tuple[Any, ...]
    """`all_but(name, solver)`. Visitors share previews wherever their own sliders stand."""

    @property
    def private(self) -> bool:
        return self.scenario.own is not None

    def job(self) -> "Preview":
        return Preview(self)


class Preview(Recording):
    """A recording with the spectrum and pictures of its last iterate alone, and no verdict."""

    body = b""
    """The whole run as one update. Once it is done, nothing else is kept."""

    def __init__(self, request: PreviewRequest) -> None:
        super().__init__(RunRequest(request.scenario, request.solver))
        self._moved: dict[str, Any] = {request.name: request.value}

    def _begin(self, observed: Floats) -> Run:
        self.solver = replace(self.solver, **self._moved)
        return super()._begin(observed)

    def _views(self, step: Step) -> dict[str, Any]:
        return {}

    def _closing(self, result: Result, deadline: float) -> dict[str, Any]:
        last = result.history[-1]
        self.frames[-1] = encode(self._measurements(last) | {"spectrum": self._spectrum(last)})
        pictures = pictures_of(self.painter, result.matrix, self._truth, lossless=False)
        return {"reason": result.stop_reason, **pictures}

    def _close(self, closing: dict[str, Any]) -> None:
        self.closing, self.scene_json = encode(closing), None
        self.body = feed([self])[1:-1]
        self.frames, self.history = [], []
        self.closing = self.result = self.estimate = self._run = self._truth = None
        self.nbytes, self.done = len(self.body) + 2 * RECORD_BYTES, True
