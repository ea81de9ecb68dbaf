"""The Lipschitz constant of the ℓ1 loss."""

import numpy as np


def lipschitz(count: int) -> float:
    """L_f of the ℓ1 loss in the Frobenius norm."""
    return float(np.sqrt(count))
