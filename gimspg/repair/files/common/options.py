"""What a person can tell the reader when detection is not enough."""

import codecs
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real
from typing import Literal

import numpy as np

from gimspg.repair.files.common.errors import FileError, listed, quoted

#: The usual delimiters by name. A space stands for any run of spaces and tabs.
DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. ``None`` means detect; an option that does not apply is ignored.

    Parameters
    ----------
    header, row_labels : bool, optional
        Whether the first row names the columns, and the first column the rows.
    delimiter, decimal, encoding : str, optional
        Of a text file.
    skip_rows, header_rows : int, optional
        The rows above the table, and the rows of its header.
    part : str, optional
        A workbook's sheet, or an archive's variable.
    slice, max_side : int, optional
        One picture of a stack, and the longest side that it is reduced to.
    columns, exclude : tuple of str, optional
        The columns to solve, and those to carry through.
    missing : tuple of str
        Numbers or words that stand for a hole.
    kind, frame_axis : str, optional
        What the data is, and whether an array's frames lie along its first or last axis.
    long : tuple of str or False, optional
        A long table's columns of row labels, column labels and values. False reads a grid.
    """

    header: bool | None = None
    row_labels: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    skip_rows: int | None = None
    part: str | None = None
    slice: int | None = None
    max_side: int | None = None
    header_rows: int | None = None
    columns: tuple[str, ...] | None = None
    """The columns to solve: names, numbers from 1, or ranges such as ``"Jan:Dec"``."""
    exclude: tuple[str, ...] = ()
    """Columns to carry through unsolved, named in the same way."""
    missing: tuple[str, ...] = ()
    """Numbers or words that stand for a hole."""
    kind: str | None = None
    """The automatic mode's setting. Of a stack, "frames" reads all and "picture" one slice."""
    frame_axis: str | None = None
    """Whether an array's frames lie along its "first" or "last" axis."""
    long: tuple[str, ...] | Literal[False] | None = None
    """A long table's columns of row labels, column labels and values. False reads a grid."""

    def __post_init__(self) -> None:
        for name in ("columns", "exclude", "missing"):
            given = getattr(self, name)
            if given is not None or name != "columns":
                many = [given] if isinstance(given, str | Real) else () if given is None else given
                object.__setattr__(self, name, tuple(map(str, many)))
        if self.long is not None and self.long is not False:
            if not isinstance(self.long, tuple | list) or len(self.long) != 3:
                raise FileError("The long option must name three columns: row, column and value.")
            object.__setattr__(self, "long", tuple(map(str, self.long)))
        if self.frame_axis not in (None, "first", "last"):
            raise FileError("The frame axis option must be first or last.")
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise FileError(
                f"The delimiter cannot be {quoted(self.delimiter)}: give one character, such as ;"
            )
        if self.decimal not in (None, ".", ","):
            raise FileError("The decimal option must be a point or a comma.")
        for name, least in (("skip_rows", 0), ("header_rows", 0), ("slice", 0), ("max_side", 2)):
            value = getattr(self, name)
            if value is not None and value < least:
                raise FileError(f"The {name.replace('_', ' ')} option must be {least} or more.")
        if self.encoding is not None:
            try:
                "0".encode(codecs.lookup(self.encoding).name)  # also refuses base64 and the like
            except (LookupError, ValueError):
                raise FileError(
                    f"{quoted(self.encoding)} is not an encoding: try utf-8, utf-16 or cp1252."
                ) from None

    @property
    def missing_numbers(self) -> list[float]:
        """The codes of `missing` that are numbers, with either decimal mark."""
        numbers = []
        for code in self.missing:
            with suppress(ValueError):
                numbers.append(float(code.replace(",", ".").replace("\u2212", "-")))
        return numbers

    def coded(self, values: np.ndarray) -> np.ndarray:
        """Flag the values that are one of the `missing` codes."""
        codes = np.array(self.missing_numbers)
        # A code that was stored in single precision is not quite the number that people type.
        with np.errstate(over="ignore"):
            return np.isin(values, [codes, codes.astype(np.float32)])


def choose_part(parts: tuple[str, ...], wanted: str | None) -> str:
    """The wanted sheet or variable, else the first."""
    if wanted is not None and wanted not in parts:
        raise FileError(
            f"There is no part {quoted(wanted)}: set the part option to one of {listed(parts)}."
        )
    return parts[0] if wanted is None else wanted


def part_notes(parts: tuple[str, ...], part: str) -> tuple[str, ...]:
    """Say which part was read, when there was a choice."""
    others = [name for name in parts if name != part]
    if not others:
        return ()
    return (f"Read {quoted(part)}; the part option chooses another: {listed(others)}.",)


def choose_slice(count: int, wanted: int | None) -> int:
    """The wanted slice, else the middle one, since a scan's outer slices are often blank."""
    if wanted is not None and wanted >= count:
        raise FileError(f"There is no slice {wanted}: set the slice option from 0 to {count - 1}.")
    return count // 2 if wanted is None else wanted
