"""Checks on what callers hand in, each with a message that names the cause and the remedy."""

import sys
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.errors import InputError
from gimspg.core.problem import Problem

# Norms square the data, and float64 ends near 1e±308.
LARGEST, SMALLEST = 1e140, 1e-140
ONLY_REAL = (
    "Only real matrices can be recovered. The real matrix [[Re, −Im], [Im, Re]] holds the same "
    "numbers, at twice the rank."
)


def is_frame(data: object) -> bool:
    """True for a pandas DataFrame, without importing pandas."""
    return all(hasattr(data, name) for name in ("index", "columns", "iloc"))


def is_sparse(data: object) -> bool:
    """True for a SciPy sparse matrix, without importing SciPy."""
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(data))


def as_matrix(data: Any, name: str = "observed") -> Floats:
    """A 2-D float64 view or copy of `data`, with NaN wherever it is missing or masked."""
    if hasattr(data, "toarray"):
        raise InputError(
            f"{name} is a sparse matrix, whose absent entries could be zeros or holes. "
            "Pass a dense array."
        )
    try:
        array = _frame_values(data) if is_frame(data) else np.asanyarray(data)
    except ValueError as error:
        if is_frame(data):
            raise
        raise InputError(f"{name} is not 2-D: its rows must all have one length.") from error
    if array.ndim != 2:
        raise InputError(f"{name} must be 2-D, but has shape {array.shape}. Reshape it first.")
    if array.size == 0:
        raise InputError(f"{name} is empty (shape {array.shape}). It needs a row and a column.")
    matrix = as_real(array, name)
    if np.isinf(matrix).any():
        row, column = np.argwhere(np.isinf(matrix))[0]
        raise InputError(
            f"{name} has infinite values, first at row {row}, column {column}. "
            "Set them to NaN to treat them as missing."
        )
    return matrix


def _frame_values(frame: Any) -> Floats:
    if all(isinstance(dtype, np.dtype) and dtype.kind in "biuf" for dtype in frame.dtypes):
        return np.asarray(frame.to_numpy(dtype=float))
    columns = [
        as_real(column.to_numpy(dtype=object, na_value=np.nan), f"Column {label!r}")
        for label, column in frame.items()
    ]
    return np.column_stack(columns)


def as_real(array: Any, name: str) -> Floats:
    kind = array.dtype.kind
    if kind == "c" or (kind == "O" and any(isinstance(cell, complex) for cell in array.flat)):
        raise InputError(f"{name} is complex. {ONLY_REAL}")
    try:
        if kind not in "biufO":
            raise TypeError(f"its type is {array.dtype}")
        return np.asarray(np.ma.filled(array.astype(np.float64, copy=False), np.nan))
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"{name} must hold numbers, with NaN for missing entries ({error})."
        ) from error


def as_problem(observed: Any, bounds: Any = None, channels: int = 1) -> Problem:
    return _checked(Problem.from_matrix(as_matrix(observed), _as_bounds(bounds), channels))


def as_sparse_problem(observed: Any, bounds: Any = None) -> tuple[Problem, list[str]]:
    """With a warning, if the matrix stores some position more than once."""
    from gimspg.core.sparse_input import stored_entries

    index, values, repeats = stored_entries(observed)
    problem = Problem(observed.shape, index, values, _as_bounds(bounds), is_sparse=True)
    message = (
        f"{repeats:,} of the stored entries repeat a position and were added up, as SciPy does. "
        "If they are repeated measurements, average them first."
    )
    return _checked(problem), [message] * bool(repeats)


def _checked(problem: Problem) -> Problem:
    if problem.count == 0:
        raise InputError("Nothing is observed: every entry is missing. Give at least one value.")
    largest = max(problem.values.max(), -problem.values.min())
    if largest > LARGEST or 0 < largest < SMALLEST:
        raise InputError(
            f"The largest value, {largest:.3g}, is too extreme to square in floating point. "
            f"Rescale the data to between {SMALLEST:g} and {LARGEST:g}."
        )
    return problem


def as_truth(truth: Any, problem: Problem) -> Floats:
    matrix = as_matrix(truth, "truth")
    if matrix.shape != problem.shape:
        raise InputError(f"truth has shape {matrix.shape}; it must match {problem.shape}.")
    if np.isnan(matrix).any():
        raise InputError("truth has missing entries. Give a complete matrix, or leave it out.")
    return matrix


def _as_bounds(bounds: Any) -> tuple[float, float] | None:
    if bounds is None:
        return None
    remedy = f"bounds must be (low, high) with low < high and None for an open end, not {bounds!r}."
    try:
        low, high = bounds
        low, high = -np.inf if low is None else float(low), np.inf if high is None else float(high)
    except (TypeError, ValueError) as error:
        raise InputError(remedy) from error
    if not low < high:
        raise InputError(remedy)
    return low, high
