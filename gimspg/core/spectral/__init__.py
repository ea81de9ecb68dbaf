"""The spectral step: the leading singular triplets of a matrix, by the cheapest sound route."""

from gimspg.core.spectral.gram import singular_values
from gimspg.core.spectral.step import ROUTES, Shrinking, SpectralStep
from gimspg.core.spectral.triplets import Triplets

__all__ = ["ROUTES", "Shrinking", "SpectralStep", "Triplets", "singular_values"]
