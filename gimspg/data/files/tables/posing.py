"""A table as a solver's problem, and the result in the terms of the table's file."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from gimspg.auto.kinds import ordered_axes
from gimspg.core.problem import Problem
from gimspg.core.result import Result
from gimspg.data.files.dataset import Posed, is_about_empty_lines
from gimspg.data.files.tables.empty_lines import Lines, empty_lines, left_empty, undetermined

if TYPE_CHECKING:
    from gimspg.data.files.tables.table import Table


def pose_table(
    table: Table, known: Collection[str], bounds: Any, settings: dict[str, Any]
) -> PosedTable:
    # A single column is read only beside dates, and nothing but their order can fill it.
    if table.matrix.shape[1] == 1 and "kind" in known:
        settings = {"kind": "series"} | settings
    return PosedTable(table, table.matrix, bounds, settings)


@dataclass(frozen=True, eq=False)
class PosedTable(Posed):
    dataset: Table

    def repaired(self, result: Result, denoise: bool = False, rounded: bool = False) -> np.ndarray:
        repaired = super().repaired(result, denoise, rounded)
        rows, columns = self._undetermined(result)
        repaired[rows] = repaired[:, columns] = np.nan
        return repaired

    def warnings(self, result: Result, denoise: bool = False) -> list[str]:
        named = left_empty(self.dataset, self._undetermined(result), "kind" in result.settings)
        return named + [w for w in super().warnings(result, denoise) if not is_about_empty_lines(w)]

    def _undetermined(self, result: Result) -> Lines:
        table = self.dataset
        if not any(map(len, lines := empty_lines(table))):
            return lines
        kind = result.settings.get("kind", "matrix")
        axes = ordered_axes(Problem.from_matrix(table.matrix), kind)
        return undetermined(table, axes, is_inferred="kind" not in self.settings)
