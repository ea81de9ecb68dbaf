"""Many Gaussians at once, each conditioned on the observed cells of many rows.

With precision P, a row's holes M have covariance C = (P_MM)⁻¹ and mean μ_M − C P_MO (x − μ)_O. So a
row costs the cube of its holes, not of its length. Arrays are (component, row, column).
"""

from dataclasses import dataclass

import numpy as np

from gimspg.core.arrays import Floats, Indices, Mask

HoleGroups = list[tuple[Indices, Indices]]
"""For each number q of holes: the g rows that have so many, and their columns as (q, g)."""


def group_holes(holes: Mask) -> HoleGroups:
    counts = holes.sum(axis=1)
    groups = [np.flatnonzero(counts == count) for count in np.unique(counts[counts > 0])]
    return [(rows, holes[rows].nonzero()[1].reshape(len(rows), -1).T) for rows in groups]


@dataclass(frozen=True, eq=False)
class Conditionals:
    deviations: Floats
    """x − μ, with each hole at its conditional mean."""
    gradients: Floats
    """(Σ_OO)⁻¹(x − μ)_O, and zero at the holes."""
    log_determinants: Floats
    """Of Σ_OO, as (component, row)."""
    precisions: Floats
    groups: HoleGroups
    hole_covariances: list[Floats]
    """C for each group, as (q, q, g, component)."""

    def select(self, components: Indices) -> "Conditionals":
        return Conditionals(
            self.deviations[components],
            self.gradients[components],
            self.log_determinants[components],
            self.precisions[components],
            self.groups,
            [block[..., components] for block in self.hole_covariances],
        )

    def summed_covariances(self, weights: Floats) -> Floats:
        """Σᵢ wᵢCᵢ for each component, which the M step adds to the filled rows' scatter."""
        count, width, _ = self.precisions.shape
        total = np.zeros(count * width**2)
        for (rows, columns), block in zip(self.groups, self.hole_covariances, strict=True):
            cells = (columns[:, None] * width + columns)[..., None] + np.arange(count) * width**2
            total += np.bincount(cells.ravel(), (block * weights.T[rows]).ravel(), total.size)
        return total.reshape(count, width, width)

    def cell_precisions(self) -> Floats:
        """One over each cell's variance, given the other observed cells of its row."""
        diagonal = np.einsum("kjj->kj", self.precisions)[:, None]
        result = np.repeat(diagonal, self.gradients.shape[1], axis=1)
        for (rows, columns), block in zip(self.groups, self.hole_covariances, strict=True):
            coupling = self.precisions[:, columns.T]
            solved = np.ascontiguousarray(block.T) @ coupling
            result[:, rows] -= np.einsum("kgqj,kgqj->kgj", solved, coupling)
            result[:, rows, columns] = 1 / np.einsum("qqgk->kqg", block)
        return result


def condition(rows: Floats, groups: HoleGroups, means: Floats, covariances: Floats) -> Conditionals:
    precisions = np.asarray(np.linalg.inv(covariances), dtype=float)
    log_determinants = np.repeat(np.linalg.slogdet(covariances)[1][:, None], len(rows), axis=1)
    deviations = np.where(np.isnan(rows), 0.0, rows - means[:, None])
    products = np.moveaxis(deviations @ precisions, 0, -1)
    by_cell = np.ascontiguousarray(np.moveaxis(precisions, 0, -1))
    blocks = []
    for members, columns in groups:
        block = by_cell[columns[:, None], columns]
        log_determinants[:, members] += _invert(block).T
        fills = -np.einsum("abgk,bgk->kag", block, products[members, columns])
        deviations[:, members, columns] = fills
        blocks.append(block)
    return Conditionals(
        deviations, deviations @ precisions, log_determinants, precisions, groups, blocks
    )


def _invert(blocks: Floats) -> Floats:
    """Invert positive definite (q, q, …) blocks in place, and return their log determinants.

    Gauss–Jordan along the whole batch: for such small blocks, LAPACK's time goes on the calls.
    """
    log_determinants = np.zeros(blocks.shape[2:])
    for step in range(len(blocks)):
        column = blocks[:, step].copy()
        log_determinants += np.log(column[step])
        blocks[:, step] = 0.0
        blocks[step, step] = 1.0
        row = blocks[step] / column[step]
        blocks -= column[:, None] * row
        blocks[step] = row
    return log_determinants
