"""Matrices as pictures, on one colour scale for the whole of a run."""

import base64
import io
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from plotly import colors

from gimspg.core.arrays import Floats, Mask

LONGEST_SIDE = 640
PICTURE_DECADES, MATRIX_DECADES = 3, 4
"""Of the error's scale. A matrix of exactly low rank is recovered far more closely."""
HOLE_ON_PICTURE, HOLE_ON_MATRIX, OUTLIER = (240, 110, 170), (25, 25, 25), (255, 190, 0)
LOSSLESS_PIXELS = 160 * 160
"""Beyond this a PNG of every frame would cost more than the iteration that made it."""
PHOTOGRAPH_QUALITY, COLOUR_MAP_QUALITY = 85, 60
"""A map of errors is mostly noise, which costs the most bytes and hides JPEG's faults."""


def _scale(name: str) -> bytes:
    samples = colors.sample_colorscale(name, 256, colortype="tuple")
    return np.rint(255 * np.array(samples)).astype(np.uint8).tobytes()


VALUE_COLOURS, ERROR_COLOURS = "RdBu_r", "Magma"
VALUE_SCALE, ERROR_SCALE = _scale(VALUE_COLOURS), _scale(ERROR_COLOURS)
GREY_SCALE = bytes(level for level in range(256) for _ in "rgb")


def _stops(name: str) -> list[list[int]]:
    """The evenly spaced colours between which a scale is linear."""
    stops = colors.sample_colorscale(name, len(colors.get_colorscale(name)), colortype="tuple")
    return [[round(255 * part) for part in stop] for stop in stops]


def _through(scale: bytes, levels: NDArray[np.uint8]) -> Image.Image:
    # A palette picture is a third of the bytes to compress, in every frame.
    image = Image.fromarray(levels)
    image.putpalette(scale)
    return image


def _levels(shares: Floats) -> NDArray[np.uint8]:
    return (255 * np.clip(np.nan_to_num(shares), 0, 1) + 0.5).astype(np.uint8)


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
        return 255 * float(np.sqrt(np.mean(((planes - others) / (2 * self._reach)) ** 2)))

    def marks(self, marked: Mask) -> Image.Image:
        """The outliers' colour on a clear ground, to lay over another picture."""
        levels = np.array(self.planes(marked).any(axis=2), dtype=np.uint8)
        image = _through(bytes((0, 0, 0, *OUTLIER)), levels)
        image.info["transparency"] = 0
        return image

    def values(self, matrix: Floats, marked: Mask | None = None) -> Image.Image:
        planes = self.planes(matrix)
        levels = _levels((planes - self._centre) / (2 * self._reach) + 0.5)
        if self._is_picture:
            image = Image.fromarray(levels[..., 0] if self._channels == 1 else levels)
        else:
            image = _through(VALUE_SCALE, levels[..., 0])
        holes = np.isnan(planes)
        if marked is None and not holes.any():
            return image
        if marked is None and self._channels == 1:
            # The holes take the second level's place in the palette.
            scale = GREY_SCALE if self._is_picture else VALUE_SCALE
            levels[levels == 1], levels[holes] = 0, 1
            return _through(scale[:3] + bytes(self.hole_colour) + scale[6:], levels[..., 0])
        pixels = np.array(image.convert("RGB"))
        pixels[holes.any(axis=2)] = self.hole_colour
        if marked is not None:
            pixels[self.planes(marked).any(axis=2)] = OUTLIER
        return Image.fromarray(pixels)

    def error(self, matrix: Floats, truth: Floats) -> Image.Image:
        """|X − M| on a logarithmic scale, so that late progress shows as well as early."""
        size = (np.abs(self.planes(matrix) - self.planes(truth)) / self._reach).max(axis=2)
        shares = 1 + np.log10(size + 1e-30) / self._decades
        return _through(ERROR_SCALE, _levels(shares))

    def planes(self, matrix: np.ndarray) -> np.ndarray:
        """The entries that are drawn, as rows × columns × colours."""
        planes = matrix.reshape(matrix.shape[0], self._channels, -1).transpose(0, 2, 1)
        return planes[:: self._strides[0], :: self._strides[1]]


def png(image: Image.Image) -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, "PNG", compress_level=1)
    return buffer.getvalue()


def data_url(image: Image.Image, lossless: bool = True) -> str:
    if lossless or image.width * image.height <= LOSSLESS_PIXELS:
        return "data:image/png;base64," + base64.b64encode(png(image)).decode()
    buffer = io.BytesIO()
    if image.mode == "P":
        image.convert("RGB").save(buffer, "JPEG", quality=COLOUR_MAP_QUALITY)
    else:
        image.save(buffer, "JPEG", quality=PHOTOGRAPH_QUALITY)
    return "data:image/jpeg;base64," + base64.b64encode(buffer.getvalue()).decode()


def from_data_url(url: str) -> Image.Image:
    return Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2])))
