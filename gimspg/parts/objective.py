"""F(X) = f(X) + λΦ(X): a loss and a penalty, with the numbers that weigh them."""

from dataclasses import dataclass

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.parts.losses import L1, Loss
from gimspg.parts.penalties import CAPPED_L1, Penalty

_ZERO = np.zeros(1)


@dataclass(frozen=True, eq=False)
class Objective:
    lam: float
    v: float
    loss: Loss = L1
    penalty: Penalty = CAPPED_L1

    def penalty_term(self, singular_values: Floats) -> float:
        """λΦ(X)."""
        return self.lam * float(self.penalty.value(singular_values, self.v).sum())

    def weights(self, singular_values: Floats) -> Floats:
        """λφ′(σᵢ), the paper's d, and last the weight of the zeros that may be left off."""
        return self.lam * self.penalty.slope(np.concatenate([singular_values, _ZERO]), self.v)

    @property
    def weight(self) -> float:
        """λφ′(0), which is λ/v for our penalties: the pull that holds a value at zero."""
        return float(self.weights(np.empty(0))[0])
