"""Which kind some data are."""

from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.base import Kind
from gimspg.repair.auto.kinds.frames.kind import FramesKind
from gimspg.repair.auto.kinds.matrix.kind import MatrixKind
from gimspg.repair.auto.kinds.matrix.symmetric import SymmetricKind
from gimspg.repair.auto.kinds.picture.kind import PictureKind, ThinPictureKind
from gimspg.repair.auto.kinds.ratings.kind import RatingsKind
from gimspg.repair.auto.kinds.series.kind import SeriesKind
from gimspg.repair.auto.kinds.table.kind import TableKind
from gimspg.repair.auto.kinds.table.wide import WideMatrixKind

IN_ORDER: tuple[type[Kind], ...] = (
    *(SymmetricKind, ThinPictureKind, PictureKind, RatingsKind, SeriesKind, TableKind),
    *(WideMatrixKind, MatrixKind),
    FramesKind,
)
"""The first that recognises the data takes them. Nothing in a 2-D array marks it as frames."""


def kind_of(problem: Problem, name: str | None = None) -> type[Kind]:
    if name is None:
        return (
            RatingsKind if problem.is_sparse else next(k for k in IN_ORDER if k.recognises(problem))
        )
    return next(kind for kind in IN_ORDER if kind.name == name and kind.accepts(problem))
