"""The baseline for a picture: the smoothest surface through its observed pixels."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import cg

from gimspg.core.arrays import Floats, Indices, Mask
from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.picture.pixels import as_planes, seen_pixels
from gimspg.repair.auto.selection.model import Estimate, Model

MOST_STEPS, TOLERANCE = 80, 1e-3
"""Of conjugate gradients at each scale. The coarser ones have settled what is slow to converge."""
BAND_HOLES, OVERLAP = 500_000, 16
"""Holes that are solved at once, in 200 MB, and the rows that such a band shares with the next."""


@dataclass(frozen=True)
class Biharmonic(Model):
    name = "biharmonic inpainting"

    def fit(self, problem: Problem, start: object = None) -> Iterator[Estimate]:
        yield Estimate(matrix=biharmonic(problem))


def biharmonic(problem: Problem) -> Floats:
    """The matrix with the least ‖ΔX‖ in each plane, within the range of the observed values.

    scikit-image factorises this system, which takes minutes once a large picture has many holes.
    """
    matrix, seen = problem.spread(problem.values), seen_pixels(problem)
    planes = as_planes(matrix, problem.channels)
    is_shared = (seen == seen[..., :1]).all()
    for part in [slice(None)] if is_shared else [slice(c, c + 1) for c in range(problem.channels)]:
        holes = ~seen[..., part.start or 0]
        if holes.all():
            planes[..., part] = np.median(problem.values)
        else:
            _fill(planes[..., part], holes)
    return np.clip(matrix, problem.values.min(), problem.values.max(), out=matrix)


def _fill(planes: Floats, holes: Mask) -> None:
    """In place, from zeros in the holes: cascadic multigrid, each scale started from a coarser."""
    if not holes.any():
        return
    counts = _block_sums(~holes, np.int8)
    coarse = _block_sums(planes, float)
    coarse /= np.maximum(counts, 1)[..., None]
    _fill(coarse, counts == 0)
    height = max(len(holes) * BAND_HOLES // int(holes.sum()), 4 * OVERLAP)
    for top in range(0, len(holes), height):
        y, x = np.nonzero(holes[top : top + height])
        planes[top + y, x] = coarse[(top + y) // 2, x // 2]
    for top in range(0, len(holes), height):
        first, last = max(top - OVERLAP, 0), top + height + OVERLAP
        free = holes[first:last].copy()
        # Two rows that stay as they are join a band to the next in value and in slope.
        free[: 2 * (first > 0)] = free[len(free) - 2 * (last < len(holes)) :] = False
        _smooth(planes[first:last], free)


def _smooth(planes: Floats, holes: Mask) -> None:
    if not holes.any():
        return
    y, x = np.nonzero(holes)
    near = holes.copy()
    for grown, lines in ((near, holes), (near.T, holes.T)):
        grown[1:] |= lines[:-1]
        grown[:-1] |= lines[1:]
    rows = np.flatnonzero(near)
    near_y, near_x = np.nonzero(near)
    around = _neighbours(near_y, near_x, holes.shape)
    laplacian = _laplacian(_neighbours(y, x, holes.shape), rows, holes.shape[1])
    normal = (laplacian @ laplacian.T).tocsr()
    for plane in np.moveaxis(planes, 2, 0):
        curvature = sum(plane[at] - plane[around[0]] for at in around[1:])
        change, _ = cg(normal, -(laplacian @ curvature), rtol=TOLERANCE, maxiter=MOST_STEPS)
        plane[y, x] += change


def _block_sums(array: np.ndarray, dtype: type) -> np.ndarray:
    total: np.ndarray = array[::2, ::2].astype(dtype)
    for part in (array[1::2, ::2], array[::2, 1::2], array[1::2, 1::2]):
        total[: part.shape[0], : part.shape[1]] += part
    return total


def _neighbours(y: Indices, x: Indices, shape: tuple[int, ...]) -> list[tuple[Indices, Indices]]:
    """Each pixel, then its four neighbours. At the border it stands in for the missing one."""
    up, down = np.maximum(y - 1, 0), np.minimum(y + 1, shape[0] - 1)
    left, right = np.maximum(x - 1, 0), np.minimum(x + 1, shape[1] - 1)
    return [(y, x), (up, x), (down, x), (y, left), (y, right)]


def _laplacian(around: list[tuple[Indices, Indices]], near: Indices, width: int) -> sparse.sparray:
    """How each hole moves the Laplacian at the pixels `near` a hole."""
    columns = np.column_stack([np.searchsorted(near, y * width + x) for y, x in around])
    stencil = np.tile([-4.0, 1.0, 1.0, 1.0, 1.0], len(columns))
    starts = np.arange(0, columns.size + 1, 5)
    return sparse.csr_array((stencil, columns.ravel(), starts), shape=(len(columns), near.size))
