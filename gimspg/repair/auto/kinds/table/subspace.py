"""New rows from a fitted subspace: z @ components plus Cauchy noise, with z standard normal."""

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.repair.auto.numerics.regression import robust_ridge
from gimspg.repair.auto.numerics.robust import MEDIAN_TO_DEVIATION

_NOISE_LEVELS = (1.0, 0.7, 0.5, 0.35, 0.2, 0.1, 0.03, 0.01, 1e-3, 1e-5)
"""In column spreads: close together where real tables lie, and far apart towards exact ones."""
_TUNING_ENTRIES, _HIDDEN_SHARE = 20_000, 0.15
"""They hide 3,000 entries, enough to tell those levels apart."""
_BATCH_VALUES = 2**22
"""32 MB."""


def spread(values: Floats) -> float:
    """From the median deviation, or the mean one where most values are equal; never zero."""
    if not values.size:
        return 1.0
    deviations = np.abs(values - np.median(values))
    return float(MEDIAN_TO_DEVIATION * (np.median(deviations) or deviations.mean())) or 1.0


def choose_noise(rows: Floats, components: Floats) -> float:
    """The noise level that best predicts hidden entries. Residuals of the fit would be too low."""
    rng = np.random.default_rng(0)
    rows = rows[rng.permutation(len(rows))[: max(_TUNING_ENTRIES // rows.shape[1], 20)]]
    hidden = (rng.random(rows.shape) < _HIDDEN_SHARE) & ~np.isnan(rows)
    shown = np.where(hidden, np.nan, rows)
    return min(
        _NOISE_LEVELS,
        key=lambda noise: np.abs(project(shown, components, noise) - rows)[hidden].sum(),
    )


def project(rows: Floats, components: Floats, noise: float) -> Floats:
    """Each row's ridge regression on the components, reweighted as for Cauchy noise."""
    # The tolerance narrows step by step, so that an outlier never gets to pull the first fit.
    spreads = np.geomspace(np.sqrt((components**2).sum(axis=0) + noise**2), noise, 8)

    def weigh(residuals: Floats, turn: int) -> Floats:
        # By the three-sigma rule, an entry's weight has halved at three spreads.
        return np.asarray(1 / (spreads[turn] ** 2 + (residuals / 3) ** 2))

    if not len(components) or not len(rows):
        return np.zeros(rows.shape)
    batches = np.array_split(rows, min(len(rows), 1 + len(rows) * components.size // _BATCH_VALUES))
    scores = [robust_ridge(batch, components.T, 1.0, weigh, len(spreads)) for batch in batches]
    return np.asarray(np.vstack(scores) @ components)
