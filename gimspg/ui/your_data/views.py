"""What the player draws of data that may be too large to draw."""

from collections.abc import Callable
from functools import partial
from math import ceil
from typing import Any

import numpy as np
from scipy import sparse

from gimspg.core.arrays import Floats, Indices
from gimspg.player.painting import LONGEST_SIDE
from gimspg.repair.files import Clip, Dataset, Picture, Posed, Ratings, Table
from gimspg.repair.files.pictures.picture import side_by_side

View = Callable[[Any], Floats]
"""From the solver's input, or one of its iterates, to a small matrix."""
BUSIEST = 100
"""Of ratings, so many rows and columns with the most values."""


def of(posed: Posed) -> View:
    found = posed.dataset
    if isinstance(found, Table):
        return posed.back
    if isinstance(found, Ratings):
        entries = found.entries
        counts = np.diff(entries.indptr), np.bincount(entries.indices, minlength=found.shape[1])
        return partial(_block, *(np.sort(np.argsort(-each)[:BUSIEST]) for each in counts))
    assert isinstance(found, Picture | Clip)
    return partial(_pixels, posed, found)


def caption(found: Dataset) -> str:
    """Empty if the player shows all that there is."""
    if isinstance(found, Ratings) and max(found.shape) > BUSIEST:
        return f"The pictures show only the fullest rows and columns, up to {BUSIEST} of each."
    if isinstance(found, Picture) and max(found.size) > LONGEST_SIDE:
        return "This view is reduced. The repair is made at full size."
    return "The pictures show the middle frame." if isinstance(found, Clip) else ""


def _pixels(posed: Posed, found: Picture | Clip, array: Any) -> Floats:
    """Of a clip, the middle frame."""
    pixels = found.arranged(posed.back(array))
    if isinstance(found, Clip):
        pixels = pixels[len(pixels) // 2]
    stride = ceil(max(found.size) / LONGEST_SIDE)
    return np.ascontiguousarray(side_by_side(pixels[::stride, ::stride]))


def _block(rows: Indices, columns: Indices, matrix: Any) -> Floats:
    if not sparse.issparse(matrix):
        index = np.add.outer(rows * matrix.shape[1], columns)
        return np.asarray(matrix.take(index.ravel())).reshape(index.shape)
    block, seen = np.full((rows.size, columns.size), np.nan), matrix[rows][:, columns].tocoo()
    block[seen.row, seen.col] = seen.data
    return block
