"""One block power sweep a step, on a W that is only ever multiplied by thin matrices.

The block follows W's leading right singular vectors from step to step. Its answer lags behind a W
that is changing and becomes exact as W settles, and `error` says by how much it lags.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.factored import Factored
from gimspg.core.memory import check_fits
from gimspg.core.spectral.basis import orthonormal
from gimspg.core.spectral.exact import exact_svd
from gimspg.core.spectral.gram import gram_svd
from gimspg.core.spectral.step import Shrinking, SpectralStep
from gimspg.core.spectral.triplets import Request, Triplets

SPARE = 3
"""Columns beyond those wanted. They search the rest of W for the next component."""
FIRST_WIDTH, FIRST_SWEEPS = 8, 4
COPIES = 12
"""About how many pairs of factors of the block's width a step holds at once."""


class TrackingStep(Shrinking):
    def __init__(self) -> None:
        self._rng = np.random.default_rng(0)
        self._block: Floats | None = None
        self._error = 0.0

    @property
    def error(self) -> float:
        return self._error

    def leading(self, matrix: Any, above: float, at_least: int = 0) -> Triplets:
        self.count += 1
        request, side = Request(above, at_least), min(matrix.shape)
        block, sweeps = self._block, 1
        if block is None:
            block, sweeps = np.empty((matrix.shape[1], 0)), FIRST_SWEEPS
            block = self._widened(block, min(max(FIRST_WIDTH, at_least + SPARE), side), matrix)
        while sweeps:
            start, svd, sweeps = block, _sweep(matrix, block), sweeps - 1
            block, count = svd.vt.T, max(request.count(svd.s), 1)
            if count == svd.s.size < side:
                block = self._widened(block, min(count * 3 // 2 + SPARE, side), matrix)
                sweeps = max(sweeps, 2)
        self._block = self._widened(block[:, : count + 2 * SPARE], min(count + SPARE, side), matrix)
        self.last = svd.first(count)

        # The sweep is exact for W less its part outside the left basis. That part is zero on the
        # block that the sweep began with, and elsewhere no larger than the values left out.
        found = svd.vt[: request.count(svd.s)].T
        turned = np.linalg.norm(found - start @ (start.T @ found))
        self._error = 0.0 if svd.s.size == matrix.shape[0] else float(above * turned)
        return self.last

    def _widened(self, block: Floats, width: int, matrix: Any) -> Floats:
        if block.shape[1] >= width:
            return block
        fresh = self._rng.standard_normal((len(block), width - block.shape[1]))
        return np.hstack([block, orthonormal(fresh - block @ (block.T @ fresh))])


class FactoredStep(TrackingStep):
    """Its iterates stay as factors."""

    def _rebuilt(self, svd: Triplets, s: Floats) -> Factored:
        u, _, vt = svd.first(rank := int(np.count_nonzero(s)))
        return Factored(u * s[:rank], vt.T.copy())

    def _widened(self, block: Floats, width: int, matrix: Any) -> Floats:
        if width > block.shape[1]:
            remedy = "Raise λ so that fewer components enter, or leave λ and v out."
            size = 8 * COPIES * sum(matrix.shape) * width
            check_fits(size, f"A rank that grows towards {width:,}", matrix.shape, remedy)
        return super()._widened(block, width, matrix)


def _sweep(matrix: Any, block: Floats) -> Triplets:
    """The best triplets whose left vectors lie in the span of W·block."""
    basis = orthonormal(matrix @ block)
    projected = matrix.T @ basis
    small = gram_svd(projected, Request(0.0, basis.shape[1]), 1e-4) or exact_svd(projected)
    return Triplets(basis @ small.vt.T, small.s, small.u.T)


class TrackedThenExact(Shrinking):
    """Tracks W while a run is on its way, and is exact from when `has_arrived` says so."""

    def __init__(self, has_arrived: Callable[[], bool]) -> None:
        self._has_arrived = has_arrived
        self._step: Shrinking = TrackingStep()

    @property
    def error(self) -> float:
        return self._step.error

    def leading(self, matrix: Any, above: float, at_least: int = 0) -> Triplets:
        if isinstance(self._step, TrackingStep) and self._has_arrived():
            self._step = SpectralStep(warm=self.last)
        self.count += 1
        self.last = self._step.leading(matrix, above, at_least)
        return self.last
