"""Which kind some data are."""

from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.base import Kind
from gimspg.repair.auto.kinds.frames.kind import Frames
from gimspg.repair.auto.kinds.matrix.kind import Matrix
from gimspg.repair.auto.kinds.matrix.symmetric import Symmetric
from gimspg.repair.auto.kinds.picture.kind import Picture, ThinPicture
from gimspg.repair.auto.kinds.ratings.kind import Ratings
from gimspg.repair.auto.kinds.series.kind import Series
from gimspg.repair.auto.kinds.table.kind import Table

IN_ORDER: tuple[type[Kind], ...] = (
    *(Symmetric, ThinPicture, Picture, Ratings, Series, Table, Matrix),
    Frames,
)
"""The first that recognises the data takes them. Nothing in a 2-D array marks it as frames."""


def kind_of(problem: Problem, name: str | None = None) -> type[Kind]:
    if name is None:
        return Ratings if problem.is_sparse else next(k for k in IN_ORDER if k.recognises(problem))
    return next(kind for kind in IN_ORDER if kind.name == name and kind.accepts(problem))
