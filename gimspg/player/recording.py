"""Runs a method a little at a time, and turns its iterates into the player's frames."""

import time
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.errors import InputError
from gimspg.core.inputs import as_problem
from gimspg.core.result import Record, Result
from gimspg.data.scenario import Scenario
from gimspg.experiments.trial import CLOCK
from gimspg.parts.penalties import as_penalty
from gimspg.player.frames import encode
from gimspg.player.quantities import measurements, rounded
from gimspg.player.scene import Scene, pictures_of, rounded_spectrum, scene_of
from gimspg.player.subject import Subject, is_private
from gimspg.player.suggested import filled_in
from gimspg.player.verdict import Working, verdict
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.driver import Run, Step

TURN_SECONDS = 0.02
WORKING_COPIES = 14
"""The memory that a run under way takes, in copies of its matrix."""
RECORD_BYTES = 1000
PICTURE_BYTES = 6 * 2**20
"""Every iteration has a picture until they add up to this. After that the gaps grow in
proportion to k, so the total grows only as log k."""
VISIBLE_SHARE = 0.2
"""A new picture is made once the estimate has moved by one colour level, or by this share of its
error, which shows in the error map. Until then the player keeps the last one."""


@dataclass(frozen=True)
class RunRequest:
    subject: Subject
    solver: Solver

    @property
    def private(self) -> bool:
        return is_private(self.subject)

    def job(self) -> "Recording":
        return Recording(self)


class Recording:
    """Call `advance` until it is `done`, and send what there is so far with `frames.feed`."""

    def __init__(self, request: RunRequest) -> None:
        self.subject, self.solver = request.subject, request.solver
        self.done = False
        self.settings_json: bytes | None = None
        self.scene_json: bytes | None = None
        self.frames: list[bytes] = []
        self.closing: bytes | None = None
        self.history: list[Record] = []
        self.estimate: Floats | None = None
        """The latest iterate. With `history`, it is kept even if the run is stopped."""
        self.result: Result | None = None
        self.error: InputError | None = None
        """Why a setting was refused, such as a formula that fails at some k."""
        self._run: Run | None = None
        self._judging: Working[dict[str, Any]] | None = None
        self._truth: Floats | None = None
        self._pictured: Floats | None = None
        self._matrix_bytes = 8 * self.subject.shape[0] * self.subject.shape[1]
        self._next_picture = self._dense_pictures = self._frame_bytes = 0
        self.nbytes = WORKING_COPIES * self._matrix_bytes

    @property
    def scene(self) -> Scene:
        return self._own_scene if is_private(self.subject) else scene_of(self.subject)

    @cached_property
    def _own_scene(self) -> Scene:
        """A visitor's own data must stay out of shared caches, so its scene is kept here."""
        self.nbytes += 2 * self._matrix_bytes
        return scene_of(self.subject)

    def advance(self, seconds: float = TURN_SECONDS) -> None:
        """Work for about this long. The first call returns as soon as there is a frame.

        A refused setting ends the run. Any other exception is a bug, and is left to the caller.
        """
        deadline = time.perf_counter() + (seconds if self.frames else 0)
        try:
            run = self._run or self._start()
            for step in run:
                self._record(step)
                if time.perf_counter() >= deadline:
                    return
            self.result = self.result or run.result()
            self.estimate = self.result.matrix
            if closing := self._closing(self.result, deadline):
                self._close(closing)
        except InputError as error:
            # Its tracebacks would keep the run's matrices alive.
            error.__cause__ = error.__context__ = None
            self.error = error.with_traceback(None)
            self.fail(str(error))

    def fail(self, reason: str) -> None:
        is_refused = self.error is not None
        self._close({"reason": "stopped", "level": "bad", "text": reason, "refused": is_refused})

    def _start(self) -> Run:
        self._truth, observed, _, self.painter, self._shown, self.scene_json = scene_of(
            self.subject
        )
        self._run = self._begin(observed)
        self.settings_json = encode(self._run.settings)
        self.nbytes += len(self.scene_json)
        return self._run

    def _begin(self, observed: Floats) -> Run:
        solver, seconds = self.solver, 0.0
        if isinstance(self.subject, Scenario):
            solver, seconds = filled_in(self.subject, solver)
        return Run(solver, as_problem(observed), self._truth, CLOCK, seconds)

    def _record(self, step: Step) -> None:
        self.history.append(step.record)
        self.estimate = step.matrix
        frame = encode(self._measurements(step.record) | self._views(step))
        self.frames.append(frame)
        self._frame_bytes += len(frame)
        self.nbytes += len(frame) + step.record.singular_values.nbytes + RECORD_BYTES

    def _measurements(self, record: Record) -> dict[str, Any]:
        numbers, penalty = measurements(record), getattr(self.solver, "penalty", None)
        if penalty is not None and record.v is not None:
            # A record counts the values that reach v, but most penalties shrink those too.
            values = record.singular_values[: record.rank]
            numbers["kept"] = int(np.sum(as_penalty(penalty).slope(values, record.v) == 0))
        if stage := getattr(self._run, "stage", ""):
            numbers["stage"] = stage
        return numbers

    def _views(self, step: Step) -> dict[str, Any]:
        """The iterate's spectrum, and its pictures if they are due."""
        views: dict[str, Any] = {"spectrum": self._spectrum(step.record)}
        k = step.record.iteration
        if k >= self._next_picture and self._has_moved(step):
            self._pictured = self.painter.planes(step.matrix).copy()
            views |= pictures_of(self.painter, step.matrix, self._truth, lossless=False)
            self._dense_pictures += self._frame_bytes < PICTURE_BYTES
            self._next_picture = k + 1 + k // self._dense_pictures
        return views

    def _spectrum(self, record: Record) -> list[float]:
        return rounded_spectrum(record.singular_values[: self._shown])

    def _has_moved(self, step: Step) -> bool:
        if self._pictured is None or self._truth is None:
            return True
        now, truth = self.painter.planes(step.matrix), self.painter.planes(self._truth)
        with np.errstate(over="ignore", invalid="ignore"):
            move, error = (self.painter.levels_apart(now, x) for x in (self._pictured, truth))
        return not move < min(1, VISIBLE_SHARE * error)

    def _closing(self, result: Result, deadline: float) -> dict[str, Any] | None:
        """None if the verdict, which tries out what it offers, needs another turn."""
        self._judging = self._judging or verdict(self.subject, self.solver, result)
        try:
            next(self._judging)
            while time.perf_counter() < deadline:
                next(self._judging)
        except StopIteration as end:
            pictures = pictures_of(self.painter, result.matrix, self._truth, lossless=True)
            return {"reason": result.stop_reason, **end.value, **pictures}
        return None

    def _close(self, closing: dict[str, Any]) -> None:
        self.closing = encode(closing)
        self._run = self._judging = self._truth = self._pictured = None
        self.nbytes -= (WORKING_COPIES - 1) * self._matrix_bytes - len(self.closing)
        self.done = True


def record(subject: Subject, solver: Solver) -> Recording:
    """The whole run, at once."""
    recording = RunRequest(subject, solver).job()
    while not recording.done:
        recording.advance()
    return recording


def entry(recordings: list[Recording], row: int, column: int) -> dict[str, Any]:
    """The values behind one pixel, each as a list with a number for each colour. A hole is None."""
    scene = recordings[0].scene

    def at(matrix: Any) -> list[float | None] | None:
        if matrix is None:
            return None
        return [rounded(value) for value in scene.painter.planes(matrix)[row, column]]

    return {
        "truth": at(scene.truth),
        "observed": at(scene.observed),
        "outlier": any(at(scene.outliers) or ()),
        "estimates": [at(each.estimate if each.done else None) for each in recordings],
    }
