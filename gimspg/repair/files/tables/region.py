"""Find the table in a grid: which rows are titles, header, remarks and data."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.tables.comments import marked_rows
from gimspg.repair.files.tables.grid import CellGrid
from gimspg.repair.files.tables.heading import count_title_rows, has_header
from gimspg.repair.files.tables.names import column_names, commented_header, settle_last_title
from gimspg.repair.files.tables.remarks import find_remarks
from gimspg.repair.files.tables.spelling import BLANK, MISSING, NUMBER, TEXT, Numbers
from gimspg.repair.files.tables.stacked import find_stack, joined_names

_LONGEST_SPACED = 100  # rows; people space out short tables by hand, and programs write long ones


@dataclass(frozen=True, eq=False)
class Region:
    """A table before its columns are told apart. Positions count from 0."""

    grid: CellGrid
    numbers: Numbers
    top: int  # the header's first row, or else the first row of data
    names: tuple[str, ...] | None  # the header, one name per column of the grid
    rows: np.ndarray  # of data
    header_rows: int
    remarks: np.ndarray
    textual: frozenset[int] = frozenset()  # the columns that the file itself declares as text
    typed: pa.Table | None = None  # the columns of a Parquet file

    @property
    def used(self) -> np.ndarray:
        """The columns that have a name or a cell."""
        filled = (self.numbers.kinds[self.rows] != BLANK).any(axis=0)
        return np.flatnonzero(filled | np.array(self.names or "").astype(bool))

    def name(self, column: int) -> str:
        return self.names[column] if self.names else ""


def find_region(
    grid: CellGrid, numbers: Numbers, options: ReadOptions, delimiter: str | None
) -> Region:
    """No delimiter means a sheet, whose rows may stop early; in text that is a sign of damage."""
    kinds, marked = numbers.kinds, marked_rows(grid)
    rows = np.flatnonzero((kinds != BLANK).any(axis=1))
    rows = rows[rows >= (options.skip_rows or 0)]
    unmarked = rows[~marked[rows]]
    surveyed = unmarked if NUMBER in kinds[unmarked] else rows
    numeric, width = _survey(kinds[surveyed], grid.lengths[surveyed])
    short = (grid.lengths < width) & (delimiter is not None)
    comments = _comments(kinds, marked, short, numeric)

    header = _find_header(grid, numbers, options, delimiter, rows, comments, short, numeric, width)
    start = header.start if len(header) else header.stop
    heading, body = rows[header.start : header.stop], rows[header.stop :]
    is_remark = find_remarks(grid, kinds, heading, body, comments, short, numeric)
    body, remarks = body[~is_remark], body[is_remark]
    if len(body) < 2:
        raise FileError(
            "Fewer than two rows of numbers were found, and a matrix needs two: "
            "add data, or check the delimiter and header options."
        )
    if delimiter:
        _check_lengths(grid, kinds, body, width, delimiter)
    top, names = int(rows[start]), None
    if len(heading) > 1:
        names = joined_names(grid, heading, kinds.shape[1])
    elif len(heading):
        names = column_names(grid, numbers, top, body, width, delimiter)
        names += [""] * (kinds.shape[1] - len(names))
    return Region(grid, numbers, top, tuple(names) if names else None, body, len(heading), remarks)


def with_empty_rows(region: Region, kind: str | None) -> Region:
    """Take the empty rows of a table without labels for rows of holes, unless they space it out."""
    rows = region.rows
    every = np.setdiff1d(np.arange(rows[0], rows[-1] + 1), region.remarks)
    if kind in ("series", "picture"):
        return replace(region, rows=every)
    empty = np.setdiff1d(every, rows)
    empty = empty[region.grid.lengths[empty] > 1]  # a program writes a row of holes as ,,,
    distances = np.diff(empty)
    is_regular = len(distances) > 1 and distances.min() == distances.max() > 1
    if is_regular or len(rows) < _LONGEST_SPACED:
        return region
    return replace(region, rows=np.union1d(rows, empty))


def _find_header(
    grid: CellGrid,
    numbers: Numbers,
    options: ReadOptions,
    delimiter: str | None,
    rows: np.ndarray,
    comments: np.ndarray,
    short: np.ndarray,
    numeric: np.ndarray,
    width: int,
) -> range:
    """The header's places in `rows`. Without one, an empty range at the first row of data."""
    first = start = 0
    if options.skip_rows is None:
        first = int((~comments[rows]).argmax())
        rest = rows[first:]
        start = count_title_rows(numbers.kinds[rest], short[rest], numeric)
        if delimiter:
            start = settle_last_title(grid, numbers, rest, start, width, delimiter)
        start += first
    if options.header is False or options.header_rows == 0:
        return range(start, start)
    # Spaces cannot show which columns a name spans, unless it is repeated.
    whole = rows[first:] if delimiter != " " else rows[start:]
    offset = len(rows) - len(whole)
    if stack := find_stack(grid, numbers, whole, start - offset, numeric):
        start = stack.start + offset
        if options.header_rows is None:
            return range(start, stack.stop + offset)
    if options.header_rows:
        return range(start, start + options.header_rows)
    if first and start == first and TEXT not in numbers.kinds[rows[start], numeric]:
        body = rows[first:][~comments[rows[first:]]]
        found = commented_header(grid, numbers, rows[:first], body, width, delimiter)
        if found is not None and not has_header(grid, numbers, body, numeric):
            return range(found, found + 1)
    is_header = options.header or has_header(grid, numbers, rows[start:], numeric)
    return range(start, start + is_header)


def _survey(kinds: np.ndarray, lengths: np.ndarray) -> tuple[np.ndarray, int]:
    """Which columns hold numbers, and how many cells the rows of numbers usually have."""
    is_number_cell = kinds == NUMBER
    with_numbers = is_number_cell.any(axis=1)
    if not with_numbers.any():
        raise FileError(
            "No numbers were found: check that the file holds a table of numbers, "
            "or set the delimiter, decimal or skip rows option."
        )
    counts = is_number_cell.sum(axis=0)
    numeric = (counts > 0) & (counts >= (kinds[with_numbers] == TEXT).sum(axis=0))
    # Weighted by their numbers, so that many short lines of metadata do not outvote the table.
    return numeric, int(np.bincount(lengths, weights=is_number_cell.sum(axis=1)).argmax())


def _comments(
    kinds: np.ndarray, marked: np.ndarray, short: np.ndarray, numeric: np.ndarray
) -> np.ndarray:
    """The marked rows that would not do as data."""
    comments, kinds = marked.copy(), kinds[marked]
    has_values = ((kinds == NUMBER) | (kinds == MISSING)).any(axis=1)
    comments[marked] = short[marked] | (kinds[:, numeric] == TEXT).any(axis=1) | ~has_values
    return comments


def _check_lengths(
    grid: CellGrid, kinds: np.ndarray, body: np.ndarray, width: int, delimiter: str
) -> None:
    filled = kinds[body] != BLANK
    needed = np.flatnonzero(filled[:, :width].any(axis=0)).max(initial=0) + 1
    # With spaces, a remark such as "provisional" may follow a row's last value.
    extra = (
        np.isin(kinds[body, width:], (NUMBER, MISSING)) if delimiter == " " else filled[:, width:]
    )
    wrong = (grid.lengths[body] < needed) | extra.any(axis=1)
    if wrong.any():
        row = body[wrong.argmax()]
        raise FileError(
            f"Row {row + 1} has {grid.lengths[row]} cells where the others have {width}: give "
            "every row the same number (NA marks a missing value), or set the delimiter option."
            + f" If it is a title, set the skip rows option (--skip-rows {row + 1})."
            * bool(row == body[0])
        )
