"""Stacked regressions (Breiman, 1996): non-negative weights from leave-one-out predictions."""

import numpy as np
from scipy.optimize import nnls

from gimspg.core.arrays import Floats

_HUBER = 2.0
"""In column spreads. Wide, since the screen has taken out the gross errors."""
_CHANCE = 2.5
"""In error variances. Chance explains one, and more here, since the weights were fitted too."""
_PRIOR = 10.0
"""A precision: the table's weights are expected within about 0.3 of equal ones."""


def combine(members: Floats, weights: Floats) -> Floats:
    """What the weights leave of 1 goes to the column's centre, which is 0."""
    return np.einsum("mij,mj->ij", members, weights)


def fit_weights(members: Floats, rows: Floats) -> Floats:
    """As (member, column). Each column's are shrunk to those that suit the whole table."""
    count, seen = len(members), ~np.isnan(rows)
    inputs, targets = members.T, np.nan_to_num(rows).T
    errors = np.abs(np.nan_to_num(rows - np.median(members, axis=0)))
    trust = seen * _HUBER / np.maximum(errors, _HUBER)
    weighted = inputs * trust.T[..., None]
    grams = weighted.transpose(0, 2, 1) @ inputs
    moments = np.einsum("jim,ji->jm", weighted, targets)
    noise = (trust**2 * errors**2).sum(axis=0) / np.maximum(seen.sum(axis=0), 1)
    equal = np.full(count, 1 / count)
    shared = _ridge(grams.sum(axis=0), moments.sum(axis=0), _PRIOR * noise.mean(), equal)
    columns = zip(grams, moments, _PRIOR * count * noise, strict=True)
    weights = np.column_stack([_ridge(*column, shared) for column in columns])
    # James–Stein: towards the centre, by as much of the explained sum of squares as is chance.
    fits, sizes = (
        np.einsum("mj,jm->j", weights, moments),
        np.einsum("aj,jab,bj->j", weights, grams, weights),
    )
    explained = np.maximum(fits, 0) ** 2 / np.maximum(sizes * noise, np.finfo(float).eps)
    return weights * (1 - _CHANCE / np.maximum(explained, _CHANCE))


def _ridge(gram: Floats, moment: Floats, penalty: float, prior: Floats) -> Floats:
    """Non-negative least squares from the normal equations, with a pull towards `prior`."""
    # Members can be identical, and rounding must not make their Gram matrix indefinite.
    penalty += 1e-10 * (np.trace(gram) + 1)
    factor = np.linalg.cholesky(gram + penalty * np.eye(len(gram)))
    return nnls(factor.T, np.linalg.solve(factor, moment + penalty * prior), maxiter=1000)[0]
