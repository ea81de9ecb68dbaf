"""From a data set to a solver's input, and from an estimate back."""

from typing import Any

import numpy as np

from gimspg.core.settings import settings_of
from gimspg.data.files.dataset import Dataset, Posed
from gimspg.registry import solver_class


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

    A table's wholly empty rows and columns stay empty unless `keep_empty` is false, as suits a
    series. `rounded` gives its new values the precision of their columns.
    """
    return dataset.repair(estimate, denoise, keep_empty, rounded)
