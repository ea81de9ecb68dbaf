"""What a chapter shows for one setting of its controls, as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from gimspg.player.bitmaps import Bitmap
from gimspg.player.figures import Figure


@dataclass(frozen=True)
class Chart:
    name: str
    figure: Figure
    height: int
    """In pixels, on a screen 768 high."""
    sets: tuple[str, str] | None = None
    """The sliders that take the x and the y of a click."""


@dataclass(frozen=True)
class Pictures:
    bitmaps: Mapping[str, Bitmap]
    """By their captions."""
    height: int
    aspect: float = 1.0


@dataclass(frozen=True)
class Table:
    rows: Sequence[Sequence[str]]
    header: Sequence[str] = ()
    caption: str = ""
    marked: Sequence[tuple[int, int]] = ()
    """The row and column of each cell to highlight."""


@dataclass(frozen=True)
class Listing:
    lines: Sequence[str]
    marked: int


Panel = Chart | Pictures | Table | Listing


@dataclass(frozen=True)
class Exhibit:
    rows: Sequence[Sequence[Panel]]
    """The panels of a row share its width equally."""
    reading: str
    """What the panels show, with the numbers of this very setting."""
    note: str = ""
    """Small print: the method, or a credit."""
    shortcuts: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """Buttons by their labels, each with the values that it gives to controls."""
