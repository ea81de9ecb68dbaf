"""Changes of basis that leave the product as it is, and so let each factor be judged alone."""

from dataclasses import replace

import numpy as np

from gimspg.core.arrays import Floats, Mask
from gimspg.repair.auto.kinds.ratings.side import Side

NEGLIGIBLE = 1e-3
"""A factor that explains less than this share of the noise variance is dropped."""
GAP = 50
"""So is one that is this many times weaker than every factor that stands out of the noise."""


def centred(side: Side, other: Side, shares: Floats) -> tuple[Side, Side]:
    """The mean of one side's factors, moved into the other side's biases."""
    centre = np.append(0, shares @ side.factors)
    first = np.eye(centre.size)[0]
    change = np.eye(centre.size) + np.outer(centre, first)
    return (
        replace(side, means=side.means - centre, prior_means=side.prior_means - centre),
        replace(
            other,
            means=other.means @ change,
            prior_means=other.prior_means @ change,
            prior_variances=other.prior_variances @ change**2,
        ),
    )


def principal(
    sides: tuple[Side, Side], shares: tuple[Floats, Floats], noise_variance: float, edge: float
) -> tuple[Side, Side]:
    """Uncorrelated factors, from the strongest down, without the negligible ones.

    `shares` gives each line's share of the entries. `edge` is the share of the noise variance
    that the noise's own leading direction holds.
    """
    moments = [(s.factors.T * w) @ s.factors for s, w in zip(sides, shares, strict=True)]
    doubts = [w @ s.variances[:, 1:] for s, w in zip(sides, shares, strict=True)]
    a, b = map(_root, moments, doubts)
    u, s, vt = np.linalg.svd(a.T @ b)
    rotations = b @ vt.T / np.sqrt(s), a @ u / np.sqrt(s)
    sizes = [np.sum(r * (m @ r), axis=0) for r, m in zip(rotations, moments, strict=True)]
    kept = _worth_keeping(sizes[0] * sizes[1] / noise_variance, edge)
    return sides[0].rotated(rotations[0][:, kept]), sides[1].rotated(rotations[1][:, kept])


def _worth_keeping(strengths: Floats, edge: float) -> Mask:
    """Factors weaker than the noise's own stay where they trail off from the strong ones."""
    clear = strengths > edge
    floor = strengths[clear].min() / GAP if clear.any() else 0.0
    return strengths > max(NEGLIGIBLE, floor)


def _root(moment: Floats, doubt: Floats) -> Floats:
    return np.asarray(
        np.linalg.cholesky(moment + np.diag(doubt + 1e-12 * moment.diagonal())), float
    )
