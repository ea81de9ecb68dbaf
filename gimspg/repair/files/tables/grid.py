"""Every cell of a sheet or text file, as it was spelled."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gimspg.repair.files.common import limits

_BATCH_CELLS = 100_000


@dataclass(frozen=True, eq=False)
class CellGrid:
    """Rows of text in one Arrow array, which takes a fraction of the memory of Python strings."""

    cells: pa.Array
    lengths: np.ndarray
    starts: np.ndarray
    prose: dict[int, str] = field(default_factory=dict)  # rows whose spacing matters, uncut
    merged: tuple[tuple[int, int, int, int], ...] = ()  # top, left, bottom and right of each
    types: np.ndarray | None = None  # of a sheet: each cell's, as the code of a letter
    extras: tuple[str, ...] = ()  # what a workbook may hold besides values, such as "formulas"

    @classmethod
    def from_rows(cls, rows: Iterable[list[str]]) -> "CellGrid":
        chunks, batch, lengths, widest = [], [], [], 0
        for row in rows:
            batch += row
            lengths.append(len(row))
            widest = max(widest, len(row))
            limits.check_table(len(lengths), widest)
            if len(batch) >= _BATCH_CELLS:
                chunks.append(pa.array(batch, pa.large_string()))
                batch = []
        chunks.append(pa.array(batch, pa.large_string()))
        counts = np.array(lengths, dtype=np.int64)
        return cls(pa.concat_arrays(chunks), counts, np.cumsum(counts) - counts)

    @classmethod
    def from_columns(cls, names: list[str], columns: list[pa.Array]) -> "CellGrid":
        """A row of names above columns of text."""
        stacked = [
            part.cast(pa.large_string())
            for name, column in zip(names, columns, strict=True)
            for part in (pa.array([name]), column)
        ]
        cells, width = pa.concat_arrays(stacked), len(names)
        order = np.arange(len(cells)).reshape(width, -1).T
        counts = np.full(len(order), width)
        return cls(cells.take(order.ravel()), counts, np.cumsum(counts) - counts)

    def row(self, row: int) -> list[str]:
        return self.cells.slice(int(self.starts[row]), int(self.lengths[row])).to_pylist()

    def types_in(self, row: int) -> str:
        start = self.starts[row]
        return (
            ""
            if self.types is None
            else self.types[start : start + self.lengths[row]].tobytes().decode()
        )

    def rows(self) -> Iterator[list[str]]:
        return map(self.row, range(len(self.lengths)))

    def cell(self, row: int, column: int) -> str:
        return self.cells[self.starts[row] + column].as_py() if column < self.lengths[row] else ""

    def column(self, rows: np.ndarray, column: int) -> list[str]:
        return self.cells_of(rows, column).to_pylist()

    def equals(self, rows: np.ndarray, column: int, text: str) -> np.ndarray:
        return np.asarray(pc.equal(self.cells_of(rows, column), text), dtype=bool)

    def cells_of(self, rows: np.ndarray, column: int) -> pa.Array:
        absent = column >= self.lengths[rows]
        found = self.cells.take(pa.array(self.starts[rows] + column, mask=absent))
        return found.fill_null("")

    def spread(self, per_cell: np.ndarray, fill: float) -> np.ndarray:
        """Lay one value per cell out as a rectangle, padding short rows with `fill`."""
        present = np.arange(self.lengths.max(initial=0)) < self.lengths[:, None]
        rectangle = np.full(present.shape, fill, dtype=per_cell.dtype)
        rectangle[present] = per_cell
        return rectangle

    def place(self, index: int) -> str:
        """Name the position of ``cells[index]`` as a spreadsheet counts it."""
        row = int(np.searchsorted(self.starts, index, side="right")) - 1
        return f"Row {row + 1}, column {index - self.starts[row] + 1}"
