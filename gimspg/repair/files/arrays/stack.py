"""Arrays of three or four dimensions: a colour picture, a clip, or a volume to take a slice of."""

import math
from dataclasses import replace

import numpy as np

from gimspg.repair.files.common import limits
from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.common.options import ReadOptions, choose_slice
from gimspg.repair.files.pictures import stacks
from gimspg.repair.files.pictures.clip import Clip, build_clip
from gimspg.repair.files.pictures.picture import Picture, build_picture


def from_stack(array: np.ndarray, options: ReadOptions, usual_axis: str) -> Picture | Clip:
    """`usual_axis` is where the format's users keep time: first in NumPy, last in MATLAB."""
    wanted, white = stacks.asks_for_frames(options), 255 if array.dtype == np.uint8 else None
    if array.ndim == 3 and array.shape[2] == 3 and not wanted:
        limits.check_pixels(*array.shape[:2])
        return build_picture(array, options, white=white)
    views = {"first": array, "last": np.moveaxis(array, -1, 0)}
    if array.ndim == 4:
        views = {axis: view for axis, view in views.items() if view.shape[3] == 3}
        if not views or options.frame_axis not in (None, *views):
            raise FileError(
                f"The array has shape {array.shape}: save colour frames as T × H × W × 3, "
                "or as H × W × 3 × T."
            )
    if wanted is False and array.ndim == 3:
        axis = options.frame_axis or "last"
    else:
        axis = options.frame_axis or _time_axis(views, usual_axis)
    frames = views[axis]
    if wanted is None:
        fits = math.prod(frames.shape[:3]) <= limits.MAX_PIXELS
        wanted = array.ndim == 4 or (fits and stacks.is_fixed_scene(frames))
        frames = frames if wanted else views["last"]
    if wanted:
        limits.check_frames(*frames.shape[:3])
        note = f"Frames lie along the {axis} axis; the frame axis option can change that."
        return build_clip(frames, replace(options, frame_axis=axis), white=white, notes=[note])
    limits.check_pixels(*frames.shape[1:3])
    index = choose_slice(len(frames), options.slice)
    picture = build_picture(frames[index], options, position=(index, len(frames)))
    return replace(picture, notes=(*picture.notes, stacks.AS_FRAMES))


def _time_axis(views: dict[str, np.ndarray], usual: str) -> str:
    """The usual axis, unless the scene is clearly steadier along the other."""
    return min(views, key=lambda axis: (stacks.change(views[axis]) + 0.01) * (1 + (axis != usual)))
