"""Write a table as XLSX, with the types that its cells came with."""

import datetime
import io
import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc
import xlsxwriter

from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.tables import sheet_process as types
from gimspg.repair.files.tables.parsed import ParsedTable
from gimspg.repair.files.tables.written_rows import holds_as_number, spell, written_rows

_SHEET_ROWS, _SHEET_COLUMNS, _CELL_CHARACTERS = 1_048_576, 16_384, 32_767
# A number that a spreadsheet would show as it is spelled.
_PLAIN_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,14}|-?(0|[1-9][0-9]{0,14})\.[0-9]{0,16}[1-9]")
_TIMES = {
    types.DATE: (datetime.datetime.fromisoformat, "yyyy-mm-dd"),
    types.DATE_AND_TIME: (datetime.datetime.fromisoformat, "yyyy-mm-dd hh:mm:ss"),
    types.TIME: (datetime.time.fromisoformat, "hh:mm:ss"),
    types.DURATION: (lambda text: pd.Timedelta(text).to_pytimedelta(), "[h]:mm:ss"),
}
"""How each type is read back from its spelling, and the format that shows it."""
_DATE_WIDTH = 19
"""In characters. A date that does not fit its column is shown as ####."""


class _AllDigits(float):
    """XlsxWriter formats numbers with 16 digits, and a float64 needs 17."""

    def __format__(self, specification: str) -> str:
        return spell(float(self))


def check_fits_sheet(table: ParsedTable) -> None:
    rows, columns = table.matrix.shape
    if table.layout:
        grid = table.layout.grid
        rows, columns = len(grid.lengths), grid.lengths.max()
        if len(long := np.flatnonzero(np.asarray(pc.utf8_length(grid.cells)) > _CELL_CHARACTERS)):
            raise FileError(
                f"{grid.place(long[0])} has over {_CELL_CHARACTERS:,} characters, which is all "
                "that a sheet's cell holds: write the table as CSV."
            )
    if rows > _SHEET_ROWS or columns > _SHEET_COLUMNS:
        raise FileError(
            f"A sheet holds {_SHEET_ROWS:,} × {_SHEET_COLUMNS:,} cells and this table has "
            f"{rows:,} × {columns:,}: write it as CSV."
        )


def workbook_loss(table: ParsedTable) -> str | None:
    layout = table.layout
    if layout is None or layout.grid.types is None:
        return None
    lost = []
    if layout.grid.extras:
        lost.append(
            f"Only values are written, without the workbook's {' or '.join(layout.grid.extras)}."
        )
    is_text = layout.grid.spread(layout.grid.types == ord(types.TEXT), False)
    is_text = is_text[np.ix_(layout.rows, layout.columns)] & ~table.holes
    if not table.styles and (count := np.count_nonzero(is_text)):
        lost.append(f"Text cells in the solved columns become numbers: {count:,}.")
    return " ".join(lost) or None


def to_workbook(table: ParsedTable, matrix: np.ndarray) -> bytes:
    output, layout = io.BytesIO(), table.layout
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        name = re.sub(r"[\[\]:*?/\\']", "_", table.understood.part or "")[:31]
        sheet = book.add_worksheet(name or None)
        formats = {type: book.add_format({"num_format": f}) for type, (_, f) in _TIMES.items()}
        if layout:
            for top, left, bottom, right in layout.grid.merged:
                if bottom < layout.rows[0] or set(range(left, right + 1)) <= set(layout.labels):
                    sheet.merge_range(top, left, bottom, right, "")
        for row, (cells, numeric) in enumerate(written_rows(table, matrix, None)):
            row_types = layout.grid.types_in(row) if layout else ""
            for column, cell in enumerate(cells):
                if column not in numeric:
                    type = row_types[column : column + 1]
                    value = _typed(cell, type)
                elif cell != "NaN":
                    value = _AllDigits(cell) if holds_as_number(cell) else cell
                else:
                    continue
                if isinstance(value, bool):
                    sheet.write_boolean(row, column, value)
                elif isinstance(value, float):
                    sheet.write_number(row, column, value)
                elif not isinstance(value, str):
                    sheet.write_datetime(row, column, value, formats[type])
                    sheet.set_column(column, column, _DATE_WIDTH)
                elif value:
                    sheet.write_string(row, column, value)  # never taken for a formula
    return output.getvalue()


def _typed(cell: str, type: str) -> Any:
    """The value of a cell that is carried through. One from a text file has no type."""
    with suppress(ValueError):
        if type in _TIMES:
            return _TIMES[type][0](cell)
        if type == types.BOOLEAN:
            return cell == "True"
        if type == types.NUMBER or (not type and _PLAIN_NUMBER.fullmatch(cell)):
            return _AllDigits(cell.replace(",", "."))
    return cell
