"""The frames of a clip as a matrix in [0, 1]."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from gimspg.core.context import Context
from gimspg.repair.files.arrays.writers import ARRAY_EXTENSIONS, encode_array
from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.dataset import Posed
from gimspg.repair.files.pictures import picture_writers
from gimspg.repair.files.pictures.raster import (
    Raster,
    in_native_type,
    normalise,
    reduced_size,
    subsample,
)

CLIP_EXTENSIONS = (".tif", ".tiff", ".gif", ".webp", *ARRAY_EXTENSIONS)


@dataclass(frozen=True, eq=False)
class Clip(Raster):
    """`stored` is T×H×W or T×H×W×3, and `matrix` has a frame in each column, in row-major order."""

    kind: ClassVar[str] = "frames"

    loop: int | None = 0

    def frames(self, pixels: np.ndarray) -> np.ndarray:
        return pixels

    @property
    def extent(self) -> str:
        return f"{self.slices:,} frames of {super().extent}"

    @property
    def holes(self) -> np.ndarray:
        """T×H×W, true where a pixel lacks any channel."""
        return np.isnan(self.matrix).T.reshape(self.slices, *self.size, -1).any(axis=3)

    def arranged(self, matrix: np.ndarray) -> np.ndarray:
        return matrix.T.reshape(self.stored.shape)

    def with_holes(self, holes: np.ndarray) -> Self:
        """A copy that also lacks the pixels where `holes`, H×W or T×H×W, is true."""
        return replace(
            self, matrix=np.where(_in_columns(holes, self.channels), np.nan, self.matrix)
        )

    def pose(self, known: Collection[str], bounds: Any, settings: dict[str, Any]) -> Posed:
        context = Context(frame_shape=self.stored.shape[1:])
        return replace(super().pose(known, bounds, settings), context=context)

    @property
    def mask_options(self) -> ReadOptions:
        return ReadOptions(kind="frames", frame_axis=self.understood.frame_axis)

    @property
    def extensions(self) -> tuple[str, ...]:
        return CLIP_EXTENSIONS

    def _encode(self, matrix: np.ndarray, extension: str) -> bytes:
        if extension not in ARRAY_EXTENSIONS:
            return picture_writers.to_image(self, matrix, extension)
        array = self.in_own_units(matrix)
        if self.understood.frame_axis == "last":
            array = np.moveaxis(array, 0, -1)
        return encode_array(array, extension, self.understood.part)


def build_clip(
    frames: np.ndarray,
    options: ReadOptions,
    *,
    white: float | None = None,
    alpha: np.ndarray | None = None,
    notes: Sequence[str] = (),
) -> Clip:
    """Scale T×H×W or T×H×W×3 `frames` by 0 to `white`, else by their range."""
    count, original = len(frames), (frames.shape[1], frames.shape[2])
    notes = [*notes, f"Read all {count:,} frames; the slice option chooses one."]
    shape = (count, *reduced_size(original, options, notes))
    stored = in_native_type(subsample(frames, shape))
    if stored.dtype.kind == "f" and np.isinf(stored).any():
        frame, row, column = np.argwhere(np.isinf(stored))[0][:3] + 1
        raise FileError(
            f"Frame {frame}, row {row}, column {column} is infinite: use NaN to mark a hole."
        )
    matrix = stored.reshape(count, -1).T.astype(np.float64, order="C")
    if alpha is not None and (holes := subsample(alpha, shape) < (white or 1) / 2).any():
        matrix[_in_columns(holes, stored.size // holes.size)] = np.nan
        notes.append(f"Transparent pixels are holes: {np.count_nonzero(holes):,}.")
    span = normalise(matrix, white, options, notes)
    understood = replace(options, kind="frames")
    return Clip(
        matrix, stored, span, original, notes=tuple(notes), understood=understood, slices=count
    )


def _in_columns(holes: np.ndarray, channels: int) -> np.ndarray:
    return holes.reshape(-1, holes.shape[-2] * holes.shape[-1]).T.repeat(channels, axis=0)
