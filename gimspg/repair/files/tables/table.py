"""A table as a data set: how it is checked, masked, posed and written."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from gimspg.repair.files.common import masking
from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.dataset import Posed
from gimspg.repair.files.tables import table_writers
from gimspg.repair.files.tables.codes import code_warnings, with_codes_as_holes
from gimspg.repair.files.tables.empty_lines import empty_lines
from gimspg.repair.files.tables.layout import LABELS, WORDS
from gimspg.repair.files.tables.parsed import ParsedTable
from gimspg.repair.files.tables.posing import pose_table
from gimspg.repair.files.tables.precision import round_like_columns


class Table(ParsedTable):
    """A table or plain matrix. In `matrix`, NaN marks a hole."""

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
