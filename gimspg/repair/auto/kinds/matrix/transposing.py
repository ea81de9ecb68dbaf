"""Data that may lie on their side, with variables or channels in the rows.

The models treat rows and columns differently. So the transpose is solved as if it had been given,
and its answer is used unless the given way round does better on the same held-out entries.
"""

import re
from collections.abc import Generator, Iterator
from dataclasses import replace
from itertools import count
from typing import Any, TypeVar

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.context import Context
from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.base import Kind, Search
from gimspg.repair.auto.selection.blend import Blend
from gimspg.repair.auto.selection.candidate import LIKELY, CandidateModel, Update
from gimspg.repair.auto.selection.holdout import Fold
from gimspg.repair.auto.selection.race import Leaderboard, race
from gimspg.repair.auto.selection.scoring import Score
from gimspg.solvers.machinery.base import Ending

BY_FAR = 0.8
"""This ratio of the relative errors means that the usual error is about two thirds as large."""
DRAWN_EVERY = 10
T = TypeVar("T")
_QUOTED_OR_AXIS = re.compile(r"""'[^']*'|"[^"]*"|\b(row|column)(?=s?\b)""")


def better_way_round(
    kind: Kind, taken_as: type[Kind], blend: Blend, leaderboard: Leaderboard
) -> Search:
    """Finish with the transpose's choice, or with `blend`, which won the given way round."""
    other = taken_as(_transposed(kind.given), None, kind.route, kind.tol, kind.effort)
    if not (folds := other.holdout().folds()):
        return (yield from kind.answer(blend, leaderboard))
    board = yield from _turned_back(
        _thinned(race(other.lineup(), folds, other.score, other.ends_race)), other
    )
    choice, score = other.choose(board), board.score
    if not board.outright:
        theirs = other.errors(choice.predictions(score), score.values, score.columns)
        # A race that is soon decided does not use all the folds.
        ours = yield from _errors_on(folds[: len(choice.members[0].paths)], kind, blend)
        if _are_less(ours, theirs, score):
            return (yield from kind.answer(blend, leaderboard))
    return _in_given_terms((yield from _turned_back(other.answer(choice, board), other)))


def _transposed(problem: Problem) -> Problem:
    names = problem.context.line_names
    context = Context(line_names=names and (names[1], names[0]))
    transpose = Problem.from_matrix(problem.with_holes().T, problem.bounds)
    return replace(transpose, context=context)


def _errors_on(
    other_folds: list[Fold], kind: Kind, blend: Blend
) -> Generator[Update, None, Floats]:
    """The blend's errors on the transpose's folds, in their order and in the given units."""
    (m, n), folds, indices = kind.problem.shape, [], []
    for fold in other_folds:
        columns, rows = np.divmod(fold.index, m)
        indices.append(index := rows * n + columns)
        places = np.searchsorted(kind.problem.index, np.sort(index))
        folds.append(Fold(kind.problem, places, fold.clusters[index.argsort()]))
    score = kind.score(folds)
    members = [CandidateModel(member.model, member.is_baseline) for member in blend.members]
    for member in members:
        yield from _thinned(member.search(folds, score, None))
    predictions = Blend(members, blend.shares).predictions(score)
    errors = kind.errors(predictions, score.values, score.columns)
    parts = np.split(errors, np.cumsum([index.size for index in indices])[:-1])
    return np.concatenate([p[i.argsort().argsort()] for p, i in zip(parts, indices, strict=True)])


def _are_less(errors: Floats, rivals: Floats, score: Score) -> bool:
    """Entry by entry, since the two ways round have no unit of error in common.

    A narrow win must also show in the mean, where a few very wrong fills count for more.
    """
    sizes = np.hypot(errors, rivals)
    units = np.where(sizes > 0, sizes, 1.0)
    relative = replace(score, values=np.zeros(sizes.size), units=units, width=1.0)
    is_by_far = relative.error(errors) < BY_FAR * relative.error(rivals)
    is_less_on_average = np.abs(errors).mean() < np.abs(rivals).mean()
    return relative.lead(errors, rivals) >= LIKELY and bool(is_by_far or is_less_on_average)


def _thinned(updates: Iterator[Update]) -> Generator[Update, None, Any]:
    """With fewer of them drawn. Each that is drawn counts towards the run's iteration limit."""
    for k in count():
        try:
            update = next(updates)
        except StopIteration as end:
            return end.value
        yield update._replace(is_drawn=update.is_drawn and k % DRAWN_EVERY == 0)


def _turned_back(updates: Generator[Update, None, T], kind: Kind) -> Generator[Update, None, T]:
    """The transpose's updates, in the given orientation and units."""
    while True:
        try:
            update = next(updates)
        except StopIteration as end:
            outcome: T = end.value
            return outcome
        estimate, stage = update.estimate, update.stage
        if update.is_drawn:
            if not update.is_answer:
                estimate, stage = kind.decoded(estimate), f"{_swapped(stage)}, transposed"
            estimate = replace(estimate, matrix=np.ascontiguousarray(estimate.matrix.T))
        yield update._replace(stage=stage, estimate=estimate, fold=None, is_decoded=True)


def _in_given_terms(ending: Ending) -> Ending:
    details = ending.details
    return replace(
        ending,
        outliers=None if ending.outliers is None else ending.outliers.T,
        warnings=tuple(map(_swapped, ending.warnings)),
        details=replace(
            details,
            model=_swapped(details.model),
            summary=_swapped(details.summary).replace(".", ", transposed.", 1),
            candidates={_swapped(name): error for name, error in details.candidates.items()},
        ),
    )


def _swapped(text: str) -> str:
    """With rows for columns and columns for rows, outside the names that it quotes."""
    words = {"row": "column", "column": "row"}
    return _QUOTED_OR_AXIS.sub(lambda match: words.get(match[1], match[0]), text)
