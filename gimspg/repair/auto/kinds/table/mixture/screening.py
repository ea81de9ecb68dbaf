"""Cell-wise outliers: values that the rest of their row cannot account for.

Each cell comes from a multivariate t distribution or, at some rate, from a broad one. Flagged
cells are treated as holes, and flags and fit are improved in turn, as in the cellwise MCD
(Raymaekers and Rousseeuw, 2024).
"""

from dataclasses import dataclass

import numpy as np

from gimspg.core.arrays import Floats, Indices, Mask
from gimspg.repair.auto.kinds.table.mixture import em, student
from gimspg.repair.auto.kinds.table.mixture.student import (
    DEGREES_OF_FREEDOM,
    Mixtures,
    t_log_density,
)

_SUSPECT = 3.0
"""In column spreads: the three-sigma rule, for the first flags only."""
_BROAD = 7.0
"""The scale of the outliers' Cauchy distribution: flat over the range of clean values."""
_ROUNDS = 3
"""A round adds at most one flag to a row. Those that are left by then are mild."""
_EM_STEPS = 3
"""For each round. The flags need only a rough fit."""


@dataclass(frozen=True, eq=False)
class Screen:
    distribution: Mixtures
    rate: float

    def outliers(self, rows: Floats, places: Indices) -> Mask:
        flags, unsettled = self.first_flags(rows, places), np.arange(len(rows))
        for _ in range(_ROUNDS + 1):
            before = flags[unsettled]
            flags[unsettled] = self.revise(rows[unsettled], before, places[unsettled])
            unsettled = unsettled[(flags[unsettled] != before).any(axis=1)]
        return flags

    def first_flags(self, rows: Floats, places: Indices) -> Mask:
        """A row's extreme cells are all wrong, or all right because the row itself is extreme."""
        flags = np.abs(rows) > _SUSPECT
        without, whole = (
            student.log_joint(self.distribution, shown, places)[0]
            for shown in (np.where(flags, np.nan, rows), rows)
        )
        return flags & (without + self._as_outlier(rows).sum(axis=1, where=flags) > whole)[:, None]

    def revise(self, rows: Floats, flags: Mask, places: Indices) -> Mask:
        """Clear the flags that the row explains, and flag its worst cell if that is an outlier."""
        shown = np.where(flags, np.nan, rows)
        (means,), (variances,) = student.predict(self.distribution, shown, places)
        trusted = ~np.isnan(shown)
        freedom = DEGREES_OF_FREEDOM + trusted.sum(axis=1, keepdims=True) - trusted
        as_clean = t_log_density((rows - means) ** 2 / variances, np.log(variances), 1, freedom)
        odds = np.nan_to_num(self._as_outlier(rows) - as_clean, nan=-np.inf)
        worst = np.where(flags, -np.inf, odds).argmax(axis=1)[:, None]
        return (odds > 0) & (flags | (np.arange(rows.shape[1]) == worst))

    def _as_outlier(self, rows: Floats) -> Floats:
        cauchy = t_log_density((rows / _BROAD) ** 2, 2 * np.log(_BROAD), 1, 1.0)
        return cauchy + np.log(self.rate / (1 - self.rate))


def fit_screen(rows: Floats) -> Screen:
    flags, places = np.abs(rows) > _SUSPECT, np.arange(len(rows))
    distribution = em.independent(rows)
    for done in range(_ROUNDS):
        distribution = em.improve(distribution, np.where(flags, np.nan, rows), _EM_STEPS)
        screen = Screen(distribution, _rate(rows, flags))
        flags = screen.revise(rows, flags if done else screen.first_flags(rows, places), places)
    return Screen(distribution, _rate(rows, flags))


def _rate(rows: Floats, flags: Mask) -> float:
    """The median column's. Errors strike every column, while a long tail is a column's own."""
    seen = (~np.isnan(rows)).sum(axis=0)
    typical = np.median(flags.sum(axis=0) / np.maximum(seen, 1))
    return float((typical * seen.sum() + 1) / (seen.sum() + 2))
