"""Patterns of missing entries. Each hides the share of the matrix that it is asked to."""

import numpy as np

from gimspg.core.arrays import Mask

PATTERNS = ("random", "text", "scratches", "blocks", "rows", "one_block", "band")


def observed_mask(
    shape: tuple[int, int], sr: float, pattern: str, rng: np.random.Generator
) -> Mask:
    """True on about sr·m·n entries (exactly so for "random" and "band"), and never on none."""
    if pattern == "random":
        return _choose(shape[0] * shape[1], sr, rng).reshape(shape)
    if pattern == "rows":
        return np.repeat(_choose(shape[0], sr, rng)[:, None], shape[1], axis=1)
    if pattern == "band":
        return _band(shape, sr, rng)
    if pattern == "one_block":
        mask = ~_block(shape, 1 - sr, rng)
    else:
        from gimspg.data.marks import marked

        mask = ~marked(shape, 1 - sr, pattern, rng)
    mask[0, 0] |= not mask.any()
    return mask


def _choose(total: int, share: float, rng: np.random.Generator) -> Mask:
    # One order for every share: raising sr adds samples and moves none.
    return rng.permutation(total) < max(1, round(share * total))


def _band(shape: tuple[int, int], share: float, rng: np.random.Generator) -> Mask:
    """True on the entries nearest the diagonal from corner to corner, with ties drawn by lot."""
    m, n = shape
    distance = np.abs(np.subtract.outer((2 * np.arange(m) + 1) * n, (2 * np.arange(n) + 1) * m))
    nearest = np.lexsort((rng.permutation(m * n), distance.ravel()))
    mask = np.zeros(m * n, dtype=bool)
    mask[nearest[: max(1, round(share * m * n))]] = True
    return mask.reshape(shape)


def _block(shape: tuple[int, int], share: float, rng: np.random.Generator) -> Mask:
    """True on one rectangle with about the matrix's proportions, at a random place."""
    m, n = shape
    height = max(1, round(m * share**0.5))
    width = min(n, round(share * m * n / height))
    # The place is a fraction of the room left, so that the block grows smoothly with its share.
    top, left = (rng.random(2) * (m - height + 1, n - width + 1)).astype(int)
    mask = np.zeros(shape, dtype=bool)
    mask[top : top + height, left : left + width] = True
    return mask
