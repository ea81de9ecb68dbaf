"""One run's spectral step."""

from gimspg.arrays import Floats
from gimspg.spectral.exact import exact_svd
from gimspg.spectral.triplets import Triplets

ROUTES = ("auto", "exact")


class SpectralStep:
    def __init__(self, route: str = "auto") -> None:
        self.route = route
        self.count = 0

    def leading(self, matrix: Floats, above: float, at_least: int = 0) -> Triplets:
        """Every triplet with a singular value over `above`, and the first `at_least` regardless.

        More may come back.
        """
        self.count += 1
        return exact_svd(matrix)
