"""What every sort of data set says about a mask that it cannot use."""

import numpy as np

from gimspg.repair.files.common.errors import FileError

CONVENTION = "mark holes with white or 1, and everything else with black or 0"


def check_shape(holes: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    if holes.shape != shape:
        raise FileError(
            f"The mask has {_extent(holes.shape)} but the data has {_extent(shape)}: "
            "make them the same size."
        )
    return holes


def _extent(shape: tuple[int, ...]) -> str:
    frames = f"{shape[0]} frames of " if len(shape) == 3 else ""
    return f"{frames}{shape[-2]} rows and {shape[-1]} columns"
