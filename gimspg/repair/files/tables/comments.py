"""Lines that a comment mark sets apart from the data."""

import numpy as np
import pyarrow.compute as pc

from gimspg.repair.files.tables.grid import CellGrid

#: How a comment starts. A spreadsheet's #N/A, #DIV/0! and #NAME? are cells, not comments.
MARK = r"\s*(?:#|%(?:[\s%]|$)|//)"
_CELL_ERROR = r"(?i)^\s*#(?:n/a|\S*[!?])\s*$"


def marked_rows(grid: CellGrid) -> np.ndarray:
    """Flag the rows that start with a comment mark. One may yet be data, labelled like #1."""
    first = grid.cells_of(np.arange(len(grid.lengths)), 0)
    marked = pc.match_substring_regex(first, "^" + MARK).to_numpy(zero_copy_only=False)
    return marked & ~pc.match_substring_regex(first, _CELL_ERROR).to_numpy(zero_copy_only=False)


def without_mark(cells: list[str]) -> list[str]:
    """The names in a commented header whose cells are separated by spaces."""
    return cells[1:] if not cells[0].strip("#%/") else cells
