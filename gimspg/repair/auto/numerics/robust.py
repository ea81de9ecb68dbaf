"""Robust centres and scales, shared by the models and their selection."""

from typing import Any

import numpy as np

from gimspg.core.arrays import Floats, Mask

MEDIAN_TO_DEVIATION = 1.4826
GROSS = 12.0
"""An entry this many typical distances from the median is a gross outlier."""


def quantile(values: Floats, share: float = 0.5, axis: int | None = None) -> Any:
    """The lower quantile of all the values or, along an axis, of each line's numbers.

    A line with none gets NaN. NumPy's own would partition three times, or loop in Python.
    """
    if axis is None:
        place = int(share * (values.size - 1))
        return float(np.partition(values, place, axis=None)[place])
    places = share * np.maximum((~np.isnan(values)).sum(axis=axis, keepdims=True) - 1, 0)
    return np.take_along_axis(np.sort(values, axis=axis), places.astype(int), axis).squeeze(axis)


def robust_deviation(errors: Floats) -> float:
    """The standard deviation of normal errors with this median size."""
    return MEDIAN_TO_DEVIATION * quantile(np.abs(errors))


def is_ordinary(offsets: Floats) -> Mask:
    """False for the offsets from a centre that are gross outliers."""
    sizes = np.abs(offsets)
    # Zeros are background, and say nothing about the size of the rest.
    typical = quantile(sizes[sizes > 0], 0.75) if sizes.any() else 0.0
    return sizes <= GROSS * typical


def trimmed_rms(offsets: Floats) -> float:
    """The RMS of offsets from a centre, gross outliers aside; 0 only if all of them are 0."""
    return float(np.sqrt(np.mean(offsets[is_ordinary(offsets)] ** 2)))


def trimmed_moments(rows: Floats) -> tuple[Floats, Floats]:
    """Each row's mean and standard deviation, gross outliers aside; NaN and 0 if it is empty."""
    means, deviations = np.full(len(rows), np.nan), np.zeros(len(rows))
    filled = ~np.isnan(rows).all(axis=1)
    offsets = np.ascontiguousarray(rows[filled])
    median = quantile(offsets, axis=1)[:, None]
    offsets -= median
    sizes = np.abs(offsets)
    # Zeros have no say, or the ones in a column of flags would all be outliers.
    sizes[sizes == 0] = np.nan
    unusual = np.isnan(offsets) | (sizes > GROSS * quantile(sizes, 0.6, axis=1)[:, None])
    offsets[unusual] = 0.0
    counts = offsets.shape[1] - unusual.sum(axis=1)
    shift = offsets.sum(axis=1) / counts
    means[filled] = median[:, 0] + shift
    squares = np.einsum("ij,ij->i", offsets, offsets) / counts
    deviations[filled] = np.sqrt(np.maximum(squares - shift**2, 0.0))
    return means, deviations


def column_scales(matrix: Floats) -> tuple[Floats, Floats]:
    """A centre and a positive scale for every column, empty and constant ones too."""
    centre, scale = trimmed_moments(matrix.T)
    # A constant column stays constant on any scale; the least one disturbs it least.
    least = scale[scale > 0].min() if scale.any() else 1.0
    centre[np.isnan(centre)] = np.nanmedian(centre)
    return centre, np.where(scale > 0, scale, least)
