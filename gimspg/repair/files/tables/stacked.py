"""Headers of several rows, in which an upper row groups the names below it."""

from itertools import pairwise

import numpy as np

from gimspg.repair.files.tables.grid import CellGrid
from gimspg.repair.files.tables.heading import SAMPLE_ROWS, are_years, is_wordy, names_labels
from gimspg.repair.files.tables.spelling import BLANK, NUMBER, TEXT, Numbers


def find_stack(
    grid: CellGrid, numbers: Numbers, rows: np.ndarray, start: int, numeric: np.ndarray
) -> range | None:
    """Which of `rows` form such a header, if the table seemed to begin at ``rows[start]``."""
    kinds, columns = numbers.kinds, np.flatnonzero(numeric)

    def groups(index: int) -> bool:
        adjacent = 0 <= index < len(rows) - 1 and rows[index] + 1 == rows[index + 1]
        return adjacent and _is_grouping(grid, numbers, rows[index], columns)

    for last in range(start, min(start + 3, len(rows) - 1)):
        below = rows[last + 1 : last + SAMPLE_ROWS]
        if groups(last - 1) and not groups(last):
            is_lowest = (
                is_wordy(kinds[rows[last], columns])
                or _numbers_name_columns(numbers, rows[last], below, columns)
                or _restarts_in_each_group(grid, numbers, rows[last], columns)
            )
        elif last == start:
            is_lowest = (
                last > 0
                and not groups(last)
                and _has_one_group(grid, numbers, rows[last - 1 : last + 1], below, columns)
            )
        else:  # years under any row of names, with no label of their own
            is_lowest = last == start + 1 and _are_unlabelled_years(
                numbers, rows[start : last + 1], below, columns
            )
        if is_lowest:
            first = last - 1
            while groups(first - 1):
                first -= 1
            # pandas gives the name of the row labels a row of its own.
            is_name = (kinds[below[0], columns] == BLANK).all() and (
                names_labels(grid.cell(below[0], 0))
                or not any(grid.cell(row, 0) for row in rows[first : last + 1])
            )
            return range(first, last + 1 + bool(is_name))
    return None


def joined_names(grid: CellGrid, rows: np.ndarray, width: int) -> list[str]:
    """Such as "Sales 2021". A blank in an upper row continues the merged cell on its left."""
    levels = [[grid.cell(row, column).strip() for column in range(width)] for row in rows]
    lowest = max(range(len(levels)), key=lambda index: (sum(map(bool, levels[index])), index))
    for level in levels[:lowest]:
        for column in range(1, width):
            if not level[column] and levels[lowest][column]:
                level[column] = level[column - 1]
    return [" ".join(dict.fromkeys(filter(None, parts))) for parts in zip(*levels, strict=True)]


def _is_grouping(grid: CellGrid, numbers: Numbers, row: int, columns: np.ndarray) -> bool:
    """Words or years, of which at least two differ and one spans several columns."""
    kinds = numbers.kinds[row, columns]
    if NUMBER in kinds and not are_years(numbers.values[row, columns]):
        return False
    names = [grid.cell(row, column).strip() for column in columns]
    spans = any(not name or name == left for left, name in pairwise(names))
    return spans and len(set(names) - {""}) >= 2


def _numbers_name_columns(
    numbers: Numbers, row: int, below: np.ndarray, columns: np.ndarray
) -> bool:
    """Years above other numbers or, where the row has no label, a run that starts again."""
    names = numbers.values[row, columns]
    unlabelled = _lacks_label(numbers, row, below)
    names = names[np.isfinite(names)]
    if len(names) < max(2, len(columns) - 1):
        return False
    if are_years(names):
        return unlabelled or not are_years(numbers.values[np.ix_(below, columns[1:])])
    return unlabelled and len(np.unique(names)) <= len(names) / 2


def _restarts_in_each_group(
    grid: CellGrid, numbers: Numbers, row: int, columns: np.ndarray
) -> bool:
    """Such as the ages 20, 40, 60 under "Men", and again under "Women"."""
    above = [grid.cell(row - 1, column).strip() for column in columns]
    starts = [j for j in range(1, len(above)) if above[j] not in ("", above[j - 1])]
    runs = [run for run in np.split(numbers.values[row, columns], starts) if len(run) > 1]
    return len(runs) > 1 and all(run[0] == runs[0][0] and (np.diff(run) > 0).all() for run in runs)


def _has_one_group(
    grid: CellGrid, numbers: Numbers, pair: np.ndarray, below: np.ndarray, columns: np.ndarray
) -> bool:
    """One name over all the columns, beside the name of the labels that the lower row lacks."""
    upper, lower = pair
    kinds = numbers.kinds[upper]
    is_merged = any(top == upper and left < right for top, left, _, right in grid.merged)
    return bool(
        upper + 1 == lower
        and (is_merged or grid.lengths[upper] >= grid.lengths[lower])
        and kinds[0] == kinds[columns[0]] == TEXT
        and (kinds[columns[1:]] == BLANK).all()
        and _lacks_label(numbers, lower, below)
        and (
            is_wordy(numbers.kinds[lower, columns])
            or _numbers_name_columns(numbers, lower, below, columns)
        )
    )


def _are_unlabelled_years(
    numbers: Numbers, pair: np.ndarray, below: np.ndarray, columns: np.ndarray
) -> bool:
    names = numbers.values[pair[1], columns]
    return (
        is_wordy(numbers.kinds[pair[0], columns])
        and _lacks_label(numbers, pair[1], below)
        and np.isfinite(names).sum() >= 2
        and are_years(names)
        and not are_years(numbers.values[np.ix_(below, columns)])
    )


def _lacks_label(numbers: Numbers, row: int, below: np.ndarray) -> bool:
    first = int((numbers.kinds[below] != BLANK).any(axis=0).argmax())
    return bool(numbers.kinds[row, first] == BLANK and (numbers.kinds[below, first] == TEXT).any())
