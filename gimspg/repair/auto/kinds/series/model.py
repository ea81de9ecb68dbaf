"""Series: rows are times. Smooth in time, and folded by a period that is found in the data."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.series.periods import find_periods, fold, unfold
from gimspg.repair.auto.kinds.series.regression import fit_regression
from gimspg.repair.auto.kinds.series.spikes import find_spikes
from gimspg.repair.auto.kinds.table.mixture import WIDEST, fit_table
from gimspg.repair.auto.numerics.units import Units
from gimspg.repair.auto.selection.model import Estimate, Model

MOST_COLUMNS = 2000
"""Each column is compared with every other, which takes minutes beyond this."""
_CYCLES_PER_PHASE = 20
"""Cycles, of all columns together, for each time in a period. With fewer, folding adds noise."""
_ENOUGH_OF_A_CYCLE = 0.3
"""Observed. Scattered holes seldom leave less, and runs often do."""
_FOLDED_SHARES = (0.0, 0.5, 1.0)
"""Of the plain folded fit, which gains as more times are missing in every column at once."""


class StructuralSeries(Model):
    name = "series"

    def fit(self, problem: Problem, start: Floats | None = None) -> Iterator[Estimate]:
        """A path that leans more and more on the folded table, if there is a period to fold by."""
        table = problem.with_holes()
        units = Units.robust(table)
        values = np.ascontiguousarray(units.scale(table).T)
        spikes = find_spikes(values, find_periods(values))
        values[spikes] = np.nan
        outliers = spikes.T.take(problem.index)
        for point, matrix in enumerate(_path(values)):
            matrix = np.ascontiguousarray(units.unscale(matrix.T))
            yield Estimate(matrix=matrix, outliers=outliers, state=point)

    def refit(self, problem: Problem, chosen: Estimate) -> Iterator[Estimate]:
        for estimate in self.fit(problem):
            yield replace(estimate, settled=estimate.state == chosen.state)
            if estimate.state == chosen.state:
                return


def _path(values: Floats) -> Iterator[Floats]:
    # The smoother needs a value to take a column's level from.
    values[np.isnan(values).all(axis=1), 0] = 0.0
    periods = find_periods(values)
    first = fit_regression(values, periods)
    yield first.matrix
    foldable = [p for p in periods if p <= WIDEST and values.size / p >= _CYCLES_PER_PHASE * p]
    if foldable:
        period = max(p for p in foldable if p % foldable[0] == 0)
        folded = _folded_fit(values, period)
        trust = _trust(values, period)
        guess = trust * folded + (1 - trust) * first.alone
        explained = fit_regression(values, periods, guess, first.shapes).explained
        both = explained + _folded_fit(values - explained, period)
        for share in _FOLDED_SHARES:
            yield trust * (share * folded + (1 - share) * both) + (1 - trust) * first.matrix


def _trust(values: Floats, period: int) -> Floats:
    """A cycle is folded apart from its neighbours, so a nearly empty one is better smoothed."""
    seen = ~np.isnan(fold(values, period))
    trust = np.minimum(seen.mean(axis=2, keepdims=True) / _ENOUGH_OF_A_CYCLE, 1.0)
    return unfold(np.broadcast_to(trust, seen.shape), values.shape[1])


def _folded_fit(values: Floats, period: int) -> Floats:
    """The table model, with a row for each cycle of each column and a column for each phase."""
    cycles = fold(values, period)
    predicted = fit_table(cycles.reshape(-1, period), rough=True)[1].matrix
    return unfold(predicted.reshape(cycles.shape), values.shape[1])
