"""Columns of a series that go round a circle, such as the wind's direction."""

from dataclasses import dataclass, replace

import numpy as np

from gimspg.core.arrays import Floats, Mask
from gimspg.core.problem import Problem
from gimspg.repair.auto.selection.model import Estimate


@dataclass(frozen=True, eq=False)
class Angles:
    circles: dict[int, tuple[float, float]]
    """Where each such column's circle starts, and its length: in degrees or in radians."""

    @classmethod
    def of(cls, observed: Floats, is_eligible: Mask) -> "Angles":
        """Those that span most of a circle, and whose steps are far shorter across its seam."""
        circles, low, high = {}, np.fmin.reduce(observed), np.fmax.reduce(observed)
        for turn in (360.0, 2 * np.pi):
            start = np.where(low < 0, -turn / 2, 0.0)
            # Radians are rounded past π as often as short of it.
            fits = (start - 0.01 <= low) & (high <= start + turn + 0.01) & (high - low > 0.9 * turn)
            for j in np.flatnonzero(fits & is_eligible).tolist():
                values = observed[~np.isnan(observed[:, j]), j]
                plain, short = (np.diff(x) ** 2 for x in (values, np.unwrap(values, period=turn)))
                if short.sum() < plain.sum() / 2:
                    circles[j] = float(start[j]), turn
        return cls(circles)

    def unwrapped(self, problem: Problem) -> Problem:
        if not self.circles:
            return problem
        values, columns = problem.values.copy(), problem.index % problem.shape[1]
        for j, (_, turn) in self.circles.items():
            values[columns == j] = np.unwrap(values[columns == j], period=turn)
        return replace(problem, values=values)

    def wrapped(self, fit: Estimate) -> Estimate:
        if not self.circles:
            return fit
        matrix = fit.matrix.copy()
        for j, (start, turn) in self.circles.items():
            matrix[:, j] = start + (matrix[:, j] - start) % turn
        return replace(fit, matrix=matrix, singular_values=None)
