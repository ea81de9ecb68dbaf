"""Outliers in time, by Hampel's filter: far from the running median. Arrays are (column, time)."""

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from gimspg.core.arrays import Floats, Mask
from gimspg.repair.auto.kinds.series.periods import TINY, fold
from gimspg.repair.auto.numerics.robust import GROSS, quantile

_WINDOW = 7
"""Observed values. Their median survives three outliers, and follows a jump at once."""
_RIFE = 0.01
"""The share of lone spikes at which chance makes pairs of them. Below it, a pair is an event."""
_SPAN = 41
"""Observed values that set the local scale, since real series have calm and wild stretches."""
_FAR = 5.0
"""In local scales. Hampel's 3 would flag the heavy tails that real series have."""
_SELDOM, _STEP_SCALE = 0.2, 0.3
"""A column that leaves its median this seldom may do so only in spikes, so its scale is capped, in
its spreads. The cap lets the ones of a column of flags through."""
_MOST_SHARED = 3.0
"""How far an eventful time widens the limit. Two spikes at once must not excuse each other."""
_FEWEST_CYCLES = 5
"""The median of fewer could be the spike itself."""
_LARGE = 1.0
"""In the column's spreads. A smaller spike does little harm, and is likelier to be real."""


def find_spikes(values: Floats, periods: list[int]) -> Mask:
    """What also stands out at that phase of other cycles, or in the other columns, is no spike."""
    residuals = _residuals(values)
    sizes = np.abs(residuals)
    for period in periods:
        by_phase = fold(residuals, period).transpose(0, 2, 1)
        phases = by_phase.reshape(-1, by_phase.shape[2])
        usual = np.where(
            (~np.isnan(phases)).sum(axis=1) >= _FEWEST_CYCLES, quantile(phases, axis=1), 0
        )
        usual = usual.reshape(len(values), period)[:, np.arange(values.shape[1]) % period]
        sizes = np.minimum(sizes, np.abs(residuals - usual))
    surprises = np.full(values.shape, np.nan)
    for surprise, size, seen in zip(surprises, sizes, ~np.isnan(values), strict=True):
        if seen.any():
            surprise[seen] = size[seen] / _local_scales(size[seen])
    shared = np.clip(quantile(surprises, axis=0), 1, _MOST_SHARED) if len(values) > 2 else 1.0
    spikes = (surprises > _FAR * shared) & (sizes > _LARGE)
    lone = spikes & (_heights(values) > sizes / 2)
    if lone.sum() > _RIFE * np.count_nonzero(~np.isnan(values)):
        return spikes
    return lone | (spikes & (sizes > GROSS))


def _heights(values: Floats) -> Floats:
    """By how much each value is above both of its observed neighbours, or below both."""
    heights = np.zeros(values.shape)
    for height, line, seen in zip(heights, values, ~np.isnan(values), strict=True):
        if seen.sum() > 1:
            steps = np.diff(np.pad(line[seen], 1, mode="reflect"))
            is_peak = steps[:-1] * steps[1:] < 0
            height[seen] = is_peak * np.minimum(np.abs(steps[:-1]), np.abs(steps[1:]))
    return heights


def _residuals(values: Floats) -> Floats:
    residuals = np.full(values.shape, np.nan)
    for residual, line, seen in zip(residuals, values, ~np.isnan(values), strict=True):
        if seen.any():
            residual[seen] = line[seen] - median_filter(line[seen], _WINDOW, mode="mirror")
    return residuals


def _local_scales(sizes: Floats) -> Floats:
    """Running means of the winsorised sizes. Zeros have no say, or all rain would be spikes."""
    moving = sizes > 0
    if not moving.any():
        return np.ones(sizes.size)
    # Both factors make a standard deviation of normal residuals; 3 of those are ordinary.
    overall = 1.48 * float(np.median(sizes[moving]))
    if moving.mean() < _SELDOM:
        overall = min(overall, _STEP_SCALE)
    local = 1.25 * uniform_filter1d(np.minimum(sizes, 3 * overall), _SPAN, mode="mirror")
    return np.maximum(local, max(overall, TINY))
