"""A problem's matrix as an H×W×C picture in single precision, and back."""

from dataclasses import dataclass

import numpy as np

from gimspg.core.arrays import Floats, Mask, Singles
from gimspg.core.problem import Problem

SAMPLED = 100_000
"""Values enough to tell the range by."""
RUN = 7
TAILS = 0.002
"""The share of the values that the range leaves out at each end."""
GROSS = 50.0
"""Lone values that widen the range so much are no part of the picture."""
FARTHEST = 4.0
"""In ranges. A value further out is an outlier all the same, and could overflow."""


def as_planes(matrix: np.ndarray, channels: int) -> np.ndarray:
    """An H×W×C view of colour planes that stand side by side."""
    return matrix.reshape(len(matrix), channels, -1).transpose(0, 2, 1)


@dataclass(frozen=True)
class Tones:
    """Units in which most of a picture's values lie between 0 and 1."""

    black: float
    contrast: float
    channels: int

    @classmethod
    def of(cls, problem: Problem) -> "Tones":
        # Runs of values, from all over the picture, in which a lone outlier is no median.
        runs = problem.values[: problem.count // RUN * RUN].reshape(-1, RUN)
        runs = runs[:: -(-problem.count // SAMPLED)] if runs.size else problem.values[None]
        low, high = np.quantile(runs, [TAILS, 1 - TAILS])
        usual = np.quantile(np.median(runs, axis=1), [TAILS, 1 - TAILS])
        if high - low > GROSS * np.ptp(usual) > 0:
            low, high = usual
        if high == low:
            low, high = problem.values.min(), problem.values.max()
        return cls(float(low), float(high - low) or 1.0, problem.channels)

    def picture(self, matrix: Floats) -> Singles:
        planes = as_planes(matrix, self.channels)
        picture = np.empty(planes.shape, np.float32)
        for c in range(self.channels):
            picture[..., c] = ((planes[..., c] - self.black) / self.contrast).clip(
                -FARTHEST, 1 + FARTHEST
            )
        return picture

    def observed(self, problem: Problem) -> Singles:
        """With black in the holes."""
        return self.picture(problem.spread(problem.values)) * seen_pixels(problem)

    def values(self, tones: Singles) -> Floats:
        values = np.multiply(tones, self.contrast, dtype=np.float64, order="C")
        values += self.black
        return values

    def matrix(self, picture: Singles) -> Floats:
        return self.values(picture.transpose(0, 2, 1)).reshape(len(picture), -1)


def seen_pixels(problem: Problem) -> Mask:
    return as_planes(problem.mask, problem.channels)
