"""Regression with correlated errors: each column on its regressors, and a smoother on the rest.

Generalised least squares and the smoother's shape are improved in turn (Cochrane and Orcutt, 1949).
Arrays are (column, time).
"""

from typing import NamedTuple

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.repair.auto.kinds.series.periods import TINY, interpolated, other_cycles, without_trend
from gimspg.repair.auto.kinds.series.regressors import Regressors
from gimspg.repair.auto.kinds.series.smoother import Smoother, likeliest_shapes, smooth

_SWEEPS = (3, 5)
"""Of the search for shapes, before and after the regression. Only the last ones have to be good."""
_PENALTIES = np.geomspace(1e-4, 1e4, 17)
"""Ridge penalties to choose among, for regressors of unit length."""
_OCCAM = 4.0
"""In deviance, that of two standard errors: what the regression must gain to be used at all."""


class Regression(NamedTuple):
    alone: Floats
    """Each column from its own seasons and its neighbours in time."""
    explained: Floats
    """By the regressors."""
    matrix: Floats
    """That, plus the smoothed remainder."""
    shapes: Floats


def fit_regression(
    values: Floats, periods: list[int], guess: Floats | None = None, shapes: Floats | None = None
) -> Regression:
    """`guess` fills the regressors' holes, each column's from that column alone."""
    seen, seasons = ~np.isnan(values), _seasons(values, periods)
    if shapes is None:
        shapes = likeliest_shapes(values - seasons, _SWEEPS[0])
    smoothed = seasons + smooth(values - seasons, shapes)
    filled = np.where(seen, values, smoothed if guess is None else guess)
    innovations = np.where(seen, values - smoothed, 0.0)
    innovations /= np.maximum(np.linalg.norm(innovations, axis=1, keepdims=True), TINY)
    regressors = Regressors(filled, filled - seasons, innovations, periods)

    shapes = likeliest_shapes(values - _regress(values, regressors, shapes), _SWEEPS[1], shapes)
    explained = _regress(values, regressors, shapes)
    matrix = explained + smooth(values - explained, shapes)
    return Regression(smoothed, explained, matrix, shapes)


def _seasons(values: Floats, periods: list[int]) -> Floats:
    """A first estimate, which keeps a season from passing for noise."""
    seasons = np.zeros(values.shape)
    for period in sorted(periods):
        cyclic = without_trend(interpolated(values - seasons), period)
        cyclic[np.isnan(values)] = np.nan
        means = other_cycles(cyclic, period)
        # Shrunk by its least-squares slope, since some columns have no such season.
        fits, sizes = np.nansum(means * cyclic, axis=1), (means**2 * ~np.isnan(cyclic)).sum(axis=1)
        seasons += means * np.clip(fits / np.maximum(sizes, TINY), 0, 1)[:, None]
    return seasons


def _regress(values: Floats, regressors: Regressors, shapes: Floats) -> Floats:
    explained = np.zeros(values.shape)
    for column, line in enumerate(values):
        design, seen = regressors.of(column), ~np.isnan(line)
        if len(design):
            both = np.vstack([design, np.nan_to_num(line)])
            smoother = Smoother(seen[None], shapes[[column]])
            products = smoother.decorrelate(both[:, None])[:, 0] @ both.T
            explained[column] = _bayesian_ridge(products, int(seen.sum()) - 1) @ design
    return explained


def _bayesian_ridge(products: Floats, freedom: int) -> Floats:
    """From the Gram matrix of regressors and target, at the penalty of most marginal likelihood."""
    squares = np.diag(products)
    if squares[-1] <= 0 or freedom < 1:
        return np.zeros(len(products) - 1)
    # A regressor that is constant where the column is observed has only rounding for a length.
    lengths = np.sqrt(np.maximum(squares, 1e-10 * squares.max()))
    products = products / np.outer(lengths, lengths)
    strengths, axes = np.linalg.eigh(products[:-1, :-1])
    moments, damped = axes.T @ products[:-1, -1], np.maximum(strengths, 0) + _PENALTIES[:, None]
    left = np.maximum(1 - (moments**2 / damped).sum(axis=1), TINY)
    deviances = freedom * np.log(left) + np.log(damped / _PENALTIES[:, None]).sum(axis=1)
    if deviances.min() > -_OCCAM:
        return np.zeros(len(moments))
    return axes @ (moments / damped[deviances.argmin()]) * lengths[-1] / lengths[:-1]
