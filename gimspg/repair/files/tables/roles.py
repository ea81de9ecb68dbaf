"""Decide which columns are solved, and which are carried through as they are."""

import re

import numpy as np

from gimspg.repair.files.common.errors import FileError, flag, listed, quoted
from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.tables import amounts
from gimspg.repair.files.tables.heading import names_labels
from gimspg.repair.files.tables.keys import has_year, key_kind
from gimspg.repair.files.tables.layout import LABELS, SET_ASIDE, WORDS, Column
from gimspg.repair.files.tables.region import Region
from gimspg.repair.files.tables.spelling import NUMBER, TEXT, is_number

# A column of these was meant as numbers, and carrying it as text would be a misreading.
_WITH_UNIT = re.compile(r"[-+<>]?\d[\d.,]*\s+\S{1,5}|[-+]?\d+[.,]\d+[^\d.,]{1,5}")
_SAMPLE_CELLS = 20


def assign_roles(region: Region, options: ReadOptions) -> tuple[Column, ...]:
    """One `Column` for each column in use. Raises for text in a column that is to be solved."""
    used, beside_year = region.used.tolist(), has_year(region)
    names = selectors(region, used)
    reasons = {c: _reason(region, c, c == used[0], options, beside_year) for c in used}
    columns = tuple(Column(c, names[c], reasons[c]) for c in used)
    try:
        if options.columns is not None:
            chosen = select(options.columns, names, region)
            reasons = {c: None if c in chosen else reasons[c] or SET_ASIDE for c in used}
        for column in select(options.exclude, names, region):
            reasons[column] = reasons[column] or SET_ASIDE
        columns = tuple(Column(c, names[c], reasons[c]) for c in used)
        _check_numbers(region, [column for column in columns if column.solved], used[0])
        for each in columns if amounts.NOTE in region.numbers.notes else ():
            _check_unit(region, each)
    except FileError as error:
        error.columns = columns
        raise
    return columns


def selectors(region: Region, used: list[int]) -> dict[int, str]:
    """For each column, a name that picks it and no other."""
    _, inverse, counts = np.unique(
        [region.name(column) for column in used], return_inverse=True, return_counts=True
    )
    return {
        column: (count == 1 and region.name(column)) or f"column {column + 1}"
        for column, count in zip(used, counts[inverse], strict=True)
    }


def _reason(
    region: Region, column: int, is_first: bool, options: ReadOptions, beside_year: bool
) -> str | None:
    """Why the column is carried, or None if it is to be solved."""
    if is_first and options.row_labels is False:
        return None
    kinds = region.numbers.kinds[region.rows, column]
    texts, numbers = region.rows[kinds == TEXT], np.count_nonzero(kinds == NUMBER)
    if kind := key_kind(region, column, beside_year):
        return kind
    if is_first and (options.row_labels or (region.names and names_labels(region.name(column)))):
        return LABELS
    if column in region.textual:
        return LABELS if is_first else WORDS
    if len(texts) <= numbers:
        return None
    cells = [cell.strip() for cell in region.grid.column(texts[:_SAMPLE_CELLS], column)]
    if is_first:
        return None if amounts.parts_of(cells[0]) or is_number(cells[0]) else LABELS
    if numbers > 1 and len(set(cells)) == 1:  # more likely an unknown mark for "missing"
        return None
    is_meant = all(amounts.parts_of(c) or _WITH_UNIT.fullmatch(c) or is_number(c) for c in cells)
    return None if is_meant else WORDS


def select(wanted: tuple[str, ...], names: dict[int, str], region: Region) -> set[int]:
    """The columns meant by names, numbers from 1, lists with commas and ranges FIRST:LAST."""

    def find(text: str) -> list[int]:
        for fold in (str.strip, _caseless):
            found = [c for c in names if fold(text) in (fold(names[c]), fold(region.name(c)))]
            if found:
                return found
        if text.strip().isdecimal() and int(text) - 1 in names:
            return [int(text) - 1]
        if "," in text:
            return [column for part in text.split(",") if part for column in find(part)]
        if text.count(":") == 1 and all(text.split(":")):
            ends = [find(end)[0] for end in text.split(":")]
            return [column for column in names if min(ends) <= column <= max(ends)]
        raise FileError(
            f"There is no column {quoted(text)}: give a number from 1, or one of "
            f"{listed(list(names.values()), 12)}."
        )

    return {column for text in wanted for column in find(text)}


def _caseless(name: str) -> str:
    return name.strip().casefold()


def _check_unit(region: Region, column: Column) -> None:
    cells = region.grid.column(region.rows, column.position) if column.solved else []
    odd = amounts.odd_one_out(cells, region.numbers.values[region.rows, column.position])
    if odd is not None:
        raise FileError(
            f"Row {region.rows[odd] + 1}, column {column.position + 1}: {quoted(cells[odd])} is "
            "not in the unit of the rest of its column. Correct it, or set the column aside with "
            f"the exclude option ({flag('exclude', str(column.position + 1))})."
        )


def _check_numbers(region: Region, solved: list[Column], first: int) -> None:
    where = np.ix_(region.rows, np.array([column.position for column in solved], dtype=int))
    wrong = (region.numbers.kinds[where] == TEXT) | np.isinf(region.numbers.values)[where]
    if not wrong.any():
        return
    i, j = np.unravel_index(wrong.argmax(), wrong.shape)
    row, column = region.rows[i], solved[j]
    place, cell = (
        f"Row {row + 1}, column {column.position + 1}",
        region.grid.cell(row, column.position),
    )
    name = column.name if region.name(column.position) == column.name else column.position + 1
    aside = f"set the column aside with the exclude option ({flag('exclude', str(name))})"
    holes = f"make such cells holes with the missing option ({flag('missing', cell.strip())})"
    if np.isinf(region.numbers.values[row, column.position]):
        raise FileError(f"{place} is infinite: correct it, {aside}, or {holes}.")
    if is_number(cell):
        raise FileError(
            f"{place}: {quoted(cell)} has another decimal mark than the rest; correct it, {aside}, "
            "or set the decimal option."
        )
    labels = " If this column names the rows, set the row labels option."
    raise FileError(
        f"{place}: {quoted(cell)} is not a number. Correct it, {aside}, or {holes}."
        + labels * (column.position == first)
    )
