"""The nearest rows' residuals, as a correction to the mixtures' predictions.

Real tables repeat themselves: one recipe tested at several ages, one state over many years.
Distances are between ranks, so they do not depend on a column's units or its tails.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from gimspg.core.arrays import Floats, Indices
from gimspg.repair.auto.kinds.table.mixture.blocks import correlations
from gimspg.repair.auto.kinds.table.mixture.kernel import KernelRegression, NeighbourPairs, learn

Singles = NDArray[np.float32]

_NEIGHBOURS = 32
"""Found by a plain distance. The learnt metric then chooses among them."""
_INPUTS = 10
"""The columns most correlated with the one to be filled. More only blur the plain distance."""
_LESSONS = 1000
"""Cells to learn a column's metric from: about 40 for each of its parameters."""
_LEVELS = 8
"""Steps of the code under which squared distances are about absolute differences of ranks."""
_DOUBT, _UNKNOWN = 0.05, 0.1
"""The gap in ranks added where the neighbour's cell is a fill, and taken where ours is a hole."""
_BATCH = 1000
"""Cells at a time, which bounds the memory of their distances to every fitted row."""


@dataclass(frozen=True, eq=False)
class Neighbours:
    values: Floats
    """The fitted rows, with NaN at holes and outliers."""
    predictions: Floats
    ordered: Floats
    """Each column's values and fills, ascending."""
    inputs: list[Indices]
    kernels: dict[int, KernelRegression]

    def correct(self, rows: Floats, predictions: Floats) -> Floats:
        """The predictions, with those of the holes corrected."""
        result = predictions.copy()
        for column, kernel in self.kernels.items():
            holes = np.flatnonzero(np.isnan(rows[:, column]) & (kernel.trust > 0))
            for start in range(0, holes.size, _BATCH):
                batch = holes[start : start + _BATCH]
                pairs = self.pairs(column, rows[batch], predictions[batch, column])
                result[batch, column] += kernel.corrections(pairs)
        return result

    def pairs(
        self, column: int, rows: Floats, predicted: Floats, own: bool = False
    ) -> NeighbourPairs:
        """`own` says that the rows are the first of the fitted ones that have this column."""
        inputs, donors = self.inputs[column], ~np.isnan(self.values[:, column])
        given, guessed = self.values[np.ix_(donors, inputs)], self.predictions[donors]
        # The prediction is no input: left out of it, a cell leaves a trace that could be read back.
        ours = self._ranks(rows[:, inputs], column)
        theirs = self._ranks(np.where(np.isnan(given), guessed[:, inputs], given), column)
        near = _nearest(ours, theirs, own)
        doubts = np.isnan(given) * np.float32(_DOUBT)
        gaps = np.abs(ours[:, None] - theirs[near]) + doubts[near]
        gaps[np.isnan(gaps)] = _UNKNOWN
        # Roots reward an exact match and squares punish a wide gap. The constants bring both to
        # a like range, with a typical near neighbour's root at 0.
        features = np.concatenate([np.sqrt(gaps) - 0.25, 4 * gaps**2], axis=2)
        offers = self.values[donors, column][near] - predicted[:, None]
        return NeighbourPairs(features, offers, guessed[near, column] - predicted[:, None])

    def _ranks(self, rows: Floats, column: int) -> Singles:
        """From 0 to 1, with ties at their middle and NaN at holes."""
        ordered = self.ordered[self.inputs[column]]
        sums = [
            known.searchsorted(values, "left") + known.searchsorted(values, "right")
            for known, values in zip(ordered, rows.T, strict=True)
        ]
        ranks = np.column_stack(sums) / (2 * ordered.shape[1])
        return np.where(np.isnan(rows), np.nan, ranks).astype(np.float32)


def fit_neighbours(rows: Floats, predictions: Floats, previous: Neighbours | None) -> Neighbours:
    filled = np.where(np.isnan(rows), predictions, rows)
    neighbours = Neighbours(
        rows,
        predictions,
        ordered=np.sort(filled.T),
        inputs=previous.inputs if previous else _most_correlated(filled),
        kernels={},
    )
    kernels, earlier = {}, previous.kernels if previous else {}
    for column, values in enumerate(rows.T):
        seen = np.flatnonzero(~np.isnan(values))[:_LESSONS]
        if seen.size > _NEIGHBOURS:
            predicted = predictions[seen, column]
            pairs = neighbours.pairs(column, rows[seen], predicted, own=True)
            kernels[column] = learn(pairs, values[seen] - predicted, earlier.get(column))
    return replace(neighbours, kernels=kernels)


def _most_correlated(rows: Floats) -> list[Indices]:
    strengths = np.abs(correlations(rows))
    np.fill_diagonal(strengths, -1)
    return list(np.argsort(-strengths, axis=1)[:, : min(_INPUTS, rows.shape[1] - 1)])


def _nearest(ours: Singles, theirs: Singles, own: bool) -> Indices:
    """By one matrix product, over the inputs that each of our rows has."""
    seen = ~np.isnan(ours)
    left, right = _thermometer(np.nan_to_num(ours)) * seen[..., None], _thermometer(theirs)
    left = np.hstack([left.reshape(len(left), -1), seen])
    distances = left @ np.hstack([-2 * right.reshape(len(right), -1), (right**2).sum(axis=2)]).T
    if own:
        np.fill_diagonal(distances, np.inf)
    return np.argpartition(distances, _NEIGHBOURS - 1, axis=1)[:, :_NEIGHBOURS]


def _thermometer(ranks: Singles) -> Singles:
    """In whole 16ths, so that distances are exact and ties fall alike in any batch of rows."""
    code = np.clip(ranks[..., None] * _LEVELS - np.arange(_LEVELS, dtype=np.float32), 0, 1)
    return np.round(code * 16)
