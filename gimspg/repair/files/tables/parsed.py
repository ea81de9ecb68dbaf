"""A matrix of numbers, with whatever surrounded it in its file."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa

from gimspg.core.coverage import Names
from gimspg.repair.files.common.errors import quoted
from gimspg.repair.files.dataset import Dataset
from gimspg.repair.files.tables import amounts
from gimspg.repair.files.tables.layout import Column, Dialect, Layout
from gimspg.repair.files.tables.spelling import plain


@dataclass(frozen=True, eq=False)
class ParsedTable(Dataset):
    """What was read, which is all that the checks and the writers need to know of a `Table`."""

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
    def line_names(self) -> Names:
        if self.layout is None:
            return super().line_names
        numbers = (self.layout.columns + 1).tolist()
        names = zip(self.header or [""] * len(numbers), numbers, strict=True)
        return (self.layout.rows + 1).tolist(), [quoted(name) if name else j for name, j in names]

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
