"""Mixtures of multivariate Student t distributions, and what they predict of rows with holes.

Mixtures of several sizes run as one batch of components. A row that took part in the fit is always
scored with its own share of the parameters taken out (Sherman–Morrison), so a component
cannot hold a row merely by having been fitted to it, and errors on such rows are honest.

Peel and McLachlan, "Robust mixture modelling using the t distribution", 2000.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from gimspg.core.arrays import Floats, Indices
from gimspg.repair.auto.kinds.table.mixture.conditioning import Conditionals, condition, group_holes

DEGREES_OF_FREEDOM = 4.0
"""The customary robust choice (Lange, Little and Taylor, 1989)."""
UNSEEN = -1
"""Stands for a row's place among the fitted rows, if it is not one of them."""
_LEAST_REMAINDER = 0.02
"""A row's shares are one EM step old, so taking them out could leave a negative variance."""
_BATCH_VALUES = 2**17
"""Arrays of about a megabyte stay in the processor's cache."""


@dataclass(frozen=True, eq=False)
class Mixtures:
    sizes: tuple[int, ...]
    """How many of the components, in order, belong to each mixture."""
    proportions: Floats
    means: Floats
    covariances: Floats
    count_shares: Floats
    mean_shares: Floats
    covariance_shares: Floats
    """Each fitted row's weight in each proportion, mean and covariance, as (component, row)."""


class Predictions(NamedTuple):
    """Of each cell from the other cells of its row, as (mixture, row, column)."""

    means: Floats
    variances: Floats
    """The squares of the t distributions' scales."""


class Scores(NamedTuple):
    """Of each row under each component, with the row's own share taken out."""

    log_joint: Floats
    distances: Floats
    weights: Floats
    """The t distribution's weight for the row, which falls with its distance."""
    downdate: Floats
    """The precision grows by this times the outer product of the row's gradient."""
    gain: Floats
    """The gradient grows by this factor."""


def score(mixtures: Mixtures, rows: Floats, given: Conditionals, places: Indices) -> Scores:
    distances = np.maximum(np.einsum("kij,kij->ki", given.deviations, given.gradients), 0)
    in_mean = mixtures.mean_shares[:, places] * (places != UNSEEN)
    in_covariance = mixtures.covariance_shares[:, places] * (places != UNSEEN)
    stretch = 1 / (1 - in_mean)
    left = np.maximum(1 - in_covariance * stretch * distances, _LEAST_REMAINDER)
    seen = (~np.isnan(rows)).sum(axis=1)
    weights = (DEGREES_OF_FREEDOM + seen) / (DEGREES_OF_FREEDOM + distances)
    distances = distances * stretch**2 / left
    log_determinants = given.log_determinants + np.log(left)
    log_joint = t_log_density(distances, log_determinants, seen, DEGREES_OF_FREEDOM)
    others = 1 - mixtures.count_shares[:, places] * (places != UNSEEN)
    log_joint += np.log(mixtures.proportions[:, None] * others)
    return Scores(log_joint, distances, weights, in_covariance * stretch / left, stretch / left)


def log_joint(mixtures: Mixtures, rows: Floats, places: Indices) -> Floats:
    """The log density of each component together with each row's observed cells."""
    result = np.empty((len(mixtures.means), len(rows)))
    for batch in _batches(mixtures, rows):
        given = _condition(mixtures, rows[batch])
        result[:, batch] = score(mixtures, rows[batch], given, places[batch]).log_joint
    return result


def predict(mixtures: Mixtures, rows: Floats, places: Indices) -> Predictions:
    """`places` holds each row's place among the fitted rows, or UNSEEN."""
    result = Predictions(*np.empty((2, len(mixtures.sizes), *rows.shape)))
    for batch in _batches(mixtures, rows):
        result.means[:, batch], result.variances[:, batch] = _predict_batch(
            mixtures, rows[batch], places[batch]
        )
    return result


def t_log_density(
    distances: Floats, log_determinants: Floats, width: Indices | int, freedom: Floats | float
) -> Floats:
    """At these squared Mahalanobis distances, in `width` dimensions."""
    half = (freedom + width) / 2
    constant = gammaln(half) - gammaln(freedom / 2) - width / 2 * np.log(np.pi * freedom)
    return constant - log_determinants / 2 - half * np.log1p(distances / freedom)


def responsibilities(log_weights: Floats, sizes: tuple[int, ...]) -> Floats:
    """The softmax over the components of each mixture."""
    parts = np.split(log_weights, np.cumsum(sizes[:-1], dtype=int))
    weights = np.exp(np.concatenate([part - part.max(axis=0) for part in parts]))
    return weights / pool(weights, sizes)


def pool(values: Floats, sizes: tuple[int, ...]) -> Floats:
    """For each component, the sum over its mixture."""
    return np.repeat(_sum(values, sizes), sizes, axis=0)


def _sum(values: Floats, sizes: tuple[int, ...]) -> Floats:
    membership = np.repeat(np.eye(len(sizes)), sizes, axis=1)
    return (membership @ values.reshape(len(values), -1)).reshape(-1, *values.shape[1:])


def _batches(mixtures: Mixtures, rows: Floats) -> list[Indices]:
    """Rows with equally many holes go together, since they are conditioned together."""
    order = np.argsort(np.isnan(rows).sum(axis=1), kind="stable")
    step = max(_BATCH_VALUES // mixtures.means.size, 1)
    return [order[start : start + step] for start in range(0, len(rows), step)]


def _condition(mixtures: Mixtures, rows: Floats) -> Conditionals:
    return condition(rows, group_holes(np.isnan(rows)), mixtures.means, mixtures.covariances)


def _predict_batch(mixtures: Mixtures, rows: Floats, places: Indices) -> Predictions:
    holes, sizes = np.isnan(rows), mixtures.sizes
    given = _condition(mixtures, rows)
    scores = score(mixtures, rows, given, places)
    precisions = given.cell_precisions() + scores.downdate[..., None] * given.gradients**2
    precisions = np.maximum(precisions, np.finfo(float).eps)
    residuals = np.where(holes, 0.0, scores.gain[..., None] * given.gradients / precisions)
    means = given.deviations + mixtures.means[:, None] - residuals

    freedom = DEGREES_OF_FREEDOM + (~holes).sum(axis=1, keepdims=True) - ~holes
    others = np.maximum(scores.distances[..., None] - residuals**2 * precisions, 0)
    variances = (DEGREES_OF_FREEDOM + others) / (freedom * precisions)
    # A cell must have no say in which component predicts it.
    own_evidence = t_log_density(residuals**2 / variances, np.log(variances), 1, freedom)
    members = responsibilities(scores.log_joint[..., None] - ~holes * own_evidence, sizes)
    mean = _sum(members * means, sizes)
    spread = variances + (means - np.repeat(mean, sizes, axis=0)) ** 2
    return Predictions(mean, _sum(members * spread, sizes))
