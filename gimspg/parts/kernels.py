"""The distance in the step: Euclid's, or the Bregman distance of Remark 3 of Zhang and Yang.

For φ(X) = a/4·‖X‖⁴ + ϱ/2·‖X‖², whose gradient is (a‖X‖² + ϱ)·X, the step solves
∇φ(X⁺) = prox(∇φ(X) + α(X − X⁻) − μ/h·∇f̃(Z, μ)). Euclid's is a = 0 and ϱ = 1.
"""

from typing import NamedTuple

import numpy as np

from gimspg.core.elementwise import scaled
from gimspg.core.problem import Problem
from gimspg.parts.state import Inertia, Point


class Kernel(NamedTuple):
    quartic: float = 0.0
    """a."""
    modulus: float = 1.0
    """ϱ, the kernel's strong convexity."""

    def euclidean(self, x: Point, inertia: Inertia) -> Inertia:
        """Divided by a‖X‖² + ϱ, the right-hand side is the Euclidean step E with this inertia."""
        slope = self._slope(x)
        return Inertia(inertia.alpha / slope, inertia.beta, inertia.h * slope)

    def rescaled(self, problem: Problem, x: Point, e: Point) -> Point:
        """X⁺ = t·E, where ∇φ(t·E) = (a‖X‖² + ϱ)·E."""
        if not self.quartic:
            return e
        t = _cubic_root(self._quartic_slope(e), self.modulus, self._slope(x))
        return Point.at(problem, scaled(e.matrix, t), t * e.singular_values)

    def _slope(self, x: Point) -> float:
        return self.modulus + self._quartic_slope(x)

    def _quartic_slope(self, x: Point) -> float:
        return self.quartic and self.quartic * float(x.singular_values @ x.singular_values)


def _cubic_root(cubic: float, linear: float, total: float) -> float:
    """The real t with cubic·t³ + linear·t = total, in a form that does not cancel."""
    without_cubic = total / linear
    z = 1.5 * without_cubic * np.sqrt(3 * cubic / linear)
    return float(without_cubic * (3 * np.sinh(np.arcsinh(z) / 3) / z if z else 1.0))
