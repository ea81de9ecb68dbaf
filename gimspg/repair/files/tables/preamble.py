"""A block of metadata above the header can pass for the table's first rows, and spoil it."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.ratings.long_table import build_dataset
from gimspg.repair.files.ratings.ratings import Ratings
from gimspg.repair.files.tables.grid import CellGrid
from gimspg.repair.files.tables.region import find_region
from gimspg.repair.files.tables.spelling import NUMBER, TEXT, Numbers
from gimspg.repair.files.tables.table import Table


def dataset_in(
    grid: CellGrid, numbers: Numbers, options: ReadOptions, delimiter: str | None
) -> Table | Ratings:
    """If it cannot be read, but could from a later header on, the error says so."""
    try:
        return build_dataset(find_region(grid, numbers, options, delimiter), options)
    except FileError as error:
        if options.skip_rows is None and (row := _last_header(numbers.kinds)):
            later = replace(options, skip_rows=row)
            with suppress(FileError):
                build_dataset(find_region(grid, numbers, later, delimiter), later)
                error.args = (
                    f"Row {row + 1} looks like the header, but there are numbers above it. If "
                    f"they are metadata, set the skip rows option (--skip-rows {row}). If not: "
                    f"{error}",
                )
        raise


def _last_header(kinds: np.ndarray) -> int:
    """The last full row of words with numbers above it and more below, or 0."""
    counts = (kinds == NUMBER).sum(axis=1)
    is_words = (counts == 0) & ((kinds == TEXT).sum(axis=1) >= max(counts.max(initial=0), 2))
    above = counts.cumsum()
    return int(np.flatnonzero(is_words & (above > 0) & (2 * above < counts.sum())).max(initial=0))
