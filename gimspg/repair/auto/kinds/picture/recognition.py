"""Whether an array is a picture, and whether it has colour planes side by side."""

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.series.order import (
    FAINTLY_ALIKE,
    SHORTEST_SIDE,
    mean_step,
    middle,
    rows_are_alike,
)
from gimspg.repair.auto.kinds.table.column_units import has_column_units
from gimspg.repair.auto.numerics.robust import column_scales

LONGEST_ASPECT = 8
"""Anything thinner with order in it is a series."""
GRAIN = 5.0
"""The most that steps along one axis exceed those along the other. A brick wall has 2.5."""
SEAM = 0.6
"""The most, in spreads, between the centres of neighbouring columns. Line drawings reach 0.4."""


def looks_like_a_picture(problem: Problem) -> bool:
    if problem.channels > 1:
        return True
    short, long = sorted(problem.shape)
    if short < SHORTEST_SIDE or long > LONGEST_ASPECT * short or problem.context.times is not None:
        return False
    return _is_smooth(sample := middle(problem)) and not _has_seams(sample)


def colour_planes(problem: Problem) -> int:
    """Three, for a picture whose thirds have the same holes."""
    m, n = problem.shape
    if problem.channels > 1 or n % 3 or problem.sampling_ratio == 1:
        return problem.channels
    planes = problem.mask.reshape(m, 3, -1)
    # Whole missing rows are the same in every third of any picture.
    is_telling = (planes[:, 0] != planes[:, 0, :1]).any()
    return 3 if is_telling and (planes == planes[:, :1]).all() else 1


def _is_smooth(sample: Floats) -> bool:
    """Along both axes. Ruled lines are unlike their neighbours, so levels are also taken off."""

    def levelled(lines: Floats) -> Floats:
        counts = np.maximum(np.count_nonzero(~np.isnan(lines), axis=1), 1)
        return lines - (np.nansum(lines, axis=1) / counts)[:, None]

    return all(
        rows_are_alike(lines, FAINTLY_ALIKE) or rows_are_alike(levelled(lines), FAINTLY_ALIKE)
        for lines in (sample, sample.T)
    )


def _has_seams(sample: Floats) -> bool:
    """Whether the lines are separate variables that happen to be sorted, unlike a picture's."""
    down, across = mean_step(sample, 1), mean_step(sample.T, 1)
    if max(down, across) > GRAIN * min(down, across):
        return True
    if not has_column_units(sample):
        return False
    centre, scale = column_scales(sample)
    # The median, since a drawing has a few lines that are nothing like the blank ones beside them.
    jump = np.median(np.abs(np.diff(centre)) / np.minimum(scale[1:], scale[:-1]))
    return bool(jump > SEAM) or not rows_are_alike(((sample - centre) / scale).T, FAINTLY_ALIKE)
