"""One colour for each method on every page: after Okabe and Ito, and legible on light and dark."""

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
PIN_COLOURS = ("#12A5B5", "#B0764F", VIOLET, OLIVE)
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
"""The same method again keeps its colour and takes the next dash."""


def colour_of(method: str) -> str:
    return METHOD_COLOURS.get(method, GREY)


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
