"""Exact linear identities among the columns, such as totals, shares and balances.

A robust covariance proposes the columns of each. It counts only if it then holds, to within the
rounding of those columns, on nearly every row that has them all.
"""

from dataclasses import astuple, dataclass

import numpy as np

from gimspg.core.arrays import Floats, Indices, Mask
from gimspg.repair.auto.kinds.table.mixture import em
from gimspg.repair.auto.numerics.units import Units

WIDEST, MOST_ROWS = 100, 1000
"""The columns of a table that is searched, and the rows of it that are read."""
HOLDS = 0.9
"""The share of the complete rows on which an identity must hold. The rest may have a mistake."""
SPARE_ROWS = 6
"""Complete rows beyond the coefficients that were fitted to them."""
COARSEST = 0.1
"""Rounding beyond this share of a column's spread would let mere correlation pass."""


@dataclass(frozen=True, eq=False)
class Identities:
    """`coefficients @ row == offsets`, for every row."""

    coefficients: Floats
    offsets: Floats
    limits: Floats
    """How far rounding takes the observed rows from each."""
    breaches: Floats
    """The share of the complete rows that are further off."""

    def unrounded(self) -> "Identities":
        """Those that hold to the last digit."""
        chosen = self.limits <= 1e-9 * np.abs(self.coefficients).sum(axis=1)
        return Identities(*(each[chosen] for each in astuple(self)))

    @property
    def is_involved(self) -> Mask:
        return np.asarray(self.coefficients.any(axis=0))

    def kept(self, matrix: Floats, seen: Mask, floor: Floats) -> Floats:
        """The least change of the holes that meets the identities, and keeps above the floor."""
        if not len(self.offsets):
            return matrix
        matrix, a = matrix.copy(), self.coefficients
        rows = np.flatnonzero((~seen & self.is_involved).any(axis=1))
        # A hole gives way in proportion to its column's spread, or to its own size if that is less.
        slack = matrix.std(axis=0)
        slack = ~seen[rows] * np.where(
            floor == 0, np.clip(matrix[rows], 1e-3 * slack, slack), slack
        )
        # So does each identity, by the deviation of its rounding.
        rounding = np.tile(np.diag(self.limits / 3), (len(rows), 1, 1))
        # Where some rows break an identity, those that seem to break it most are left alone.
        sizes = np.abs(self.offsets - matrix[rows] @ a.T)
        ranks = sizes.argsort(axis=0).argsort(axis=0)
        applies = ranks < (1 - 2 * self.breaches) * len(rows)
        for _ in range(3):
            misfit = applies * (self.offsets - matrix[rows] @ a.T)
            system = np.concatenate([applies[..., None] * a * slack[:, None], rounding], axis=2)
            change = np.linalg.pinv(system, rcond=1e-9) @ misfit[..., None]
            moved = matrix[rows] + slack * change[:, : a.shape[1], 0]
            matrix[rows] = np.where(seen[rows], matrix[rows], np.maximum(moved, floor))
            slack = slack * (moved >= floor)
        return matrix


def find_identities(observed: Floats) -> Identities:
    width = observed.shape[1]
    found = np.zeros((0, width + 3))
    rows = observed[:: -(-len(observed) // MOST_ROWS)]
    units = Units.robust(rows)
    varying = np.flatnonzero(units.spreads > 0)
    if 1 < varying.size <= WIDEST and len(rows) > SPARE_ROWS:
        scaled = units.scale(rows)[:, varying]
        precision = np.linalg.inv(em.improve(em.independent(scaled), scaled, 15).covariances[0])
        roundings, spreads = np.array([_rounding(column) for column in rows.T]), units.spreads
        # Only a column that the others all but explain can be in an identity.
        for target in np.flatnonzero(precision.diagonal() > 5):
            weights = np.zeros(width)
            weights[varying] = precision[target] / spreads[varying]
            relevance = np.abs(precision[target]) / np.sqrt(precision.diagonal())
            order = varying[np.argsort(-relevance)]
            identity = _shortest(rows, order, weights / weights[order[0]], roundings, spreads)
            if identity is not None:
                together = np.vstack([found, identity])
                directions = together[:, :width] * spreads
                directions /= np.linalg.norm(directions, axis=1, keepdims=True)
                if np.linalg.matrix_rank(directions, tol=1e-2) == len(together):
                    found = together
    return Identities(found[:, :width], *found[:, width:].T)


def _shortest(
    rows: Floats, order: Indices, weights: Floats, roundings: Floats, spreads: Floats
) -> Floats | None:
    """The fields of an identity among the first few columns of `order`, in one row."""
    for count in range(2, order.size + 1):
        columns = order[:count]
        complete = _complete(rows, columns)
        if len(complete) < SPARE_ROWS:
            return None
        # Whole coefficients are the usual ones, and take no rows to fit.
        tries = [np.sign(weights[columns])]
        if len(complete) >= count + SPARE_ROWS:
            fitted = _fitted(complete)
            # Free coefficients would pass through a few rows by chance.
            tries += [fitted.round(), *[fitted] * (len(complete) >= 4 * count + SPARE_ROWS)]
        for each in tries:
            used, each = columns[each != 0], each[each != 0]
            if found := _checked(_complete(rows, used), each, roundings[used]):
                # A part of a total may be small, but a fitted term must stand clear of rounding.
                terms = np.abs(each) * spreads[used]
                if found[1] < COARSEST * (terms.min() if (each % 1).any() else terms[0]):
                    identity = np.zeros(rows.shape[1] + 3)
                    identity[used], identity[-3:] = each, found
                    return identity
    return None


def _complete(rows: Floats, columns: Indices) -> Floats:
    """A row that is repeated proves no more than once."""
    return np.unique(rows[:, columns][~np.isnan(rows[:, columns]).any(axis=1)], axis=0)


def _checked(
    complete: Floats, coefficients: Floats, roundings: Floats
) -> tuple[float, float, float] | None:
    """The offset, limit and breaches, if the weighted sum is constant to within its rounding."""
    # Many roundings seldom add up to over three deviations of their sum.
    errors = np.abs(coefficients) * roundings
    limit = min(errors.sum(), np.sqrt(3 * errors @ errors))
    limits, sums = limit + 1e-9 * np.abs(complete) @ np.abs(coefficients), complete @ coefficients
    offset = 0.0 if np.mean(np.abs(sums) <= limits) >= HOLDS else float(np.median(sums))
    holds = np.abs(sums - offset) <= limits
    if holds.mean() < HOLDS or holds.sum() < SPARE_ROWS or not np.ptp(complete[holds], 0).all():
        return None
    # Rounded values that are meant to add up often do so exactly.
    return offset, float(min(limit, np.abs(sums - offset)[holds].max())), float(1 - holds.mean())


def _fitted(complete: Floats) -> Floats:
    """With 1 for the first column: least squares, twice more without the rows that fit worst."""
    kept = complete
    for _ in range(3):
        centre, spread = kept.mean(axis=0), np.where(np.ptp(kept, axis=0) > 0, kept.std(axis=0), 1)
        scaled = (kept - centre) / spread
        each = np.r_[1.0, -np.linalg.lstsq(scaled[:, 1:], scaled[:, 0])[0]]
        each = np.where(np.abs(each) > 1e-9, each * spread[0] / spread, 0.0)
        errors = np.abs((complete - centre) @ each)
        kept = complete[errors <= np.quantile(errors, HOLDS)]
    return each


def _rounding(column: Floats) -> float:
    """Half a unit in the last decimal that the column uses, and at most a half."""
    values = column[~np.isnan(column)]
    for decimals in range(10):
        if np.allclose(values.round(decimals), values, rtol=1e-12, atol=0):
            return 0.5 * 10.0**-decimals
    return 0.0
