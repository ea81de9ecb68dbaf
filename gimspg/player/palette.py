"""The app's colours: those of the methods, which exported figures share, and its own."""

from gimspg.experiments.colours import (
    BLUE,
    GREEN,
    GREY,
    MAGENTA,
    METHOD_COLOURS,
    OLIVE,
    ORANGE,
    PINK,
    RED,
    TEAL,
    VIOLET,
    WINE,
    colour_of,
)

__all__ = [
    "BLUE",
    "DASHES",
    "GREEN",
    "GREY",
    "MAGENTA",
    "METHOD_COLOURS",
    "OLIVE",
    "ORANGE",
    "PINK",
    "PIN_COLOURS",
    "RED",
    "TEAL",
    "VIOLET",
    "WINE",
    "colour_of",
    "faded",
]

PIN_COLOURS = ("#12A5B5", "#B0764F", VIOLET, OLIVE)
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
"""The same method again keeps its colour and takes the next dash."""


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
