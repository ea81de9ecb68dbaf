"""Pixels as PNG files and data URLs, with NumPy alone. Pillow, where there is one, adds JPEG."""

import base64
import io
import struct
import zlib
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

LOSSLESS_PIXELS = 160 * 160
"""Beyond this many pixels, a run's pictures are too many bytes to send as PNG."""
PHOTOGRAPH_QUALITY, COLOUR_MAP_QUALITY = 85, 60
"""JPEG qualities. A map of errors is mostly noise, which is costly and hides JPEG's faults."""
GREY_PNG, COLOUR_PNG, PALETTE_PNG = 0, 2, 3


class Bitmap(NamedTuple):
    pixels: NDArray[np.uint8]
    """Rows × columns of greys or of places in the palette, or rows × columns × 3 of colours."""
    palette: bytes | None = None
    """Red, green and blue for each level."""
    is_overlay: bool = False
    """Whether the palette's first colour is transparent."""


def png(bitmap: Bitmap, compression: int = 1) -> bytes:
    pixels, palette, is_overlay = bitmap
    height, width = pixels.shape[:2]
    kind = PALETTE_PNG if palette else COLOUR_PNG if pixels.ndim == 3 else GREY_PNG
    # Each row starts with a byte that names its filter, and 0 is none.
    rows = np.zeros((height, 1 + pixels[0].size), np.uint8)
    rows[:, 1:] = pixels.reshape(height, -1)
    chunks = [b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, kind, 0, 0, 0)]
    chunks += [b"PLTE" + palette] if palette else []
    chunks += [b"tRNS\0"] if is_overlay else []
    chunks += [b"IDAT" + zlib.compress(rows.data, compression), b"IEND"]
    framed = (struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def data_url(image: Bitmap | Any, lossless: bool = True) -> str:
    """Of a bitmap or a Pillow image. Unless `lossless`, it is made as quickly as it can be."""
    bitmap = as_bitmap(image)
    if not lossless and bitmap.pixels.shape[0] * bitmap.pixels.shape[1] > LOSSLESS_PIXELS:
        with suppress(ImportError):
            return "data:image/jpeg;base64," + base64.b64encode(_jpeg(bitmap)).decode()
    # Deflating an iterate of random data saves a tenth of its bytes, for ten times the work.
    return "data:image/png;base64," + base64.b64encode(png(bitmap, int(lossless))).decode()


def as_bitmap(image: Bitmap | Any) -> Bitmap:
    if isinstance(image, Bitmap):
        return image
    palette = bytes(image.getpalette()) if image.mode == "P" else None
    return Bitmap(np.asarray(image), palette, image.info.get("transparency") == 0)


def _jpeg(bitmap: Bitmap) -> bytes:
    from PIL import Image

    image, quality = Image.fromarray(bitmap.pixels), PHOTOGRAPH_QUALITY
    if bitmap.palette:
        image.putpalette(bitmap.palette)
        image, quality = image.convert("RGB"), COLOUR_MAP_QUALITY
    image.save(buffer := io.BytesIO(), "JPEG", quality=quality)
    return buffer.getvalue()
