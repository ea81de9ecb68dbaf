"""What moves in front of the background: its mask, and its part in the holes.

Matrices have a frame in each column. `shape` is a frame's, H×W or H×W×3, if it is known.
"""

import numpy as np
from scipy import ndimage
from scipy.optimize import nnls

from gimspg.core.arrays import Floats, Mask
from gimspg.repair.auto.numerics.interpolation import interpolate
from gimspg.repair.auto.numerics.robust import quantile, robust_deviation
from gimspg.repair.auto.selection.holdout import Fold

DEVIATIONS, CONTRAST = 4.0, 0.07
"""Foreground differs from the background by so many deviations of the noise, and by this share of
the scene's range. Compression leaves less than that on pixels that have no other noise."""
MOST_CHANGE = 0.5
"""A fixed scene's frames differ from the background by less than this share of their contrast."""
REACH = 4
"""In pixels: how far into a hole its neighbours' mean is carried."""

Shape = tuple[int, ...] | None


def mask(observed: Floats, background: Floats, shape: Shape) -> Mask:
    """True at the observed pixels that stand out, unless they do so alone."""
    sizes, seen = np.abs(observed - background), ~np.isnan(observed)
    scene = np.ptp(np.quantile(quantile(background, axis=1), [0.01, 0.99]))
    stands_out = sizes > max(DEVIATIONS * robust_deviation(sizes[seen]), CONTRAST * scene)
    if shape is None:
        return np.asarray(stands_out)
    planes = (*shape[:2], -1, observed.shape[1])
    stands_out, seen = np.asarray(stands_out.reshape(planes).any(axis=2)), seen.reshape(planes)
    votes, voters = (_around(np.asarray(x, np.float32)) for x in (stands_out, seen.any(axis=2)))
    # The corner of a figure has four of the nine pixels around it, and a speck or a thin line less.
    is_moving = np.where(stands_out, votes > 0.4 * voters, votes > 0.7 * voters)
    return np.asarray(is_moving[:, :, None] & seen).reshape(observed.shape)


def is_scene_fixed(observed: Floats, background: Floats) -> bool:
    contrast = np.nansum(np.abs(observed - quantile(observed, axis=0)))
    return bool(np.nansum(np.abs(observed - background)) <= MOST_CHANGE * contrast)


def fit_weights(
    training: Floats, background: Floats, shape: Shape, fold: Fold
) -> tuple[Floats, float]:
    """The weights of `_guesses` that best predict the held-out pixels, and their mean error."""
    guesses = np.column_stack(
        [each.take(fold.index) for each in _guesses(training, background, shape)]
    )
    wanted = fold.values - background.take(fold.index)
    weights = nnls(guesses, wanted)[0]
    weights /= max(weights.sum(), 1.0)
    return weights, float(np.abs(guesses @ weights - wanted).mean())


def filled(observed: Floats, background: Floats, shape: Shape, weights: Floats) -> Floats:
    """The background, with what moves added in the holes."""
    pairs = zip(weights, _guesses(observed, background, shape), strict=True)
    return np.asarray(background + np.isnan(observed) * sum(w * guess for w, guess in pairs))


def _guesses(observed: Floats, background: Floats, shape: Shape) -> list[Floats]:
    """Of each hole's difference from the background: from its pixel's other frames, and its own.

    If the frames' shape is known, the last is that of `_from_neighbours`.
    """
    in_time = np.nan_to_num(interpolate(observed.T).T - background)
    residuals = observed - background
    moving = np.where(np.isnan(observed) | mask(observed, background, shape), residuals, 0.0)
    guesses = [in_time, moving_in_time := np.nan_to_num(interpolate(moving.T).T)]
    if shape is not None:
        planes = (*shape[:2], -1)
        counts = _around((~np.isnan(observed)).reshape(planes).astype(np.float32))
        for each, otherwise in ((residuals, in_time), (moving, moving_in_time)):
            mean = _around(np.nan_to_num(each).reshape(planes)) / np.maximum(counts, 0.01)
            guesses.append(
                np.where(counts > 0.01, mean, otherwise.reshape(planes)).reshape(each.shape)
            )
        guesses.append(_from_neighbours(observed.reshape(*planes, observed.shape[1]), background))
    return guesses


def _from_neighbours(frames: Floats, background: Floats) -> Floats:
    """The mean of the six nearest pixels in space and time, less the background.

    It needs no background, and so serves where the scene is not fixed, as through a volume.
    """
    cross = ndimage.generate_binary_structure(3, 1)[:, :, None].astype(np.float32)
    is_hole, filled = np.isnan(frames), np.nan_to_num(frames)
    for _ in range(REACH):
        counts = ndimage.correlate((~is_hole).astype(np.float32), cross, mode="constant")
        is_next = is_hole & (counts > 0)
        if not is_next.any():
            break
        filled[is_next] = (
            ndimage.correlate(filled, cross, mode="constant")[is_next] / counts[is_next]
        )
        is_hole &= ~is_next
    return np.where(
        is_hole.reshape(background.shape), 0.0, filled.reshape(background.shape) - background
    )


def _around(frames: np.ndarray) -> np.ndarray:
    """The mean over the 3×3 pixels about each, for H×W×anything."""
    return np.asarray(ndimage.uniform_filter(frames, (3, 3, 1), mode="nearest"))
