"""How people spell numbers and missing values."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gimspg.repair.files.common.errors import FileError, quoted
from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.tables import amounts
from gimspg.repair.files.tables.grid import CellGrid

BLANK, MISSING, NUMBER, TEXT = range(4)
_ERROR = r"#(?:div/0!|num!|value!|ref!|name\?|null!|spill!|calc!)|err:5\d\d"
# The bracketed letters are those of British and American official statistics.
_MISSING = (
    r"(?i)^(?:n\.?a\.?|-?nan|nat|#?n/a|<na>|null|none|\?+|[-–—]+|\.+|…|\*+|:"
    rf"|\[[cxz]\]|\((?:na|d|x)\)|{_ERROR})$"
)
# Eurostat follows a value, or its colon for none, with letters such as p for provisional.
_FLAGS, _FLAGGING = r"^(:|-?[\d.,]+) +[bcdefimnprsuz]{1,4}$", r"(?i)^:(?: [a-z]+)?$|\\time"
_FOOTNOTED = r"^(-?[\d.,]*\d)[*#†‡]+$"  # such as 12.5* for an estimate

#: A cell of a line that is cut at its spaces.
WORD = re.compile(r'"((?:[^"]|"")*)"|(\S+)')

_SPACERS = " '’\u00a0\u202f"
_OTHER_MARK = {".": ",", ",": "."}
_MINUS = "\u2212"


def _number_pattern(decimal: str) -> str:
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{_OTHER_MARK[decimal]}{_SPACERS}][0-9]{{3}})+"
    digits = rf"(?:{grouped}|[0-9]+)(?:[{decimal}][0-9]+)?|[{decimal}][0-9]+"
    if decimal == ".":
        digits += r"|[0-9]+\."
    # Infinity counts as a number so that it is refused by name, not taken for a label.
    return rf"(?i)^[-+{_MINUS}]?(?:(?:{digits})(?:e[-+]?[0-9]+)?|inf|infinity)$"


_PATTERNS = {decimal: _number_pattern(decimal) for decimal in ".,"}
_COMPILED = [re.compile(pattern) for pattern in _PATTERNS.values()]


@dataclass(frozen=True, eq=False)
class Numbers:
    """A grid's cells as rectangles: the kind of each, and its value (NaN unless a number)."""

    kinds: np.ndarray
    values: np.ndarray
    decimal: str
    notes: tuple[str, ...]


def is_number(cell: str) -> bool:
    """Whether the cell is a number with either decimal mark."""
    return any(pattern.match(cell.strip()) for pattern in _COMPILED)


def is_missing(cell: str) -> bool:
    """Whether the cell is empty or a usual mark for a missing value."""
    return not cell.strip() or re.match(_MISSING, cell.strip()) is not None


def plain(cell: str, decimal: str) -> str:
    """Respell a number as Python reads it, keeping every digit."""
    cell = re.sub(f"[{_OTHER_MARK[decimal]}{_SPACERS}]", "", cell.strip())
    return cell.replace(decimal, ".").replace(_MINUS, "-")


def parse_numbers(grid: CellGrid, options: ReadOptions, point_is_usual: bool = True) -> Numbers:
    """Classify and convert every cell, detecting the decimal mark if none is given."""
    cells, notes = pc.utf8_trim_whitespace(grid.cells), []
    fits = _fits(cells)
    others = cells.filter(~(fits["."] | fits[","]))
    if all(pc.any(pc.match_substring_regex(others, p)).as_py() for p in (_FLAGGING, _FLAGS)):
        cells = pc.replace_substring_regex(cells, _FLAGS, r"\1")
        fits = _fits(cells)
        notes.append("Letters after a value, as in '12.5 p', are flags, and are kept.")
    if pc.any(pc.match_substring_regex(others, _FOOTNOTED)).as_py():
        cells = pc.replace_substring_regex(cells, _FOOTNOTED, r"\1")
        fits = _fits(cells)
        notes.append("Marks after a value, as in '12.5*', refer to footnotes, and are kept.")
    decimal = options.decimal
    if len(others) and (without_units := amounts.bare(grid, cells, fits["."] | fits[","])):
        has_point = pc.any(pc.match_substring_regex(others, amounts.WITH_DECIMAL_POINT)).as_py()
        cells, fits = without_units, _fits(without_units)
        notes.append(amounts.NOTE)
        if has_point and not (fits[","] & ~fits["."]).any():
            decimal = decimal or "."
    decimal = decimal or _detect_decimal(grid, cells, fits, point_is_usual)
    numeric = fits[decimal]
    # Codes that are finite numbers wait until the header is known, which may hold one.
    codes = [c.strip().lower() for c in options.missing if not is_number(c) or "inf" in c.lower()]
    if codes:
        declared = _flags(pc.is_in(pc.utf8_lower(cells), pa.array(codes, cells.type)))
        cells = pc.if_else(declared, pa.scalar("NA", cells.type), cells)
        numeric &= ~declared

    kinds = np.full(len(cells), TEXT, dtype=np.uint8)
    words = cells.filter(~numeric)
    missing = _flags(pc.match_substring_regex(words, _MISSING))
    kinds[~numeric] = np.select([_flags(pc.equal(words, "")), missing], [BLANK, MISSING], TEXT)
    kinds[numeric] = NUMBER
    if len(errors := words.filter(pc.match_substring_regex(words, f"(?i)^(?:{_ERROR})$"))):
        example = quoted(errors[0].as_py())
        notes.append(f"Spreadsheet errors such as {example} count as missing: {len(errors):,}.")

    digits = cells.filter(numeric)
    del cells
    if decimal == ",":
        notes.append("Numbers have a decimal comma.")
    grouping = f"[{_OTHER_MARK[decimal]}{_SPACERS}]"
    grouped = _flags(pc.match_substring_regex(digits, grouping))
    if grouped.any():
        example = digits[int(grouped.argmax())].as_py()
        notes.append(f"Thousands are grouped: {quoted(example)} is {plain(example, decimal)}.")
        digits = pc.replace_substring_regex(digits, grouping, "")
    if decimal == ",":
        digits = pc.replace_substring(digits, ",", ".")
    values = np.full(len(kinds), np.nan)
    values[numeric] = pc.replace_substring(digits, _MINUS, "-").cast(pa.float64()).to_numpy()
    return Numbers(grid.spread(kinds, BLANK), grid.spread(values, np.nan), decimal, tuple(notes))


def _fits(cells: pa.Array) -> dict[str, np.ndarray]:
    """For each decimal mark, which cells are numbers with it."""
    return {mark: _flags(pc.match_substring_regex(cells, _PATTERNS[mark])) for mark in ".,"}


def _detect_decimal(
    grid: CellGrid, cells: pa.Array, fits: dict[str, np.ndarray], point_is_usual: bool
) -> str:
    points = np.count_nonzero(fits["."] & ~fits[","])
    commas = np.count_nonzero(fits[","] & ~fits["."])
    if points or commas:
        return "." if points >= commas else ","
    marks = "," if point_is_usual else "[.,]"
    doubtful = fits["."] & _flags(pc.match_substring_regex(cells, marks))
    if doubtful.any():
        index = int(doubtful.argmax())
        cell = cells[index].as_py()
        raise FileError(
            f"{grid.place(index)}: {quoted(cell)} could be {plain(cell, '.')} or "
            f"{plain(cell, ',')}; set the decimal option to a point or a comma."
        )
    return "."


def _flags(booleans: pa.Array) -> np.ndarray:
    return booleans.to_numpy(zero_copy_only=False)
