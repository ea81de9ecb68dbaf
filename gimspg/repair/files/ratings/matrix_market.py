"""Read MatrixMarket. Of a coordinate file, what is not listed is a hole."""

import io
import re
import warnings
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gimspg.repair.files.common import limits
from gimspg.repair.files.common.errors import FileError, quoted
from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.ratings.ratings import Ratings
from gimspg.repair.files.tables import charset
from gimspg.repair.files.tables.table import Table

SIGNATURE = rb"(\xef\xbb\xbf)?\s*%%?(?i:MatrixMarket)\s"
_BANNER = re.compile(
    r"%%?matrixmarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern|complex)\s+"
    r"(general|symmetric|skew-symmetric|hermitian)\b",
    re.IGNORECASE,
)
_CONTENT = re.compile(r"^[ \t]*[^%\s].*", re.MULTILINE)
_MIRROR = {"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}


class Listing(NamedTuple):
    shape: tuple[int, int]
    rows: np.ndarray
    columns: np.ndarray
    values: np.ndarray | None  # a pattern has none
    is_array: bool


def read_matrix_market(data: bytes, options: ReadOptions) -> Table | Ratings:
    shape, rows, columns, values, is_array = listing(data)
    if values is None:
        raise FileError("The file is a pattern, with places but no values: save it as real.")
    values = np.where(options.coded(values), np.nan, values)
    if np.isinf(values).any():
        at = np.isinf(values).argmax()
        raise FileError(f"Row {rows[at] + 1}, column {columns[at] + 1} is infinite: leave it out.")
    if is_array:
        matrix = np.zeros(shape)
        matrix[rows, columns] = values
        return Table(matrix)
    note = "Entries that the file does not list are holes, not zeros."
    return replace(Ratings.of(rows, columns, values, shape), notes=(note,), understood=options)


def listing(data: bytes) -> Listing:
    """Every entry, with those that symmetry implies. Places count from 0."""
    text = re.sub(r"\r\n?", "\n", charset.decode(data, None)[0]).lstrip("\ufeff \t\n")
    if not (banner := _BANNER.match(text)):
        raise FileError(
            "The first line is not a MatrixMarket banner, such as "
            "'%%MatrixMarket matrix coordinate real general': add one, or name the file .txt."
        )
    layout, kind, symmetry = (word.lower() for word in banner.groups())
    if kind == "complex":
        raise FileError("The matrix is complex: save its real and imaginary parts separately.")
    is_array, mirror, line = layout == "array", _MIRROR[symmetry], _CONTENT.search(text)
    sizes = line[0].split() if line else []
    if not line or len(sizes) != 3 - is_array or not all(map(str.isdecimal, sizes)):
        wanted = "rows and columns" if is_array else "rows, columns and entries"
        raise FileError(f"The line after the comments must give the numbers of {wanted}: add it.")
    m, n, *counts = map(int, sizes)
    if not m * n or (mirror and m != n):
        raise FileError(f"A {symmetry} matrix cannot be {m:,} × {n:,}: correct the size line.")
    limits.check_lines(m, n)
    if is_array:
        limits.check_cells(m, n)
        columns, rows = np.triu_indices(n, mirror < 0) if mirror else np.divmod(np.arange(m * n), m)
        values = _numbers(text, line.end(), len(rows), 1)[:, 0]
    else:
        limits.check_entries(counts[0])
        numbers = _numbers(text, line.end(), counts[0], 2 if kind == "pattern" else 3)
        (rows, columns), values = _places(numbers[:, :2], (m, n)), numbers[:, -1]
    if mirror:
        off = rows != columns
        rows, columns = np.append(rows, columns[off]), np.append(columns, rows[off])
        values = np.append(values, mirror * values[off])
    return Listing((m, n), rows, columns, None if kind == "pattern" else values, is_array)


def _numbers(text: str, start: int, count: int, width: int) -> np.ndarray:
    try:
        with warnings.catch_warnings(action="ignore"):  # of an empty list
            numbers = np.loadtxt(io.BytesIO(text[start:].encode()), comments="%", ndmin=2)
    except ValueError:
        numbers = None
    if numbers is None or (len(numbers) and numbers.shape[1] != width):
        raise _first_fault(text, start, width)
    if len(numbers) != count:
        raise FileError(
            f"The size line promises {count:,} entries and the file has {len(numbers):,}: "
            "copy it again if it was cut short, or correct that line."
        )
    return numbers.reshape(count, width)


def _first_fault(text: str, start: int, width: int) -> FileError:
    number = r"[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|nan|inf|infinity)"
    sound = re.compile(rf"\s*{number}(\s+{number}){{{width - 1}}}\s*(%.*)?", re.I | re.ASCII)
    wrong = next((m for m in _CONTENT.finditer(text, start) if not sound.fullmatch(m[0])), None)
    where = "A line"
    if wrong:
        where = f"Line {text.count(chr(10), 0, wrong.start()) + 1}, {quoted(wrong[0].strip())},"
    wanted = ("one number", "a row and a column", "a row, a column and a value")[width - 1]
    return FileError(f"{where} is not {wanted}: correct it, with a point for decimals.")


def _places(pairs: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    wrong = ~((pairs >= 1) & (pairs <= shape) & (np.round(pairs) == pairs)).all(axis=1)
    if wrong.any():
        row, column = pairs[wrong.argmax()]
        raise FileError(
            f"Row {row:.15g}, column {column:.15g} is not in a {shape[0]:,} × {shape[1]:,} "
            "matrix: count from 1, or correct the size line."
        )
    return pairs.T.astype(np.intp) - 1
