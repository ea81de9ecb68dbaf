"""A table's cells as they are to be written: respelled only where they changed."""

from collections.abc import Iterator

import numpy as np

from gimspg.repair.files.tables.layout import Dialect
from gimspg.repair.files.tables.parsed import ParsedTable
from gimspg.repair.files.tables.precision import spelled_decimals
from gimspg.repair.files.tables.spelling import is_missing, is_number, plain


def written_rows(
    table: ParsedTable, matrix: np.ndarray, dialect: Dialect | None
) -> Iterator[tuple[list[str], set[int]]]:
    """Each row's cells, and which of them belong to the matrix. No dialect means a workbook."""
    layout, decimal = table.layout, dialect.decimal if dialect else "."
    if layout is None:
        big, everywhere = table.big_integers(matrix), set(range(matrix.shape[1]))
        for i, row in enumerate(matrix):
            yield [spell(big.get((i, j), v)) for j, v in enumerate(row.tolist())], everywhere
        return
    as_read = dialect is not None and dialect == table.dialect
    source_decimal = table.understood.decimal or "."
    columns = layout.columns.tolist()
    numeric, matrix_row = set(columns), {row: i for i, row in enumerate(layout.rows.tolist())}
    changed, width = matrix != table.matrix, max(columns + layout.labels.tolist()) + 1
    decimals = {j: _fixed_decimals(table, j) for j in np.flatnonzero(changed.any(axis=0)).tolist()}
    for row, cells in enumerate(layout.grid.rows()):
        if row not in matrix_row:
            if layout.names and (row, 1) == (layout.top, layout.header_rows) and not as_read:
                cells = list(layout.names)
            yield cells, set()
            continue
        i = matrix_row[row]
        # A sheet's rows stop at their last cell.
        cells += [""] * (width - len(cells))
        if dialect is None or decimal != source_decimal:
            for column in columns:
                if is_number(cells[column]):  # and not a mark, or a value with flags
                    cells[column] = plain(cells[column], source_decimal)
        for j in np.flatnonzero(changed[i]).tolist():
            value, old = float(matrix[i, j]), cells[columns[j]]
            if value == value:
                number, style = spell(value, decimals[j]), table.styles.get(j)
                written = style.spell(number, source_decimal) if style else None
                cells[columns[j]] = written or number.replace(".", decimal)
            elif not _marks_a_hole(old, table):
                cells[columns[j]] = ""
            if not cells[columns[j]] and dialect and dialect.delimiter == " ":
                cells[columns[j]] = "NaN"
        yield cells, numeric


def _marks_a_hole(cell: str, table: ParsedTable) -> bool:
    """Such a mark stays as it was in a cell that stays empty."""
    options = table.understood
    if is_missing(cell) or cell.strip().lower() in (
        code.strip().lower() for code in options.missing
    ):
        return True
    number = plain(cell, options.decimal or ".")
    return holds_as_number(number) and bool(options.coded(np.array([float(number)]))[0])


def _fixed_decimals(table: ParsedTable, j: int) -> int:
    """The decimals of a column that pads them with zeros, else 0."""
    spelled = spelled_decimals(table, j)
    return int(spelled[0]) if len(spelled) > 1 and (spelled == spelled[0]).all() else 0


def spell(value: float, decimals: int = 0) -> str:
    """With `decimals` if they suffice, else the shortest spelling that reads back the same."""
    if decimals and float(padded := f"{value:.{decimals}f}") == value:
        return padded
    return "NaN" if value != value else repr(value).removesuffix(".0")


def holds_as_number(cell: str) -> bool:
    try:
        return float(cell) == (int(cell) if cell.lstrip("+-").isdigit() else float(cell))
    except ValueError:
        return False
