"""Read MATLAB's MAT files, up to version 7."""

import io
import struct
import zlib
from collections.abc import Iterator
from dataclasses import replace
from itertools import count, islice
from typing import NamedTuple

import numpy as np
import scipy.io
import scipy.sparse

from gimspg.repair.files.arrays.npy import from_array, read_variable
from gimspg.repair.files.common import limits
from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.dataset import Dataset

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_CELL_CLASS, _STRUCT_CLASS = 1, 2
_DEEPEST, _MOST_FIELDS = 8, 1000
"""The levels of nesting that are searched, and the arrays that are taken from one variable."""
_NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16}
_SPARSE_CLASS, _NUMERIC_CLASSES, _COMPLEX_FLAG = 5, range(5, 16), 0x800
_NUMERIC_NAMES = ("double", "single", "int", "uint", "logical", "sparse")


def read_mat(data: bytes, options: ReadOptions) -> Dataset:
    version, _ = scipy.io.matlab.matfile_version(io.BytesIO(data))
    if version == 2:
        raise FileError("MAT version 7.3 is not supported: in MATLAB, save with the -v7 flag.")
    inner = _checked_fields(data) if version == 1 else {}
    listing = scipy.io.whosmat(io.BytesIO(data))
    shapes = {name: shape for name, shape, kind in listing if kind.startswith(_NUMERIC_NAMES)}

    def load(name: str) -> Dataset:
        if name in inner:
            return _load(_alone(data, inner[name]), "x", options)
        return _load(data, name, options)

    return read_variable(shapes | {name: v.shape for name, v in inner.items()}, load, options)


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


class _Variable(NamedTuple):
    flags: int
    shape: tuple[int, ...]
    name: str
    elements: list[tuple[int, memoryview]]
    """Its flags, dimensions and name, and then what it holds."""

    @classmethod
    def of(cls, content: memoryview, order: str) -> "_Variable":
        elements = list(_elements(content, order))
        (flags,) = struct.unpack_from(order + "I", elements[0][1])
        if flags & 0xFF not in (_CELL_CLASS, _STRUCT_CLASS, *_NUMERIC_CLASSES):
            return cls(flags, (), "", elements)
        shape = tuple(np.frombuffer(elements[1][1], order + "i4").tolist())
        return cls(flags, shape, bytes(elements[2][1]).decode("latin-1"), elements)


def _byte_order(data: bytes) -> str:
    return "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"


def _checked_fields(data: bytes) -> dict[str, _Variable]:
    """The matrices inside structs and cell arrays, by names such as p.M and c{2}.

    SciPy trusts the sizes and type codes in a file, and a wrong code crashes the process. So every
    array that it may be given is checked here, and it is never given a struct.
    """
    order, total = _byte_order(data), 0
    variables = list(_elements(memoryview(data)[_HEADER_BYTES:], order))
    for kind, content in variables:
        if kind == _COMPRESSED:
            limits.check_unpacked_size(total := total + limits.inflated_size(content))
    found = {}
    for kind, content in variables:
        if kind == _COMPRESSED:
            _, content = next(_elements(memoryview(zlib.decompress(content)), order))
        outer = _Variable.of(content, order)
        for name, array in islice(_arrays_in(outer, outer.name, order, _DEEPEST), _MOST_FIELDS):
            _check_array(array)
            if array is not outer:
                found[name] = array
    return found


def _arrays_in(
    variable: _Variable, name: str, order: str, depth: int
) -> Iterator[tuple[str, _Variable]]:
    kind, members = variable.flags & 0xFF, variable.elements[3:]
    if kind in _NUMERIC_CLASSES:
        yield name, variable
    if kind not in (_CELL_CLASS, _STRUCT_CLASS) or not depth:
        return
    names = (f"{name}{{{k}}}" for k in count(1))
    if kind == _STRUCT_CLASS:
        (_, width), (_, listed), *members = members
        (length,) = struct.unpack_from(order + "i", width)
        starts = range(0, len(listed), max(length, 1))
        fields = [
            bytes(listed[at : at + length]).split(b"\0")[0].decode("latin-1") for at in starts
        ]
        owners = (f"{name}({k})" if len(members) > len(fields) else name for k in count(1))
        names = (f"{owner}.{field}" for owner in islice(owners, len(members)) for field in fields)
    for (_, content), inner in zip(members, names, strict=False):
        if len(content):
            yield from _arrays_in(_Variable.of(content, order), inner, order, depth - 1)


def _check_array(array: _Variable) -> None:
    kinds = [kind for kind, _ in array.elements[1:]]
    # Dimensions, name and values; two index arrays if sparse; imaginary parts if complex.
    expected = 3 + 2 * (array.flags & 0xFF == _SPARSE_CLASS) + bool(array.flags & _COMPLEX_FLAG)
    if len(kinds) < expected or not _NUMBER_TYPES.issuperset(kinds):
        raise ValueError("a variable is malformed")


def _alone(data: bytes, array: _Variable) -> bytes:
    """A file with this array as its one variable, named x."""

    def element(kind: int, content: bytes | memoryview) -> bytes:
        tag = struct.pack(_byte_order(data) + "II", kind, len(content))
        return b"".join((tag, content, bytes(-len(content) % 8)))

    flags, shape, (name_type, _), *values = array.elements
    parts = [element(*flags), element(*shape), element(name_type, b"x")]
    parts += [element(*each) for each in values]
    return data[:_HEADER_BYTES] + element(_MATRIX, b"".join(parts))


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """The type code and content of each element in a run of them."""
    start = 0
    while start + 8 <= len(data):
        kind, size = struct.unpack_from(order + "II", data, start)
        if kind >> 16:  # up to four bytes are packed into the tag itself
            yield kind & 0xFFFF, data[start + 4 : start + 4 + min(kind >> 16, 4)]
            start += 8
            continue
        if start + 8 + size > len(data):
            raise ValueError("an element is cut short")
        yield kind, data[start + 8 : start + 8 + size]
        start += 8 + size + (0 if kind == _COMPRESSED else -size % 8)
