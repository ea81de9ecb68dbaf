"""The rows or columns that a caller asks a result for, as checked positions."""

from typing import Any

import numpy as np

from gimspg.core.arrays import Indices
from gimspg.core.errors import InputError


def positions(wanted: Any, size: int, noun: str, labels: Any = None) -> Indices:
    """Whole numbers count from 0, unless `labels` (a pandas Index) are numbers themselves."""
    given = np.asarray(wanted)
    is_whole = given.dtype.kind in "iu" or given.size == 0
    if labels is not None and (not is_whole or labels.dtype.kind in "iu"):
        return _by_label(given, noun, labels)
    if not is_whole:
        raise InputError(f"{noun}s must be whole numbers, counted from 0, not {given.dtype}.")
    outside = (given < 0) | (given >= size)
    if outside.any():
        raise InputError(f"There is no {noun} {given[outside][0]}: they run from 0 to {size - 1}.")
    return given.astype(np.intp)


def _by_label(given: Any, noun: str, labels: Any) -> Indices:
    remedy = "Give the DataFrame's labels, or use .matrix.to_numpy() for positions."
    if not labels.is_unique:
        raise InputError(f"The {noun} labels repeat. Use .matrix.to_numpy() with positions.")
    found = np.asarray(labels.get_indexer(given.ravel())).reshape(given.shape)
    if (found < 0).any():
        raise InputError(f"No {noun} is labelled {given[found < 0].tolist()[0]!r}. {remedy}")
    return found
