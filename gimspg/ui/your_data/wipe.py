"""A picture before and after, at its own size, under a line that the visitor moves."""

import base64
import io
from typing import Any

import numpy as np
from PIL import Image

from gimspg.core.arrays import Floats, Mask
from gimspg.player.bitmaps import data_url
from gimspg.player.painting import HOLE_ON_PICTURE, OUTLIER
from gimspg.repair.files import Picture
from gimspg.ui.drawing import component

LOSSLESS_PIXELS = 1_500_000
"""Beyond this the two PNGs would be over 6 MB. The download is never affected."""
QUALITY = 92


def layers(found: Picture, repaired: Floats, outliers: Mask) -> dict[str, Any]:
    """Before is the file as it was stored, with whatever lay in the holes."""
    marks = np.where(found.holes, 1, 2 * _any_channel(found, outliers)).astype(np.uint8)
    overlay = Image.fromarray(marks)
    overlay.putpalette(bytes((0, 0, 0, *HOLE_ON_PICTURE, *OUTLIER)))
    overlay.info["transparency"] = 0
    return {
        "before": _url(_stored_levels(found)),
        "after": _url(found.in_levels(repaired, np.uint8)),
        "marks": data_url(overlay),
        "size": found.size,
        "keys": [["holes", HOLE_ON_PICTURE], *[["outliers", OUTLIER]] * bool((marks == 2).any())],
    }


def show(drawn: dict[str, Any], marked: bool) -> None:
    component.mount("your_data/wipe.js", "wipe", drawn | {"marked": marked})


def _any_channel(found: Picture, mask: Mask) -> Mask:
    return np.asarray(mask.reshape(len(mask), found.channels, -1).any(axis=1))


def _stored_levels(found: Picture) -> np.ndarray:
    low, high = found.span
    if found.stored.dtype == np.uint8 and (low, high) == (0, 255):
        return found.stored
    shares = np.nan_to_num((found.stored - float(low)) / ((high - low) or 1))
    return np.rint(255 * shares.clip(0, 1)).astype(np.uint8)


def _url(levels: np.ndarray) -> str:
    image = Image.fromarray(levels)
    if image.width * image.height <= LOSSLESS_PIXELS or max(image.size) > 65_000:  # JPEG's limit
        return data_url(image)
    image.save(buffer := io.BytesIO(), "JPEG", quality=QUALITY, subsampling=0)
    return "data:image/jpeg;base64," + base64.b64encode(buffer.getvalue()).decode()
