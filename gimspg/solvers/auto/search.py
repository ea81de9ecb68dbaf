"""The automatic mode's stages in order, and their iterates in the data's own units."""

from collections.abc import Generator
from dataclasses import replace
from typing import TypeVar

import numpy as np

from gimspg.problem import Problem, degrees_of_freedom
from gimspg.solvers.auto import cautious, diagnosis, exact_rank, path, tuning
from gimspg.solvers.auto.columns import Columns
from gimspg.solvers.auto.exact_rank import ABSORBED, Gap
from gimspg.solvers.auto.holdout import choose_folds, improves, robust_deviation, tempered_squares
from gimspg.solvers.auto.state import NONE_HELD, State
from gimspg.solvers.base import Ending, Iterate, Iterates, Smoothing
from gimspg.survey import spectral_norm, tamed

# Tuning weighs smaller differences than the path does, so it needs more entries to judge by.
HELD_FOR_PATH, HELD_FOR_TUNING = 300, 900
LIKELY_GAP, CERTAIN_GAP = 2.5, 10.0
AMPLE = 3.0
"""Samples per degree of freedom."""
LITTLE_LEARNT = 0.6
"""Held-out errors over this share of a flat guess's call for a more cautious fit."""

T = TypeVar("T")
Choice = Generator[Iterate, None, tuple[State, int | None]]
"""Returns the chosen state, with its rank if that is exact."""


class Search:
    """One run. The stages work on `problem`, in standard units if the columns have their own."""

    def __init__(self, data: Problem, scale_columns: bool, route: str, tol: float) -> None:
        self.data, self.route, self.tol, self.svds = data, route, tol, 0
        self.columns = Columns.of(data) if scale_columns else None
        self.problem = self.columns.standardised(data) if self.columns else data
        self.centre = 0.0 if self.columns else float(np.median(data.values))
        offsets = self.problem.values - self.centre
        usual, _ = tamed(replace(self.problem, values=offsets))
        ordinary = usual == offsets
        self.largest = spectral_norm(self.problem.spread(usual)) or 1.0
        # Zero where a few gross outliers are all that varies.
        self.spread = float(np.sqrt(np.mean(offsets[ordinary] ** 2))) or self.largest
        self.width = 3 * self.spread
        """Held-out errors beyond this count for little more than it does."""
        self.folds = choose_folds(self.problem, ordinary, HELD_FOR_TUNING)

    def iterates(self) -> Iterates:
        flagged = np.zeros(self.problem.shape, dtype=bool)
        yield self._iterate(self._start(HELD_FOR_PATH))
        if not np.any(self.problem.values != self.centre):
            return Ending(outliers=flagged, held_out_error=0.0)
        if not self.folds:
            yield from self._show(path.descend_blindly(self._start(0), self.spread))
            return Ending(outliers=flagged, warnings=(diagnosis.TOO_SMALL,))

        state, rank = yield from self._choose()
        if rank is None:
            judged, sweeps = yield from self._show(tuning.try_restarts(state, self.width))
            finish = tuning.finish(state, robust_deviation(judged.errors), sweeps, self.tol)
            ending = self._verdict(judged, rank)
            del judged
        else:
            ending = self._verdict(state, rank)
            finish = exact_rank.finish(*self._uncentred(state, rank), self.spread, self.tol)
        # A state holds two dense matrices, so none is kept longer than it is needed.
        del state
        outliers = yield from self._show(finish)
        flagged.put(self.problem.index[outliers], True)
        return replace(ending, outliers=flagged)

    def _verdict(self, state: State, rank: int | None) -> Ending:
        warnings = diagnosis.warnings(state, rank, self.centre, self.spread)
        return Ending(held_out_error=self._held_out_error(state), warnings=warnings)

    def _choose(self) -> Choice:
        """An exact rank where the spectrum ends in a gap and that fits best, else a tuned level."""
        found = yield from self._show(path.descend(self._start(HELD_FOR_PATH), self.spread))
        self.width = width = min(self.width, 20 * float(np.abs(found.errors).mean())) or self.spread
        gap, exact, explains_all = exact_rank.find_gap(found), None, False
        if gap.ratio >= LIKELY_GAP:
            exact, gap = yield from self._show(self._try_ranks(found, gap))
            explains_all = exact_rank.leaves_only_noise(exact, width, self.spread)
            if explains_all and gap.ratio >= CERTAIN_GAP and not _beats(found, exact, width, 2.0):
                return exact, gap.rank
        del found
        tuned = yield from self._show(self._tune())
        if exact is None or _beats(tuned, exact, width, margin=0.0):
            return tuned, None
        if (explains_all and exact_rank.has_settled(exact)) or _much_closer(exact, tuned):
            return exact, gap.rank
        return tuned, None

    def _try_ranks(self, found: State, gap: Gap) -> Generator[State, None, tuple[State, Gap]]:
        """In thinly sampled rows, outliers become small components. A lower rank may shed them."""
        exact = yield from exact_rank.try_rank(found, gap, self.spread)
        lower = exact_rank.find_gap(found, allowance=ABSORBED)
        if lower.rank < gap.rank and lower.ratio >= CERTAIN_GAP:
            simpler = yield from exact_rank.try_rank(found, lower, self.spread)
            if not _beats(exact, simpler, self.width, margin=1.0):
                return simpler, lower
        return exact, gap

    def _tune(self) -> path.Stage:
        tuned = yield from tuning.tune(self._start(HELD_FOR_TUNING), self.largest, self.width)
        if diagnosis.unexplained(tuned, self.centre, self.spread) < LITTLE_LEARNT:
            return tuned
        start = self._start(HELD_FOR_TUNING)
        plain = yield from cautious.descend(start, self.largest, self.spread, self.width)
        # The tuned level is the best of many tried on these same entries, so it must win clearly.
        return tuned if tuning.gains(tuned, plain, self.width, margin=1.0) else plain

    def _start(self, held: int) -> State:
        """The flat matrix, on as many folds as it takes to hold out this many entries."""
        count = 1 + int(np.searchsorted(np.cumsum([fold.size for fold in self.folds]), held))
        level = path.first_level(self.problem, self.largest)
        folds = self.folds[:count] or [NONE_HELD]
        return State.flat(self.problem, folds, self.centre, level, self.route)

    def _uncentred(self, state: State, rank: int) -> tuple[State, int]:
        """Centring costs up to two units of rank; an exact fit can do without it."""
        if not self.columns:
            return state, rank
        shift = Columns(self.columns.centre / self.columns.scale, np.ones_like(self.columns.scale))
        matrix, s = shift.restored(state.x.matrix, state.row_space)
        # The rank moves by at most one; the widest gap says which way, an offset's size aside.
        noise = min(state.level.threshold, state.level.v)
        sizes = np.clip(
            np.append(s, [0.0, 0.0, 0.0]), noise, max(state.x.singular_values[0], noise)
        )
        whole = max(range(max(rank - 1, 1), rank + 2), key=lambda r: sizes[r - 1] / sizes[r])
        # Short rows cannot afford one more unknown each: least squares would blow their noise up.
        if whole > rank and self.data.count < AMPLE * degrees_of_freedom(self.data.shape, whole):
            return state, rank
        self.columns = replace(self.columns, centre=np.zeros_like(shift.centre))
        self.problem = self.columns.standardised(self.data)
        return state.moved(self.problem, matrix, s), min(whole, s.size)

    def _show(self, stage: Generator[State, None, T]) -> Generator[Iterate, None, T]:
        while True:
            try:
                yield self._iterate(next(stage), stepped=True)
            except StopIteration as end:
                return end.value

    def _iterate(self, state: State, stepped: bool = False) -> Iterate:
        self.svds += stepped * len(state.fits)
        matrix, s, level = state.x.matrix, state.x.singular_values, state.level
        if self.columns:
            matrix, s = self.columns.restored(matrix, state.row_space)
        smoothing = Smoothing(lam=level.lam, v=level.v, mu=level.mu, step_size=level.mu)
        return Iterate(
            matrix=matrix,
            singular_values=s,
            svds=self.svds,
            may_stop=False,
            # μ and v belong to the standardised matrix, and would mislead beside this one.
            smoothing=None if self.columns else smoothing,
            held_out_error=self._held_out_error(state),
        )

    def _held_out_error(self, state: State) -> float | None:
        """The mean absolute error, in the data's units."""
        sizes = np.abs(state.errors)
        if self.columns:
            sizes *= self.columns.scale[self.data.index[state.held] % self.data.shape[1]]
        return float(sizes.mean()) if sizes.size else None


def _beats(state: State, other: State, width: float, margin: float) -> bool:
    """On the folds that both have, by a margin in standard errors."""
    shared = min(state.errors.size, other.errors.size)
    losses, to_beat = (tempered_squares(s.errors[:shared], width) for s in (state, other))
    return improves(1.02 * losses, to_beat, margin)


def _much_closer(state: State, other: State) -> bool:
    ours, theirs = (
        np.quantile(np.abs(s.errors[: state.errors.size]), 0.75) for s in (state, other)
    )
    return bool(ours < 0.8 * theirs)
