"""What a fit has left in its residuals, by sign-flip parallel analysis.

Random signs destroy all structure but keep the uneven sizes of rows and columns, so the norm of the
flipped residuals is what noise alone would give.
"""

from typing import NamedTuple

import numpy as np

from gimspg.core.spectral.sketch import rough_svd
from gimspg.core.spectral.triplets import Triplets
from gimspg.repair.auto.kinds.matrix.alternating import Factorisation
from gimspg.repair.auto.kinds.matrix.weights import cauchy

POWER_SWEEPS = 4
"""Enough to bring the leading values within a few per cent."""
CHANCE = 1.15
"""How far over the flipped norm noise may reach."""


class ResidualSpectrum(NamedTuple):
    components: Triplets
    """The leading ones, scaled to be added to the fit."""
    significant: int


def residual_spectrum(fit: Factorisation, most: int) -> ResidualSpectrum:
    rng, (m, n) = np.random.default_rng(fit.rank), fit.problem.shape
    residuals = fit.residuals()
    weights = fit.weights(residuals, cauchy)
    share = float(weights.mean())
    residuals *= weights
    del weights
    found = rough_svd(residuals, most, POWER_SWEEPS, rng, beside=fit.factors.vt)
    residuals *= 2 * rng.integers(2, size=(m, n), dtype=np.int8) - 1
    # The true residuals are confined to the dimensions that the fit has left them.
    confined = np.sum((np.array([m, n]) - fit.rank) ** -0.5) / (m**-0.5 + n**-0.5)
    flipped = rough_svd(residuals, most, POWER_SWEEPS, rng).s[0]
    by_chance = max(CHANCE * confined * flipped, share * fit.edge / 2)
    return ResidualSpectrum(found._replace(s=found.s / share), int(np.sum(found.s > by_chance)))
