"""Read Parquet."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from gimspg.repair.files.common import limits
from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.ratings import bulk
from gimspg.repair.files.ratings.long_table import build_dataset
from gimspg.repair.files.ratings.ratings import Ratings
from gimspg.repair.files.ratings.recognition import MOST_COLUMNS, find_roles
from gimspg.repair.files.tables.grid import CellGrid
from gimspg.repair.files.tables.region import Region
from gimspg.repair.files.tables.spelling import parse_numbers
from gimspg.repair.files.tables.table import Table

_BATCH_BYTES = 2**27


def read_parquet(data: bytes, options: ReadOptions) -> Table | Ratings:
    file = _opened(data)
    if ratings := _in_bulk(file, options):
        return ratings
    limits.check_table(file.metadata.num_rows, file.metadata.num_columns)
    typed = file.read(use_threads=False)
    if typed.num_rows < 2:
        raise FileError("The file has fewer than two rows, and a matrix needs two: add data.")
    return build_dataset(replace(_region(typed, options), typed=typed), options)


def cells_of_parquet(data: bytes) -> CellGrid:
    file = _opened(data)
    limits.check_table(file.metadata.num_rows, file.metadata.num_columns)
    return _grid(file.read(use_threads=False))


def _opened(data: bytes) -> pq.ParquetFile:
    file = pq.ParquetFile(pa.BufferReader(data))
    limits.check_table(0, file.metadata.num_columns)
    groups = map(file.metadata.row_group, range(file.metadata.num_row_groups))
    limits.check_unpacked_size(size := sum(group.total_byte_size for group in groups))
    for number in range(file.metadata.num_columns):
        limits.check_unpacked_size(size := size + _expansion(data, file.metadata, number))
    return file


def _expansion(data: bytes, about: pq.FileMetaData, number: int) -> int:
    """The bytes that a column gains when it is read. The declared size has each value once."""
    leaf = about.schema.column(number)
    chunks = [about.row_group(group).column(number) for group in range(about.num_row_groups)]
    count = sum(chunk.num_values for chunk in chunks)
    limits.check_entries(count)
    if leaf.physical_type != "BYTE_ARRAY":
        return int(count * max(leaf.length or 0, 0))
    size = 0
    file = pq.ParquetFile(pa.BufferReader(data), metadata=about, read_dictionary=[leaf.path])
    for group, chunk in enumerate(chunks):
        if "DELTA_BYTE_ARRAY" in chunk.encodings:
            size += _delta_size(data, about, group, number, size)
            continue
        if not chunk.has_dictionary_page:
            continue
        for values in file.reader.read_row_group(group, [number], use_threads=False)[0].chunks:
            while values.type.num_fields:  # lists and records
                values = values.field(0) if pa.types.is_struct(values.type) else values.values
            if pa.types.is_dictionary(values.type):
                size += (
                    pc.sum(pc.binary_length(values.dictionary).take(values.indices)).as_py() or 0
                )
    return size


def _delta_size(data: bytes, about: pq.FileMetaData, group: int, number: int, so_far: int) -> int:
    """The bytes of strings that are stored as what each adds to a prefix of the one before.

    None is longer than its whole chunk, so they are counted in batches that are sure to fit.
    """
    chunk = about.row_group(group).column(number)
    longest = max(chunk.total_uncompressed_size, 1)
    if about.schema.column(number).max_repetition_level:
        return int(chunk.num_values * longest)  # One row of lists may hold them all.
    reader, size = pq.ParquetFile(pa.BufferReader(data), metadata=about).reader, 0
    rows = int(np.clip(_BATCH_BYTES // longest, 1, 2**16))
    for batch in reader.iter_batches(rows, [group], [number], use_threads=False):
        size += batch.nbytes
        limits.check_unpacked_size(so_far + size)
    return size


def _in_bulk(file: pq.ParquetFile, options: ReadOptions) -> Ratings | None:
    if file.metadata.num_rows <= bulk.HEAD_LINES or file.metadata.num_columns > MOST_COLUMNS:
        return None
    head = _region(pa.table(next(file.iter_batches(bulk.HEAD_LINES, use_threads=False))), options)
    if (roles := find_roles(head, options)) is None:
        return None
    limits.check_entries(file.metadata.num_rows)
    typed = file.read([head.name(role) for role in roles], use_threads=False)
    return bulk.from_cells([_as_text(column) for column in typed.columns], head, roles, options)


def _grid(typed: pa.Table) -> CellGrid:
    return CellGrid.from_columns(typed.column_names, [_as_text(column) for column in typed.columns])


def _region(typed: pa.Table, options: ReadOptions) -> Region:
    grid = _grid(typed)
    numbers = parse_numbers(grid, replace(options, decimal="."))
    rows, names = np.arange(1, typed.num_rows + 1), tuple(typed.column_names)
    textual = frozenset(j for j, field in enumerate(typed.schema) if not _is_numeric(field.type))
    return Region(grid, replace(numbers, notes=()), 0, names, rows, 1, rows[:0], textual)


def _is_numeric(kind: pa.DataType) -> bool:
    checks = pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal
    return any(check(kind) for check in checks)


def _as_text(column: pa.ChunkedArray) -> pa.Array:
    try:
        text = column.cast(pa.large_string()).combine_chunks()
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):  # lists, records and bytes
        cells = [None if cell is None else str(cell) for cell in column.to_pylist()]
        text = pa.array(cells, pa.large_string())
    return text.fill_null("")
