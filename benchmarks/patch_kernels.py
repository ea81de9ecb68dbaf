"""One spectral step on groups of patches: the compiled loops beside the same step in NumPy alone.

Run: python -m benchmarks.patch_kernels
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from benchmarks import measuring
from gimspg.core.arrays import Indices, Singles
from gimspg.data.samples import picture
from gimspg.repair.auto.kinds.picture.patches import matching, shrinkage

SIDE, STRIDE, MEMBERS, LEVEL, BATCH = 8, 6, 24, 0.05, 32


def numpy_match(grey: Singles, corners: Indices) -> Indices:
    """Each shift's squared differences are summed over all leading patches at once."""
    reach, (rows, columns) = matching.REACH, map(np.unique, np.divmod(corners, grey.shape[1]))
    down, across = (
        ((np.arange(length) - starts[:, None]) // SIDE == 0).astype(np.float32)
        for starts, length in zip((rows, columns), grey.shape, strict=True)
    )
    shifted = sliding_window_view(np.pad(grey, reach, constant_values=1e3), grey.shape)
    sums = [down @ (one - grey) ** 2 @ across.T for row in shifted for one in row]
    nearest = np.reshape(sums, (len(sums), -1)).T.argpartition(MEMBERS)[:, :MEMBERS]
    y, x = np.divmod(nearest, 2 * reach + 1)
    return corners[:, None] + (y - reach) * grey.shape[1] + x - reach


def numpy_shrink(grey: Singles, groups: Indices) -> Singles:
    square = np.float32(shrinkage.threshold(LEVEL, MEMBERS, SIDE**2) ** 2)
    offsets = np.add.outer(np.arange(SIDE) * grey.shape[1], np.arange(SIDE)).ravel()
    weights = np.tile(shrinkage.patch_weights(MEMBERS, SIDE, 1), (BATCH, 1, 1))
    sums = np.zeros((2, grey.size), np.float32)
    for start in range(0, len(groups), BATCH):
        places = groups[start : start + BATCH, :, None] + offsets
        stacks, shares = grey.take(places), weights[: len(places)]
        stacks -= stacks.mean(axis=1, keepdims=True)
        a = np.linalg.inv(stacks @ stacks.mT / square + np.eye(MEMBERS, dtype=np.float32))
        np.add.at(sums[0], places.ravel(), (shares * (a @ a @ stacks)).ravel())
        np.add.at(sums[1], places.ravel(), shares.ravel())
    return sums.T


def main() -> None:
    grey = picture("camera", 0).astype(np.float32)
    lines = matching.grid_lines(len(grey), SIDE, STRIDE, 0, 0)
    corners, wanted = np.add.outer(lines * len(grey), lines).ravel(), np.ones(grey.shape, bool)
    groups = matching.match(grey, corners, SIDE, MEMBERS)

    def compiled_shrink() -> Singles:
        return shrinkage.shrink(grey[..., None], groups, SIDE, LEVEL, wanted, left_out=False)[0]

    np.testing.assert_allclose(compiled_shrink(), numpy_shrink(grey, groups), rtol=1e-2, atol=1e-2)
    measuring.print_header("Part", "NumPy (ms)", "Compiled (ms)", "Ratio")
    for name, *works in (
        (
            "Matching",
            lambda: numpy_match(grey, corners),
            lambda: matching.match(grey, corners, SIDE, MEMBERS),
        ),
        ("Shrinking and averaging", lambda: numpy_shrink(grey, groups), compiled_shrink),
    ):
        plain, compiled = (1000 * measuring.timed(work, tries=9)[1] for work in works)
        measuring.print_row(name, f"{plain:.0f}", f"{compiled:.0f}", f"{plain / compiled:.1f}")


if __name__ == "__main__":
    main()
