"""A wide table as blocks of related columns, so that the cost is linear in its width.

Each block is modelled on its own, and sees the rest of the table through a few factor scores:
those of probabilistic PCA (Tipping and Bishop, 1999), from the cells outside the block.
"""

from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import leaves_list, linkage
from scipy.spatial.distance import squareform

from gimspg.core.arrays import Floats, Indices

_WIDEST = 32
"""A row costs the cube of its holes. Up to this width that is less than the rest of the work."""
_MOST_FACTORS = 8
"""Each widens every block by a column."""
_ROUNDS = 6
"""Of filling the holes and finding the factors again. The scores need only be informative."""
_CLIP = 3.0
"""The three-sigma rule, so that outliers cannot make columns look related."""


def related_columns(rows: Floats) -> list[Indices]:
    """Blocks of about equal width, cut from the order of a hierarchical clustering."""
    width = rows.shape[1]
    if width <= _WIDEST:
        return [np.arange(width)]
    distances = squareform(1 - np.minimum(np.abs(correlations(rows)), 1), checks=False)
    order = leaves_list(linkage(distances, "average"))
    return np.array_split(order, -(-width // (_WIDEST - _MOST_FACTORS)))


def correlations(rows: Floats) -> Floats:
    """Between centred columns, with holes at the centre. A constant column has none."""
    clipped = np.clip(np.nan_to_num(rows), -_CLIP, _CLIP)
    lengths = np.linalg.norm(clipped, axis=0)
    clipped /= np.where(lengths > 0, lengths, 1.0)
    return clipped.T @ clipped


@dataclass(frozen=True, eq=False)
class Factors:
    loadings: Floats
    """As (column, factor)."""
    noise: Floats
    """Each column's residual variance."""

    def beside(self, rows: Floats, block: Indices) -> Floats:
        """The block's columns, and then each row's expected scores given the other columns."""
        count = self.loadings.shape[1]
        scaled = self.loadings / self.noise[:, None]
        scaled[block] = 0.0
        products = (scaled[:, None] * self.loadings[..., None]).reshape(len(scaled), count**2)
        grams = (~np.isnan(rows) @ products).reshape(len(rows), count, count) + np.eye(count)
        scores = np.linalg.solve(grams, (np.nan_to_num(rows) @ scaled)[..., None])[..., 0]
        return np.hstack([rows[:, block], scores])


def fit_factors(rows: Floats) -> Factors:
    """Those above the Marchenko–Pastur edge. A table that is one block needs none."""
    (length, width), holes = rows.shape, np.isnan(rows)
    if width <= _WIDEST:
        return Factors(np.zeros((width, 0)), np.ones(width))
    estimate, noise = np.zeros(rows.shape), np.ones(width)
    for _ in range(_ROUNDS):
        left, values, right = np.linalg.svd(np.where(holes, estimate, rows), full_matrices=False)
        edge = np.sqrt(noise.mean()) * (np.sqrt(length) + np.sqrt(width))
        count = min(np.count_nonzero(values > edge), _MOST_FACTORS)
        loadings = right[:count].T * (values[:count] - edge**2 / values[:count] / 2)
        estimate = left[:, :count] @ loadings.T
        # One imaginary cell of unit error keeps the variance above zero.
        noise = (np.nansum((rows - estimate) ** 2, axis=0) + 1) / ((~holes).sum(axis=0) + 1)
    return Factors(loadings / np.sqrt(length), noise)
