"""How many decimals each column of a table is written with."""

from collections.abc import Iterable

import numpy as np
import pyarrow.compute as pc

from gimspg.repair.files.tables.parsed import ParsedTable

_MOST_DECIMALS = 15


def round_like_columns(
    table: ParsedTable, matrix: np.ndarray, columns: Iterable[int]
) -> np.ndarray:
    """Round each of these columns to the most decimals that its observed values have."""
    rounded = matrix.copy()
    for j in columns:
        observed = table.matrix[:, j]
        needed = _needed_decimals(observed[~np.isnan(observed)])
        if needed is not None:
            spelled = spelled_decimals(table, j).max(initial=0)
            # pandas writes whole numbers as 18.0 in a column that has holes.
            decimals = 0 if (needed, spelled) == (0, 1) else max(needed, spelled)
            rounded[:, j] = np.round(matrix[:, j], decimals) + 0.0  # no "-0"
    return rounded


def round_like(observed: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Round to the most decimals that the observed values need."""
    needed = _needed_decimals(observed)
    return values if needed is None else np.round(values, needed) + 0.0


def spelled_decimals(table: ParsedTable, j: int) -> np.ndarray:
    """The digits after the decimal mark in each observed cell, trailing zeros included."""
    if table.layout is None:
        return np.zeros(0, dtype=int)
    rows = table.layout.rows[~np.isnan(table.matrix[:, j])]
    cells = table.layout.grid.cells_of(rows, table.layout.columns[j])
    pattern = rf"[{table.understood.decimal or '.'}](?P<digits>\d*)(?:[^\deE]|$)"
    digits = pc.struct_field(pc.extract_regex(cells, pattern), [0])
    return np.asarray(pc.utf8_length(digits).fill_null(0))


def _needed_decimals(values: np.ndarray) -> int | None:
    """None for values that were never rounded."""
    with np.errstate(over="ignore"):
        kind = np.float32 if (values.astype(np.float32) == values).all() else np.float64
        for decimals in range(_MOST_DECIMALS + 1):
            if (np.round(values, decimals).astype(kind) == values).all():
                return decimals
    return None
