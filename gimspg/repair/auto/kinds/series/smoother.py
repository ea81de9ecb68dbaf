"""Each column as a random walk, plus an autoregression of order 2, plus white noise.

That one family runs from the column's mean through a straight line to a spline or a damped wave.
Its precision matrix is banded, so the exact likelihood and the smoothed values of all columns,
with any holes, come from one banded Cholesky factorisation.

Harvey, "Forecasting, structural time series models and the Kalman filter", 1989.
Rue and Held, "Gaussian Markov random fields", 2005.
"""

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs

from gimspg.core.arrays import Floats, Mask
from gimspg.repair.auto.kinds.series.periods import TINY

SHAPES = np.array(
    [
        [0.0, 0.0, -14.0, -8.0],  # white noise
        [0.5, 0.0, -3.0, 0.0],  # a slow level under noise
        [0.0, 0.0, 8.0, -8.0],  # a random walk
        [1.5, 0.0, -5.0, -3.0],  # a return to the mean
        [2.0, -1.0, -3.0, -3.0],  # a smooth curve
        [2.0, -2.0, -3.0, 3.0],  # a wave under noise
    ]
)
"""Where searches start. A shape is the autoregression's two partial autocorrelations, as inverse
hyperbolic tangents, and the log variances of the walk's steps and the noise over its own."""
_LOWEST, _HIGHEST = np.array([-2.0, -4.0, -14.0, -8.0]), np.array([5.0, 1.0, 8.0, 10.0])
"""Beyond these, shapes differ by less than the factorisation's rounding."""
_STRIDES = np.array([0.6, 0.6, 2.0, 2.0])
"""A search's first steps: about half the way from one of its starts to the next."""
_LEAST_GAIN = 0.1
"""In deviance. A search must not drift along a direction that the data say nothing about."""
_LONGEST, _SHORTEST = 2000, 200
"""Steps that a shape is estimated from. The more fix four numbers well, and the fewer roughly."""
_BATCH_CELLS = 200_000
"""Factorised at once, which takes ten numbers for each."""
_VAGUE = 1e-8
"""The precision of the walk's first value, which makes it the column's unknown level."""


class Smoother:
    """Arrays are (column, time), and a shape is a row of four numbers for each column."""

    def __init__(self, seen: Mask, shapes: Floats) -> None:
        self.seen, (count, length) = seen, seen.shape
        first, second = np.tanh(shapes[:, :2].T)[..., None]
        walk, noise = np.exp(shapes[:, 2:].T)[..., None]
        self.weights = seen / noise
        # The unknowns alternate in time between the autoregression and the walk.
        bands = np.zeros((count, length, 2, 5))
        bands[:, :, 0, ::2] = _autoregression_bands(first, second, length)
        bands[:, 0, 1, 0] = _VAGUE / walk[:, 0]
        bands[:, 1:, 1, 0] += 1 / walk
        bands[:, :-1, 1, 0] += 1 / walk
        bands[:, :-1, 1, 2] = -1 / walk
        bands[:, :, :, 0] += self.weights[..., None]
        bands[:, :, 0, 1] = self.weights
        self._factor, failed = dpbtrf(bands.reshape(-1, 5).T, lower=1, overwrite_ab=1)
        if failed:
            raise np.linalg.LinAlgError("The smoother's precision is not positive definite.")
        prior = np.log1p(-(first**2)) + 2 * np.log1p(-(second**2)) - (length - 1) * np.log(walk)
        self._offsets = (seen.sum(axis=1, keepdims=True) * np.log(noise) - prior)[:, 0]

    def smooth(self, values: Floats) -> Floats:
        """The expected values without their noise. Leading axes hold more series to smooth."""
        weighted = np.where(self.seen, values, 0.0) * self.weights
        sides = np.repeat(weighted.reshape(-1, self.seen.size), 2, axis=1)
        states = dpbtrs(self._factor, sides.T, lower=1, overwrite_b=1)[0].T
        return (states[:, ::2] + states[:, 1::2]).reshape(values.shape)

    def decorrelate(self, values: Floats) -> Floats:
        """The inverse covariance times the observed values, and 0 at the holes."""
        return np.where(self.seen, values - self.smooth(values), 0.0) * self.weights

    def deviances(self, values: Floats) -> Floats:
        """Twice each column's negative log likelihood, with its level and scale profiled out."""
        squares = np.einsum("jt,jt->j", np.where(self.seen, values, 0.0), self.decorrelate(values))
        determinants = 2 * np.log(self._factor[0]).reshape(len(values), -1).sum(axis=1)
        freedom = self.seen.sum(axis=1) - 1
        return freedom * np.log(np.maximum(squares, TINY)) + determinants + self._offsets


def smooth(values: Floats, shapes: Floats) -> Floats:
    """Each column under its own shape. Holes are NaN."""
    step = max(_BATCH_CELLS // values.shape[1], 1)
    batches = (slice(start, start + step) for start in range(0, len(values), step))
    return np.vstack([Smoother(~np.isnan(values[b]), shapes[b]).smooth(values[b]) for b in batches])


def likeliest_shapes(values: Floats, sweeps: int, start: Floats | None = None) -> Floats:
    """By a compass search in all columns at once, from the best of the usual shapes and `start`."""
    values = _fullest_stretch(values)
    seen, columns = ~np.isnan(values), np.arange(len(values))
    starts = [np.tile(shape, (len(values), 1)) for shape in SHAPES]
    starts += [] if start is None else [start]
    deviances = np.array([Smoother(seen, shapes).deviances(values) for shapes in starts])
    shapes, least = np.array(starts)[deviances.argmin(axis=0), columns], deviances.min(axis=0)
    strides = np.tile(_STRIDES, (len(values), 1))
    for axis in list(range(4)) * sweeps:
        trial = shapes.copy()
        trial[:, axis] += strides[:, axis]
        trial = np.clip(trial, _LOWEST, _HIGHEST)
        deviance = Smoother(seen, trial).deviances(values)
        is_better = deviance < least - _LEAST_GAIN
        shapes[is_better], least[is_better] = trial[is_better], deviance[is_better]
        # Onwards after a gain, and back with a shorter step after a loss.
        strides[:, axis] *= np.where(is_better, 1.3, -0.7)
    return shapes


def _fullest_stretch(values: Floats) -> Floats:
    length = int(np.clip(_BATCH_CELLS // len(values), _SHORTEST, _LONGEST))
    if values.shape[1] <= length:
        return values
    counts = np.cumsum(~np.isnan(values), axis=1)
    starts = (counts[:, length - 1 :] - np.pad(counts, ((0, 0), (1, 0)))[:, :-length]).argmax(
        axis=1
    )
    return np.take_along_axis(values, starts[:, None] + np.arange(length), axis=1)


def _autoregression_bands(first: Floats, second: Floats, length: int) -> Floats:
    """The precision's diagonal and the two below it, from the partial autocorrelations."""
    filters = np.empty((len(first), length + 2, 3))
    filters[:] = np.stack([np.ones_like(first), -first * (1 - second), -second], axis=2)
    # The first two values come from the stationary distribution (Durbin–Levinson).
    filters[:, :2] = filters[:, length:] = 0.0
    filters[:, 0, :1] = np.sqrt((1 - first**2) * (1 - second**2))
    filters[:, 1, :2] = np.sqrt(1 - second**2) * np.hstack([np.ones_like(first), -first])
    now, following, after = filters[:, :-2], filters[:, 1:-1], filters[:, 2:]
    diagonal = now[..., 0] ** 2 + following[..., 1] ** 2 + after[..., 2] ** 2
    below = following[..., 0] * following[..., 1] + after[..., 1] * after[..., 2]
    return np.stack([diagonal, below, after[..., 0] * after[..., 2]], axis=2)
