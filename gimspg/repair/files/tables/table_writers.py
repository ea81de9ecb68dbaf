"""Write a table as text, a workbook or an array, changing only the cells that changed."""

import csv
import io
import re
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from gimspg.repair.files.arrays.writers import ARRAY_EXTENSIONS, encode_array, to_matrix_market
from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.tables.formula_guard import guard_notice, is_formula
from gimspg.repair.files.tables.layout import Dialect
from gimspg.repair.files.tables.parquet_writer import to_parquet
from gimspg.repair.files.tables.parsed import ParsedTable
from gimspg.repair.files.tables.spelling import WORD
from gimspg.repair.files.tables.workbook_writer import check_fits_sheet, to_workbook, workbook_loss
from gimspg.repair.files.tables.written_rows import written_rows

TEXT_EXTENSIONS = (".csv", ".tsv", ".txt", ".dat")
TABLE_EXTENSIONS = (*TEXT_EXTENSIONS, ".xlsx", ".parquet", *ARRAY_EXTENSIONS, ".mtx")


def encode_table(table: ParsedTable, matrix: np.ndarray, extension: str) -> bytes:
    if extension in TEXT_EXTENSIONS:
        return to_text(table, matrix, extension)
    if extension == ".xlsx":
        return to_workbook(table, matrix)
    if extension == ".parquet":
        return to_parquet(table, matrix)
    array = to_array(table, matrix)
    if extension == ".mtx":
        return to_matrix_market(array)
    return encode_array(array, extension, table.understood.part)


def table_loss(table: ParsedTable, extension: str) -> str | None:
    """What the format would lose or change. Raises if it cannot hold the table at all."""
    layout = table.layout
    if extension == ".parquet" and layout:
        if np.count_nonzero(layout.grid.lengths) > len(layout.rows) + layout.header_rows:
            return "Parquet has no titles, comments, totals or footnotes; CSV and XLSX keep them."
    elif extension == ".xlsx":
        check_fits_sheet(table)
        return workbook_loss(table)
    elif extension in TEXT_EXTENSIONS and layout and table.formula_guard:
        dialect = _dialect(table.dialect, extension)
        return guard_notice(layout, dialect.delimiter == " " and dialect == table.dialect)
    elif extension in (*ARRAY_EXTENSIONS, ".mtx"):
        to_array(table, np.nan_to_num(table.matrix))
        if layout and (layout.names or len(layout.labels)):
            return (
                "An array has no header, labels or other carried columns; CSV and XLSX keep them."
            )
    return None


def to_text(table: ParsedTable, matrix: np.ndarray, extension: str) -> bytes:
    dialect = _dialect(table.dialect, extension)
    text = io.StringIO()
    # The writer quotes a cell for the characters of its own line end only, so give it both.
    line = io.StringIO()
    writer = csv.writer(line, delimiter=dialect.delimiter, lineterminator="\r\n")
    text.write("\ufeff" * dialect.byte_order_mark)
    prose = table.layout.grid.prose if table.layout and dialect == table.dialect else {}
    for row, (cells, numeric) in enumerate(written_rows(table, matrix, dialect)):
        # A spreadsheet does not cut a line at its spaces.
        is_prose = row in prose and not numeric
        texts = [0] if dialect.delimiter == " " and is_prose else range(len(cells))
        guarded = set(texts).difference(numeric) if table.formula_guard else ()
        formulas = [column for column in guarded if is_formula(cells[column])]
        for column in formulas:
            cells[column] = "'" + cells[column]
        if is_prose and not formulas:
            text.write(prose[row] + dialect.newline)
        elif dialect.delimiter == " ":
            text.write(_spaced(cells, prose.get(row, "")) + dialect.newline)
        else:
            writer.writerow(cells)
            text.write(line.getvalue()[:-2] + dialect.newline)
            line.seek(0)
            line.truncate()
    return text.getvalue().encode(dialect.encoding)


def to_array(table: ParsedTable, matrix: np.ndarray) -> np.ndarray:
    """The matrix as float64 or, where that would round an observed integer, as integers."""
    big = table.big_integers(matrix)
    if not big:
        return matrix
    kept = matrix[matrix == table.matrix]
    if np.isfinite(matrix).all() and (kept % 1 == 0).all():
        exact = [[round(value) for value in row] for row in matrix.tolist()]
        for (i, j), value in big.items():
            exact[i][j] = value
        low, high = min(map(min, exact)), max(map(max, exact))
        for dtype in (np.int64, np.uint64):
            if np.iinfo(dtype).min <= low and high <= np.iinfo(dtype).max:
                return np.array(exact, dtype=dtype)
    raise FileError(
        f"An array of these values would round {next(iter(big.values()))}: write CSV or XLSX."
    )


def _dialect(source: Dialect | None, extension: str) -> Dialect:
    dialect = source or Dialect(delimiter="," if extension == ".csv" else "\t")
    if extension == ".tsv":
        return replace(dialect, delimiter="\t")
    if extension == ".csv" and dialect.delimiter == " ":
        return replace(dialect, delimiter="," if dialect.decimal == "." else ";")
    return dialect


def _spaced(cells: list[str], model: str) -> str:
    """The cells as words that end where those of the line `model` do, as far as they fit."""
    while cells and not cells[-1]:
        cells = cells[:-1]
    line = ""
    for cell, old in zip_longest(cells, list(WORD.finditer(model))[: len(cells)]):
        word, gap = _as_word(cell), " " * bool(line)
        if old and "\t" not in model:
            word = word.rjust(old.end() - len(line) - len(gap))
        line += gap + word
    return line


def _as_word(cell: str) -> str:
    return cell if re.fullmatch(r'[^\s"]+', cell) else '"' + cell.replace('"', '""') + '"'
