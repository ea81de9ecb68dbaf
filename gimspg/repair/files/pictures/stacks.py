"""Whether a stack of pictures is a clip, to be read whole, or a volume, to be read by the slice."""

import numpy as np

from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.pictures.raster import subsample

FEWEST_FRAMES = 8  # fewer cannot show that a background stays
SAMPLE = (16, 64, 64)  # frames, rows and columns
# Slices through a head or a blob score 0.6 to 1.3, and noise 1.
_MOST_CHANGE = 0.5
AS_FRAMES = "The kind option (--kind frames) reads all the slices as a clip."


def asks_for_frames(options: ReadOptions) -> bool | None:
    """True or False where the options settle it."""
    if options.slice is not None or options.kind == "picture":
        return False
    return True if options.kind == "frames" or options.frame_axis else None


def is_fixed_scene(frames: np.ndarray) -> bool:
    return len(frames) >= FEWEST_FRAMES and change(frames) < _MOST_CHANGE


def change(frames: np.ndarray) -> float:
    """How far the frames lie from their median, as a share of their own contrast."""
    size = tuple(map(min, frames.shape, SAMPLE))
    sample = subsample(frames, size).reshape(size[0], -1).astype(np.float64)
    sample = np.ma.masked_invalid(sample)
    sample -= np.ma.median(sample, axis=1)[:, None]  # the light may change
    contrast = np.abs(sample).sum()
    return float(np.abs(sample - np.ma.median(sample, axis=0)).sum() / contrast) if contrast else 1
