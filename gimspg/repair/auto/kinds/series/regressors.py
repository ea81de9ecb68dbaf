"""What foretells a column, besides its own neighbours in time: other cycles and other columns.

None of them holds the value that it is to foretell. Arrays are (column, time).
"""

from dataclasses import dataclass

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.repair.auto.kinds.series.periods import other_cycles, without_trend

_DECAYS = (1.0, 0.6)
"""All cycles alike, for a fixed season, and mostly the nearest two each way, for a drifting one."""
_FALSE_LINKS = 0.15
"""Bounds the number of partners that chance gives to a column."""
_PARTNERS = 6
"""Columns with a coefficient of their own. The rest enter through their weighted mean."""


@dataclass(frozen=True, eq=False)
class Regressors:
    filled: Floats
    """Each column, completed from itself alone."""
    anomalies: Floats
    """Those less their seasons."""
    innovations: Floats
    """Of unit length, and 0 at holes."""
    periods: list[int]

    def of(self, column: int) -> Floats:
        """As (regressor, time)."""
        found = [np.zeros((0, self.filled.shape[1]))]
        for period in self.periods:
            cyclic = without_trend(self.filled[[column]], period)
            found += [other_cycles(cyclic, period, decay) for decay in _DECAYS]
            # With few cycles their mean is noisy, and a plain wave does better.
            angles = 2 * np.pi / period * np.arange(cyclic.shape[1])
            found.append(np.array([np.cos(angles), np.sin(angles)]))
        links = self._links(column)
        partners = np.argsort(-np.abs(links))[: min(_PARTNERS, np.count_nonzero(links))]
        for source in (self.filled, self.anomalies) if self.periods else (self.filled,):
            found.append(source[partners])
            if np.count_nonzero(links) > _PARTNERS:
                found.append(links[None] @ source / np.abs(links).sum())
        return np.vstack(found)

    def _links(self, column: int) -> Floats:
        """Correlations of the innovations, less the largest that chance gives among so many."""
        own = self.innovations[column]
        correlations = self.innovations @ own
        errors = np.sqrt(np.einsum("jt,jt,t->j", self.innovations, self.innovations, own**2))
        chance = errors * np.sqrt(2 * np.log(len(correlations) / _FALSE_LINKS))
        correlations[column] = 0.0
        return np.sign(correlations) * np.maximum(np.abs(correlations) - chance, 0.0)
