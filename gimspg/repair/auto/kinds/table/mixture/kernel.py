"""Kernel regression whose metric minimises the leave-one-out error.

The prediction to be corrected counts as one more neighbour, so a row with nobody near keeps it.

Weinberger and Tesauro, "Metric learning for kernel regression", 2007.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from gimspg.core.arrays import Floats

_HUBER = 2.0
"""In column spreads. Wide, since the screen has taken out the gross errors."""
_STEPS, _REFIT_STEPS = 15, 4
"""Of L-BFGS. Stopping early is part of the regularisation."""
_CHANCE_GAIN = 2.5
"""In log likelihood: tuning the metric seldom gains more on pure noise."""


class NeighbourPairs(NamedTuple):
    """Of each cell with each of its neighbours."""

    gaps: NDArray[np.float32]
    """As (cell, neighbour, feature)."""
    offers: Floats
    """The neighbour's value, less the cell's prediction."""
    drifts: Floats
    """The neighbour's prediction, less the cell's."""


@dataclass(frozen=True, eq=False)
class KernelRegression:
    parameters: Floats
    """A neighbour's log weight, the share of its drift to take off, and each gap's log weight."""
    trust: float
    """The share of the correction that is applied."""

    def corrections(self, pairs: NeighbourPairs) -> Floats:
        weights, offers = _vote(self.parameters, pairs)
        return self.trust * (weights * offers).sum(axis=1)


def learn(
    pairs: NeighbourPairs, residuals: Floats, previous: KernelRegression | None
) -> KernelRegression:
    """Maximum a posteriori, with the scale of the errors profiled out."""
    count, width = len(residuals), pairs.gaps.shape[2]
    # Normal priors: a neighbour counts for little, with a wide doubt; the share is 0.5 ± 0.5; and
    # a gap's weight is within a factor e of 1.
    prior, precision = np.r_[-2.0, 0.5, np.zeros(width)], np.r_[0.1, 4.0, np.ones(width)]

    def objective(parameters: Floats) -> tuple[float, Floats]:
        weights, offers = _vote(parameters, pairs)
        corrections = (weights * offers).sum(axis=1)
        loss, slopes = _pseudo_huber(corrections - residuals)
        slopes *= count / 2 / loss
        by_weight = slopes[:, None] * weights * (offers - corrections[:, None])
        by_gap = by_weight.ravel().astype(np.float32) @ pairs.gaps.reshape(-1, width)
        by_share = -slopes @ (weights * pairs.drifts).sum(axis=1)
        gradient = np.concatenate([[by_weight.sum(), by_share], -np.exp(parameters[2:]) * by_gap])
        pull = precision * (parameters - prior)
        return count / 2 * np.log(loss) + pull @ (parameters - prior) / 2, gradient + pull

    steps = _REFIT_STEPS if previous else _STEPS
    found = minimize(
        objective,
        previous.parameters if previous else prior,
        jac=True,
        method="L-BFGS-B",
        # The outer limits only keep a line search from overflowing.
        bounds=[(-20, 20), (0, 1)] + [(-6, 5)] * width,
        options={"maxiter": steps, "maxfun": steps + 5},
    )
    gain = count / 2 * np.log(_pseudo_huber(residuals)[0]) - found.fun
    return KernelRegression(found.x, 1 - _CHANCE_GAIN / max(gain, _CHANCE_GAIN))


def _vote(parameters: Floats, pairs: NeighbourPairs) -> tuple[Floats, Floats]:
    """Each neighbour's weight, and the correction that it proposes."""
    metric = np.exp(parameters[2:]).astype(np.float32)
    distances = (pairs.gaps.reshape(-1, len(metric)) @ metric).reshape(pairs.offers.shape)
    logits = parameters[0] - distances.astype(float)
    peak = np.maximum(logits.max(axis=1, keepdims=True), 0)
    weights = np.exp(logits - peak)
    weights /= weights.sum(axis=1, keepdims=True) + np.exp(-peak)
    return weights, pairs.offers - parameters[1] * pairs.drifts


def _pseudo_huber(errors: Floats) -> tuple[float, Floats]:
    """The summed loss, which is never 0, and its derivatives."""
    roots = np.sqrt(1 + (errors / _HUBER) ** 2)
    return float((roots - 1).sum() * _HUBER**2 + np.finfo(float).eps), errors / roots
