"""The robust loss on held-out entries, and whether a difference in it is more than luck."""

from dataclasses import dataclass, replace

import numpy as np

from gimspg.core.arrays import Floats, Indices, Mask
from gimspg.repair.auto.numerics.robust import quantile
from gimspg.repair.auto.selection.holdout import Fold

WIDEST = 3.0
"""In spreads of the data: an error beyond that is an outlier, however poor the models are."""
ROUNDING = 1e-9
"""In spreads of the data: errors below this are ties."""


@dataclass(frozen=True, eq=False)
class Score:
    """The held-out entries of some folds, end to end, under Cauchy's loss of one width."""

    values: Floats
    columns: Indices
    units: Floats
    clusters: Indices
    spread: float
    width: float
    """The loss is close to the square for errors under this, and grows slowly beyond."""
    in_errors: float = 6.0
    """The width in mean absolute errors: beyond all errors but those of outliers."""

    @classmethod
    def of(cls, folds: list[Fold], units: Floats, spread: float) -> "Score":
        """`units` has one for each column, and `spread` is the data's in those units."""
        values = np.concatenate([fold.values for fold in folds])
        columns = np.concatenate([fold.columns for fold in folds])
        clusters = np.concatenate([f.clusters * len(folds) + k for k, f in enumerate(folds)])
        return cls(values, columns, units[columns], clusters, spread, WIDEST * spread)

    def fitted_to(self, predictions: list[Floats]) -> "Score":
        """With a width that suits the best of these."""
        least = min(float(np.abs(self.errors(p)).mean()) for p in predictions)
        width = np.clip(self.in_errors * least, ROUNDING * self.spread, WIDEST * self.spread)
        return replace(self, width=float(width))

    def fitted_to_exact(self, predictions: Floats) -> "Score":
        """With a width that suits the noise alone, however many outliers there are."""
        # Twenty median errors are far beyond normal noise.
        width = 20 * quantile(np.abs(self.errors(predictions)))
        return replace(self, width=float(np.clip(width, ROUNDING * self.spread, self.width)))

    def only(self, entries: Mask) -> "Score":
        parts = ("values", "columns", "units", "clusters")
        return replace(self, **{part: getattr(self, part)[entries] for part in parts})

    def errors(self, predictions: Floats) -> Floats:
        return (predictions - self.values) / self.units

    def losses(self, predictions: Floats) -> Floats:
        return np.log1p((self.errors(predictions) / self.width) ** 2)

    def error(self, predictions: Floats) -> float:
        """The size of an error with the mean loss: an RMSE in which outliers count for little."""
        return self.width * float(np.sqrt(np.expm1(self.losses(predictions).mean())))

    def lead(self, predictions: Floats, over: Floats) -> float:
        """By how many standard errors `predictions` have the lower loss: a paired t statistic."""
        gains = self.losses(over) - self.losses(predictions)
        _, cluster = np.unique(self.clusters, return_inverse=True)
        sums = np.bincount(cluster, gains - gains.mean())
        if sums.size < 2 or not gains.any():
            return 0.0
        deviation = np.sqrt(np.vdot(sums, sums) * sums.size / (sums.size - 1))
        return float(gains.sum() / max(deviation, ROUNDING * np.abs(gains).sum()))
