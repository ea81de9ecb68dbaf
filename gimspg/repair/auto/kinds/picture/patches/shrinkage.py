"""The spectral step on stacks of patches, and the average of where they overlap."""

import numpy as np

from gimspg.core.arrays import Indices, Mask, Singles

BATCH_ENTRIES = 60_000
"""Stacks of so many entries, with their products, fit the second-level cache."""
RESOLVED = 2e-6
"""Of a stack's energy. A lower τ² would be lost in the rounding of its Gram matrix."""
TAPER = 1.2
"""A patch's edge counts e to this power less than its middle, so that no blocks show."""
FADE = 1.2
"""Likewise the least similar patch of a group, beside the first."""


def threshold(level: float, members: int, size: int) -> float:
    """The Marchenko–Pastur edge: the largest singular value of a stack of noise at this level."""
    return float(level * (np.sqrt(members) + np.sqrt(size)))


def kept_share(singular_values: Singles, tau: float) -> Singles:
    """A smooth step from 0 to 1 near τ. Like the capped ℓ1, it leaves large values as they are."""
    a = tau**2 / (singular_values**2 + tau**2)
    return 1 - a**2


def shrink(
    picture: Singles, groups: Indices, side: int, level: float, wanted: Mask, left_out: bool
) -> Singles:
    """Sums over the patches on each entry of an H×W×C picture, as pairs of weight·error and weight.

    The first pair is for what shrinkage removes. If `left_out`, a second is for the error of the
    entry's prediction from all the others. `wanted` marks the corners of patches that matter.
    """
    from gimspg.repair.auto.kinds.picture.patches import kernels

    _, width, channels = picture.shape
    members, size = groups.shape[1], side * side * channels
    offsets = np.add.outer(np.arange(side) * width * channels, np.arange(side * channels))
    offsets, wanted = offsets.ravel().astype(np.uint64), np.repeat(wanted.ravel(), channels)
    weights, square = patch_weights(members, side, channels), threshold(level, members, size) ** 2
    sums = np.zeros((1 + left_out, picture.size, 2), np.float32)
    count, groups = max(BATCH_ENTRIES // (members * size), 1), (groups * channels).astype(np.uint64)
    for start in range(0, len(groups), count):
        corners = groups[start : start + count]
        stacks = np.empty((len(corners), members, size), np.float32)
        kernels.gather_centred(picture.ravel(), corners, offsets, stacks)
        # A = τ²(XXᵀ + τ²I)⁻¹ has the eigenvalues `a` of `kept_share`, so no SVD is needed.
        a = stacks @ stacks.mT
        squares = np.maximum(np.einsum("gii->g", a) * RESOLVED, square)
        kernels.resolvents(a, squares)
        removed = (a @ a) @ stacks
        kernels.add_patches(sums[0], corners, offsets, removed, weights, wanted)
        if left_out:
            kernels.add_left_out(sums[1], corners, offsets, stacks, a @ stacks, a, squares, weights)
    return sums


def patch_weights(members: int, side: int, channels: int) -> Singles:
    taper = np.exp(-TAPER * np.linspace(-1, 1, side) ** 2)
    fade = np.exp(-FADE * np.arange(members) / members)
    return np.outer(fade, np.repeat(np.outer(taper, taper), channels)).astype(np.float32)
