"""The pairs of a row and a column whose values are asked for."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gimspg.repair.files.common.errors import FileError, listed, quoted
from gimspg.repair.files.formats import identify
from gimspg.repair.files.ratings import matrix_market
from gimspg.repair.files.ratings.labels import find
from gimspg.repair.files.ratings.ratings import Ratings
from gimspg.repair.files.reading import Source, explained, load
from gimspg.repair.files.tables.delimited import cells_of_text
from gimspg.repair.files.tables.grid import CellGrid
from gimspg.repair.files.tables.parquet import cells_of_parquet
from gimspg.repair.files.tables.spelling import is_number
from gimspg.repair.files.tables.workbook import cells_of_workbook

_TOP_LINES = 20  # searched for a header


@dataclass(frozen=True, eq=False)
class Pairs:
    """In the order of their file. A label that the ratings lack has the place -1."""

    labels: tuple[pa.Array, pa.Array]
    rows: np.ndarray
    columns: np.ndarray


def read_pairs(source: Source, name: str | None, ratings: Ratings) -> Pairs:
    """From the columns named as in the ratings, or else from the first two."""
    try:
        data, name = load(source, name)
        format = identify(data, name or "").name
        with explained(format):
            rows, columns = _labels(data, format, ratings)
        pairs = Pairs(
            (rows, columns), find(rows, ratings.row_labels), find(columns, ratings.column_labels)
        )
        _check_known(pairs, ratings)
    except FileError as error:
        raise FileError(f"In the pairs: {error}") from error
    return pairs


def _labels(data: bytes, format: str, ratings: Ratings) -> list[pa.Array]:
    if format == "MatrixMarket":
        found = matrix_market.listing(data)
        return [pa.array(p + 1).cast(pa.large_string()) for p in (found.rows, found.columns)]
    grid = _grid(data, format)
    lines = np.flatnonzero(grid.lengths > 0)
    start, places = _header(grid, lines[:_TOP_LINES], ratings)
    lines = lines[start:]
    rows, columns = (pc.utf8_trim_whitespace(grid.cells_of(lines, place)) for place in places)
    has_row, has_column = (np.asarray(pc.not_equal(cells, "")) for cells in (rows, columns))
    is_comment = np.asarray(pc.match_substring_regex(grid.cells_of(lines, 0), r"^\s*(#( |$)|%)"))
    kept = (has_row | has_column) & ~is_comment
    if (half := kept & ~(has_row & has_column)).any():
        raise FileError(
            f"Row {lines[half.argmax()] + 1} lacks a label: give each line that of a row and that "
            "of a column."
        )
    return [rows.filter(kept), columns.filter(kept)]


def _grid(data: bytes, format: str) -> CellGrid:
    if format == "text":
        return cells_of_text(data)
    if format == "Parquet":
        return cells_of_parquet(data)
    if format in ("XLSX", "XLS", "ODS"):
        return cells_of_workbook(data)
    raise FileError(f"{format} holds no labels: list the pairs in two columns of a CSV file.")


def _header(grid: CellGrid, lines: np.ndarray, ratings: Ratings) -> tuple[int, list[int]]:
    """How many of these lines lie above the pairs, and the two columns that hold them."""
    wanted = [name.casefold() for name in ratings.names[:2]]
    for index, line in enumerate(lines):
        cells = [cell.strip().casefold() for cell in grid.row(line)]
        if set(wanted) <= set(cells):
            return index + 1, [cells.index(name) for name in wanted]
    known = find(grid.cells_of(lines, 0), ratings.row_labels) >= 0
    known |= find(grid.cells_of(lines, 1), ratings.column_labels) >= 0
    for index, line in enumerate(lines):
        is_title = not grid.cell(line, 1).strip() or grid.cell(line, 0).startswith(("# ", "%"))
        if known[index] or not is_title:
            is_pair = known[index] or is_number(grid.cell(line, 0)) or is_number(grid.cell(line, 1))
            return index + (not is_pair), [0, 1]
    return len(lines), [0, 1]


def _check_known(pairs: Pairs, ratings: Ratings) -> None:
    remedy = f"list the labels of {listed(ratings.names[:2])} in that order, or under those names"
    if not len(pairs.rows):
        raise FileError(f"No pair was found: {remedy}.")
    if (pairs.rows < 0).all() and (pairs.columns < 0).all():
        first = " and ".join(quoted(labels[0].as_py()) for labels in pairs.labels)
        raise FileError(f"The data has none of the labels, such as {first}: {remedy}.")
