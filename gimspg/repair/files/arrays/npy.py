"""Read NumPy's NPY and NPZ. Nothing is unpickled."""

import io
import math
import zipfile
from collections.abc import Callable
from dataclasses import replace
from typing import IO

import numpy as np
from numpy.lib import format as npy

from gimspg.repair.files.arrays.stack import from_stack
from gimspg.repair.files.common import limits
from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.common.options import ReadOptions, choose_part, part_notes
from gimspg.repair.files.dataset import Dataset
from gimspg.repair.files.ratings.ratings import Ratings
from gimspg.repair.files.tables.table import Table


def read_npy(data: bytes, options: ReadOptions) -> Dataset:
    return from_array(_load(io.BytesIO(data)), options)


def read_npz(data: bytes, options: ReadOptions) -> Dataset:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check_archive(archive)
        if {"format.npy", "shape.npy", "data.npy"} <= set(archive.namelist()):
            return _read_sparse(archive, options)
        shapes = {}
        for member in archive.namelist():
            if member.endswith(".npy"):
                shape, dtype = _header(archive.open(member))
                if dtype.kind in "buifc":
                    shapes[member.removesuffix(".npy")] = shape
        return read_variable(
            shapes, lambda name: from_array(_load(archive.open(f"{name}.npy")), options), options
        )


def _read_sparse(archive: zipfile.ZipFile, options: ReadOptions) -> Ratings:
    """As `scipy.sparse.save_npz` writes it."""

    def member(name: str) -> np.ndarray:
        return _load(archive.open(f"{name}.npy"))

    (m, n), values = map(int, member("shape")), member("data").astype(float)
    limits.check_lines(m, n)
    values[options.coded(values)] = np.nan
    if np.isinf(values).any():
        raise FileError("The sparse matrix has infinite values: leave them out.")
    with archive.open("format.npy") as stream:
        layout = stream.read(200)[-12:].replace(b"\0", b"")[-3:]
    if layout == b"coo":
        rows, columns = member("row"), member("col")
    elif layout in (b"csr", b"csc"):
        # SciPy's own conversion trusts the pointers, and crashes the process on damaged ones.
        lines = np.searchsorted(member("indptr"), np.arange(len(values)), side="right") - 1
        rows, columns = (lines, member("indices"))[:: 1 if layout == b"csr" else -1]
    else:
        raise FileError("The sparse matrix is not CSR, CSC or COO: save it after .tocsr().")
    note = "The matrix is sparse: entries that it does not store are holes, not zeros."
    return replace(Ratings.of(rows, columns, values, (m, n)), notes=(note,), understood=options)


def read_variable(
    shapes: dict[str, tuple[int, ...]], load: Callable[[str], Dataset], options: ReadOptions
) -> Dataset:
    """Choose among a file's numeric variables, given by name and shape, and load that one."""
    parts = tuple(name for name, shape in shapes.items() if sum(side > 1 for side in shape) >= 2)
    if not parts:
        raise FileError("The file holds no matrix of numbers: save one as a plain 2-D array.")
    try:
        part = choose_part(parts, options.part)
        limits.check_array(shapes[part])
        dataset = load(part)
    except FileError as error:
        error.parts = parts
        raise
    notes = part_notes(parts, part) + dataset.notes
    understood = replace(dataset.understood, part=part)
    return replace(dataset, notes=notes, parts=parts, understood=understood)


def from_array(array: np.ndarray, options: ReadOptions, usual_axis: str = "first") -> Dataset:
    """A matrix is a table, and anything deeper a colour picture, a clip or a volume."""
    _check_real(array.dtype)
    shape, array = array.shape, array.squeeze()
    if array.ndim not in (2, 3, 4) or array.size == 0:
        raise FileError(f"The array has shape {shape}: save a matrix of at least 2 × 2 numbers.")
    if array.ndim > 2:
        return from_stack(array, options, usual_axis)
    matrix = np.require(array, np.float64, ["C", "W", "E"])
    if np.isinf(matrix).any():
        matrix[np.isin(matrix, [c for c in options.missing_numbers if np.isinf(c)])] = np.nan
    if np.isinf(matrix).any():
        row, column = np.argwhere(np.isinf(matrix))[0] + 1
        raise FileError(f"Row {row}, column {column} is infinite: use NaN to mark a hole.")
    if np.isnan(matrix).all():
        raise FileError("Every value is missing: use a matrix with some observed values.")
    return Table(matrix, integers=array if array.dtype.kind in "ui" else None)


def _header(stream: IO[bytes]) -> tuple[tuple[int, ...], np.dtype]:
    is_first_version = npy.read_magic(stream) == (1, 0)
    read = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    shape, _, dtype = read(stream)
    return shape, dtype


def _load(stream: IO[bytes]) -> np.ndarray:
    shape, dtype = _header(stream)
    _check_real(dtype)
    limits.check_array(shape)
    limits.check_unpacked_size(math.prod(shape) * dtype.itemsize)
    stream.seek(0)
    return npy.read_array(stream, allow_pickle=False)


def _check_real(dtype: np.dtype) -> None:
    if dtype.kind not in "buif":
        held = {"O": "Python objects, which are never unpickled", "c": "complex numbers"}
        raise FileError(
            f"The array holds {held.get(dtype.kind, 'text, dates or records')}: "
            "save it as real numbers, with NaN for a hole."
        )
