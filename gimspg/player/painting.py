"""Matrices as pictures, on one colour scale for the whole of a run."""

from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gimspg.core.arrays import Floats, Mask
from gimspg.player.bitmaps import Bitmap

LONGEST_SIDE = 640
PICTURE_DECADES, MATRIX_DECADES = 3, 4
"""The powers of ten that an error map spans. A matrix of low rank is recovered more closely."""
HOLE_ON_PICTURE, HOLE_ON_MATRIX, OUTLIER = (240, 110, 170), (25, 25, 25), (255, 190, 0)
VALUE_COLOURS = "053061 2166ac 4393c3 92c5de d1e5f0 f7f7f7 fddbc7 f4a582 d6604d b2182b 67001f"
"""ColorBrewer's RdBu, from blue to red. A scale is linear between its evenly spaced colours."""
ERROR_COLOURS = "000004 180f3d 440f76 721f81 9e2f7f cd4071 f1605d fd9668 feca8d fcfdbf"
"""Matplotlib's magma."""


def _stops(colours: str) -> list[list[int]]:
    return [list(bytes.fromhex(colour)) for colour in colours.split()]


def _palette(colours: str) -> bytes:
    stops = np.array(_stops(colours))
    places = np.linspace(0, len(stops) - 1, 256)
    channels = [np.interp(places, np.arange(len(stops)), channel) for channel in stops.T]
    return np.rint(np.column_stack(channels)).astype(np.uint8).tobytes()


VALUE_SCALE, ERROR_SCALE, GREY_SCALE = map(
    _palette, (VALUE_COLOURS, ERROR_COLOURS, "000000 ffffff")
)


def _levels(values: Floats, zero: Any, span: Any) -> NDArray[np.uint8]:
    """Level 0 at `zero` and at NaN, and level 255 from `zero + span` on."""
    levels = values * (255 / span)
    levels += 0.5 - 255 * zero / span
    np.fmin(np.fmax(levels, 0, out=levels), 255, out=levels)
    return levels.astype(np.uint8)


class Painter:
    """Pictures keep their greys or colours; other matrices run from blue through white to red."""

    def __init__(
        self, reference: Floats, is_picture: bool, channels: int = 1, by_column: bool = False
    ) -> None:
        self._is_picture, self._channels = is_picture, channels
        height, width = reference.shape[0], reference.shape[1] // channels
        strides = [ceil(side / LONGEST_SIDE) for side in (height, width)]
        self._strides = [max(strides)] * 2 if is_picture else strides
        # A long table is squeezed into a shape that can be seen.
        self.aspect = width / height if is_picture else float(np.clip(width / height, 0.5, 2))
        self.hole_colour = HOLE_ON_PICTURE if is_picture else HOLE_ON_MATRIX
        self._decades = PICTURE_DECADES if is_picture else MATRIX_DECADES
        self._centre = self._reach = np.array(0.5)
        if not is_picture:
            shown = self.planes(reference)
            filled = np.ma.masked_invalid(shown)
            axis = 0 if by_column else None
            self._centre = np.ma.filled(np.ma.median(filled, axis=axis), 0.0)
            reach = np.ma.filled(4 * np.ma.median(abs(filled - self._centre), axis=axis), 0.0)
            widest = np.ma.filled(np.ma.max(abs(filled - self._centre), axis=axis), 0.0)
            self._reach = np.where(reach > 0, reach, np.where(widest > 0, widest, 1.0))

    @property
    def error_range(self) -> tuple[float, float] | None:
        """The errors drawn darkest and brightest, unless each column has its own."""
        if np.size(self._reach) > 1:
            return None
        top = float(np.max(self._reach))
        return top / 10**self._decades, top

    def legend(self) -> dict[str, Any]:
        """All that it takes to read a value back from a pixel's place and colour."""
        return {
            "strides": self._strides,
            "channels": self._channels,
            "centre": np.ravel(self._centre).tolist(),
            "reach": np.ravel(self._reach).tolist(),
            "values": None if self._is_picture else _stops(VALUE_COLOURS),
            "errors": _stops(ERROR_COLOURS),
            "decades": self._decades,
            "hole": self.hole_colour,
            "outlier": OUTLIER,
        }

    def levels_apart(self, planes: Floats, others: Floats) -> float:
        """The root-mean-square difference, in steps of the colour scale."""
        shares = ((planes - others) / self._reach).ravel()
        return 255 / 2 * float(np.sqrt(shares @ shares / shares.size))

    def marks(self, marked: Mask) -> Bitmap:
        """The outliers' colour on a clear ground, to lay over another picture."""
        levels = np.array(self.planes(marked).any(axis=2), dtype=np.uint8)
        return Bitmap(levels, bytes((0, 0, 0, *OUTLIER)), is_overlay=True)

    def values(self, matrix: Floats) -> Bitmap:
        planes = self.planes(matrix)
        levels = _levels(planes, self._centre - self._reach, 2 * self._reach)
        holes = np.isnan(planes)
        if self._channels > 1:
            if holes.any():
                levels[holes.any(axis=2)] = self.hole_colour
            return Bitmap(levels)
        if not holes.any():
            return Bitmap(levels[..., 0], None if self._is_picture else VALUE_SCALE)
        # The holes take the second level's place in the palette.
        scale = GREY_SCALE if self._is_picture else VALUE_SCALE
        levels[levels == 1], levels[holes] = 0, 1
        return Bitmap(levels[..., 0], scale[:3] + bytes(self.hole_colour) + scale[6:])

    def error(self, matrix: Floats, truth: Floats) -> Bitmap:
        """|X − M| on a logarithmic scale, so that late progress shows as well as early."""
        shares = np.abs(self.planes(matrix) - self.planes(truth)) / self._reach
        largest = shares.max(axis=2) if self._channels > 1 else shares[..., 0]
        # Single precision is ample for 256 levels, and its logarithm is several times as fast.
        decades: Any = np.log10(largest.astype(np.float32) + 1e-30)
        return Bitmap(_levels(decades, -self._decades, self._decades), ERROR_SCALE)

    def planes(self, matrix: np.ndarray) -> np.ndarray:
        """The entries that are drawn, as rows × columns × colours."""
        planes = matrix.reshape(matrix.shape[0], self._channels, -1).transpose(0, 2, 1)
        return planes[:: self._strides[0], :: self._strides[1]]
