"""Large long tables: the head says how to read them, and Arrow reads just the three columns."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.csv

from gimspg.repair.files.common import limits
from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.ratings.long_table import from_columns
from gimspg.repair.files.ratings.ratings import Ratings
from gimspg.repair.files.ratings.recognition import Roles
from gimspg.repair.files.tables.grid import CellGrid
from gimspg.repair.files.tables.region import Region
from gimspg.repair.files.tables.spelling import TEXT, parse_numbers

HEAD_LINES = 20_000
"""Enough for labels to recur."""


def from_text(
    text: str, delimiter: str, head: Region, roles: Roles, options: ReadOptions
) -> Ratings | None:
    """None for anything irregular, which the general reader can understand or explain."""
    limits.check_entries(text.count("\n"))
    names, first = [f"f{role}" for role in roles], head.rows[0]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(text.encode()),
            pyarrow.csv.ReadOptions(
                use_threads=False, skip_rows=int(first), autogenerate_column_names=True
            ),
            pyarrow.csv.ParseOptions(delimiter=delimiter, newlines_in_values=True),
            pyarrow.csv.ConvertOptions(
                include_columns=names, column_types=dict.fromkeys(names, pa.large_string())
            ),
        )
    except (pa.ArrowException, ValueError):
        return None
    cells = [column.combine_chunks() for column in table.columns]
    for column, role in zip(cells, roles, strict=True):
        known = head.grid.cells_of(head.rows, role)
        if not column[: len(known)].equals(known):
            return None
    return from_cells(cells, head, roles, options)


def from_cells(
    cells: list[pa.Array], head: Region, roles: Roles, options: ReadOptions
) -> Ratings | None:
    """From the three columns as text. None if some value is not a number."""
    spelled = cells[2].dictionary_encode()
    line = CellGrid(spelled.dictionary, np.array([len(spelled.dictionary)]), np.array([0]))
    numbers = parse_numbers(line, replace(options, decimal=head.numbers.decimal))
    if TEXT in numbers.kinds or np.isinf(numbers.values).any():
        return None
    values = numbers.values[0, spelled.indices.to_numpy()]
    return from_columns(cells[0], cells[1], values, head, roles, options)
