"""A table with a line for each entry: the label of its row, that of its column, and its value."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from gimspg.repair.files.common.errors import FileError, flag, listed, quoted
from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.ratings.labels import alike_but_for_case, find, numbered
from gimspg.repair.files.ratings.ratings import Ratings
from gimspg.repair.files.ratings.recognition import Roles, find_roles
from gimspg.repair.files.tables.building import build_table
from gimspg.repair.files.tables.layout import Column
from gimspg.repair.files.tables.region import Region
from gimspg.repair.files.tables.roles import selectors
from gimspg.repair.files.tables.spelling import NUMBER, TEXT
from gimspg.repair.files.tables.table import Table

_TOTALS = ("total", "totals", "grand total", "sum", "mean", "average")


def build_dataset(region: Region, options: ReadOptions) -> Table | Ratings:
    roles = find_roles(region, options)
    if roles is None:
        return build_table(region, options)
    region = _with_lines_taken_for_remarks(region, roles)
    rows, columns = (region.grid.cells_of(region.rows, role) for role in roles[:2])
    return from_columns(rows, columns, _values(region, roles[2], options), region, roles, options)


def from_columns(
    rows: pa.Array,
    columns: pa.Array,
    values: np.ndarray,
    region: Region,
    roles: Roles,
    options: ReadOptions,
) -> Ratings:
    """`region` may be the head of the table alone."""
    (i, row_labels), (j, column_labels) = numbered(rows), numbered(columns)
    placed = (i >= 0) & (j >= 0)
    values = np.where(options.coded(values), np.nan, values)
    ratings = Ratings.of(
        i[placed], j[placed], values[placed], (len(row_labels), len(column_labels))
    )
    warnings = list(ratings.warnings)
    if unplaced := np.count_nonzero(~placed & ~np.isnan(values)):
        warnings.append(f"Lines without a row or column label are left out: {unplaced:,}.")
    if alike := alike_but_for_case(row_labels) + alike_but_for_case(column_labels):
        warnings.append(f"Labels that differ only in case are kept apart: {listed(alike)}.")
    names = selectors(region, region.used.tolist())
    row, column, value = (
        region.name(r) or plain for r, plain in zip(roles, ratings.names, strict=True)
    )
    reasons = dict(zip(roles, ("row labels", "column labels", None), strict=True))
    return replace(
        ratings,
        labels=(row_labels, column_labels),
        names=(row, column, value),
        notes=(*region.numbers.notes, *_notes(region, roles, names, options)),
        warnings=tuple(warnings),
        understood=replace(
            options,
            long=tuple(names[role] for role in roles),
            header=region.names is not None,
            header_rows=region.header_rows,
            decimal=region.numbers.decimal,
            skip_rows=region.top,
        ),
        columns=tuple(Column(c, name, reasons.get(c, "not used")) for c, name in names.items()),
    )


def _with_lines_taken_for_remarks(region: Region, roles: Roles) -> Region:
    """A label may well start with #, and a first line with a bad value is not one of units."""
    lines, kinds = region.remarks, region.numbers.kinds
    if not len(lines):
        return region
    is_known, could_be = np.zeros(len(lines), dtype=bool), np.ones(len(lines), dtype=bool)
    for role in roles[:2]:
        cells = region.grid.cells_of(lines, role)
        is_known |= find(cells, region.grid.cells_of(region.rows, role)) >= 0
        could_be &= ~np.isin([c.strip().casefold() for c in cells.to_pylist()], ("", *_TOTALS))
        could_be &= (kinds[lines, role] == NUMBER) | (TEXT in kinds[region.rows, role])
    is_entry = could_be & (is_known | (kinds[lines, roles[2]] == NUMBER))
    rows = np.sort(np.append(region.rows, lines[is_entry]))
    return replace(region, rows=rows, remarks=lines[~is_entry])


def _values(region: Region, column: int, options: ReadOptions) -> np.ndarray:
    values = region.numbers.values[region.rows, column]
    wrong = (region.numbers.kinds[region.rows, column] == TEXT) | np.isinf(values)
    if wrong.any():
        row = region.rows[wrong.argmax()]
        cell = region.grid.cell(row, column).strip()
        raise FileError(
            f"Row {row + 1}, column {column + 1}: {quoted(cell)} is not a finite number. Correct "
            f"it, make such cells holes with the missing option ({flag('missing', cell)}), or "
            "name other columns with the long option (--long ROW COLUMN VALUE)."
        )
    return values


def _notes(region: Region, roles: Roles, names: dict[int, str], options: ReadOptions) -> list[str]:
    row, column, value = (quoted(names[role]) for role in roles)
    notes = [f"A long table: {row} names the rows, {column} the columns, and {value} the values."]
    if options.long is None:
        notes.append("The long option (--long, --no-long) names other columns, or reads a grid.")
    if others := [name for place, name in names.items() if place not in roles]:
        notes.append(f"Not used: {listed(others)}.")
    if region.top:
        notes.append(f"Text above row {region.top + 1} is a title or comment.")
    if len(remarks := region.remarks + 1):
        where = ", ".join(map(str, remarks[:6])) + ", …" * (len(remarks) > 6)
        notes.append(f"Rows of units, comments, totals or footnotes are left out: {where}.")
    return notes
