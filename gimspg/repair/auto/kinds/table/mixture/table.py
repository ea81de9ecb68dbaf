"""The whole fit of a table: screen its cells, fit the mixtures, and correct by neighbours."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import huber

from gimspg.core.arrays import Floats, Indices, Mask
from gimspg.repair.auto.kinds.table.coding import code_levels
from gimspg.repair.auto.kinds.table.mixture.blocks import Factors, fit_factors, related_columns
from gimspg.repair.auto.kinds.table.mixture.ensemble import Ensemble, affordable_sizes, fit_ensemble
from gimspg.repair.auto.kinds.table.mixture.neighbours import Neighbours, fit_neighbours
from gimspg.repair.auto.kinds.table.mixture.screening import Screen, fit_screen
from gimspg.repair.auto.kinds.table.mixture.student import UNSEEN
from gimspg.repair.auto.numerics.units import Units

_MOST_ROWS, _MOST_CELLS = 5000, 150_000
"""A larger table is fitted on a sample of its rows, and the rest are only predicted."""
_OPERATIONS, _ROUGH_OPERATIONS = 6e7, 3e7
"""For an EM step on the sample: about 0.1 s. A table that would cost more gets fewer mixtures."""
_PASSES = 4
"""Fitting a row costs about so many times as much as predicting it."""
_WIDEST_WITH_NEIGHBOURS = 64
"""Each column learns a metric. In a wider table that is slow, and no row is near another."""
_WIDE = 3.0
"""In column spreads: where the loss that judges the screen turns from a square into a line."""


class Prediction(NamedTuple):
    matrix: Floats
    """Each cell from the other cells of its row."""
    outliers: Mask


@dataclass(frozen=True, eq=False)
class TableFit:
    sample: Indices
    """The rows that were fitted."""
    robust_units: Units
    blocks: list[Indices]
    screens: list[Screen]
    """One for each block, or none."""
    units: Units
    """Of the screened cells of the columns scaled by `robust_units`."""
    factors: Factors
    ensembles: list[Ensemble]
    neighbours: Neighbours | None
    codes: tuple[int, ...] = ()
    """The columns of flags and codes, in which a rare value is no outlier."""

    def predict(self, rows: Floats) -> Prediction:
        """For rows that took no part in the fit. Each is predicted on its own."""
        places, rows = np.full(len(rows), UNSEEN), self.robust_units.scale(rows)
        outliers = _screen(rows, self.blocks, self.screens, places, self.codes)
        rows = self.units.scale(np.where(outliers, np.nan, rows))
        predictions = np.empty(rows.shape)
        for block, ensemble in zip(self.blocks, self.ensembles, strict=True):
            predicted = ensemble.predict(self.factors.beside(rows, block), places)
            predictions[:, block] = predicted[:, : block.size]
        return Prediction(self.finish(rows, predictions), outliers)

    def standardised(self, rows: Floats) -> Floats:
        return self.units.scale(self.robust_units.scale(rows))

    def finish(self, rows: Floats, predictions: Floats) -> Floats:
        if self.neighbours:
            predictions = self.neighbours.correct(rows, predictions)
        return self.robust_units.unscale(self.units.unscale(predictions))


def fit_table(
    table: Floats, previous: TableFit | None = None, rough: bool = False
) -> tuple[TableFit, Prediction]:
    """Holes are NaN. `previous` is a fit to the same table with other holes, to go on from.

    A `rough` fit is for cells that are already screened. It has fewer mixtures and no neighbours.
    """
    if rough or previous:
        return _fit(table, previous, rough, screened=bool(previous and previous.screens))
    screened = fit, prediction = _fit(table, None, rough, screened=True)
    if not prediction.outliers.any():
        return screened
    # A long tail looks like outliers too, but it helps to predict the rest of its row.
    plain = _fit(table, None, rough, screened=False)
    ours, theirs = (
        np.nansum(huber(_WIDE, np.subtract(*map(fit.standardised, (each.matrix, table)))))
        for _, each in (screened, plain)
    )
    return plain if theirs < ours else screened


def _fit(
    table: Floats, previous: TableFit | None, rough: bool, screened: bool
) -> tuple[TableFit, Prediction]:
    sample = previous.sample if previous else _sample(table)
    robust_units = Units.robust(table)
    rows = robust_units.scale(table[sample])
    blocks = previous.blocks if previous else related_columns(rows)
    screens = [fit_screen(rows[:, block]) for block in blocks if screened]
    codes = () if rough else tuple(code_levels(table[sample]))
    outliers = _screen(rows, blocks, screens, np.arange(len(rows)), codes)
    rows[outliers] = np.nan
    units = Units.standard(rows)
    rows = units.scale(rows)

    factors = previous.factors if previous else fit_factors(rows)
    operations = (_ROUGH_OPERATIONS if rough else _OPERATIONS) / len(blocks)
    operations /= len(rows) + (len(table) - len(rows)) / _PASSES
    ensembles, predictions = [], np.empty(rows.shape)
    for number, block in enumerate(blocks):
        widened = factors.beside(rows, block)
        ensemble, predicted = fit_ensemble(
            widened,
            affordable_sizes(widened, operations),
            previous.ensembles[number] if previous else None,
        )
        ensembles.append(ensemble)
        predictions[:, block] = predicted[:, : block.size]

    neighbours = None
    if not rough and 1 < rows.shape[1] <= _WIDEST_WITH_NEIGHBOURS:
        neighbours = fit_neighbours(rows, predictions, previous.neighbours if previous else None)
    fit = TableFit(
        sample, robust_units, blocks, screens, units, factors, ensembles, neighbours, codes
    )

    whole = Prediction(np.empty(table.shape), np.empty(table.shape, dtype=bool))
    whole.matrix[sample], whole.outliers[sample] = fit.finish(rows, predictions), outliers
    rest = np.setdiff1d(np.arange(len(table)), sample)
    if rest.size:
        whole.matrix[rest], whole.outliers[rest] = fit.predict(table[rest])
    return fit, whole


def _sample(table: Floats) -> Indices:
    """In random order. An empty row teaches nothing."""
    rows = np.flatnonzero(~np.isnan(table).all(axis=1))
    most = min(_MOST_ROWS, max(_MOST_CELLS // table.shape[1], _MOST_ROWS // 10))
    return np.random.default_rng(0).permutation(rows)[:most]


def _screen(
    rows: Floats,
    blocks: list[Indices],
    screens: list[Screen],
    places: Indices,
    codes: tuple[int, ...],
) -> Mask:
    outliers = np.zeros(rows.shape, dtype=bool)
    for block, screen in zip(blocks, screens, strict=False):
        outliers[:, block] = screen.outliers(rows[:, block], places)
    outliers[:, codes] = False
    return outliers
