"""Colour pictures and clips as matrices, and back."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.errors import InputError

MOST_CHANNELS = 4
STILLER = 0.5
"""Time comes first, unless the last axis varies by less than this share of what the first does."""
SAMPLED = 48
"""Along each axis, enough to tell which is time."""


@dataclass(frozen=True)
class StackLayout:
    """Colour planes stand side by side; each frame of a clip is a column."""

    kind: str
    shape: tuple[int, ...]
    time_axis: int = 0

    @classmethod
    def of(cls, array: Floats, kind: str | None) -> "StackLayout":
        is_colour = array.shape[-1] <= MOST_CHANNELS
        if kind in (None, "picture") and array.ndim == 3 and is_colour:
            return cls("picture", array.shape)
        if kind in (None, "frames") and (array.ndim == 3 or (array.ndim == 4 and is_colour)):
            return cls("frames", array.shape, 0 if is_colour else _time_axis(array))
        raise InputError(
            f"observed must be 2-D, but has shape {array.shape}. Reshape it first, or give "
            'H×W×3 with kind="picture", or T×H×W with kind="frames".'
        )

    @property
    def channels(self) -> int:
        return self.shape[2] if self.kind == "picture" else 1

    @property
    def frame_shape(self) -> tuple[int, ...] | None:
        is_clip = self.kind == "frames"
        return tuple(np.delete(self.shape, self.time_axis).tolist()) if is_clip else None

    def flattened(self, array: Any) -> Any:
        if self.kind == "picture":
            return array.transpose(0, 2, 1).reshape(self.shape[0], -1)
        return np.moveaxis(array, self.time_axis, -1).reshape(-1, self.shape[self.time_axis])

    def restored(self, matrix: Any) -> Any:
        if self.kind == "picture":
            return matrix.reshape(self.shape[0], self.shape[2], -1).transpose(0, 2, 1)
        return np.moveaxis(matrix.reshape(*self.frame_shape or (), -1), -1, self.time_axis)


def _time_axis(clip: Floats) -> int:
    """A background stays put in time, whether that is first, as usual, or last, as in MATLAB."""
    sample = clip[tuple(slice(None, None, -(-side // SAMPLED)) for side in clip.shape)]
    first, last = (np.abs(np.diff(sample, axis=axis)) for axis in (0, 2))
    if np.isnan(first).all() or np.isnan(last).all():
        return 0
    # The upper quartile is past the noise of flat areas, and short of the foreground.
    return 2 if np.nanquantile(last, 0.75) < STILLER * np.nanquantile(first, 0.75) else 0
