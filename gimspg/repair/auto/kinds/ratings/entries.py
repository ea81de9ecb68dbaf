"""The observed entries, laid out so that a block of rows or of columns is one batched product."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from gimspg.core.arrays import Floats, Indices
from gimspg.core.problem import Problem

BLOCK = 2**12
"""Entries in a block: their factors, once gathered, stay in the cache."""


class Block(NamedTuple):
    """Lines with the same number of entries, one to a row of each array."""

    lines: Indices
    partners: Indices
    """The line of the other side that each entry lies on."""
    values: Floats


@dataclass(frozen=True, eq=False)
class Lines:
    """The rows, or the columns. All that have no entry share one line, the last."""

    of_position: Indices
    """For each row (or column) of the whole matrix, its line."""
    counts: Indices
    blocks: list[Block]

    @classmethod
    def of(cls, compressed: sparse.sparray, of_position: Indices) -> "Lines":
        counts = np.diff(compressed.indptr).astype(np.intp)
        order = np.argsort(counts, kind="stable")
        sizes, starts = np.unique(counts[order], return_index=True)
        blocks = []
        for size, alike in zip(sizes[1:], np.split(order, starts[1:])[1:], strict=True):
            for lines in np.array_split(alike, min(alike.size, 1 + alike.size * size // BLOCK)):
                places = compressed.indptr[lines, None] + np.arange(size)
                blocks.append(Block(lines, compressed.indices[places], compressed.data[places]))
        return cls(of_position, counts, blocks)


@dataclass(frozen=True, eq=False)
class Entries:
    matrix: sparse.csr_array
    """Row lines by column lines; its entries are in the problem's order."""
    rows: Lines
    columns: Lines

    @classmethod
    def of(cls, problem: Problem, values: Floats) -> "Entries":
        rows, columns = np.divmod(problem.index, problem.shape[1])
        (row_of, m), (column_of, n) = map(_numbered, (rows, columns), problem.shape)
        kind = np.int32 if problem.count < np.iinfo(np.int32).max else np.int64
        starts = np.cumsum([0, *np.bincount(row_of[rows], minlength=m)], dtype=kind)
        matrix = sparse.csr_array((values, column_of.astype(kind)[columns], starts), (m, n))
        return cls(matrix, Lines.of(matrix, row_of), Lines.of(matrix.tocsc(), column_of))

    @property
    def values(self) -> Floats:
        return self.matrix.data

    def places(self) -> tuple[Indices, Indices]:
        """The row line and the column line of every entry."""
        return np.repeat(np.arange(self.rows.counts.size), self.rows.counts), self.matrix.indices

    def with_values(self, values: Floats) -> sparse.csr_array:
        pattern = self.matrix
        return sparse.csr_array((values, pattern.indices, pattern.indptr), pattern.shape)


def _numbered(positions: Indices, size: int) -> tuple[Indices, int]:
    """Each position's line, and the number of lines."""
    used = np.zeros(size, dtype=bool)
    used[positions] = True
    last = int(np.count_nonzero(used))
    return np.where(used, np.cumsum(used) - 1, last), last + 1
