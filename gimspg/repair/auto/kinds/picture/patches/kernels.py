"""The loops over pixels, compiled. Importing this loads Numba, so it is put off until needed.

Pictures are flat float32 arrays here, and a patch is its corner plus a fixed list of offsets.
Those are unsigned, which spares every access the check for a negative index.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
import numpy as np

from gimspg.core.arrays import Indices, Singles

LEAST_LEVERAGE = np.float32(1e-3)
"""Of 1 − leverage. Less is rounding in single precision."""


def _compiled(function: Callable[..., None]) -> Callable[..., None]:
    """Cached on disk. If the cache cannot be read or written, this process compiles for itself."""
    options: dict[str, Any] = {"nogil": True, "fastmath": True, "error_model": "numpy"}
    chosen = uncached = numba.njit(function, **options)
    with suppress(RuntimeError):
        chosen = numba.njit(function, cache=True, **options)

    def call(*arguments: Any) -> None:
        nonlocal chosen
        try:
            chosen(*arguments)
        except Exception:
            # A damaged pickle can raise anything. The loops themselves raise nothing.
            chosen = uncached
            chosen(*arguments)

    return call


@_compiled
def distances(
    grey: Singles,
    trust: Singles,
    width: int,
    corners: Indices,
    origins: Indices,
    side: int,
    out: Singles,
) -> None:
    """From each patch to those around it: `out` is patches × rows × (columns + side − 1).

    Squares are weighted by the `trust` in the patch's own pixels. The window is copied out with
    its rows end to end, so that a pixel meets all the candidates in one long loop. The last
    side − 1 of each row straddle two rows, and are put out of reach.
    """
    count, rows, length = out.shape
    window = np.zeros((rows + side) * length + 1, np.float32)
    for patch in range(count):
        for i in range(rows + side - 1):
            source, target = grey[origins[patch] + i * width :], window[i * length :]
            for j in range(length):
                target[j] = source[j]
        total = out[patch].reshape(-1)
        for t in range(total.size):
            total[t] = 0
        for i in range(side):
            for j in range(0, side, 2):
                # Two pixels at a time halve the traffic on `total`.
                others, pair = window[i * length + j :], int(j + 1 < side)
                at = corners[patch] + i * width + j
                a, b = grey[at], grey[at + pair]
                u, v = trust[at], trust[at + pair] * np.float32(pair)
                for t in range(total.size):
                    total[t] += u * (others[t] - a) ** 2 + v * (others[t + 1] - b) ** 2
        for i in range(rows):
            for j in range(length - side + 1, length):
                out[patch, i, j] = 1e30


@_compiled
def gather_centred(picture: Singles, corners: Indices, offsets: Indices, stacks: Singles) -> None:
    """Each group's patches as rows, less their mean."""
    groups, members, size = stacks.shape
    mean = np.empty(size, np.float32)
    for g in range(groups):
        for j in range(size):
            mean[j] = 0
        for k in range(members):
            for j in range(size):
                stacks[g, k, j] = picture[corners[g, k] + offsets[j]]
            for j in range(size):
                mean[j] += stacks[g, k, j] * np.float32(1 / members)
        for k in range(members):
            for j in range(size):
                stacks[g, k, j] -= mean[j]


@_compiled
def resolvents(grams: Singles, squares: Singles) -> None:
    """Each G becomes τ²(G + τ²I)⁻¹, by Gauss–Jordan. It is positive definite: no pivoting."""
    groups, size, _ = grams.shape
    row, column = np.empty(size, np.float32), np.empty(size, np.float32)
    for g in range(groups):
        a, scale = grams[g], np.float32(1) / squares[g]
        for i in range(size):
            for j in range(size):
                a[i, j] *= scale
            a[i, i] += 1
        for k in range(size):
            for i in range(size):
                column[i], a[i, k] = a[i, k], 0
            pivot = np.float32(1) / column[k]
            for j in range(size):
                row[j] = a[k, j] * pivot
            row[k] = pivot
            for i in range(size):
                factor = column[i]
                for j in range(size):
                    a[i, j] -= factor * row[j]
            for j in range(size):
                a[k, j] = row[j]


@_compiled
def add_patches(
    sums: Singles,
    corners: Indices,
    offsets: Indices,
    stacks: Singles,
    weights: Singles,
    is_wanted: Any,
) -> None:
    """Adds weight·value to `sums[:, 0]` and the weight to `sums[:, 1]`, for the wanted patches."""
    groups, members, size = stacks.shape
    for g in range(groups):
        for k in range(members):
            corner = corners[g, k]
            if is_wanted[corner]:
                for j in range(size):
                    at = corner + offsets[j]
                    sums[at, 0] += weights[k, j] * stacks[g, k, j]
                    sums[at, 1] += weights[k, j]


@_compiled
def add_left_out(
    sums: Singles,
    corners: Indices,
    offsets: Indices,
    stacks: Singles,
    residuals: Singles,
    resolvents: Singles,
    squares: Singles,
    weights: Singles,
) -> None:
    """Adds each entry's weighted precision to `sums[:, 1]`, and that times its error to column 0.

    Moving one entry of a stack X by δ multiplies det(XXᵀ + τ²I) by 1 + 2δr/τ² + δ²D/τ², where r
    is its residual, D = ab + r²/τ², and a and b are 1 − leverage of its patch and of its pixel. So
    the other entries predict it with the error r/D and the precision D²/ab, whatever it holds.
    """
    groups, members, size = stacks.shape
    b, terms = np.empty(size, np.float32), np.empty((2, size), np.float32)
    for g in range(groups):
        scale = np.float32(1) / squares[g]
        for j in range(size):
            b[j] = 1
        for k in range(members):
            for j in range(size):
                b[j] -= stacks[g, k, j] * residuals[g, k, j] * scale
        for k in range(members):
            # The mean, which was taken out, has a leverage of its own.
            a = max(resolvents[g, k, k] - np.float32(1 / members), LEAST_LEVERAGE)
            for j in range(size):
                r, ab = residuals[g, k, j], a * max(b[j], LEAST_LEVERAGE)
                d = ab + r * r * scale
                share = weights[k, j] * d / ab
                terms[0, j], terms[1, j] = share * r, share * d
            for j in range(size):
                at = corners[g, k] + offsets[j]
                sums[at, 0] += terms[0, j]
                sums[at, 1] += terms[1, j]
