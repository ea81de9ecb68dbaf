"""Which kind some data are."""

from gimspg.auto.kinds.base import Kind
from gimspg.auto.kinds.frames.kind import Frames
from gimspg.auto.kinds.matrix.kind import Matrix
from gimspg.auto.kinds.matrix.symmetric import Symmetric
from gimspg.auto.kinds.picture.kind import Picture, ThinPicture
from gimspg.auto.kinds.ratings.kind import Ratings
from gimspg.auto.kinds.series.kind import Series
from gimspg.auto.kinds.table.kind import Table
from gimspg.core.problem import Problem

IN_ORDER: tuple[type[Kind], ...] = (
    *(Symmetric, ThinPicture, Picture, Ratings, Series, Table, Matrix),
    Frames,
)
"""The first that recognises the data takes them. Nothing in a 2-D array marks it as frames."""


def kind_of(problem: Problem, name: str | None = None) -> type[Kind]:
    if name is None:
        return Ratings if problem.is_sparse else next(k for k in IN_ORDER if k.recognises(problem))
    return next(kind for kind in IN_ORDER if kind.name == name and kind.accepts(problem))
