"""What a picture and a clip share: values in [0, 1], and the way back to their own units."""

from abc import abstractmethod
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from gimspg.repair.files.common import masking
from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.dataset import Dataset, Posed
from gimspg.repair.files.pictures import picture_writers
from gimspg.repair.files.pictures.metadata import Metadata

_BLOCK_VALUES = 2**20


@dataclass(frozen=True, eq=False)
class Raster(Dataset):
    """In `matrix`, NaN marks a hole."""

    kind: ClassVar[str]  # as the automatic mode names it

    matrix: np.ndarray
    stored: np.ndarray  # in the file's own type and units
    span: tuple[float, float]  # the stored values that 0 and 1 stand for
    original_size: tuple[int, int]  # height and width before any reduction
    metadata: Metadata = Metadata()
    opacity: np.ndarray | None = None  # H×W from 0 to 1, if any observed pixel is see-through
    durations: tuple[float, ...] | None = None  # of each frame, in milliseconds
    loop: int | None = None  # 0 repeats for ever, and None plays once

    @abstractmethod
    def frames(self, pixels: np.ndarray) -> np.ndarray:
        """A view of an array in the shape of `stored`, with the frames along its first axis."""

    @abstractmethod
    def arranged(self, matrix: np.ndarray) -> np.ndarray:
        """A view of `matrix` in the shape of `stored`."""

    @property
    def channels(self) -> int:
        return 1 if self.frames(self.stored).ndim == 3 else 3

    @property
    def size(self) -> tuple[int, int]:
        """Height and width in pixels."""
        height, width = self.frames(self.stored).shape[1:3]
        return height, width

    @property
    def extent(self) -> str:
        colour = "colour" if self.channels == 3 else "grey"
        return f"{self.size[1]:,} × {self.size[0]:,} {colour} pixels"

    def pixels(self, matrix: np.ndarray | None = None) -> np.ndarray:
        """`matrix` (by default its own) in the shape of `stored`, in [0, 1]; holes stay NaN."""
        return np.clip(self.arranged(self.matrix if matrix is None else matrix), 0.0, 1.0)

    def in_own_units(self, matrix: np.ndarray) -> np.ndarray:
        """`matrix` in the shape, type and units of `stored`, exact wherever it is unchanged."""
        low, high = self.span
        output = self.stored.astype(np.float64 if np.isnan(matrix).any() else self.stored.dtype)
        new, old = self.arranged(matrix), self.arranged(self.matrix)
        # In blocks, since each float64 copy of a 12-megapixel photograph takes 288 MB.
        step = max(1, _BLOCK_VALUES // output[0].size)
        for start in range(0, len(output), step):
            block = slice(start, start + step)
            changed = new[block] != old[block]
            values = low + (high - low) * np.clip(new[block][changed], 0.0, 1.0)
            output[block][changed] = values if self.stored.dtype.kind == "f" else np.rint(values)
        return output

    def in_levels(self, matrix: np.ndarray, depth: type[np.unsignedinteger]) -> np.ndarray:
        """`matrix` as 8 or 16-bit pixels."""
        if self.stored.dtype == depth:
            return self.in_own_units(matrix)
        return np.rint(self.pixels(matrix) * np.iinfo(depth).max).astype(depth)

    def as_mask(self) -> np.ndarray:
        if (absent := self.holes).any():
            raise FileError(f"Transparency could mean a hole or none: {masking.CONVENTION}.")
        levels = self.stored.reshape(*absent.shape, -1).max(axis=-1)
        return levels > levels.max() / 2  # This tolerates soft edges and JPEG noise.

    def fit_mask(self, holes: np.ndarray) -> np.ndarray:
        """A mask has the file's size or the reduced one, and may have a frame for each frame."""
        count = len(self.frames(self.stored))
        frames = (count,) if holes.ndim == 3 and count > 1 else ()
        if holes.shape != (reduced := (*frames, *self.size)):
            masking.check_shape(holes, (*frames, *self.original_size))
        return subsample(holes, reduced)

    def pose(self, known: Collection[str], bounds: Any, settings: dict[str, Any]) -> Posed:
        # The automatic mode looks for columns with units of their own, which pixels never have.
        told = {"scale_columns": False, "kind": self.kind}
        settings = {name: value for name, value in told.items() if name in known} | settings
        return Posed(self, self.matrix, bounds or (0.0, 1.0), settings)

    def _conform(self, estimate: np.ndarray, keep_empty: bool, rounded: bool) -> np.ndarray:
        return np.clip(estimate, 0.0, 1.0, out=estimate)

    def _loss(self, extension: str) -> str | None:
        picture_writers.check_size(self, extension)
        losses = picture_writers.value_loss, picture_writers.metadata_loss
        return " ".join(filter(None, (loss(self, extension) for loss in losses))) or None


def in_native_type(stored: np.ndarray) -> np.ndarray:
    """A copy, which lets go of the volume that a slice came from."""
    if stored.dtype.kind not in "buif":
        raise FileError("The pixels are not real numbers: save their magnitude instead.")
    native = np.dtype(np.uint8) if stored.dtype.kind == "b" else stored.dtype.newbyteorder("=")
    return np.array(stored, dtype=native, order="C")


def normalise(
    matrix: np.ndarray, white: float | None, options: ReadOptions, notes: list[str]
) -> tuple[float, float]:
    """Scale in place by 0 to `white`, else by the data's range, and return that span."""
    if options.missing_numbers:
        coded = options.coded(matrix)
        matrix[coded] = np.nan
        notes.append(f"Values that are a missing code are holes: {np.count_nonzero(coded):,}.")
    low, high = float(np.fmin.reduce(matrix, axis=None)), float(np.fmax.reduce(matrix, axis=None))
    if np.isnan(low):
        raise FileError("Every pixel is transparent or missing: use a picture that shows some.")
    if white:
        low, high = 0.0, white
    else:
        notes.append(f"Values from {low:g} to {high:g} are shown as black to white.")
        matrix -= low
    matrix /= (high - low) or 1.0
    return low, high


def reduced_size(size: tuple[int, int], options: ReadOptions, notes: list[str]) -> tuple[int, int]:
    height, width = size
    if min(size) < 2:
        raise FileError(f"The picture has only {width} × {height} pixels: use at least 2 × 2.")
    if options.max_side and max(size) > options.max_side:
        scale = options.max_side / max(size)
        size = max(2, round(height * scale)), max(2, round(width * scale))
        notes.append(f"Reduced from {width:,} × {height:,} to {size[1]:,} × {size[0]:,} pixels.")
    return size


def subsample(pixels: np.ndarray, size: tuple[int, ...]) -> np.ndarray:
    """Reduce by picking pixels: averaging would smear holes and outliers over their neighbours."""
    if pixels.shape[: len(size)] == size:
        return pixels
    picked = (
        ((np.arange(new) + 0.5) * old / new).astype(int)
        for old, new in zip(pixels.shape, size, strict=False)
    )
    return pixels[np.ix_(*picked)]
