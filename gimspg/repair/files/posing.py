"""From a data set to a solver's input, and from an estimate back."""

from typing import Any

import numpy as np

from gimspg.core.settings import settings_of
from gimspg.registry import solver_class
from gimspg.repair.files.dataset import Dataset, Posed


def pose(dataset: Dataset, method: str = "auto", *, bounds: Any = None, **settings: Any) -> Posed:
    """Add to the caller's `settings` what the file tells: its kind, its range and its shape."""
    given = {name: value for name, value in settings.items() if value is not None}
    return dataset.pose(settings_of(solver_class(method)), bounds, given)


def repair(
    dataset: Dataset,
    estimate: np.ndarray,
    denoise: bool = False,
    *,
    keep_empty: bool = True,
    rounded: bool = False,
) -> np.ndarray:
    """Fill the holes from `estimate` or, to denoise, take the estimate everywhere.

    Parameters
    ----------
    dataset : Dataset
        As `read` gave it.
    estimate : ndarray
        In the shape of its matrix.
    denoise : bool
        Replace the observed values too.
    keep_empty : bool
        Leave a table's wholly empty rows and columns empty. For a series, give False.
    rounded : bool
        Give a table's new values the decimals of their columns.

    Returns
    -------
    ndarray
        The matrix to write.
    """
    return dataset.repair(estimate, denoise, keep_empty, rounded)
