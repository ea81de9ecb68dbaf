"""Read a file that marks where another file's holes are."""

import numpy as np

from gimspg.repair.files.common.errors import FileError
from gimspg.repair.files.common.masking import CONVENTION
from gimspg.repair.files.dataset import Dataset
from gimspg.repair.files.reading import Source, read


def read_mask(source: Source, name: str | None, dataset: Dataset) -> np.ndarray:
    """The holes that a mask marks with white or 1, ready for ``dataset.with_holes``.

    Parameters
    ----------
    source, name
        The mask's file, as for `read`.
    dataset : Dataset
        What it is a mask of.

    Returns
    -------
    ndarray of bool
        True at each hole.
    """
    try:
        marked = read(source, name, dataset.mask_options).as_mask()
    except FileError as error:
        raise FileError(f"In the mask: {error}") from error
    holes = dataset.fit_mask(marked)
    if holes.all():
        raise FileError(f"The mask marks everything as a hole: {CONVENTION}.")
    return holes
