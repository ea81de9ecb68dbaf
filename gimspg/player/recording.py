"""A run as a job: it turns iterations into the frames that the player shows."""

import json
import time
from dataclasses import dataclass
from functools import cached_property
from math import isfinite
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.inputs import as_problem
from gimspg.core.result import Record, Result
from gimspg.data.scenario import Scenario
from gimspg.experiments.trial import CLOCK
from gimspg.player.captions import closing_caption
from gimspg.player.guarantees import badges
from gimspg.player.scene import Scene, pictures_of, rounded_spectrum, scene_of
from gimspg.player.subject import Subject, is_private
from gimspg.player.suggested import filled_in
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.driver import Run, Step

TURN_SECONDS = 0.04
WORKING_COPIES = 14
PICTURE_BYTES = 6 * 2**20
"""Every iteration has a picture until they add up to this. After that the gaps grow in
proportion to k, so the total grows only as log k."""
VISIBLE_SHARE = 0.2
"""A move shows in the estimate from one colour level on, and in its error map from this share of
the error. Until a move shows, the last picture stands."""
SCALARS = ("rank", "kept", "mu", "v", "H", "stationarity", "loss", "rmse", "psnr", "held_out_error")


@dataclass(frozen=True)
class RunRequest:
    subject: Subject
    solver: Solver

    @property
    def private(self) -> bool:
        return is_private(self.subject)

    def job(self) -> "Recording":
        return Recording(self)


def rounded(value: float | None, digits: int = 6) -> float | None:
    return float(f"{value:.{digits}g}") if value is not None and isfinite(value) else None


def measurements(record: Record) -> dict[str, Any]:
    """The numbers that the player's curves are drawn from."""
    return {name: rounded(getattr(record, name)) for name in SCALARS} | {
        "iteration": record.iteration,
        # The gap between two methods' objectives lies in the later digits.
        "objective": rounded(record.objective, 12),
        "svds": record.svds,
        "seconds": rounded(record.seconds),
        "holds": record.assumption_holds,
        "refused": record.refused,
    }


def encode(content: dict[str, Any]) -> bytes:
    """A setting that is a user's own function or object goes by no more than that."""
    text = json.dumps(content, separators=(",", ":"), allow_nan=False, default=lambda _: "your own")
    return text.encode()


class Recording:
    """`opening`, `frames` and `closing` are JSON, made once here however many people watch."""

    def __init__(self, request: RunRequest) -> None:
        self.subject, self.solver = request.subject, request.solver
        self.done = False
        self.failure: str | None = None
        self.opening: bytes | None = None
        self.frames: list[bytes] = []
        self.closing: bytes | None = None
        self.result: Result | None = None
        self.error: ValueError | None = None
        """Why a setting was refused, such as a formula that fails at some k."""
        self._run: Run | None = None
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
        """No cache that visitors share may hold it, so it is kept here once it is asked for."""
        self.nbytes += 2 * self._matrix_bytes
        return scene_of(self.subject)

    def advance(self) -> None:
        try:
            self._take_steps()
        except ValueError as error:
            # Its tracebacks would keep the run's matrices alive.
            error.__cause__ = error.__context__ = None
            self.error = error.with_traceback(None)
            self.fail(str(error))

    def _take_steps(self) -> None:
        deadline = time.perf_counter() + (TURN_SECONDS if self.frames else 0)
        run = self._run or self._start()
        for step in run:
            self._record(step)
            if time.perf_counter() >= deadline:
                return
        self.result = run.result()
        caption = closing_caption(self.subject, self.result)
        last = pictures_of(self.painter, self.result.matrix, self._truth, lossless=True)
        marks = badges(self.solver, run.problem, self.result)
        self._close({"reason": self.result.stop_reason, "badges": marks, **caption, **last})

    def fail(self, reason: str) -> None:
        self.failure = reason
        is_refused = self.error is not None
        self._close({"reason": "stopped", "level": "bad", "text": reason, "refused": is_refused})

    def _close(self, closing: dict[str, Any]) -> None:
        self.closing = encode(closing)
        self._run = self._truth = self._pictured = None
        self.nbytes -= (WORKING_COPIES - 1) * self._matrix_bytes - len(self.closing)
        self.done = True

    def _start(self) -> Run:
        self._truth, observed, _, self.painter, self._shown, description = scene_of(self.subject)
        self._run = self._begin(observed)
        self.opening = encode(description | {"settings": self._run.settings})
        self.nbytes += len(self.opening)
        return self._run

    def _begin(self, observed: Floats) -> Run:
        solver, seconds = self.solver, 0.0
        if isinstance(self.subject, Scenario):
            solver, seconds = filled_in(self.subject, solver)
        return Run(solver, as_problem(observed), self._truth, CLOCK, seconds)

    def _record(self, step: Step) -> None:
        frame = self._measurements(step.record)
        if "stage" not in frame and self._run and self._run.stage:
            frame["stage"] = self._run.stage
        k = step.record.iteration
        if k >= self._next_picture and self._has_moved(step):
            self._pictured = self.painter.planes(step.matrix).copy()
            frame |= pictures_of(self.painter, step.matrix, self._truth, lossless=False)
            self._dense_pictures += self._frame_bytes < PICTURE_BYTES
            self._next_picture = k + 1 + k // self._dense_pictures
        self.frames.append(encode(frame))
        self._frame_bytes += len(self.frames[-1])
        self.nbytes += len(self.frames[-1]) + step.record.singular_values.nbytes + 1000

    def _has_moved(self, step: Step) -> bool:
        if self._pictured is None or self._truth is None:
            return True
        now, truth = self.painter.planes(step.matrix), self.painter.planes(self._truth)
        with np.errstate(over="ignore", invalid="ignore"):
            move, error = (self.painter.levels_apart(now, x) for x in (self._pictured, truth))
        return not move < min(1, VISIBLE_SHARE * error)

    def _measurements(self, record: Record) -> dict[str, Any]:
        spectrum = rounded_spectrum(record.singular_values[: self._shown])
        return measurements(record) | {"spectrum": spectrum}


def feed(jobs: list[Recording], have: list[int], most_bytes: float = float("inf")) -> bytes:
    """The JSON that brings a player up to date.

    `have` counts what it holds of each run: -1 before the opening, then its frames and closing.
    """
    lanes = []
    for job, count in zip(jobs, have, strict=True):
        # Read the closing first: once it is there, no more frames can arrive.
        closing, opening, size = job.closing, job.opening, 0
        fresh = job.frames[max(count, 0) :] if opening else []
        for taken, frame in enumerate(fresh):
            if size > most_bytes:
                fresh, closing = fresh[:taken], None
                break
            size += len(frame)
        opening = opening if count < 0 else None
        closing = closing if count <= len(job.frames) else None
        parts = (opening or b"null", b",".join(fresh), closing or b"null")
        lanes.append(b'{"opening":%s,"frames":[%s],"closing":%s}' % parts)
    return b"[%s]" % b",".join(lanes)
