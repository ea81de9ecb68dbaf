"""Rows and columns without a value: which of them stay empty, and how to name them."""

import numpy as np

from gimspg.core.context import OWN_TIME
from gimspg.repair.files.tables.layout import DATE, WORDS
from gimspg.repair.files.tables.parsed import ParsedTable

Lines = tuple[np.ndarray, np.ndarray]  # rows and columns
_NAMES_SHOWN = 6


def empty_lines(table: ParsedTable) -> Lines:
    holes = table.holes
    return np.flatnonzero(holes.all(axis=1)), np.flatnonzero(holes.all(axis=0))


def undetermined(
    table: ParsedTable, ordered_axes: set[int], is_inferred: bool, is_timed: bool
) -> Lines:
    """The empty lines that their neighbours along `ordered_axes` do not determine.

    An order that was only inferred has to agree with the labels, and makes no forecast.
    """
    lines = list(empty_lines(table))
    for axis in ordered_axes:
        empty = lines[axis]
        if not (is_inferred and len(empty)) or _has_mirror(table, axis, empty):
            lines[axis] = empty[:0]
        elif may_be_times(table, axis) or (is_timed and axis == 0):
            known = np.setdiff1d(np.arange(table.matrix.shape[axis]), empty)
            lines[axis] = empty[(empty < known[0]) | (empty > known[-1])]
    return lines[0], lines[1]


def _has_mirror(table: ParsedTable, axis: int, empty: np.ndarray) -> bool:
    """Whether this is one triangle without its diagonal, whose empty line its mirror gives."""
    seen = ~table.holes
    is_square = seen.shape[0] == seen.shape[1]
    return bool(
        is_square and not (seen & seen.T).any() and np.take(seen.any(axis=axis), empty).all()
    )


def may_be_times(table: ParsedTable, axis: int) -> bool:
    """Places or people may be sorted so that they pass for a series, yet are none."""
    if table.layout is None:
        return True
    if axis == 1:
        return all(name[:1].isdigit() for name in table.header or ())
    grid, rows = table.layout.grid, table.layout.rows
    dates = [grid.column(rows, c.position) for c in table.columns if c.reason == DATE]
    if dates:  # cases share their year, and times do not, but for a clock put back
        return len(set(zip(*dates, strict=True))) >= OWN_TIME * len(rows)
    has_words = any(column.reason == WORDS for column in table.columns)
    return not has_words and all(label[:1].isdigit() for label in table.row_labels or ())


def left_empty(table: ParsedTable, lines: Lines, has_kind: bool) -> list[str]:
    """One warning for the rows and one for the columns. `has_kind`: the method has that setting."""
    messages = []
    for axis, (noun, name) in enumerate((("row", table.row_name), ("column", table.column_name))):
        if count := len(lines[axis]):
            names = ", ".join(name(index) for index in lines[axis][:_NAMES_SHOWN])
            if count > _NAMES_SHOWN:
                names += f" and {count - _NAMES_SHOWN:,} more"
            message = f"Left empty, since nothing determines a {noun} with no value: {names}."
            if has_kind and axis == 0 and may_be_times(table, axis):
                message += " If the rows are times, set the kind option (--kind series)."
            messages.append(message)
    return messages
