"""Line the names of a header up with the columns below them."""

import re

import numpy as np

from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.tables.comments import MARK, without_mark
from gimspg.repair.files.tables.grid import CellGrid
from gimspg.repair.files.tables.spelling import BLANK, NUMBER, TEXT, Numbers


def column_names(
    grid: CellGrid, numbers: Numbers, top: int, body: np.ndarray, width: int, delimiter: str | None
) -> list[str]:
    """One name for each column of the rows `body`, from the row `top`."""
    names = _aligned(grid, numbers, top, body, width, delimiter)
    if names is None:
        raise _mismatch(grid, top, width)
    return names


def settle_last_title(
    grid: CellGrid, numbers: Numbers, rows: np.ndarray, titles: int, width: int, delimiter: str
) -> int:
    """Correct the count of title rows where words of the wrong length lie just above the data."""
    top, below = rows[titles], rows[titles + 1 :]
    if len(below) and NUMBER not in numbers.kinds[top] and TEXT in numbers.kinds[top]:
        if delimiter != " " or _aligned(grid, numbers, top, below, width, delimiter):
            return titles
        # Units are left out for some columns, and the names above them are not.
        has_names_above = titles > 0 and rows[titles - 1] == top - 1 and grid.lengths[top] > 1
        if (
            has_names_above
            and grid.lengths[top - 1] == width
            and NUMBER not in numbers.kinds[top - 1]
        ):
            return titles - 1
        return titles + 1
    # Too few names is how unquoted decimal commas, each cut into two columns, give themselves away.
    if titles and TEXT not in numbers.kinds[top, 1:] and rows[titles - 1] == top - 1:
        has_names = np.count_nonzero(numbers.kinds[top - 1] == TEXT) > 1
        if has_names and grid.lengths[top - 1] < width and delimiter != " ":
            raise _mismatch(grid, top - 1, width)
    return titles


def commented_header(
    grid: CellGrid,
    numbers: Numbers,
    comments: np.ndarray,
    body: np.ndarray,
    width: int,
    delimiter: str | None,
) -> int | None:
    """Which of the last `comments` above the data has a name for each column, if any."""
    for index in range(len(comments) - 1, max(len(comments) - 3, -1), -1):
        names = _aligned(grid, numbers, comments[index], body, width, delimiter) or []
        names = [name for name in names if name]
        if len(names) < max(width - 1, 2):
            if any(map(str.isalnum, "".join(grid.row(comments[index])))):
                return None
        elif len(set(names)) == len(names):  # a line of units repeats itself
            return index
    return None


def _aligned(
    grid: CellGrid, numbers: Numbers, top: int, body: np.ndarray, width: int, delimiter: str | None
) -> list[str] | None:
    names = [name.strip() for name in grid.row(top)]
    if delimiter is None:
        return names
    if delimiter == " " and re.match(MARK, names[0]):  # as numpy.savetxt writes it
        names = without_mark(names)
        return names if len(names) == width else None
    needed = np.flatnonzero((numbers.kinds[body, :width] != BLANK).any(axis=0)).max(initial=0) + 1
    first = numbers.values[body, 0]
    # R leaves out the cell above its row names, which are words or count from 1.
    has_row_names = np.isnan(first).all() or (first == np.arange(1, len(first) + 1)).all()
    has_row_names |= delimiter == " " and (np.diff(first) == 1).all()  # such as years
    if len(names) == needed - 1 and has_row_names:
        return ["", *names]
    return None if len(names) < needed or any(names[width:]) else names


def _mismatch(grid: CellGrid, row: int, width: int) -> FileError:
    return FileError(
        f"Row {row + 1} has {grid.lengths[row]} names for {width} columns: correct the header, "
        "or set the delimiter or skip rows option."
    )
