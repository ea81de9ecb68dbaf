"""A clip, its background and its foreground, playing side by side."""

from math import ceil, sqrt
from typing import Any

import numpy as np
from PIL import Image

from gimspg.core.arrays import Floats
from gimspg.player.bitmaps import data_url
from gimspg.player.painting import HOLE_ON_PICTURE
from gimspg.repair.files import Clip
from gimspg.ui.drawing import component

MOST_PIXELS = 3_000_000
"""In all the frames of one panel, which go to the browser as one sheet."""
LOSSLESS_PIXELS = 600_000
USUAL_MS, SHORTEST_MS = 80, 20
"""Browsers too take a GIF's shorter delays for unset."""
FAINTEST = 0.1
"""The foreground is stretched to reach white, but never so far that rounding would show."""


def foreground(found: Clip, background: Floats) -> Floats:
    return np.nan_to_num(np.abs(found.matrix - background))


def sheets(found: Clip, background: Floats) -> dict[str, Any]:
    stride = ceil(sqrt(found.slices * found.size[0] * found.size[1] / MOST_PIXELS))
    across, moving = ceil(sqrt(found.slices)), foreground(found, background)
    panels = {
        "Clip": found.matrix,
        "Background": background,
        "Foreground": moving / max(moving.max(), FAINTEST),
    }
    frames = {name: found.pixels(m)[:, ::stride, ::stride] for name, m in panels.items()}
    delays = found.durations or [0] * found.slices
    return {
        "sheets": [[name, _sheet(each, across)] for name, each in frames.items()],
        "across": across,
        "size": frames["Clip"].shape[1:3],
        "durations": [delay if delay >= SHORTEST_MS else USUAL_MS for delay in delays],
    }


def show(drawn: dict[str, Any]) -> None:
    component.mount("your_data/clip.js", "clip", drawn)


def _sheet(frames: Floats, across: int) -> str:
    count, height, width = frames.shape[:3]
    planes = frames.reshape(count, height, width, -1)
    levels = np.rint(255 * np.nan_to_num(planes)).astype(np.uint8)
    if (holes := np.isnan(planes).any(axis=3, keepdims=True)).any():
        levels = np.where(holes, np.array(HOLE_ON_PICTURE, np.uint8), levels)
    sheet = Image.new(
        "RGB" if levels.shape[3] == 3 else "L", (across * width, -(-count // across) * height)
    )
    for number, frame in enumerate(levels if levels.shape[3] == 3 else levels[..., 0]):
        sheet.paste(Image.fromarray(frame), (number % across * width, number // across * height))
    return data_url(sheet, lossless=count * height * width <= LOSSLESS_PIXELS)
