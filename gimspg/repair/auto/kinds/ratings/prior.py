"""Empirical Bayes: what a line's features say about its bias and factors, before its values do."""

import numpy as np

from gimspg.core.arrays import Floats

MOST_LINES = 10_000
"""Enough to fit a few dozen coefficients."""
RIDGES = np.geomspace(1e-4, 1e3, 22)
"""Relative to the features' largest weighted variance."""
EVIDENCE = 3.0
"""The log Bayes factor at which features are believed: "strong", for Kass and Raftery (1995)."""


def regressed(features: Floats, weights: Floats, weighted_targets: Floats) -> Floats:
    """Each column's weighted ridge regression on the features, at its likeliest ridge.

    The targets come multiplied by their weights (precisions), which may be zero.
    """
    some = slice(None, None, 1 + len(features) // MOST_LINES)
    intercepts = np.zeros(weights.shape[1])
    slopes = np.zeros((features.shape[1], weights.shape[1]))
    for column, (weight, target) in enumerate(zip(weights.T, weighted_targets.T, strict=True)):
        if not weight[some].any():
            continue
        centre = weight @ features / weight.sum()
        intercepts[column] = target.sum() / weight.sum()
        centred = features[some] - centre
        pull = (target[some] - intercepts[column] * weight[some]) @ centred
        slopes[:, column] = _slopes((centred.T * weight[some]) @ centred, pull)
        intercepts[column] -= centre @ slopes[:, column]
    return intercepts + features @ slopes


def _slopes(gram: Floats, pull: Floats) -> Floats:
    if not gram.trace() > 0:
        return np.zeros_like(pull)
    variances, axes = np.linalg.eigh(gram)
    along, ridges = pull @ axes, variances[-1] * RIDGES[:, None]
    evidence = (along**2 / (variances + ridges) - np.log1p(variances / ridges)).sum(axis=1) / 2
    if evidence.max() < EVIDENCE:
        return np.zeros_like(pull)
    return axes @ (along / (variances + ridges[evidence.argmax()]))
