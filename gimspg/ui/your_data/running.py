"""The repair as a job: the command's own run, which the player follows through a reduced view."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, cast

from gimspg.core.arrays import Floats
from gimspg.core.result import CompletionWarning, Record, Result
from gimspg.player.recording import WORKING_COPIES, Recording, RunRequest
from gimspg.player.subject import Damaged
from gimspg.registry import make_solver
from gimspg.repair.files import Clip, Picture, Posed, Table
from gimspg.solvers.machinery.driver import Step
from gimspg.ui.player import live as player
from gimspg.ui.server.footprint import footprint
from gimspg.ui.server.pools import RUNS_BYTES
from gimspg.ui.your_data import views

MOST_RESERVED = int(0.6 * RUNS_BYTES)
"""Of the pool's memory, by a repair of any size: so two large ones take turns, and neither holds
up the small runs of other visitors."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Repairable(Damaged):
    """`observed` is only the view."""

    posed: Posed
    view: views.View

    @classmethod
    def of(cls, posed: Posed) -> "Repairable":
        found, view = posed.dataset, views.of(posed)
        channels = found.channels if isinstance(found, Picture | Clip) else 0
        return cls(view(posed.observed), bool(channels), channels or 1, posed=posed, view=view)

    @property
    def is_whole(self) -> bool:
        found = self.posed.dataset
        return isinstance(found, Table | Picture) and self.shape == found.matrix.shape


class _Viewed(Iterator[Step]):
    """A run whose matrices are reduced on their way out."""

    def __init__(self, subject: Repairable) -> None:
        # The page shows them, and the server's log is no place for them.
        warnings.filterwarnings("ignore", category=CompletionWarning, module=__name__)
        posed, self._view = subject.posed, subject.view
        self.run = posed.start()
        self.settings, self.problem = self.run.settings, self.run.problem
        self.whole: Result | None = None

    def __next__(self) -> Step:
        step = next(self.run)
        return step._replace(matrix=self._view(step.matrix))

    def result(self) -> Result:
        whole = self.whole = self.run.result()
        matrix = self._view(whole.product or whole.matrix)
        return whole.changed(
            matrix=matrix,
            product=None,
            outliers=None,
            unclipped=None,
            details=whole.details and replace(whole.details, background=None),
        )


class Repair(Recording):
    whole: Result | None = None
    """The result at the data's own size."""

    def __init__(self, request: RunRequest) -> None:
        super().__init__(request)
        self._subject = cast(Repairable, request.subject)
        needed = WORKING_COPIES * footprint(self._subject.posed.observed)
        self._reserved = min(needed, MOST_RESERVED)
        self._viewed: _Viewed | None = None
        self.nbytes += self._reserved

    def _begin(self, observed: Floats) -> Any:
        self._viewed = _Viewed(self._subject)
        return self._viewed

    def _measurements(self, record: Record) -> dict[str, Any]:
        assert self._viewed is not None
        stage, share = self._viewed.run.stage, self._viewed.run.progress
        text = f"{stage}…" if share is None else f"{stage}: {share:.0%}"
        return super()._measurements(record) | {"stage": text}

    def _close(self, closing: dict[str, Any]) -> None:
        self.whole, self._viewed = self._viewed.whole if self._viewed else None, None
        self.nbytes += footprint(self.whole) - self._reserved
        super()._close(closing)


class RepairRequest(RunRequest):
    def job(self) -> Repair:
        return Repair(self)


def play(subject: Repairable) -> player.Playing:
    solver = make_solver("auto", **subject.posed.settings)
    return player.play(subject, [solver], notify=True, request=RepairRequest)
