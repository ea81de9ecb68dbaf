"""The automatic mode as a method like the others."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.context import Context
from gimspg.core.posing import Posing
from gimspg.core.problem import Problem
from gimspg.core.settings import positive, setting
from gimspg.core.spectral import singular_values
from gimspg.core.spectral.gram import resolved_singular_values
from gimspg.repair.auto.posing import AutoPosing
from gimspg.solvers.machinery.base import Iterate, Iterates, SpectralSolver, iteration_limit

if TYPE_CHECKING:
    from gimspg.repair.auto.kinds.base import Kind
    from gimspg.repair.auto.selection.candidate import Update

KINDS = ("matrix", "table", "series", "frames", "picture", "ratings")
WATCHED = 300_000
"""Entries. On the way to a larger answer, the singular values are those of a thinned copy."""


@dataclass(frozen=True, kw_only=True)
class Auto(SpectralSolver):
    name = "auto"
    label = "Automatic"
    summary = (
        "Ours, and mostly not GIMSPG: a few models, compared on held-out entries. "
        "On pictures and series it also uses neighbouring entries, which the other methods do not."
    )

    tol: float = setting(
        0.04, "tol", "Stop when a step moves X by less than this share of the noise.", low=0
    )
    max_iter: int = iteration_limit(3000)
    scale_columns: Any = setting(
        None, "Scale columns", "Give each column its own centre and scale.", kind=bool
    )
    kind: Any = setting(None, "Kind", "What the data is. Left out, it is inferred.", choices=KINDS)
    effort: float = positive(1.0, "Effort", "Multiplies the work allowed on a large picture.")

    def pose(self, observed: Any, bounds: Any, context: Context | None) -> tuple[Self, Posing]:
        posing = AutoPosing.of_kind(observed, bounds, context, self.kind)
        if self.kind not in (None, "ratings"):
            posing.check_dense_fits(f"The kind {self.kind}")
        return (replace(self, kind=posing.layout.kind) if posing.layout else self), posing

    def data_warnings(self, posing: Posing) -> list[str]:
        return self.task(posing.problem).coverage_warnings(posing.names)

    def resolved(self, problem: Problem) -> Self:
        task = self.task(problem)
        return replace(self, kind=task.name, scale_columns=task.scale_columns)

    def task(self, problem: Problem) -> "Kind":
        """The problem as its kind of data, which is inferred unless it was given."""
        # The models load much of SciPy, which a worker that runs other methods need not wait for.
        from gimspg.repair.auto.kinds.inference import kind_of

        kind = kind_of(problem, self.kind)
        if self.kind is None and self.scale_columns and not problem.is_sparse:
            kind = kind_of(problem, kind.with_column_scales or kind.name)
        return kind(problem, self.scale_columns, self.svd, self.tol, self.effort)

    def iterates(self, problem: Problem) -> Iterates:
        task = self.task(problem)
        updates, svds = task.search(), 0
        while True:
            try:
                update = next(updates)
            except StopIteration as end:
                return end.value
            svds += update.estimate.svds
            if update.is_drawn:
                yield _iterate(task, update, svds)


def _iterate(task: "Kind", update: "Update", svds: int) -> Iterate:
    estimate, fold, error = update.estimate, update.fold, None
    if fold:
        error = task.mean_error(estimate.matrix.take(fold.index), fold.values, fold.columns)
    if not update.is_decoded:
        estimate = task.decoded(estimate)
    s = estimate.singular_values
    return Iterate(
        matrix=estimate.matrix,
        singular_values=_spectrum(estimate.matrix, update.is_answer) if s is None else s,
        svds=svds,
        may_stop=False,
        smoothing=estimate.smoothing,
        held_out_error=error,
        stage=update.stage,
        progress=estimate.progress,
    )


def _spectrum(matrix: Floats, is_answer: bool) -> Floats:
    """For a model that has no use for singular values, they must not cost more than it does."""
    if matrix.size <= WATCHED:
        return singular_values(matrix)
    if not is_answer:
        step = int(np.ceil(np.sqrt(matrix.size / WATCHED)))
        thinned = matrix[::step, ::step].copy()
        return resolved_singular_values(thinned) * np.sqrt(matrix.size / thinned.size)
    return resolved_singular_values(matrix)
