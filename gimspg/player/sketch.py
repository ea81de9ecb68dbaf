"""One run of a fan: its curves and its last estimate, without the film."""

import time
from dataclasses import dataclass, field, replace
from typing import Any

from gimspg.core.inputs import as_problem
from gimspg.core.result import Result
from gimspg.data.scenario import Scenario
from gimspg.experiments.trial import CLOCK
from gimspg.player.recording import WORKING_COPIES, encode, measurements
from gimspg.player.scene import Scene, pictures_of, rounded_spectrum, scene_of
from gimspg.player.suggested import filled_in
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.driver import Run

TURN_SECONDS = 0.02
"""Short, since a real run or a page may be about to want the time."""
OVERHEAD_BYTES = 2000


def all_but(name: str, solver: Solver) -> tuple[Any, ...]:
    """Equal for solvers that differ in this one setting at most."""
    return type(solver), *(value for key, value in solver.as_dict().items() if key != name)


@dataclass(frozen=True)
class SketchRequest:
    """A run of `solver` with the setting `name` at `value`."""

    scenario: Scenario
    solver: Solver = field(compare=False)
    name: str
    value: float
    others: tuple[Any, ...]
    """`all_but(name, solver)`: visitors share a fan wherever on it their own runs lie."""

    @property
    def private(self) -> bool:
        return self.scenario.own is not None

    def job(self) -> "Sketch":
        return Sketch(self)


class Sketch:
    """`body` is JSON, made once here however many people ask."""

    def __init__(self, request: SketchRequest) -> None:
        self._request = request
        self._working: tuple[Run, Scene] | None = None
        self.body, self.done = b"", False
        rows, columns = request.scenario.shape
        self.nbytes = WORKING_COPIES * 8 * rows * columns

    def advance(self) -> None:
        deadline = time.perf_counter() + TURN_SECONDS
        run, scene = self._working = self._working or self._start()
        for _ in run:
            if time.perf_counter() >= deadline:
                return
        self._close(_summary(run.result(), scene))

    def fail(self, reason: str) -> None:
        self._close({"closing": {"reason": "stopped", "text": reason}})

    def _start(self) -> tuple[Run, Scene]:
        asked = self._request
        moved: dict[str, Any] = {asked.name: asked.value}
        solver, seconds = filled_in(asked.scenario, replace(asked.solver, **moved))
        scene = scene_of(asked.scenario)
        return Run(solver, as_problem(scene.observed), scene.truth, CLOCK, seconds), scene

    def _close(self, content: dict[str, Any]) -> None:
        self.body, self._working = encode(content), None
        self.nbytes = len(self.body) + OVERHEAD_BYTES
        self.done = True


def _summary(result: Result, scene: Scene) -> dict[str, Any]:
    frames = [measurements(record) for record in result.history]
    first, last = (result.history[k].singular_values for k in (0, -1))
    pictures = pictures_of(scene.painter, result.matrix, scene.truth, lossless=False)
    return {
        "settings": result.settings,
        # By column, the names are sent once and not with every frame.
        "columns": {name: [frame[name] for frame in frames] for name in frames[0]},
        "spectra": [rounded_spectrum(first[:1]), rounded_spectrum(last[: scene.shown])],
        "closing": {"reason": result.stop_reason, **pictures},
    }
