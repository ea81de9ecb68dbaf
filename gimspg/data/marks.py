"""Holes that are drawn: words, scratches and small blocks. This needs Pillow."""

from collections.abc import Callable

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from gimspg.core.arrays import Mask

WORDS = ("low rank", "matrix", "singular", "value", "inertia", "smooth", "outlier", "sample")
MOST_MARKS = 20_000

Mark = Callable[[ImageDraw.ImageDraw, int, int, int, np.random.Generator], None]


def _word(draw: ImageDraw.ImageDraw, x: int, y: int, side: int, rng: np.random.Generator) -> None:
    font = ImageFont.load_default(max(9, side // 14))
    draw.text((x, y), str(rng.choice(WORDS)), fill=1, font=font, anchor="mm")


def _scratch(
    draw: ImageDraw.ImageDraw, x: int, y: int, side: int, rng: np.random.Generator
) -> None:
    angle = rng.uniform(0, 2 * np.pi) + np.cumsum(rng.normal(0, 0.15, 8))
    path = np.cumsum(np.column_stack([np.cos(angle), np.sin(angle)]) * side / 20, axis=0)
    path += np.array([x, y]) - path.mean(axis=0)
    draw.line(path.ravel().tolist(), fill=1, width=max(1, side // 128))


def _block(draw: ImageDraw.ImageDraw, x: int, y: int, side: int, rng: np.random.Generator) -> None:
    half_x, half_y = rng.uniform(side / 50, side / 20, 2)
    draw.rectangle((x - half_x, y - half_y, x + half_x, y + half_y), fill=1)


_MARKS: dict[str, Mark] = {"text": _word, "scratches": _scratch, "blocks": _block}


def marked(shape: tuple[int, int], share: float, pattern: str, rng: np.random.Generator) -> Mask:
    """True under the marks, which are added until they cover `share` of the entries."""
    mark = _MARKS[pattern]
    canvas = Image.new("L", shape[::-1])
    draw = ImageDraw.Draw(canvas)
    draw.fontmode = "1"
    for _ in range(MOST_MARKS):
        if canvas.histogram()[1] >= share * shape[0] * shape[1]:
            break
        mark(draw, int(rng.integers(shape[1])), int(rng.integers(shape[0])), min(shape), rng)
    return np.asarray(canvas) > 0
