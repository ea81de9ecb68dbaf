"""Size limits, checked before anything is decoded."""

import math
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from gimspg.repair.files.common.errors import FileError

MAX_FILE_BYTES = 2**30
MAX_UNPACKED_BYTES = 2**30
MAX_WORKBOOK_RATIO = 100
MAX_CELLS = 50_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 100_000
MAX_PIXELS = 80_000_000
MAX_VOXELS = 500_000_000

# About the most memory that decoding takes, measured on CSV, Parquet, NPY and PNG files.
_BYTES_PER_TEXT_CELL, _BYTES_PER_ENTRY, _BYTES_PER_NUMBER, _BYTES_PER_PIXEL = 120, 200, 16, 9
_BYTES_PER_UNPACKED_BYTE, _BYTES_PER_XML_BYTE = 2, 4

_RESERVE: ContextVar[Callable[[int], None]] = ContextVar("reserve", default=lambda size: None)


class ReadingStoppedError(Exception):
    """Raised by the function given to `reserving`, and passed on by the readers as it is."""


@contextmanager
def reserving(reserve: Callable[[int], None]) -> Iterator[None]:
    """Each check made within calls `reserve` with the bytes that decoding is about to need.

    It is called often, as for each row of a text file, so it can also stop a long reading.
    """
    token = _RESERVE.set(reserve)
    try:
        yield
    finally:
        _RESERVE.reset(token)


def check_file_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise FileError(
            f"The file holds {size >> 20:,} MB and the limit is {MAX_FILE_BYTES >> 20:,} MB: "
            "split it or save a part of it."
        )
    _RESERVE.get()(_BYTES_PER_UNPACKED_BYTE * size)


def check_unpacked_size(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise FileError(
            f"The file unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20:,} MB: "
            "save only the part you need."
        )
    _RESERVE.get()(_BYTES_PER_UNPACKED_BYTE * size)


def check_cells(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS or rows > MAX_ROWS:
        raise FileError(
            f"The table has at least {rows:,} × {columns:,} cells and the limit is "
            f"{MAX_CELLS:,} cells in {MAX_ROWS:,} rows: save a part of it."
        )
    _RESERVE.get()(_BYTES_PER_NUMBER * rows * columns)


def check_table(rows: int, columns: int) -> None:
    """Of cells that are read as text. Each column is judged on its own, which takes time."""
    check_cells(rows, columns)
    if columns > MAX_COLUMNS:
        raise FileError(
            f"The table has at least {columns:,} columns and the limit is {MAX_COLUMNS:,}: "
            "transpose it, save it as NPY, or check the delimiter option."
        )
    _RESERVE.get()(_BYTES_PER_TEXT_CELL * rows * columns)


def check_entries(count: int) -> None:
    """Of a long table or a coordinate file."""
    if count > MAX_CELLS:
        raise FileError(
            f"The file lists {count:,} entries and the limit is {MAX_CELLS:,}: save a part of it."
        )
    _RESERVE.get()(_BYTES_PER_ENTRY * count)


def check_lines(rows: int, columns: int) -> None:
    """Of a sparse matrix, where even an empty row or column takes memory."""
    if max(rows, columns) > MAX_ROWS:
        raise FileError(
            f"The matrix is {rows:,} × {columns:,} and the limit is {MAX_ROWS:,} a side: number "
            "its rows and columns without gaps, or save it as a long table."
        )


def check_pixels(height: int, width: int) -> None:
    if height * width > MAX_PIXELS:
        raise FileError(
            f"The picture has {width:,} × {height:,} pixels and the limit is "
            f"{MAX_PIXELS // 10**6} megapixels: crop or reduce it."
        )
    _RESERVE.get()(_BYTES_PER_PIXEL * height * width)


def check_frames(count: int, height: int, width: int) -> None:
    if count * height * width > MAX_PIXELS:
        raise FileError(
            f"The clip has {count:,} frames of {width:,} × {height:,} pixels and the limit is "
            f"{MAX_PIXELS // 10**6} megapixels in all: shorten it, or set the slice option."
        )
    _RESERVE.get()(_BYTES_PER_PIXEL * count * height * width)


def check_array(shape: Iterable[int]) -> None:
    """A matrix has the limit of a table, anything deeper that of a volume."""
    sides = [int(side) for side in shape if side != 1]
    if len(sides) == 2:
        check_cells(*sides)
    elif math.prod(sides) > MAX_VOXELS:
        raise FileError(
            f"The volume has {math.prod(sides):,} values and the limit is {MAX_VOXELS:,}: "
            "save only the slice you need."
        )


def check_archive(archive: zipfile.ZipFile) -> None:
    # zipfile never yields more than a member declares, so the directory can be trusted.
    check_unpacked_size(sum(member.file_size for member in archive.infolist()))


def check_workbook(archive: zipfile.ZipFile) -> None:
    """XML is slow to parse, so a small file must not be able to demand much of it."""
    check_archive(archive)
    packed = sum(member.compress_size for member in archive.infolist())
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > MAX_WORKBOOK_RATIO * packed + 2**23:
        raise FileError(
            f"The workbook unpacks to more than the limit of {MAX_WORKBOOK_RATIO} times its size: "
            "save the sheet as CSV."
        )
    _RESERVE.get()(_BYTES_PER_XML_BYTE * unpacked)


def inflated_size(packed: bytes | memoryview, window_bits: int = zlib.MAX_WBITS) -> int:
    """Measure a deflate stream, which declares no size, without keeping what it holds."""
    inflater, size, step = zlib.decompressobj(window_bits), 0, 2**11
    for start in range(0, len(packed), step):
        size += len(inflater.decompress(packed[start : start + step]))
        check_unpacked_size(size)
        if inflater.eof:
            break
    return size
