"""Decide where a table starts and whether its first row is a header."""

import re

import numpy as np

from gimspg.repair.files.common.errors import FileError, flag, quoted
from gimspg.repair.files.tables.grid import CellGrid
from gimspg.repair.files.tables.spelling import BLANK, MISSING, NUMBER, TEXT, Numbers

SAMPLE_ROWS = 100
_LABEL_NAME = re.compile(r"(?i)|#|n[or]\.?|id|index|row|name|year|date|unnamed: 0|.*[ _]id")


def names_labels(cell: str) -> bool:
    """Whether a column with this name holds labels rather than measurements."""
    return _LABEL_NAME.fullmatch(cell.strip()) is not None


def count_title_rows(kinds: np.ndarray, short: np.ndarray, numeric: np.ndarray) -> int:
    """How many leading rows lie above the header, or above the data where there is none.

    `short` flags the rows with fewer cells than most, and `numeric` the columns of numbers.
    """
    header, units, half = None, None, numeric.sum() / 2
    for index, row in enumerate(kinds[:SAMPLE_ROWS]):
        numbers = np.count_nonzero(row == NUMBER)
        if is_wordy(row[numeric]):
            is_units = header == index - 1 and (kinds[index - 1][row == TEXT] == TEXT).all()
            is_units |= units == index - 1 and row[0] == BLANK
            header, units = (header, index) if is_units and not numbers else (index, None)
        elif TEXT not in row or not (short[index] or (numbers <= 1 and numbers < half)):
            break
    if header is not None:
        return header
    for index, row in enumerate(kinds[:SAMPLE_ROWS]):
        if TEXT not in row or (not short[index] and (NUMBER in row or MISSING in row)):
            return index
    return 0


def has_header(grid: CellGrid, numbers: Numbers, rows: np.ndarray, numeric: np.ndarray) -> bool:
    """Whether ``rows[0]`` names the columns; raises where it could as well hold a typing error."""
    top, below = rows[0], rows[1 : 1 + SAMPLE_ROWS]
    kinds, values = numbers.kinds[top], numbers.values[top]
    if is_wordy(kinds[numeric]):
        return True
    used = np.flatnonzero((numbers.kinds[rows] != BLANK).any(axis=0))
    corner = used[0]
    labelled = not numeric[corner] or kinds[corner] != NUMBER
    named = used[numeric[used] & ((used != corner) | (not labelled))]
    names, body = values[named], numbers.values[np.ix_(below, named)]

    years = names[np.isfinite(names)]
    lacks_label = kinds[corner] == BLANK and not numeric[corner]
    if lacks_label and len(years) >= 2 and are_years(years) and not are_years(body):
        return True  # in any order, since they start again under each group
    if len(names) >= 2 and (np.diff(names) < 0).all() and labelled and are_years(names):
        return bool((names % 1 == 0).all()) and not are_years(body)  # the latest year first
    if len(names) >= 2 and (np.diff(names) > 0).all():
        whole, counts = (names % 1 == 0).all(), (np.diff(names) == 1).all()
        body_is_whole = (body[np.isfinite(body)] % 1 == 0).all()
        if whole and are_years(names) and not are_years(body):
            return True
        if counts and names[0] == 0 and (kinds[corner] == BLANK or not body_is_whole):
            return True  # as pandas writes a frame without names
        if labelled and kinds[corner] == TEXT and names_labels(grid.cell(top, corner)):
            return True
        if kinds[corner] == BLANK and not numeric[corner]:
            return True
        if labelled and whole and not body_is_whole and len(names) >= 3:
            raise FileError(
                f"Row {top + 1}, column {named[0] + 1} starts a run of rising whole numbers that "
                "could be column names or data: set the header option to say which."
            )
    words = np.flatnonzero(numeric & (kinds == TEXT))
    if len(words) and NUMBER in kinds:
        cell = grid.cell(top, words[0]).strip()
        raise FileError(
            f"Row {top + 1}, column {words[0] + 1}: {quoted(cell)} is not a number. Correct it, "
            f"make such cells holes with the missing option ({flag('missing', cell)}) or, if this "
            "row names the columns, set the header option."
        )
    return len(words) > 0


def is_wordy(kinds: np.ndarray) -> bool:
    return bool(np.count_nonzero(kinds == TEXT) > len(kinds) / 2)


def are_years(values: np.ndarray) -> bool:
    values = values[np.isfinite(values)]
    return bool(((values >= 1800) & (values <= 2100)).all())
