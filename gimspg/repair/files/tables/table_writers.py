"""Write a table as text, a workbook or an array, changing only the cells that changed."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest

import numpy as np
import pyarrow.compute as pc
import xlsxwriter

from gimspg.repair.files.arrays.writers import ARRAY_EXTENSIONS, encode_array, to_matrix_market
from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.tables.layout import Dialect
from gimspg.repair.files.tables.parquet_writer import to_parquet
from gimspg.repair.files.tables.parsed import ParsedTable
from gimspg.repair.files.tables.precision import spelled_decimals
from gimspg.repair.files.tables.spelling import WORD, is_missing, is_number, plain

TEXT_EXTENSIONS = (".csv", ".tsv", ".txt", ".dat")
TABLE_EXTENSIONS = (*TEXT_EXTENSIONS, ".xlsx", ".parquet", *ARRAY_EXTENSIONS, ".mtx")
_SHEET_ROWS, _SHEET_COLUMNS, _CELL_CHARACTERS = 1_048_576, 16_384, 32_767
_FORMULA = re.compile(r"\s*[-=+@].", re.DOTALL)
# A number that a spreadsheet would show as it is spelled.
_PLAIN_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,14}|-?(0|[1-9][0-9]{0,14})\.[0-9]{0,16}[1-9]")


class _AllDigits(float):
    """XlsxWriter formats numbers with 16 digits, and a float64 needs 17."""

    def __format__(self, specification: str) -> str:
        return _spell(float(self))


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
    """What the format would lose. Raises if it cannot hold the table at all."""
    layout = table.layout
    if extension == ".parquet" and layout:
        if np.count_nonzero(layout.grid.lengths) > len(layout.rows) + layout.header_rows:
            return "Parquet has no titles, comments, totals or footnotes; CSV and XLSX keep them."
    elif extension == ".xlsx":
        check_fits_sheet(table)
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
    for row, (cells, numeric) in enumerate(_rows(table, matrix, dialect)):
        # A spreadsheet does not cut a line at its spaces.
        is_prose = row in prose and not numeric
        texts = [0] if dialect.delimiter == " " and is_prose else range(len(cells))
        formulas = [c for c in set(texts).difference(numeric) if _is_formula(cells[c])]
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


def to_workbook(table: ParsedTable, matrix: np.ndarray) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        name = re.sub(r"[\[\]:*?/\\']", "_", table.understood.part or "")[:31]
        sheet = book.add_worksheet(name or None)
        if layout := table.layout:
            for top, left, bottom, right in layout.grid.merged:
                if bottom < layout.rows[0] or set(range(left, right + 1)) <= set(layout.labels):
                    sheet.merge_range(top, left, bottom, right, "")
        for row, (cells, numeric) in enumerate(_rows(table, matrix, None)):
            for column, cell in enumerate(cells):
                if column in numeric and cell in ("", "NaN"):
                    continue
                if _holds_as_number(cell) if column in numeric else _PLAIN_NUMBER.fullmatch(cell):
                    sheet.write_number(row, column, _AllDigits(cell))
                elif cell:
                    sheet.write_string(row, column, cell)  # never taken for a formula
    return output.getvalue()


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


def _rows(
    table: ParsedTable, matrix: np.ndarray, dialect: Dialect | None
) -> Iterator[tuple[list[str], set[int]]]:
    """Each row's cells, and which of them belong to the matrix. No dialect means a workbook."""
    layout, decimal = table.layout, dialect.decimal if dialect else "."
    if layout is None:
        big, everywhere = table.big_integers(matrix), set(range(matrix.shape[1]))
        for i, row in enumerate(matrix):
            yield [_spell(big.get((i, j), v)) for j, v in enumerate(row.tolist())], everywhere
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
                number, style = _spell(value, decimals[j]), table.styles.get(j)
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
    return _holds_as_number(number) and bool(options.coded(np.array([float(number)]))[0])


def _fixed_decimals(table: ParsedTable, j: int) -> int:
    """The decimals of a column that pads them with zeros, else 0."""
    spelled = spelled_decimals(table, j)
    return int(spelled[0]) if len(spelled) > 1 and (spelled == spelled[0]).all() else 0


def _is_formula(cell: str) -> bool:
    return bool(_FORMULA.match(cell)) and not (is_number(cell) or is_missing(cell))


def _spell(value: float, decimals: int = 0) -> str:
    """With `decimals` if they suffice, else the shortest spelling that reads back the same."""
    if decimals and float(padded := f"{value:.{decimals}f}") == value:
        return padded
    return "NaN" if value != value else repr(value).removesuffix(".0")


def _holds_as_number(cell: str) -> bool:
    try:
        return float(cell) == (int(cell) if cell.lstrip("+-").isdigit() else float(cell))
    except ValueError:
        return False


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
