"""The posterior of one side, rows or columns, and its update given the other: half a sweep.

Entry (i, j) is b_i + c_j + u_i·v_j plus noise. The update is that of variational Bayes (Lim and
Teh, 2007) with diagonal covariances, and with IRLS weights for the noise's tails.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag

from gimspg.core.arrays import Floats
from gimspg.repair.auto.kinds.ratings.entries import Lines
from gimspg.repair.auto.kinds.ratings.gather import aligned, gathered
from gimspg.repair.auto.kinds.ratings.noise import StudentNoise
from gimspg.repair.auto.kinds.ratings.prior import regressed

TEMPERING = 0.5
"""The share of the other side's variance that counts. All of it prunes factors that thin data do
determine; none of it, which is alternating least squares, overfits ratings."""
DAMPING = 0.6
"""The priors of all factors move at once, each blind to the others, so a full step overshoots."""
RELAXATION = 1.25
"""Successive over-relaxation, which thin data need most."""
POOLING = 10
"""A line's noise level is shrunk towards the common one as if by this many entries."""
NOISIEST = 4
"""Times the common level. A line beyond it is more likely large than noisy, and must not be left
to its prior."""
SINGLE = 1e-5
"""A hundred times the rounding of single precision."""


@dataclass(frozen=True, eq=False)
class Side:
    """Arrays have a row for each line. Column 0 is the bias, and the others are the factors."""

    means: Floats
    variances: Floats
    prior_means: Floats
    prior_variances: Floats
    noise_levels: Floats
    """Each line's own noise variance, so that one which fits slowly is not rejected whole."""

    @classmethod
    def unknown(cls, lines: Lines) -> "Side":
        zeros = np.zeros((lines.counts.size, 1))
        return cls(zeros, zeros, zeros, np.ones(1), zeros[:, 0])

    @property
    def factors(self) -> Floats:
        return self.means[:, 1:]

    @property
    def freedom(self) -> float:
        """The effective number of parameters."""
        return float(np.sum(1 - self.variances / self.prior_variances))

    def widened(self, factors: Floats) -> "Side":
        zeros = np.zeros_like(factors)
        return Side(
            np.hstack([self.means, factors]),
            np.hstack([self.variances, zeros]),
            np.hstack([self.prior_means, zeros]),
            np.hstack([self.prior_variances, np.mean(factors**2, axis=0)]),
            self.noise_levels,
        )

    def rotated(self, rotation: Floats) -> "Side":
        change = block_diag(1, rotation)
        return Side(
            self.means @ change,
            self.variances @ change**2,
            self.prior_means @ change,
            self.prior_variances @ change**2,
            self.noise_levels,
        )

    def moved(self, old: Lines, new: Lines) -> "Side":
        """The same posterior, for the lines of a problem with other entries."""
        source = np.full(new.counts.size, -1)
        source[new.of_position] = old.of_position
        arrays = ("means", "variances", "prior_means", "noise_levels")
        return replace(self, **{name: getattr(self, name)[source] for name in arrays})


def updated(side: Side, other: Side, lines: Lines, features: Floats, noise: StudentNoise) -> Side:
    """Every line's weighted ridge regression on its partners, then the prior from all lines."""
    means, precisions, levels = _regressions(side, other, lines, noise)
    variances = 1 / (precisions + 1 / side.prior_variances)
    determined = precisions * variances

    # Fitting the prior to what the data alone say of each line takes one step. EM, which fits it
    # to the posterior means, takes hundreds when most lines have few entries.
    weights = determined / side.prior_variances
    deviations = (means - side.prior_means) / side.prior_variances
    fitted = regressed(features, weights, weights * side.prior_means + deviations)
    shift = DAMPING * (fitted - side.prior_means)
    prior_means = side.prior_means + shift
    means += (1 - determined) * shift

    # MacKay's (1992) fixed point, held above what is negligible beside the noise.
    spread = np.sum((means - prior_means) ** 2, axis=0) / determined.sum(axis=0)
    negligible = 1e-4 * lines.counts.sum() / precisions.sum(axis=0)
    return Side(means, variances, prior_means, np.maximum(spread, negligible), levels)


def _regressions(
    side: Side, other: Side, lines: Lines, noise: StudentNoise
) -> tuple[Floats, Floats, Floats]:
    """Each line's new means, the precision that its entries give them, and its noise level."""
    width = side.means.shape[1]
    table, by_factor = _partners(side, other, noise)
    ridge = noise.variance / side.prior_variances
    jitter = max(10 * float(np.finfo(table.dtype).eps), 1e-12)  # a thin line's system is singular
    coefficients = np.column_stack([side.means, np.ones(len(side.means))]).astype(table.dtype)
    means, precisions = side.prior_means.copy(), np.zeros_like(side.means)
    levels = np.zeros(len(means))
    for block, partners, values in lines.blocks:
        design, current, count = gathered(table, partners), side.means[block], values.shape[1]
        fitted = (design[..., : width + 1] @ coefficients[block, :, None])[..., 0]
        residuals = values.astype(table.dtype) - fitted
        squares = residuals**2
        own = np.sort(squares, axis=1)[:, (count - 1) // 2] / noise.median_square
        levels[block] = level = np.maximum(
            (count * own + POOLING * noise.variance) / (count + POOLING), noise.variance
        )
        held_to = np.maximum(level[:, None].astype(table.dtype), design[..., -1])
        weights = noise.weights(squares, held_to)
        weights *= np.maximum(level / (NOISIEST * noise.variance), 1)[:, None]
        # With the residuals as a column, one product gives the Gram matrix and the gradient.
        design[..., -1] = residuals
        product = ((design * weights[..., None]).mT @ design).astype(float)
        gram, gradient = product[:, :width, :width], product[:, :width, -1]
        shrinkage = product[:, 0, -2, None] * by_factor

        gradient -= shrinkage * current + ridge * (current - side.prior_means[block])
        diagonal = np.einsum("ijj->ij", gram)
        diagonal += shrinkage
        precisions[block] = diagonal / noise.variance
        diagonal += ridge + jitter * diagonal
        means[block] = current + RELAXATION * np.linalg.solve(gram, gradient[..., None])[..., 0]
    return means, precisions, levels


def _partners(side: Side, other: Side, noise: StudentNoise) -> tuple[Floats, Floats]:
    """For each line of the other side: 1, factors, bias, padding, doubt and noise level.

    The variance of its factor k is taken as its doubt times the second result's entry k. Fetching
    these rows is what slows a large problem, so they are short, and in single precision while
    that rounds far below the noise.
    """
    variances = other.variances[:, 1:]
    usual = variances.mean(axis=0) + np.finfo(float).tiny
    doubts = (variances / usual).sum(axis=1) / max(usual.size, 1)
    head = np.column_stack([np.ones(len(doubts)), other.factors, other.means[:, 0]])
    tail = np.column_stack([doubts, other.noise_levels])
    largest = max(np.abs(side.means).max(), 1) * max(np.abs(other.means).max(), 1)
    is_coarse = noise.variance > (SINGLE * largest) ** 2 and largest < 1 / SINGLE
    table = aligned(head, tail, np.float32 if is_coarse else float)
    return table, TEMPERING * np.append(0, usual)
