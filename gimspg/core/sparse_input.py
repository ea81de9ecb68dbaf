"""A SciPy sparse matrix as the observed entries: all that it stores, zeros too."""

from typing import Any

import numpy as np
import scipy.sparse

from gimspg.core.arrays import Floats, Indices
from gimspg.core.errors import InputError
from gimspg.core.inputs import ONLY_REAL
from gimspg.core.memory import check_fits

_NUMBERS_PER_LINE = 64
"""About what the factor model keeps for each row and column, even an empty one."""


def stored_entries(matrix: Any) -> tuple[Indices, Floats, int]:
    """Ascending flat positions, their values, and how many entries repeated a position.

    Those are summed, as everywhere in SciPy. A stored NaN is a hole.
    """
    if matrix.ndim != 2 or 0 in matrix.shape:
        raise InputError(f"observed must be 2-D and not empty, but has shape {matrix.shape}.")
    if matrix.dtype.kind == "c":
        raise InputError(f"observed is complex. {ONLY_REAL}")
    needed = 8 * _NUMBERS_PER_LINE * sum(matrix.shape)
    check_fits(needed, "Even the factor model", matrix.shape, "Number the lines without gaps.")
    entries = _coordinates(matrix)
    index = entries.row.astype(np.intp)
    index *= matrix.shape[1]
    index += entries.col
    values = entries.data.astype(np.float64)
    if (holes := np.isnan(values)).any():
        index, values = index[~holes], values[~holes]
    if np.isinf(values).any():
        row, column = divmod(index[np.isinf(values).argmax()], matrix.shape[1])
        raise InputError(
            f"observed has infinite values, as at row {row}, column {column}. "
            "Set them to NaN to treat them as missing."
        )
    if (index[1:] > index[:-1]).all():
        return index, values, 0
    # Sorting row by row is several times faster than sorting them all.
    merged = scipy.sparse.csr_array((values, np.divmod(index, matrix.shape[1])), matrix.shape)
    return *stored_entries(merged)[:2], index.size - merged.nnz


def _coordinates(matrix: Any) -> Any:
    if matrix.format != "dia":
        return matrix.tocoo(copy=False)
    # SciPy drops this format's zeros when it converts it, so their places are converted instead.
    places = np.arange(1, matrix.data.size + 1).reshape(matrix.data.shape)
    entries = scipy.sparse.dia_array((places, matrix.offsets), matrix.shape).tocoo()
    entries.data = matrix.data.take(entries.data - 1)
    return entries
