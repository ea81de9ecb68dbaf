"""A truncated singular value decomposition."""

from typing import NamedTuple

import numpy as np

from gimspg.arrays import Floats


class Triplets(NamedTuple):
    u: Floats
    s: Floats
    vt: Floats

    def rebuild(self, singular_values: Floats) -> Floats:
        """U·diag(x)·Vᵀ for descending x ≥ 0 in place of s."""
        rank = np.count_nonzero(singular_values)
        return (self.u[:, :rank] * singular_values[:rank]) @ self.vt[:rank]
