"""The inertial step on a quadratic, one mode at a time.

Along a direction of curvature q, the error obeys e⁺ = (e + αΔ) − (q/h)·(e + βΔ), with Δ = e − e⁻.
Every function here broadcasts over its arguments, so a whole map is one call.
"""

from collections.abc import Callable
from math import sqrt
from typing import Any, NamedTuple

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.errors import InputError

REGIMES = ("creeps", "rings", "stalls")
"""The error falls steadily, falls while it changes sign, or does not fall."""
GRID_POINTS, ZOOMS = 17, 9
"""Each zoom of the search narrows its interval eightfold, so nine leave 1e-8 of it."""


class Parameters(NamedTuple):
    """A step's α, β and h, under the names that `gimspg.complete` takes."""

    alpha: float
    beta: float
    h: float


def roots(q: Any, alpha: Any, beta: Any, h: Any) -> tuple[Any, Any]:
    """The two roots of z² − (1 + α − (1 + β)q/h)·z + α − βq/h.

    A mode's error after k steps is a combination of their k-th powers.

    Parameters
    ----------
    q : array_like
        The mode's curvature.
    alpha, beta, h : array_like
        The step's parameters.

    Returns
    -------
    tuple of two complex arrays
        The root of larger modulus comes first.

    Examples
    --------
    >>> [float(z.real) for z in roots(0.25, alpha=0, beta=0, h=1)]
    [0.75, 0.0]
    """
    q, alpha, beta, h = (np.asarray(value, dtype=float) for value in (q, alpha, beta, h))
    if not np.all(h > 0):
        raise InputError("h must be above 0: the step size is μ/h.")
    middle = (1 + alpha - (1 + beta) * q / h) / 2
    offset = np.sqrt(middle**2 - (alpha - beta * q / h) + 0j) * np.where(middle < 0, -1, 1)
    return middle + offset, middle - offset


class Curvatures(NamedTuple):
    """The least and the greatest curvature. The modes between them are never the slowest.

    Examples
    --------
    >>> bowl = Curvatures(q_min=0.04, q_max=1.0)
    >>> print(f"{bowl.rate(0, 0, 1):.2f} and {bowl.rate(*bowl.best(h=1)):.2f}")
    0.96 and 0.80
    """

    q_min: float
    q_max: float

    @property
    def condition_number(self) -> float:
        """q_max/q_min."""
        return self.q_max / self.q_min

    def rate(self, alpha: Any, beta: Any, h: Any) -> Any:
        """The factor by which a step shrinks the error in the long run. From 1 up, it does not."""
        return np.abs(self._leading_root(alpha, beta, h))

    def steps(self, alpha: Any, beta: Any, h: Any, gain: float = 10.0) -> Any:
        """The steps that shrink the error `gain`-fold: infinitely many where the run stalls."""
        with np.errstate(divide="ignore"):
            return np.log(gain) / np.abs(np.log(np.minimum(self.rate(alpha, beta, h), 1.0)))

    def regime(self, alpha: Any, beta: Any, h: Any) -> Any:
        """One of `REGIMES`, or an array of them: what the slowest mode does."""
        z = self._leading_root(alpha, beta, h)
        changes_sign = (z.imag != 0) | (z.real < 0)
        names = np.array(REGIMES)[np.where(np.abs(z) >= 1, 2, changes_sign)]
        return names if names.ndim else str(names)

    def edge(self, alpha: Any, beta: Any) -> Any:
        """The h at and under which the stiffest mode grows: q_max(1 + 2β)/(2(1 + α)).

        For α < 1 every larger h is stable. From α = 1 up, h must also be under β·q_min/(α − 1).
        """
        return self.q_max * (1 + 2 * np.asarray(beta)) / (2 * (1 + np.asarray(alpha)))

    def best(
        self, alpha: float | None = None, beta: float | None = None, h: float | None = None
    ) -> Parameters:
        """The α, β and h of the lowest rate. Those given are held, and α and β stay in [0, 1].

        With none given this is Polyak's heavy ball. With h alone many pairs tie, and Nesterov's
        α = β is returned if it is one of them, since it damps the stiff modes as well.
        """
        low, high = sqrt(self.q_min), sqrt(self.q_max)
        if alpha is None and not beta and h is None:
            return Parameters(((high - low) / (high + low)) ** 2, 0.0, (high + low) ** 2 / 4)
        if alpha is None and beta is None and h is not None and h >= self.q_min:
            # No α and β beat this rate, since (1 − z₁)(1 − z₂) = q/h.
            bound = 1 - low / sqrt(h)
            nesterov = bound / (2 - bound)
            if abs(roots(self.q_max, nesterov, nesterov, h)[0]) <= bound:
                return Parameters(nesterov, nesterov, float(h))
        return self._searched(alpha, beta, h)

    def _searched(self, alpha: float | None, beta: float | None, h: float | None) -> Parameters:
        """The rate is quasiconvex in α, 1/h and β/h, so nested line searches find its minimum."""

        def best_h(a: Any, b: Any) -> Any:
            if h is not None:
                return h
            longest = 1 / self.edge(a, b)
            return 1 / _argmin(lambda s: self.rate(a, b, 1 / s), 1e-9 * longest, longest)

        def best_beta(a: Any) -> Any:
            if beta is not None:
                return beta
            return _argmin(lambda b: self.rate(a, b, best_h(a, b)), np.zeros(np.shape(a)), 1.0)

        def least_rate(a: Any) -> Any:
            b = best_beta(a)
            return self.rate(a, b, best_h(a, b))

        a = _argmin(least_rate, 0.0, 1.0) if alpha is None else alpha
        b = best_beta(a)
        return Parameters(float(a), float(b), float(best_h(a, b)))

    def _leading_root(self, alpha: Any, beta: Any, h: Any) -> Any:
        slow, stiff = (roots(q, alpha, beta, h)[0] for q in self)
        return np.where(np.abs(stiff) > np.abs(slow), stiff, slow)[()]


def _argmin(function: Callable[[Floats], Floats], low: Any, high: Any) -> Any:
    """Minimise a unimodal function on each of an array of intervals, by ever finer grids."""
    for _ in range(ZOOMS):
        grid = np.linspace(low, high, GRID_POINTS)
        at = function(grid).argmin(axis=0)
        around = np.clip([at - 1, at, at + 1], 0, GRID_POINTS - 1)
        low, best, high = np.take_along_axis(grid, around, axis=0)
    return best
