"""Near a solution GIMSPG's step is linear, and two curvatures predict its rate.

docs/local-model.md derives all of this. It needs NumPy alone.
"""

from gimspg.theory.model import LocalModel, local_model
from gimspg.theory.modes import REGIMES, Curvatures, Parameters, roots
from gimspg.theory.solution import NotApplicable

__all__ = [
    "REGIMES",
    "Curvatures",
    "LocalModel",
    "NotApplicable",
    "Parameters",
    "local_model",
    "roots",
]
