"""Where a table lies in its file, what each column is, and how the text was written."""

from dataclasses import dataclass

import numpy as np

from gimspg.repair.files.tables.grid import CellGrid

# The reasons for which a column is carried through unsolved.
LABELS, WORDS, SET_ASIDE = "row labels", "text", "set aside"
IDENTIFIER, POSTCODE, DATE = "identifier", "postcode", "date"


@dataclass(frozen=True)
class Dialect:
    """How a text file was written."""

    delimiter: str = ","
    decimal: str = "."
    encoding: str = "utf-8"
    byte_order_mark: bool = False
    newline: str = "\n"


@dataclass(frozen=True)
class Column:
    """A column of a file, and what becomes of it."""

    position: int  # in the file, from 0
    name: str  # picks this column in the columns and exclude options
    reason: str | None = None  # why it is carried through unsolved

    @property
    def solved(self) -> bool:
        return self.reason is None


@dataclass(frozen=True, eq=False)
class Layout:
    """Where the matrix lies among a file's cells. Positions count from 0."""

    grid: CellGrid
    top: int  # the header's first row, or else the first row of data
    names: tuple[str, ...] | None  # the header, one name per column of the grid
    rows: np.ndarray
    columns: np.ndarray
    labels: np.ndarray  # the columns that are carried through
    header_rows: int

    @property
    def titles(self) -> tuple[str, ...]:
        lines = (
            self.grid.prose.get(row) or " ".join(self.grid.row(row)) for row in range(self.top)
        )
        return tuple(line.strip() for line in lines if line.strip())
