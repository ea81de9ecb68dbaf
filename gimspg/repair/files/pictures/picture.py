"""A picture as a matrix in [0, 1]."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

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
from gimspg.repair.files.tables.table import Table
from gimspg.repair.files.tables.table_writers import TEXT_EXTENSIONS


@dataclass(frozen=True, eq=False)
class Picture(Raster):
    """`stored` is H×W or H×W×3, and `matrix` has the channels side by side."""

    kind: ClassVar[str] = "picture"

    def frames(self, pixels: np.ndarray) -> np.ndarray:
        return pixels[None]

    @property
    def holes(self) -> np.ndarray:
        """H×W, true where a pixel lacks any channel."""
        return np.isnan(self.matrix).reshape(len(self.matrix), self.channels, -1).any(axis=1)

    def arranged(self, matrix: np.ndarray) -> np.ndarray:
        return matrix if self.channels == 1 else matrix.reshape(len(matrix), 3, -1).swapaxes(1, 2)

    def with_holes(self, holes: np.ndarray) -> Self:
        """A copy that also lacks the pixels where the H×W array `holes` is true."""
        return replace(self, matrix=np.where(np.tile(holes, self.channels), np.nan, self.matrix))

    def holes_of_colour(self, colour: str | Sequence[float], tolerance: float = 0.0) -> np.ndarray:
        """H×W, true where every channel is within `tolerance` (0 to 1) of `colour`.

        The colour is ``"#rrggbb"``, or red, green and blue from 0 to 1.
        """
        if isinstance(colour, str):
            colour = [level / 255 for level in bytes.fromhex(colour.removeprefix("#"))]
        planes, near = np.hsplit(self.matrix, self.channels), np.ones(self.size, dtype=bool)
        for channel, level in enumerate(colour):
            # Colours are chosen in 8 bits.
            near &= np.abs(planes[channel % self.channels] - level) <= tolerance + 0.5 / 255
        return near

    def pose(self, known: Collection[str], bounds: Any, settings: dict[str, Any]) -> Posed:
        flat = super().pose(known, bounds, settings)
        if flat.settings.get("kind") != "picture":
            return flat
        return _PosedPixels(self, self.arranged(self.matrix), flat.bounds, flat.settings)

    @property
    def extensions(self) -> tuple[str, ...]:
        exact = ".tif" if picture_writers.value_loss(self, ".png") else ".png"
        others = *picture_writers.FORMATS, *ARRAY_EXTENSIONS, *TEXT_EXTENSIONS
        return tuple(dict.fromkeys((exact, *others)))

    def _encode(self, matrix: np.ndarray, extension: str) -> bytes:
        if extension in picture_writers.FORMATS:
            return picture_writers.to_image(self, matrix, extension)
        array = self.in_own_units(matrix)
        if extension in ARRAY_EXTENSIONS:
            return encode_array(array, extension, self.understood.part)
        table = Table(side_by_side(array).astype(np.float64))
        return table.encode(table.matrix, extension)


class _PosedPixels(Posed):
    """The solver is given H×W×3 pixels, and not the channels side by side."""

    def back(self, array: Any) -> np.ndarray:
        return side_by_side(super().back(array))


def side_by_side(pixels: np.ndarray) -> np.ndarray:
    """H×W×C as H×CW."""
    return pixels if pixels.ndim == 2 else pixels.transpose(0, 2, 1).reshape(len(pixels), -1)


def build_picture(
    stored: np.ndarray,
    options: ReadOptions,
    *,
    white: float | None = None,
    alpha: np.ndarray | None = None,
    notes: Sequence[str] = (),
    position: tuple[int, int] = (0, 1),
) -> Picture:
    """Scale by 0 to `white`, else by the data's range. `position` is (slice, number of slices)."""
    notes, (index, slices) = list(notes), position
    if slices > 1:
        notes.append(f"Read slice {index} of 0 to {slices - 1}; the slice option chooses another.")
    original = stored.shape[0], stored.shape[1]
    size = reduced_size(original, options, notes)
    stored = in_native_type(subsample(stored, size))
    if stored.dtype.kind == "f" and np.isinf(stored).any():
        row, column = np.argwhere(np.isinf(stored))[0][:2] + 1
        raise FileError(f"Row {row}, column {column} is infinite: use NaN to mark a hole.")

    matrix, opacity = side_by_side(stored).astype(np.float64), None
    if alpha is not None:
        shown = subsample(alpha, size) / np.float32(white or 1)
        if (holes := shown < 0.5).any():
            matrix[np.tile(holes, matrix.shape[1] // size[1])] = np.nan
            notes.append(f"Transparent pixels are holes: {np.count_nonzero(holes):,}.")
        if (~holes & (shown < 1)).any():
            # A filled hole is as opaque as most of the picture.
            opacity = np.where(holes, np.median(shown[~holes]), shown)
    span = normalise(matrix, white, options, notes)
    understood = replace(options, slice=index if slices > 1 else None)
    return Picture(
        matrix,
        stored,
        span,
        original,
        notes=tuple(notes),
        understood=understood,
        slices=slices,
        opacity=opacity,
    )
