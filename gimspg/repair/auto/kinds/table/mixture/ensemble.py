"""Mixtures of several sizes, on the values and on their normal scores, and their weighted mean."""

from dataclasses import dataclass

import numpy as np

from gimspg.core.arrays import Floats, Indices
from gimspg.repair.auto.kinds.table.mixture import em, stacking, student
from gimspg.repair.auto.kinds.table.mixture.margins import NormalScores
from gimspg.repair.auto.kinds.table.mixture.student import Mixtures

_SIZES = (1, 2, 3, 5, 8, 13)
"""Each about 1.6 times the last. Stacking decides how much each is worth."""
_FEWEST_MEMBERS = 10
"""Rows for each component, on average. Smaller components are little more than their prior."""
_SINGLE_STEPS, _MIXTURE_STEPS, _REFIT_STEPS = 5, 8, 3
"""EM is stopped early: later steps raise the likelihood, but hardly improve the fills."""
_BATCH_ROWS = 10_000
"""Bounds the memory that every member's predictions take."""


@dataclass(frozen=True, eq=False)
class Ensemble:
    on_values: Mixtures
    on_scores: Mixtures
    margins: NormalScores
    weights: Floats

    def predict(self, rows: Floats, places: Indices) -> Floats:
        """Each cell from the other cells of its row."""
        result = np.empty(rows.shape)
        for start in range(0, len(rows), _BATCH_ROWS):
            batch = slice(start, start + _BATCH_ROWS)
            members = _members(
                self.on_values, self.on_scores, self.margins, rows[batch], places[batch]
            )
            result[batch] = stacking.combine(members, self.weights)
        return result


def affordable_sizes(rows: Floats, operations: float) -> tuple[int, ...]:
    """The mixtures that these rows can support, at about so many operations for each row."""
    each = np.mean(np.isnan(rows).sum(axis=1) ** 3.0) + rows.shape[1] ** 2
    within = (np.cumsum(_SIZES) * each <= operations) & (
        np.multiply(_SIZES, _FEWEST_MEMBERS) <= len(rows)
    )
    return _SIZES[: max(within.sum(), 1)]


def fit_ensemble(
    rows: Floats, sizes: tuple[int, ...], previous: Ensemble | None
) -> tuple[Ensemble, Floats]:
    """The ensemble, and its leave-one-out predictions. Columns have mean 0 and unit spread."""
    margins = NormalScores.fit(rows)
    scores = margins.forward(rows)
    if previous:
        on_values = em.improve(previous.on_values, rows, _REFIT_STEPS)
        on_scores = em.improve(previous.on_scores, scores, _REFIT_STEPS)
    else:
        rng = np.random.default_rng(0)
        on_values, on_scores = _fit(rows, sizes, rng), _fit(scores, sizes, rng)
    members = _members(on_values, on_scores, margins, rows, np.arange(len(rows)))
    weights = stacking.fit_weights(members, rows)
    return Ensemble(on_values, on_scores, margins, weights), stacking.combine(members, weights)


def _fit(rows: Floats, sizes: tuple[int, ...], rng: np.random.Generator) -> Mixtures:
    single = em.improve(em.independent(rows), rows, _SINGLE_STEPS)
    return em.improve(em.split(single, rows, sizes, rng), rows, _MIXTURE_STEPS)


def _members(
    on_values: Mixtures, on_scores: Mixtures, margins: NormalScores, rows: Floats, places: Indices
) -> Floats:
    from_scores = margins.expected(*student.predict(on_scores, margins.forward(rows), places))
    return np.concatenate([student.predict(on_values, rows, places).means, from_scores])
