"""Whether the columns have units of their own, and so need their own centres and scales."""

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.problem import Problem
from gimspg.repair.auto.numerics.robust import quantile, trimmed_moments

SAMPLED_LINES = 600
"""Rows or columns enough to tell a kind of data by."""
SHORT_ROW = 16
"""A shorter row has no entry to spare for working out an offset, as a unit of rank needs."""
OFF_CENTRE = 0.5
"""In spreads: an offset that would add a quarter to a column's mean square."""
UNEVEN, ROW_MARGIN = 0.5, 1.6
"""The deviation of log spreads that counts, and by how much it must pass that of the rows."""
GIANT = 100.0
"""One column this much wider than the upper quartile would take the whole fit for itself."""
LONE = 6.0
"""Times the upper quartile of the offsets. No other column tells of an offset that stands so
alone, so a low rank without centring would fill its holes with 0."""
APART = 3.0
"""In spreads: one column this far from the rest would be taken for outliers."""


def spaced_rows(problem: Problem) -> Floats:
    """Evenly spaced rows, and every column, since one alone may have its own units."""
    sample = problem.part(slice(None, None, -(-problem.shape[0] // SAMPLED_LINES)), slice(None))
    return problem.with_holes() if np.isnan(sample).all() else sample


def has_column_units(matrix: Floats) -> bool:
    """Whether the columns differ far more than the rows, as those of a random matrix do not."""
    centre, spread = trimmed_moments(matrix.T)
    is_narrow = matrix.shape[1] < SHORT_ROW <= len(matrix)
    if is_narrow and np.mean(np.abs(centre) > OFF_CENTRE * spread) >= 0.5:
        return True
    varying = spread > 0
    if varying.sum() < 2:
        return False
    distances = _distances(centre, spread)
    apart = distances.max()
    if apart > max(2 * OFF_CENTRE, LONE * np.quantile(distances, 0.75, method="lower")):
        return True
    matrix, centre, spread = matrix[:, varying], centre[varying], spread[varying]
    # Outliers too mild to be trimmed widen some columns by chance, but leave their quantiles alone.
    uneven = min(_unevenness(spread, matrix.T), _unevenness(_usual_sizes(matrix.T), matrix.T))
    if matrix.shape[1] < SHORT_ROW:
        # Short rows vary with the columns that they happen to hold, unless those are standardised.
        matrix = (matrix - centre) / spread
    row_centre, row_spread = trimmed_moments(matrix)
    return bool(
        spread.max() > GIANT * np.quantile(spread, 0.75, method="lower")
        or uneven > max(UNEVEN, ROW_MARGIN * _unevenness(row_spread, matrix))
        or apart > max(APART, ROW_MARGIN * _distances(row_centre, row_spread).max())
    )


def _distances(centres: Floats, spreads: Floats) -> Floats:
    """Of each line from the usual centre, in its own or the usual spread."""
    if not spreads.any():
        return np.zeros(1)
    units = np.maximum(spreads, np.median(spreads[spreads > 0]))
    return np.nan_to_num(np.abs(centres - np.nanmedian(centres)) / units)


def _usual_sizes(lines: Floats) -> Floats:
    """The upper quartile of each line's distances from its median, zeros aside."""
    sizes = np.abs(lines - quantile(lines, axis=1)[:, None])
    return np.nan_to_num(quantile(np.where(sizes > 0, sizes, np.nan), 0.75, axis=1))


def _unevenness(spreads: Floats, lines: Floats) -> float:
    """The deviation of the lines' log spreads, less what their few entries account for."""
    if not spreads.any():
        return 0.0
    entries = (~np.isnan(lines)).sum(axis=1)[spreads > 0]
    return float(np.sqrt(max(np.log(spreads[spreads > 0]).var() - np.mean(1 / (entries - 1)), 0)))
