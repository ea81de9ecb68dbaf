"""Read MATLAB's MAT files, up to version 7."""

import io
import struct
import zlib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import scipy.io
import scipy.sparse

from gimspg.repair.files.arrays.npy import from_array, read_variable
from gimspg.repair.files.common import limits
from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.dataset import Dataset

_HEADER_BYTES = 128
_COMPRESSED = 15
_NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16}
_SPARSE_CLASS, _NUMERIC_CLASSES, _COMPLEX_FLAG = 5, range(5, 16), 0x800
_NUMERIC_NAMES = ("double", "single", "int", "uint", "logical", "sparse")


def read_mat(data: bytes, options: ReadOptions) -> Dataset:
    version, _ = scipy.io.matlab.matfile_version(io.BytesIO(data))
    if version == 2:
        raise FileError("MAT version 7.3 is not supported: in MATLAB, save with the -v7 flag.")
    if version == 1:
        _check_elements(data)
    listing = scipy.io.whosmat(io.BytesIO(data))
    shapes = {name: shape for name, shape, kind in listing if kind.startswith(_NUMERIC_NAMES)}
    return read_variable(shapes, lambda name: _load(data, name, options), options)


def _load(data: bytes, name: str, options: ReadOptions) -> Dataset:
    array = scipy.io.loadmat(io.BytesIO(data), variable_names=[name])[name]
    if not scipy.sparse.issparse(array):
        return from_array(array, options, usual_axis="last")
    # SciPy's own toarray trusts the indices, and crashes the process on damaged ones.
    array = array.tocsc()
    columns = np.searchsorted(array.indptr, np.arange(array.nnz), side="right") - 1
    if (np.diff(array.indptr) < 0).any() or (array.indices < 0).any():
        raise ValueError("a sparse matrix is malformed")
    dense = np.zeros(array.shape, array.dtype)
    dense[array.indices, columns] = array.data
    dataset = from_array(np.where(dense == 0, np.nan, dense), options)
    note = "The matrix is sparse: entries that it does not store are holes, not zeros."
    return replace(dataset, notes=(*dataset.notes, note))


def _check_elements(data: bytes) -> None:
    """SciPy trusts the sizes and type codes in a file, and a wrong code crashes the process."""
    order = "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
    variables = list(_elements(memoryview(data)[_HEADER_BYTES:], order))
    packed = (content for kind, content in variables if kind == _COMPRESSED)
    total = 0
    for content in packed:
        total += limits.inflated_size(content)
        limits.check_unpacked_size(total)
    for kind, content in variables:
        if kind == _COMPRESSED:
            _, content = next(_elements(memoryview(zlib.decompress(content)), order))
        (flags,) = struct.unpack_from(order + "I", content, 8)
        if flags & 0xFF in _NUMERIC_CLASSES:
            kinds = [kind for kind, _ in _elements(content[16:], order)]
            # Dimensions, name and values; two index arrays if sparse; imaginary parts if complex.
            expected = 3 + 2 * (flags & 0xFF == _SPARSE_CLASS) + bool(flags & _COMPLEX_FLAG)
            if len(kinds) < expected or not _NUMBER_TYPES.issuperset(kinds):
                raise ValueError("a variable is malformed")


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """The type code and content of each element in a run of them."""
    start = 0
    while start + 8 <= len(data):
        kind, size = struct.unpack_from(order + "II", data, start)
        if kind >> 16:  # up to four bytes are packed into the tag itself
            yield kind & 0xFFFF, data[start + 4 : start + 8]
            start += 8
            continue
        if start + 8 + size > len(data):
            raise ValueError("an element is cut short")
        yield kind, data[start + 8 : start + 8 + size]
        start += 8 + size + (0 if kind == _COMPRESSED else -size % 8)
