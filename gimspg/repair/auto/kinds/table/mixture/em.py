"""Expectation–maximisation for mixtures of t distributions, on rows with holes.

A covariance is its rows' scatter plus a diagonal of what the other columns leave unexplained, as
in factor analysis: directions weaker than that diagonal drop out, so the rank is not a setting.

Ghahramani and Jordan, "Supervised learning from incomplete data via an EM approach", 1994.
"""

from dataclasses import replace

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.repair.auto.kinds.table.mixture.conditioning import Conditionals, condition, group_holes
from gimspg.repair.auto.kinds.table.mixture.student import Mixtures, pool, responsibilities, score

_VARIANCE_FLOOR = 1e-6
"""Keeps constant and collinear columns invertible. Columns have unit spread."""
_BETWEEN = 0.05
"""A little of the spread between components, so that a row beyond them all is extrapolated."""
_COMPONENT_PRIOR = 1.5
"""Imaginary rows for each column. From 0.5 to 2, real tables differ by under 1%."""
_MOST_MISSING = 0.7
"""Of the information. EM is stopped early, so a row's echo never builds up beyond this."""
_LLOYD_STEPS = 4
"""A rough start keeps the mixtures diverse, which is what their average gains from."""


def independent(rows: Floats) -> Mixtures:
    """One distribution with independent columns: where every fit starts."""
    width, nobody = rows.shape[1], np.zeros((3, 1, len(rows)))
    return Mixtures((1,), np.ones(1), np.zeros((1, width)), np.eye(width)[None], *nobody)


def split(
    single: Mixtures, rows: Floats, sizes: tuple[int, ...], rng: np.random.Generator
) -> Mixtures:
    """Mixtures of these sizes, each started from its own k-means clustering of the filled rows."""
    given = condition(rows, group_holes(np.isnan(rows)), single.means, single.covariances)
    weights = score(single, rows, given, np.arange(len(rows))).weights
    # Three deviations: an extreme row must not get a cluster to itself.
    points = np.clip(given.deviations[0] + single.means, -3, 3)
    members = np.vstack([_k_means(points, size, rng) for size in sizes])
    copies = np.zeros(len(members), dtype=int)
    start = replace(single, sizes=sizes, means=single.means[copies])
    return _maximise(start, given.select(copies), members, weights)


def improve(mixtures: Mixtures, rows: Floats, steps: int) -> Mixtures:
    groups, places = group_holes(np.isnan(rows)), np.arange(len(rows))
    for _ in range(steps):
        given = condition(rows, groups, mixtures.means, mixtures.covariances)
        scores = score(mixtures, rows, given, places)
        members = responsibilities(scores.log_joint, mixtures.sizes)
        mixtures = _maximise(mixtures, given, members, scores.weights)
    return mixtures


def _maximise(old: Mixtures, given: Conditionals, members: Floats, weights: Floats) -> Mixtures:
    """The M step. Covariances shrink to their mixture's pooled one, and that to a diagonal."""
    sizes, (_, length, width) = old.sizes, given.deviations.shape
    nearness, weights = weights, members * weights
    # One imaginary row at the origin keeps an empty component's mean defined.
    counts, totals = members.sum(axis=1), weights.sum(axis=1) + 1
    shifts = ((weights[:, None] @ given.deviations)[:, 0] - old.means) / totals[:, None]
    centred = given.deviations - shifts[:, None]
    scatters = (centred * weights[..., None]).transpose(0, 2, 1) @ centred
    scatters += given.summed_covariances(members)
    means = old.means + shifts

    # An inverse Wishart prior of the least weight that makes it proper: a row for each column.
    unexplained = pool(counts[:, None] / np.einsum("kjj->kj", given.precisions), sizes) / length
    diagonal = width * unexplained + length * _VARIANCE_FLOOR
    pooled = pool(scatters, sizes) + diagonal[:, None] * np.eye(width)
    pooled += _BETWEEN * pool(counts[:, None, None] * means[:, None] * means[..., None], sizes)
    pooled /= length + width
    prior = _COMPONENT_PRIOR * (width + 1)
    # A row enters the pooled scatter about its own centre, so it bears less on a far component.
    shares = weights + prior * np.minimum(nearness, pool(weights, sizes)) / (length + width)
    # A row also acts through the fills that it causes in other rows: EM's missing information.
    seen = 1 - sum(columns.size for _, columns in given.groups) / (length * width)
    shares /= 1 - min((1 - seen**2) * length / (length + width), _MOST_MISSING)
    return Mixtures(
        sizes,
        proportions=(counts + 1) / pool(counts + 1, sizes),
        means=means,
        covariances=(scatters + prior * pooled) / (counts + prior)[:, None, None],
        count_shares=members / (counts + 1)[:, None],
        mean_shares=weights / totals[:, None],
        covariance_shares=shares / (counts + prior)[:, None],
    )


def _k_means(points: Floats, size: int, rng: np.random.Generator) -> Floats:
    """Memberships, as (cluster, row)."""
    centres = points[rng.choice(len(points), size, replace=False)]
    for _ in range(_LLOYD_STEPS):
        nearest = (centres @ points.T - (centres**2).sum(axis=1)[:, None] / 2).argmax(axis=0)
        members = (nearest == np.arange(size)[:, None]).astype(float)
        centres = members @ points / np.maximum(members.sum(axis=1), 1)[:, None]
    return members
