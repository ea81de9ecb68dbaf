"""A partial SVD by block power sweeps from a warm start: cheap at low rank."""

from collections.abc import Callable

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.spectral.basis import orthonormal
from gimspg.core.spectral.exact import exact_svd
from gimspg.core.spectral.gram import gram_svd
from gimspg.core.spectral.triplets import Request, Triplets

SPARE = 8
"""Columns carried beyond the request: they speed up the sweeps and show a rank that grows."""
FRESH = 2
"""Of those, the ones drawn anew each time, since a warm start can be blind to a new direction."""
STIR = 0.3
RESIDUAL = 1e-11
"""‖Wv − su‖ as a share of σ₁ at which the triplets count as exact."""
PROVABLE_SIDE = 600
"""Up to this shorter side, it is affordable to prove that no value over the threshold is missed."""

Affordable = Callable[[int, int], bool]
"""Whether this many sweeps of a block this wide still cost less than another route."""


def converged_svd(
    tall: Floats, request: Request, warm: Floats, rng: np.random.Generator, affordable: Affordable
) -> Triplets | None:
    """The requested triplets and some spare ones, or None if sweeps are too slow to settle them."""
    block = _widened(warm, max(len(warm), request.at_least + SPARE - FRESH) + FRESH, rng)
    # Stirred, no spare column can sit exactly on a small value while a larger one goes unseen.
    block[-SPARE:] += STIR * _random_rows(len(block[-SPARE:]), tall.shape[1], rng)
    image, sweeps, last_error = (block @ tall.T).T, 0, np.inf
    while affordable(sweeps + 1, len(block)):
        svd, sweeps = _sweep(tall, image, floor=1e-4), sweeps + 1
        count = request.count(svd.s)
        hopeless = count == svd.s.size < tall.shape[1] and _mostly_over(tall, svd.s, request.above)
        if hopeless and not affordable(sweeps + 2, tall.shape[1] // 3):
            return None
        block = _with_room(svd.vt, count, rng)
        image = (block @ tall.T).T
        if len(block) > svd.s.size:
            last_error = np.inf
            continue
        misfit = image - svd.u * svd.s
        residuals = np.sqrt(np.einsum("ij,ij->j", misfit, misfit))
        error, target = float(np.linalg.norm(residuals[:count])), RESIDUAL * svd.s[0]
        if count and svd.s[count - 1] > request.above:
            # Wv is a better su than the sweep's: of the misfit, Wᵀ passes on only as much as the
            # values left out, which are under the threshold.
            error *= min((request.above + error) / svd.s[count - 1], 1.0)
            svd.u[:, :count] = image[:, :count] / svd.s[:count]
        if error <= target:
            if count == tall.shape[1]:
                return svd
            if tall.shape[1] <= PROVABLE_SIDE:
                if _nothing_missed(tall, svd.first(count), request.above):
                    return svd
            # A singular value lies within its residual of each estimate.
            elif sweeps > 1 and svd.s[count] + residuals[count] <= request.above:
                return svd
        elif np.isfinite(last_error) and sweeps > 2:
            rate = min(error / last_error, 0.999)
            if not affordable(sweeps + int(np.log(target / error) / np.log(rate)), len(block)):
                return None
        last_error = error or np.inf
    return None


def tracked_svd(
    tall: Floats, request: Request, warm: Floats, rng: np.random.Generator, affordable: Affordable
) -> Triplets | None:
    """As `converged_svd`, but in one sweep unless the block is new or must grow.

    The answer lags behind a matrix that is changing, and becomes exact as the matrix settles.
    """
    block = _widened(warm, max(len(warm), request.at_least + SPARE - FRESH) + FRESH, rng)
    sweeps, needed = 0, 1 if len(warm) else 3
    while affordable(needed, len(block)):
        svd, sweeps = _sweep(tall, (block @ tall.T).T, floor=1e-7), sweeps + 1
        block = _with_room(svd.vt, request.count(svd.s), rng)
        if len(block) > svd.s.size:
            needed = max(needed, sweeps + 1)
        elif sweeps >= needed:
            return svd
    return None


def _sweep(tall: Floats, image: Floats, floor: float) -> Triplets:
    """The best triplets whose left vectors lie in the span of `image`."""
    basis = orthonormal(image)
    projected = (basis.T @ tall).T
    small = gram_svd(projected, Request(0.0, basis.shape[1]), floor) or exact_svd(projected)
    return Triplets(basis @ small.vt.T, small.s, small.u.T)


def _mostly_over(tall: Floats, found: Floats, above: float) -> bool:
    """Whether the values beyond those found have so much energy that no block will hold them."""
    energy = np.linalg.norm(tall) ** 2 - np.vdot(found, found)
    return bool(np.sqrt(2 * max(energy, 0.0) / (tall.shape[1] - found.size)) > above)


def _with_room(block: Floats, count: int, rng: np.random.Generator) -> Floats:
    """The block, grown if the `count` wanted values all but fill it."""
    return block if count + FRESH <= len(block) else _widened(block, count * 3 // 2 + SPARE, rng)


def _widened(block: Floats, width: int, rng: np.random.Generator) -> Floats:
    """The orthonormal rows of `block`, then random ones square to them, up to `width` in all."""
    side = block.shape[1]
    fresh = _random_rows(max(min(width, side) - len(block), 0), side, rng)
    # The span is the same without this, but the block's image is then ill conditioned.
    fresh -= (fresh @ block.T) @ block
    return np.concatenate([block, fresh])


def _random_rows(count: int, length: int, rng: np.random.Generator) -> Floats:
    return rng.standard_normal((count, length)) / np.sqrt(length)


def _nothing_missed(tall: Floats, found: Triplets, above: float) -> bool:
    rest = tall - found.rebuild(found.s)
    # With kept values under the threshold, the order among them matters too.
    limit = min(above, found.s[-1]) if found.s.size else above
    size = np.linalg.norm(rest)
    if size <= limit:
        return True
    # The largest of n values is at least their root mean square.
    if not size < limit * np.sqrt(rest.shape[1]):
        return False
    rest /= limit
    return is_under_one(rest.T @ rest)


def is_under_one(symmetric: Floats) -> bool:
    """Whether the eigenvalues are: exactly when I − A has a Cholesky factor. A is overwritten."""
    if np.vdot(symmetric, symmetric) < 1:
        return True
    slack = np.negative(symmetric, out=symmetric)
    slack.flat[:: len(slack) + 1] += 1
    try:
        np.linalg.cholesky(slack.T)
    except np.linalg.LinAlgError:
        return False
    return True
