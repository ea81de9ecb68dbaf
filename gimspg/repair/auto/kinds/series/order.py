"""Whether the order of rows or of columns means something."""

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.table.column_units import SAMPLED_LINES
from gimspg.repair.auto.numerics.robust import column_scales

SHORTEST_SIDE = 32
"""Fewer entries along a line cannot show that it is smooth."""
FALSE_ALARMS = 1e-4
"""The chance that a shuffled table passes for a series."""
WINSORISED = 2.5
"""In deviations, so that a few outliers neither hide a trend nor fake one."""
FAINT = 0.15
"""A lower autocorrelation would take 1% off the error at best."""
BREAK_EVEN, FAINT_PROOF = 0.2, 2.6
"""From about this autocorrelation a straight line beats the mean, and so must be tried. The proof
is in standard errors: a shuffled table of 50 rows gives it under once in 200, a long one never."""
ALIKE, FAINTLY_ALIKE = 0.9, 0.98
"""Neighbours differ by at most this share of what distant entries do. In a drawing of thin
lines they are only faintly alike, but along both axes."""
SHUFFLES, DEVIATIONS, LAGS = 14, 3.0, 4
"""A random matrix passes this test along both axes about once in a thousand."""


def smooth_axes(problem: Problem) -> tuple[int, ...]:
    sample = middle(problem)
    down = has_smooth_column(sample) or is_faintly_smooth(sample)
    is_keyed = problem.context.times is not None
    across = sample.shape[1] >= SHORTEST_SIDE and not (down and is_keyed) and _runs_across(sample)
    return (0,) * down + (1,) * across


def middle(problem: Problem) -> Floats:
    """Neighbouring lines, enough to tell by; more of them where the other side is short."""
    m, n = problem.shape
    rows, columns = (max(SAMPLED_LINES, SAMPLED_LINES**2 // other) for other in (n, m))
    top, left = max(m - rows, 0) // 2, max(n - columns, 0) // 2
    sample = problem.part(slice(top, top + rows), slice(left, left + columns))
    return problem.with_holes() if np.isnan(sample).all() else sample


def _runs_across(sample: Floats) -> bool:
    if not rows_are_alike(sample.T):
        return False
    if len(sample) < SHORTEST_SIDE:
        return True
    # Columns sorted by their units are alike too, but only until they are standardised.
    centre, scale = column_scales(sample)
    return rows_are_alike(((sample - centre) / scale).T)


def autocorrelations(matrix: Floats) -> tuple[Floats, Floats]:
    """Of each column's observed entries with the next observed ones, and how many pairs it has."""
    centre, scale = column_scales(matrix)
    lines = np.clip((matrix - centre) / scale, -WINSORISED, WINSORISED).T
    column, _ = np.nonzero(seen := ~np.isnan(lines))
    counts, values = seen.sum(axis=1), lines[seen]
    values -= (np.bincount(column, values, len(lines)) / np.maximum(counts, 1))[column]
    products = values[1:] * values[:-1] * (column[1:] == column[:-1])
    squares = np.bincount(column, values**2, len(lines))
    lagged = np.bincount(column[1:], products, len(lines))
    return lagged / np.where(squares > 0, squares, 1.0), np.maximum(counts - 1, 0)


def has_smooth_column(matrix: Floats) -> bool:
    """Whether some column follows its own past more than chance would have it (Bonferroni)."""
    correlation, pairs = autocorrelations(matrix)
    by_chance = np.sqrt(2 * np.log(matrix.shape[1] / FALSE_ALARMS)) - 0.5
    return bool(np.any((correlation * np.sqrt(pairs) > by_chance) & (correlation > FAINT)))


def is_faintly_smooth(matrix: Floats) -> bool:
    """Whether interpolation would pay on the whole, in columns too short to prove it one by one."""
    correlation, pairs = autocorrelations(matrix)
    centre, scale = column_scales(matrix)
    lines = np.nan_to_num(np.clip((matrix - centre) / scale, -WINSORISED, WINSORISED))
    if not lines.any() or correlation.mean() < BREAK_EVEN:
        return False
    # Related columns repeat each other's luck.
    squares = np.linalg.svd(lines, compute_uv=False) ** 2
    independent = squares.sum() ** 2 / (squares**2).sum()
    return bool(correlation.mean() * np.sqrt(independent * pairs.mean()) > FAINT_PROOF)


def rows_are_alike(matrix: Floats, alike: float = ALIKE) -> bool:
    """Whether each row is more like the next few than shuffled rows are: a permutation test."""
    rng, next_one = np.random.default_rng(0), mean_step(matrix, 1)
    far = [mean_step(rng.permutation(matrix), 1) for _ in range(2)]
    nearby = np.mean([next_one, *(mean_step(matrix, lag) for lag in range(2, LAGS + 1))])
    if not min(next_one, nearby) < alike * np.mean(far):
        return False
    far += [mean_step(rng.permutation(matrix), 1) for _ in range(SHUFFLES)]
    margin = DEVIATIONS * np.std(far)
    is_clear = next_one < np.mean(far) - margin or nearby < np.mean(far) - margin / np.sqrt(LAGS)
    return bool(is_clear and min(next_one, nearby) < alike * np.mean(far))


def mean_step(matrix: Floats, lag: int) -> float:
    steps = np.abs(matrix[lag:] - matrix[:-lag])
    count = np.count_nonzero(~np.isnan(steps))
    return float(np.nansum(steps) / count) if count else np.nan
