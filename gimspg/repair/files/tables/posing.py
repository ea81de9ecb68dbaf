"""A table as a solver's problem, and the result in the terms of the table's file."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from gimspg.core.result import EmptyLines, Result
from gimspg.repair.files.dataset import Posed
from gimspg.repair.files.tables.empty_lines import Lines, left_empty, undetermined
from gimspg.repair.files.tables.parsed import ParsedTable
from gimspg.repair.files.tables.row_keys import context_of


@dataclass(frozen=True, eq=False)
class PosedTable(Posed):
    dataset: ParsedTable

    def repaired(self, result: Result, denoise: bool = False, rounded: bool = False) -> np.ndarray:
        repaired = super().repaired(result, denoise, rounded)
        rows, columns = self._undetermined(result)
        repaired[rows] = repaired[:, columns] = np.nan
        return repaired

    def warnings(self, result: Result, denoise: bool = False) -> list[str]:
        named = left_empty(self.dataset, self._undetermined(result), "kind" in result.settings)
        return named + [
            w for w in super().warnings(result, denoise) if not isinstance(w, EmptyLines)
        ]

    def _undetermined(self, result: Result) -> Lines:
        unfilled = {text.axis for text in result.warnings if isinstance(text, EmptyLines)}
        is_timed = bool(self.context and self.context.times is not None)
        return undetermined(self.dataset, {0, 1} - unfilled, "kind" not in self.settings, is_timed)


def pose_table(
    table: ParsedTable, known: Collection[str], bounds: Any, settings: dict[str, Any]
) -> PosedTable:
    # A single column is read only beside dates, and nothing but their order can fill it.
    if table.matrix.shape[1] == 1 and "kind" in known:
        settings = {"kind": "series"} | settings
    return PosedTable(
        table, table.matrix, bounds, settings, context_of(table) if "kind" in known else None
    )
