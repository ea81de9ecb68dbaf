"""One run's spectral step: it picks a route for each matrix, and keeps the warm start."""

from abc import ABC, abstractmethod
from math import inf, log
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.spectral import costs
from gimspg.core.spectral.exact import exact_svd
from gimspg.core.spectral.gram import RESOLVED, gram_svd
from gimspg.core.spectral.polish import polished_svd, products_needed
from gimspg.core.spectral.subspace import (
    FRESH,
    PROVABLE_SIDE,
    RESIDUAL,
    SPARE,
    converged_svd,
    tracked_svd,
)
from gimspg.core.spectral.tridiagonal import ROUNDING
from gimspg.core.spectral.triplets import Request, Triplets

ROUTES = ("auto", "exact", "gram", "subspace")

STRICT_FLOOR = 2e-5
"""Over this share of σ₁, the Gram route's error stays near 1e-11·σ₁."""
USUAL_SWEEPS = 4
"""Fewer sweeps than this seldom converge, so they are not worth starting."""
FORCED_SWEEPS = 200
LONGEST_REST = 16


class Shrinking(ABC):
    """The proximal step, on whatever route finds the leading singular triplets."""

    count = 0
    """SVDs so far."""
    last: Triplets | None = None

    @abstractmethod
    def leading(self, matrix: Any, above: float, at_least: int = 0) -> Triplets:
        """Every triplet with a singular value over `above`, and the first `at_least` regardless."""

    @property
    @abstractmethod
    def error(self) -> float:
        """A bound on ‖E‖_F, for an E such that the last triplets are exact for W + E."""

    def shrink(self, w: Any, thresholds: Floats) -> tuple[Any, Floats]:
        """The proximal map of Σ tᵢ·σᵢ(X) at W, and its singular values.

        It is exact because the thresholds t do not fall with i. The last holds for all the rest.
        """
        largest = float(thresholds[-1])
        svd = self.leading(w, largest, at_least=int(np.count_nonzero(thresholds < largest)))
        s = np.maximum(svd.s - thresholds.take(np.arange(svd.s.size), mode="clip"), 0.0)
        return self._rebuilt(svd, s), s

    def _rebuilt(self, svd: Triplets, s: Floats) -> Any:
        return svd.rebuild(s)


class SpectralStep(Shrinking):
    """Tries the last vectors, subspace sweeps, the Gram matrix, and last the full SVD.

    A `route` other than "auto" is tried whatever it costs, with the full SVD behind it. Answers
    match the full SVD's to about 1e-10·σ₁, unless `loose` lets them lag a changing matrix.
    """

    def __init__(
        self, route: str = "auto", *, loose: bool = False, warm: Triplets | None = None
    ) -> None:
        self.route, self.loose = route, loose
        self.last_route = ""
        self._rng = np.random.default_rng(0)
        self._warm: Floats = np.empty((0, 0))
        self._resume_at, self._rest = 0, 0
        if warm:
            self.last = warm
            self._warm = warm.vt if len(warm.u) >= warm.vt.shape[1] else warm.u.T

    def leading(self, matrix: Floats, above: float, at_least: int = 0) -> Triplets:
        """More than were asked for may come back, and one always does."""
        self.count += 1
        wide = matrix.shape[0] < matrix.shape[1]
        tall = matrix.T if wide else matrix
        if self._warm.shape[1] != tall.shape[1]:
            self._warm = np.empty((0, tall.shape[1]))
        if svd := self._by_polish(tall, above, at_least):
            self._warm = svd.vt
        else:
            request = Request(above, at_least)
            svd = (
                self._by_subspace(tall, request)
                or self._by_gram(tall, request)
                or self._exact(tall)
            )
            count = max(request.count(svd.s), 1)
            if self._has_new_gap(tall, svd.s, count):
                self._resume_at = 0
            self._warm, svd = svd.vt[: count + SPARE - FRESH], svd.first(count)
        self.last = svd.transposed() if wide else svd
        return self.last

    @property
    def error(self) -> float:
        """0 for the full SVD, and the accepted residual for an iterative route.

        For the Gram route it is the usual size of the rounding in WᵀW. Unchecked `loose` sweeps
        give infinity.
        """
        if self.last is None or self.last_route == "exact":
            return 0.0
        s = self.last.s
        if self.last_route == "gram":
            return float(ROUNDING * s[0] * np.linalg.norm(s[0] / s))
        return inf if self.loose else RESIDUAL * float(s[0])

    def _by_polish(self, tall: Floats, above: float, at_least: int) -> Triplets | None:
        m, n = tall.shape
        if self.route != "auto" or self.loose or n > PROVABLE_SIDE:
            return None
        if self.last is None or not len(self._warm) or at_least > self.last.s.size:
            return None
        s = self.last.s.tolist()
        if not STRICT_FLOOR * s[0] < above < s[-1]:
            return None
        products = products_needed(s[-1], above)
        if costs.polish(m, n, len(s), products) > costs.gram(m, n):
            return None
        self.last_route = "polish"
        return polished_svd(tall, above, self._warm[: len(s)], products, spread=s[0] / s[-1])

    def _by_subspace(self, tall: Floats, request: Request) -> Triplets | None:
        def affordable(sweeps: int, width: int) -> bool:
            return self._affordable(tall, sweeps, width)

        if self.route not in ("auto", "subspace") or self.count < self._resume_at:
            return None
        sweeps, warm = 1 if self.loose else USUAL_SWEEPS, self._warm
        if not self.loose and not affordable(sweeps, len(warm) + FRESH):
            # The rank was high, but Algorithm 1 can lose most of it in one step.
            warm = warm[: request.at_least + SPARE - FRESH]
        if not affordable(sweeps, max(len(warm) + FRESH, request.at_least + SPARE)):
            return None
        self.last_route = "subspace"
        find = tracked_svd if self.loose else converged_svd
        svd = find(tall, request, warm, self._rng, affordable)
        if self.route == "auto":
            # A spectrum that defeats the sweeps once tends to do so again: wait longer each time.
            self._rest = 0 if svd else min(2 * self._rest + 1, LONGEST_REST)
            self._resume_at = self.count + self._rest
        return svd

    def _affordable(self, tall: Floats, sweeps: float, width: int) -> bool:
        if self.route == "subspace":
            return sweeps <= FORCED_SWEEPS
        m, n = tall.shape
        if self.loose:
            return sweeps * costs.sweep(m, n, width) <= costs.eigenpairs(m, n)
        proof = costs.proof(m, n) if n <= PROVABLE_SIDE else 0.0
        return sweeps * costs.sweep(m, n, width) + proof <= costs.gram(m, n)

    def _has_new_gap(self, tall: Floats, s: Floats, count: int) -> bool:
        """Whether the rank has fallen to a gap so wide that resting sweeps should go on at once."""
        if self.loose or self.last is None or not count < min(self.last.s.size, s.size):
            return False
        rate = s[: count + SPARE][-1] / s[count - 1] if s[count - 1] else 1.0
        sweeps = log(RESIDUAL) / (2 * log(max(rate, RESIDUAL))) if rate < 1 else inf
        return self._affordable(tall, sweeps, count + SPARE)

    def _by_gram(self, tall: Floats, request: Request) -> Triplets | None:
        if self.route not in ("auto", "gram"):
            return None
        self.last_route = "gram"
        return gram_svd(tall, request, RESOLVED if self.loose else STRICT_FLOOR, SPARE)

    def _exact(self, tall: Floats) -> Triplets:
        self.last_route = "exact"
        return exact_svd(tall)
