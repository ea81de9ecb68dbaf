"""Block matching: which patches lead a group, and which others join each of them."""

import numpy as np

from gimspg.core.arrays import Indices, Mask, Singles

REACH = 16
"""How far a group's patches may lie from the first, in pixels along each axis."""
GUESSED = 0.3
"""The weight of a hole. At 1, a group would be chosen to agree with the present guess."""
BATCH = 64
"""So many search windows fit the second-level cache."""
LATTICE = np.array([0.7548777, 0.5698403])
"""Its multiples fill the unit square evenly (Roberts's R₂), so no two grids coincide."""


def grid_lines(length: int, side: int, stride: int, turn: int, axis: int) -> Indices:
    """Where the leading patches start along one axis. The two ends always have one."""
    shift = int(turn * LATTICE[axis] % 1 * stride)
    return np.unique(np.arange(shift - stride, length + stride, stride).clip(0, length - side))


def touching(pixels: Mask, side: int) -> Mask:
    """True at the top left corner of each patch that holds one of these pixels."""
    found = pixels.copy()
    for lines in (found, found.T):
        covered = 1
        while step := min(covered, side - covered):
            lines[:-step] |= lines[step:]
            covered += step
    return found


def match(
    grey: Singles,
    corners: Indices,
    side: int,
    members: int,
    reach: int = REACH,
    holes: Mask | None = None,
) -> Indices:
    """For each patch, the corners of those most like it, from itself on. Corners are flat."""
    from gimspg.repair.auto.kinds.picture.patches import kernels

    height, width = grey.shape
    trust = np.ones(grey.size, np.float32)
    if holes is not None:
        trust[holes.ravel()] = GUESSED
    rows, columns = (min(2 * reach + 1, length - side + 1) for length in grey.shape)
    members, length = min(members, rows * columns), columns + side - 1
    # At the border the window moves inwards, so that there are as many candidates as anywhere.
    y, x = np.divmod(corners, width)
    top = (y - reach).clip(0, height - side + 1 - rows)
    left = (x - reach).clip(0, width - side + 1 - columns)
    origins, own = top * width + left, (y - top) * length + x - left
    numbers = np.arange(rows * length, dtype=np.int32)
    low_bits = (1 << numbers.size.bit_length()) - 1
    nearest = np.empty((corners.size, members), np.int32)
    for start in range(0, corners.size, BATCH):
        batch = slice(start, start + BATCH)
        distances = np.empty((len(corners[batch]), rows, length), np.float32)
        kernels.distances(
            grey.ravel(), trust, width, corners[batch], origins[batch], side, distances
        )
        # Positive floats sort as their bits do. With each candidate's number in the lowest ones,
        # a vectorised partition does the work of a far slower argpartition.
        keys = distances.reshape(len(distances), -1).view(np.int32)
        keys[np.arange(len(keys)), own[batch]] = -1
        keys &= ~low_bits
        keys |= numbers
        keys.partition(members - 1)
        nearest[batch] = np.sort(keys[:, :members]) & low_bits
    return origins[:, None] + nearest // length * width + nearest % length
