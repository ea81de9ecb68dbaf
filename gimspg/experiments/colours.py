"""One colour for each method in every figure: after Okabe and Ito, legible on light and dark."""

import zlib
from collections.abc import Sequence

from gimspg.registry import METHODS

BLUE, ORANGE, RED, GREEN = "#2B8CDB", "#E69F00", "#D55E00", "#009E73"
VIOLET, PINK, GREY, OLIVE = "#8F6BE0", "#CC79A7", "#8C8C8C", "#A39A1E"
MAGENTA, WINE, TEAL = "#D6338F", "#B5606B", "#3D8F8F"

METHOD_COLOURS = {
    "gimspg": BLUE,
    "accelerated": MAGENTA,
    "guarded": WINE,
    "admm": TEAL,
    "mspg": ORANGE,
    "mspg-backtracking": RED,
    "auto": GREEN,
    "bregman": VIOLET,
    "svt": PINK,
    "fpca": GREY,
    "vbmfl1": OLIVE,
}
USERS_COLOURS = ("#4E9F1F", "#A0692E", "#B44BF2", "#00A3B8", "#5F6CFF", "#F0443C")


def colour_of(method: str, among: Sequence[str] = ()) -> str:
    """A user's method gets the colour that its name picks, or else the next that is free.

    Registered methods choose first, and then those `among` which it is drawn.
    """
    colours, count = dict(METHOD_COLOURS), len(USERS_COLOURS)
    for name in (*METHODS, *among, method):
        if name not in colours:
            first = zlib.crc32(name.encode()) % count
            preferred = USERS_COLOURS[first:] + USERS_COLOURS[:first]
            colours[name] = min(preferred, key=list(colours.values()).count)
    return colours[method]
