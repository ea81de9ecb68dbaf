"""Make drawings.npz: a resolution chart and a ruler, in the style of the paper's test images.

They are stored, and not drawn on demand, so that they need no Pillow and never vary with its fonts.
"""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

CHART_SIDE, RULER_SIDE = 256, 512
OVERSAMPLING = 4


def chart() -> np.ndarray:
    """Groups of three bars, each 2^(1/6) finer than the last, with a small copy in the middle."""
    canvas = Image.new("L", (CHART_SIDE * OVERSAMPLING,) * 2, 255)
    draw = ImageDraw.Draw(canvas)
    for left, top, zoom, group in ((0, 0, 1.0, 0), (113, 91, 0.25, 2), (141, 114, 0.0625, 4)):
        _chart_layer(draw, left * OVERSAMPLING, top * OVERSAMPLING, zoom * OVERSAMPLING, group)
    # A scan is never quite square to the page, and that is what gives a real chart its rank.
    tilted = canvas.rotate(0.5, Image.Resampling.BICUBIC, fillcolor=255)
    return np.asarray(tilted.reduce(OVERSAMPLING))


def _chart_layer(
    draw: ImageDraw.ImageDraw, left: float, top: float, zoom: float, group: int
) -> None:
    def box(x: float, y: float, width: float, height: float) -> None:
        x, y = left + x * zoom, top + y * zoom
        draw.rectangle((x, y, x + width * zoom, y + height * zoom), fill=0)

    def numeral(x: float, y: float, value: int, size: float) -> None:
        font = ImageFont.load_default(max(1.0, size * zoom))
        draw.text((left + x * zoom, top + y * zoom), str(value), fill=0, font=font, anchor="mm")

    def element(x: float, y: float, bar: float, flat_first: bool) -> None:
        flat, upright = (x, x + 7 * bar) if flat_first else (x + 7 * bar, x)
        for i in range(3):
            box(flat, y + 2 * i * bar, 5 * bar, bar)
            box(upright + 2 * i * bar, y, bar, 5 * bar)

    widest, coarse_y, fine_y = 7.0, 46.0, 46.0
    for number in range(1, 7):
        bar = widest * 2 ** ((1 - number) / 6)
        if number > 1:
            element(42, coarse_y, bar, flat_first=True)
            numeral(26, coarse_y + 2.5 * bar, number, 22)
            coarse_y += 7 * bar
        element(220 - 6 * bar, fine_y, bar / 2, flat_first=False)
        numeral(230, fine_y + 1.25 * bar, number, 12)
        fine_y += 3.5 * bar
    element(136, 186, widest, flat_first=False)
    numeral(234, 203, 1, 22)
    box(134, 46, 31, 31)
    numeral(82, 24, group, 30)
    numeral(198, 24, group + 1, 30)


def ruler() -> np.ndarray:
    """A one-pixel grid, crossed by two bands of ticks and numerals, in pure black and white."""
    canvas = Image.new("L", (RULER_SIDE,) * 2, 255)
    draw = ImageDraw.Draw(canvas)
    draw.fontmode = "1"
    font = ImageFont.load_default(19)
    near, far, end = 224, 288, RULER_SIDE - 1
    for at in range(0, RULER_SIDE, 16):
        draw.line((at, 0, at, end), fill=0)
        draw.line((0, at, end, at), fill=0)
    draw.rectangle((near + 1, 0, far - 1, end), fill=255)
    draw.rectangle((0, near + 1, end, far - 1), fill=255)
    for at in range(0, RULER_SIDE, 4):
        length = next(n for every, n in ((32, 28), (16, 16), (8, 8), (4, 4)) if at % every == 0)
        draw.line((at, far - length, at, far), fill=0)
        if not near < at < far:
            draw.line((near, at, near + length, at), fill=0)
    for at in range(0, RULER_SIDE, 64):
        if not near < at < far:
            draw.text((near + 26, at + 2), str(at), fill=0, font=font)
    # Turned a quarter, the other band takes its numerals the same way.
    turned = canvas.transpose(Image.Transpose.ROTATE_270)
    draw = ImageDraw.Draw(turned)
    draw.fontmode = "1"
    for at in range(0, RULER_SIDE, 64):
        draw.text((RULER_SIDE - far + 24, at + 2), str(at), fill=0, font=font)
    return np.asarray(turned.transpose(Image.Transpose.ROTATE_90))


if __name__ == "__main__":
    np.savez_compressed(Path(__file__).with_name("drawings.npz"), chart=chart(), ruler=ruler())
