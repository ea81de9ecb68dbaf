"""What a run on ratings gives back: the filled grid, listed pairs, or each row's best columns."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy import sparse

from gimspg.core.result import Result
from gimspg.repair.files import writing
from gimspg.repair.files.arrays.writers import to_matrix_market
from gimspg.repair.files.common import limits
from gimspg.repair.files.common.errors import FileError, listed, quoted
from gimspg.repair.files.posing import repair
from gimspg.repair.files.ratings.pairs import Pairs
from gimspg.repair.files.ratings.ratings import Ratings
from gimspg.repair.files.tables.precision import round_like
from gimspg.repair.files.tables.table import Table
from gimspg.repair.files.tables.table_writers import TEXT_EXTENSIONS

_LISTS = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".parquet")
_BLOCK = 2**20  # cells ranked at once


@dataclass(frozen=True, eq=False)
class Answer:
    """The whole grid or, with `pairs`, a value for each of those."""

    ratings: Ratings
    values: np.ndarray
    pairs: Pairs | None = None
    warnings: tuple[str, ...] = ()

    @cached_property
    def frame(self) -> pd.DataFrame:
        ratings = self.ratings
        if self.pairs is None:
            index = pd.Index(ratings.row_labels.to_pylist(), name=ratings.names[0])
            return pd.DataFrame(self.values, index, ratings.column_labels.to_pylist())
        return pa.table([*self.pairs.labels, self.values], names=ratings.names).to_pandas()

    @property
    def extensions(self) -> tuple[str, ...]:
        if self.pairs is None:
            return writing.writable_extensions(self.ratings)
        return list_extensions(self.ratings)

    def loss(self, extension: str) -> str | None:
        """What a list of pairs would have changed in this format. A grid's data set tells that."""
        if self.pairs is None or extension not in TEXT_EXTENSIONS:
            return None
        return self._listing(self.pairs).check_format(extension)

    def _listing(self, pairs: Pairs) -> Table:
        return self.ratings.blank_table(list(self.ratings.names), list(pairs.labels))

    def encode(self, extension: str) -> bytes:
        ratings, pairs = self.ratings, self.pairs
        if pairs is None:
            return writing.encode(ratings, self.values, extension)
        check_list_format(ratings, extension)
        if extension != ".mtx":
            return writing.encode(self._listing(pairs), self.values[:, None], extension)
        if min(pairs.rows.min(initial=0), pairs.columns.min(initial=0)) < 0:
            raise FileError("Some pairs lie outside the matrix: write them as CSV.")
        # A reader would add up a pair that is listed twice.
        once = np.unique(pairs.rows * np.int64(ratings.shape[1]) + pairs.columns, True)[1]
        places = pairs.rows[once], pairs.columns[once]
        return to_matrix_market(sparse.coo_array((self.values[once], places), ratings.shape))


def list_extensions(ratings: Ratings) -> tuple[str, ...]:
    return (*_LISTS, ".mtx") if ratings.labels is None else _LISTS


def check_list_format(ratings: Ratings, extension: str) -> None:
    if extension not in (suitable := list_extensions(ratings)):
        raise FileError(
            f"A list of pairs cannot be written as {quoted(extension)}, which has no place for "
            f"their labels: use one of {', '.join(suitable)}."
        )


def filled_grid(
    ratings: Ratings, result: Result, denoise: bool = False, rounded: bool = False
) -> Answer:
    ratings.check_small_grid()
    return Answer(ratings, repair(ratings, result.matrix, denoise, rounded=rounded))


def listed_pairs(
    ratings: Ratings, result: Result, pairs: Pairs, denoise: bool = False, rounded: bool = False
) -> Answer:
    """An observed pair keeps its value, unless `denoise`. A new label gets the biases."""
    rows, columns = pairs.rows, pairs.columns
    known = (rows >= 0) & (columns >= 0)
    values = np.empty(len(rows)) if known.all() else _averages(result, rows, columns)
    values[known] = result.predict(rows[known], columns[known])
    if rounded:
        values = round_like(ratings.entries.data, values)
    if not denoise and known.any():
        entries = ratings.entries
        numbers = np.arange(1, entries.nnz + 1), entries.indices, entries.indptr
        found = sparse.csr_array(numbers, entries.shape)[rows[known], columns[known]]
        values[known] = np.where(found > 0, entries.data[found - 1], values[known])
    warnings = [
        f"{len(new):,} of the pairs name a {noun} that the data lacks, and get the values of an "
        f"average {noun}: {listed(new.unique().to_pylist())}."
        for noun, labels, places in zip(
            ("row", "column"), pairs.labels, (rows, columns), strict=True
        )
        if len(new := labels.filter(places < 0))
    ]
    return Answer(ratings, values, pairs, tuple(warnings))


def best_unseen(ratings: Ratings, result: Result, count: int, rounded: bool = False) -> Answer:
    """For each row, up to `count` columns with no observation, from the highest estimate down."""
    (m, n), count = ratings.shape, min(count, ratings.shape[1])
    check_top(ratings, count)
    # Estimates that are clipped to the end of a scale still have an order.
    product = result.product and replace(result.product, bounds=None)
    found, step = [], 1 + _BLOCK // n
    for start in range(0, m, step):
        block = slice(start, start + step)
        scores = product.rows(block) if product else np.array(result.matrix[block])
        seen = ratings.entries[block].tocoo()
        scores[seen.row, seen.col] = -np.inf
        rows, columns = _highest(scores, count)
        found.append((rows + start, columns))
    rows, columns = map(np.concatenate, zip(*found, strict=True))
    labels = ratings.row_labels.take(rows), ratings.column_labels.take(columns)
    return listed_pairs(ratings, result, Pairs(labels, rows, columns), True, rounded)


def check_top(ratings: Ratings, count: int) -> None:
    if count < 1:
        raise FileError("The number of best columns (--top) must be 1 or more.")
    if (lines := ratings.shape[0] * min(count, ratings.shape[1])) > limits.MAX_CELLS:
        raise FileError(
            f"That list would have {lines:,} lines and the limit is {limits.MAX_CELLS:,}: ask for "
            "fewer columns (--top)."
        )


def _highest(scores: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns of each row's highest finite scores, in order; ties go to the left."""
    # The least of `count` groups' maxima is a floor under the best, and few scores pass it.
    starts = np.linspace(0, scores.shape[1], count, endpoint=False).astype(int)
    floor = np.maximum.reduceat(scores, starts, axis=1).min(axis=1, keepdims=True)
    passed = np.flatnonzero(scores >= np.maximum(floor, -np.finfo(float).max))
    rows, columns = np.divmod(passed, scores.shape[1])
    order = np.lexsort((-scores.take(passed), rows))
    best = order[np.arange(len(rows)) - np.searchsorted(rows, rows) < count]
    return rows[best], columns[best]


def _averages(result: Result, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """For each pair, the mean estimate along its known line, or over everything."""
    if product := result.product:
        left, right = (np.vstack([f, f.mean(axis=0)]) for f in (product.left, product.right))
        return replace(product, left=left, right=right).at(rows, columns)
    matrix = result.matrix
    by_column = np.append(matrix.mean(axis=0), matrix.mean())[columns]
    return np.where(rows >= 0, matrix.mean(axis=1)[rows], by_column)
