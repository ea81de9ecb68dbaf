"""Observed entries with the labels of their rows and columns."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pyarrow as pa
from scipy import sparse

from gimspg.core.coverage import Names
from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.dataset import Dataset, Posed
from gimspg.repair.files.ratings.posing import pose_ratings
from gimspg.repair.files.tables.codes import code_warnings
from gimspg.repair.files.tables.grid import CellGrid
from gimspg.repair.files.tables.layout import Column, Dialect, Layout
from gimspg.repair.files.tables.precision import round_like
from gimspg.repair.files.tables.table import Table
from gimspg.repair.files.tables.table_writers import TABLE_EXTENSIONS

SMALL_GRID = 10_000_000
"""Cells. As text, more would take over 200 MB and half a minute to write."""


@dataclass(frozen=True, eq=False)
class Ratings(Dataset):
    """What `entries` stores, zeros too, is observed."""

    entries: sparse.csr_array
    labels: tuple[pa.Array, pa.Array] | None = None  # without them, lines are numbered from 1
    names: tuple[str, str, str] = ("row", "column", "value")
    dialect: Dialect | None = None  # for text files
    columns: tuple[Column, ...] = ()  # of a long table; only its values count as solved

    @classmethod
    def of(
        cls, rows: np.ndarray, columns: np.ndarray, values: np.ndarray, shape: tuple[int, int]
    ) -> "Ratings":
        """NaN is a hole, and a pair that is listed more than once gets the mean of its values."""
        given = ~np.isnan(values)
        if not given.any():
            raise FileError("Every value is missing: check the file, and the missing option.")
        places, values = (rows[given], columns[given]), values[given]
        entries = sparse.csr_array((values, places), shape)
        if entries.nnz == len(values):
            return cls(entries)
        counts = sparse.csr_array((np.ones(len(values)), places), shape).data
        entries.data /= counts
        repeated = np.count_nonzero(counts > 1)
        warning = f"Pairs listed more than once get the mean of their values: {repeated:,}."
        return cls(entries, warnings=(warning,))

    @classmethod
    def from_table(cls, table: Table) -> "Ratings":
        seen, (m, n) = np.nonzero(~table.holes), table.matrix.shape
        ratings = cls.of(seen[0], seen[1], table.matrix[seen], (m, n))
        labels = None
        if table.row_labels or table.header:
            rows, columns = table.row_labels or _numbers(m), table.header or _numbers(n)
            labels = pa.array(rows, pa.large_string()), pa.array(columns, pa.large_string())
        same = ("notes", "warnings", "understood", "parts", "dialect")
        return replace(ratings, labels=labels, **{name: getattr(table, name) for name in same})

    @property
    def shape(self) -> tuple[int, int]:
        return int(self.entries.shape[0]), int(self.entries.shape[1])

    @property
    def extent(self) -> str:
        return f"{self.entries.nnz:,} values of a {self.shape[0]:,} × {self.shape[1]:,} grid"

    @property
    def has_small_grid(self) -> bool:
        return self.shape[0] * self.shape[1] <= SMALL_GRID

    @cached_property
    def row_labels(self) -> pa.Array:
        return self.labels[0] if self.labels else _numbers(self.shape[0])

    @cached_property
    def column_labels(self) -> pa.Array:
        return self.labels[1] if self.labels else _numbers(self.shape[1])

    @property
    def line_names(self) -> Names:
        return self.labels or super().line_names

    @cached_property
    def matrix(self) -> np.ndarray:
        """The whole grid, with NaN for the holes."""
        self.check_small_grid()
        matrix, entries = np.full(self.shape, np.nan), self.entries.tocoo()
        matrix[entries.row, entries.col] = entries.data
        return matrix

    @property
    def share_missing(self) -> float:
        return 1 - float(self.entries.nnz) / (self.shape[0] * self.shape[1])

    def with_holes(self, holes: np.ndarray) -> Self:
        """A copy that also lacks the cells where `holes` is true."""
        left = Ratings.from_table(Table(np.where(holes, np.nan, self.matrix)))
        return replace(self, entries=left.entries)

    def screened(self, options: ReadOptions) -> Self:
        return replace(self, warnings=(*self.warnings, *code_warnings(self.values())))

    def as_mask(self) -> np.ndarray:
        """What is not listed is no hole."""
        return Table(np.nan_to_num(self.matrix)).as_mask()

    def fit_mask(self, holes: np.ndarray) -> np.ndarray:
        return self.blank_grid().fit_mask(holes)

    def pose(self, known: Collection[str], bounds: Any, settings: dict[str, Any]) -> Posed:
        return pose_ratings(self, known, bounds, settings)

    def _conform(self, estimate: np.ndarray, keep_empty: bool, rounded: bool) -> np.ndarray:
        return round_like(self.entries.data, estimate) if rounded else estimate

    @property
    def extensions(self) -> tuple[str, ...]:
        return TABLE_EXTENSIONS

    def _loss(self, extension: str) -> str | None:
        return self.blank_grid().check_format(extension)

    def _encode(self, matrix: np.ndarray, extension: str) -> bytes:
        return self.blank_grid().encode(matrix, extension)

    def empty_lines(self) -> tuple[np.ndarray, np.ndarray]:
        by_column = np.bincount(self.entries.indices, minlength=self.shape[1])
        return np.flatnonzero(np.diff(self.entries.indptr) == 0), np.flatnonzero(by_column == 0)

    def check_small_grid(self) -> None:
        if not self.has_small_grid:
            raise FileError(
                f"The whole grid has {self.shape[0]:,} × {self.shape[1]:,} cells and the limit is "
                f"{SMALL_GRID:,}: ask for listed pairs (--pairs FILE), or for each row's best "
                "unseen columns (--top N)."
            )

    def values(self) -> Table:
        """The observed values, as one column under its name."""
        named = self.blank_table([self.names[0], self.names[2]], [_numbers(1)])
        return replace(named, matrix=self.entries.data[:, None])

    def blank_grid(self) -> Table:
        """The grid under its labels, for the table writers to fill."""
        self.check_small_grid()
        if self.labels is None:
            return Table(np.broadcast_to(np.nan, self.shape), dialect=self.dialect)
        names = [self.names[0], *self.column_labels.to_pylist()]
        return self.blank_table(names, [self.row_labels])

    def blank_table(self, names: list[str], labels: list[pa.Array]) -> Table:
        """Columns of labels, then an empty column of numbers for each further name."""
        count, height, width = len(labels), len(labels[0]), len(names)
        body = CellGrid.from_columns(names[:count], labels).cells[count:]
        lengths = np.append(width, np.full(height, count))
        cells = pa.concat_arrays([pa.array(names, pa.large_string()), body])
        grid = CellGrid(cells, lengths, np.cumsum(lengths) - lengths)
        rows, places = np.arange(1, height + 1), np.arange(width)
        repeats = len(set(names)) < width
        return Table(
            np.broadcast_to(np.nan, (height, width - count)),
            understood=ReadOptions(row_labels=True, decimal=(self.dialect or Dialect()).decimal),
            layout=Layout(grid, 0, tuple(names), rows, places[count:], places[:count], 1),
            dialect=self.dialect,
            formula_guard=self.formula_guard,
            columns=tuple(
                Column(j, f"{name} ({j + 1})" if repeats else name, "labels" if j < count else None)
                for j, name in enumerate(names)
            ),
        )


def _numbers(count: int) -> pa.Array:
    return pa.array(np.arange(1, count + 1)).cast(pa.large_string())
