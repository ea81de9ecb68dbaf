"""A matrix of numbers, with whatever surrounded it in its file."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
import pyarrow as pa

from gimspg.repair.files.common import masking
from gimspg.repair.files.common.errors import FileError, quoted
from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.dataset import Dataset, Posed
from gimspg.repair.files.tables import amounts, table_writers
from gimspg.repair.files.tables.codes import code_warnings, with_codes_as_holes
from gimspg.repair.files.tables.empty_lines import empty_lines
from gimspg.repair.files.tables.layout import LABELS, WORDS, Column, Dialect, Layout
from gimspg.repair.files.tables.posing import pose_table
from gimspg.repair.files.tables.precision import round_like_columns
from gimspg.repair.files.tables.spelling import plain


@dataclass(frozen=True, eq=False)
class Table(Dataset):
    """A table or plain matrix. In `matrix`, NaN marks a hole."""

    matrix: np.ndarray
    layout: Layout | None = None  # for text files and sheets
    dialect: Dialect | None = None  # for text files
    integers: np.ndarray | None = None  # for arrays of integers, which float64 may round
    columns: tuple[Column, ...] = ()  # solved and carried, where there is a layout
    typed: pa.Table | None = None  # for Parquet, whose column types go back as they came

    @property
    def extent(self) -> str:
        return "{:,} × {:,} values".format(*self.matrix.shape)

    @property
    def header(self) -> tuple[str, ...] | None:
        """The names of the matrix's columns."""
        if self.layout is None or self.layout.names is None:
            return None
        return tuple(self.layout.names[column] for column in self.layout.columns)

    @property
    def row_labels(self) -> tuple[str, ...] | None:
        if self.layout is None or not self.understood.row_labels:
            return None
        cells = self.layout.grid.column(self.layout.rows, self.layout.labels[0])
        return tuple(cell.strip() for cell in cells)

    @property
    def title_rows(self) -> tuple[str, ...]:
        return self.layout.titles if self.layout else ()

    @cached_property
    def styles(self) -> dict[int, amounts.Style]:
        """Of the matrix's columns that are written as amounts, such as $1,200."""
        if self.layout is None or amounts.NOTE not in self.notes:
            return {}
        columns = (self.layout.grid.cells_of(self.layout.rows, at) for at in self.layout.columns)
        return {
            j: amounts.Style.of(cells.to_pylist(), self.understood.decimal or ".")
            for j, cells in enumerate(columns)
            if amounts.has_amounts(cells)
        }

    def column_name(self, j: int) -> str:
        """The name of the matrix's column `j`, or its number as a spreadsheet counts."""
        if self.layout is None:
            return f"column {j + 1}"
        position = self.layout.columns[j]
        return (self.layout.names and self.layout.names[position]) or f"column {position + 1}"

    def row_name(self, i: int) -> str:
        """The number of the matrix's row `i` as a spreadsheet counts, and its label."""
        if self.layout is None:
            return f"row {i + 1}"
        row = self.layout.rows[i]
        # The first label alone may be a mere row number.
        cells = (self.layout.grid.cell(row, column).strip() for column in self.layout.labels[:2])
        label = ", ".join(filter(None, cells))
        return f"{quoted(label)} (row {row + 1})" if label else f"row {row + 1}"

    def to_frame(self, matrix: np.ndarray | None = None) -> pd.DataFrame:
        """`matrix` (by default the table's own) under the table's header and row labels."""
        values = self.matrix if matrix is None else matrix
        frame = pd.DataFrame(values, index=self.row_labels, columns=self.header)
        if self.layout and self.layout.names and self.understood.row_labels:
            frame.index.name = self.layout.names[self.layout.labels[0]] or None
        return frame

    def with_holes(self, holes: np.ndarray) -> Self:
        """A copy that also lacks the cells where `holes` is true."""
        return replace(self, matrix=np.where(holes, np.nan, self.matrix))

    def big_integers(self, matrix: np.ndarray) -> dict[tuple[int, int], int]:
        """The observed integers that `matrix` leaves unchanged but is too coarse to hold."""
        found = {}
        for i, j in np.argwhere((matrix == self.matrix) & (np.abs(matrix) >= 2**53)).tolist():
            if self.layout is not None:
                cell = self.layout.grid.cell(self.layout.rows[i], self.layout.columns[j])
                digits = plain(cell, self.understood.decimal or ".")
            else:
                digits = "" if self.integers is None else str(self.integers[i, j])
            if digits.lstrip("+-").isdigit() and int(digits) != int(matrix[i, j]):
                found[i, j] = int(digits)
        return found

    def screened(self, options: ReadOptions) -> "Table":
        table = with_codes_as_holes(self, options)
        if table.holes.all():
            raise FileError(
                "Every value to be solved is missing: check the missing and columns options."
            )
        warnings = [*table.warnings, *code_warnings(table)]
        if table.layout is None and (options.columns or options.exclude):
            warnings.append(
                "An array is solved whole: the columns and exclude options do not apply."
            )
        return replace(table, warnings=tuple(warnings))

    def as_mask(self) -> np.ndarray:
        wrong = ~np.isin(self.matrix, (0, 1, 255))
        if wrong.any():
            row, column = np.argwhere(wrong)[0]
            if self.layout:
                row, column = self.layout.rows[row], self.layout.columns[column]
            raise FileError(
                f"Row {row + 1}, column {column + 1} is not 0 or 1: {masking.CONVENTION}."
            )
        return self.matrix != 0

    def fit_mask(self, holes: np.ndarray) -> np.ndarray:
        """A mask may also cover the columns of numbers that are carried through."""
        width = self.matrix.shape[1]
        if holes.ndim == 2 and holes.shape[1] != width:
            numeric = [column for column in self.columns if column.reason not in (LABELS, WORDS)]
            for columns in (self.columns, numeric, numeric[1:]):
                if len(columns) == holes.shape[1] and sum(c.solved for c in columns) == width:
                    holes = holes[:, [column.solved for column in columns]]
                    break
        return masking.check_shape(holes, self.matrix.shape)

    def pose(self, known: Collection[str], bounds: Any, settings: dict[str, Any]) -> Posed:
        return pose_table(self, known, bounds, settings)

    def _conform(self, estimate: np.ndarray, keep_empty: bool, rounded: bool) -> np.ndarray:
        if columns_to_round := range(estimate.shape[1]) if rounded else self.styles:
            estimate = round_like_columns(self, estimate, columns_to_round)
        if keep_empty:
            rows, columns = empty_lines(self)
            estimate[rows] = estimate[:, columns] = np.nan
        return estimate

    @property
    def extensions(self) -> tuple[str, ...]:
        return table_writers.TABLE_EXTENSIONS

    def _loss(self, extension: str) -> str | None:
        return table_writers.table_loss(self, extension)

    def _encode(self, matrix: np.ndarray, extension: str) -> bytes:
        return table_writers.encode_table(self, matrix, extension)
