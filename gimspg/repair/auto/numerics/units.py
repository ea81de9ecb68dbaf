"""A centre and a spread for each column of a table with holes."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtri

from gimspg.core.arrays import Floats
from gimspg.repair.auto.numerics.robust import quantile

_FARTHEST = 1e6
"""In spreads. Anything farther is as plainly an outlier, and might overflow."""


@dataclass(frozen=True, eq=False)
class Units:
    centres: Floats
    spreads: Floats
    """0 for a constant or empty column, which then comes back as its centre."""

    @classmethod
    def standard(cls, rows: Floats) -> Self:
        """Means and standard deviations."""
        counts = np.maximum((~np.isnan(rows)).sum(axis=0), 1)
        means = np.nansum(rows, axis=0) / counts
        return cls(means, np.sqrt(np.nansum((rows - means) ** 2, axis=0) / counts))

    @classmethod
    def robust(cls, rows: Floats) -> Self:
        """Medians, and spreads that are the standard deviations of normal columns."""
        medians = np.nan_to_num(quantile(rows, axis=0))
        sizes = np.abs(rows - medians)
        # Ties have no say, or the ones in a column of flags would all be outliers.
        sizes[sizes == 0] = np.nan
        # The upper quartile of the sizes lets a quarter of a column be outliers.
        return cls(medians, np.nan_to_num(quantile(sizes, 0.75, axis=0)) / ndtri(0.875))

    def scale(self, rows: Floats) -> Floats:
        scaled = (rows - self.centres) / np.where(self.spreads > 0, self.spreads, np.inf)
        return np.clip(scaled, -_FARTHEST, _FARTHEST)

    def unscale(self, rows: Floats) -> Floats:
        return self.centres + self.spreads * rows
