"""What can be read from the observed entries before any solver runs."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.problem import Problem
from gimspg.core.spectral import singular_values
from gimspg.core.spectral.sketch import rough_norm

GROSS = 12.0
"""An entry this many times the upper quartile of the sizes is taken for a gross outlier."""
GAP = 1.25
"""Neighbouring singular values in this ratio are on two sides of a gap."""
CHASM = 3.0
"""A gap this wide ends the signal wherever it lies."""
OFFSET = 0.3
"""The relative mean from which the values' mean makes a singular value of its own."""
GAPS_TRIED, REFILLS = 3, 12


class Survey(NamedTuple):
    scale: float
    """The RMS of the values, with gross outliers cut down to size."""
    spike: float
    """The largest singular value of what was cut off."""
    hole_edge: float
    """The largest singular value that the holes alone give P_Ω(B)."""
    largest: float
    """The largest singular value of P_Ω(B), with gross outliers cut down."""
    signal: Floats
    """The singular values of P_Ω(B) that stand clear of the rest."""
    bulk_edge: float
    """Where the rest begin."""
    relative_mean: float
    """|mean| over mean size: 0 for values balanced about zero, 1 for values of one sign."""


_SPECTRA: WeakKeyDictionary[Problem, Floats] = WeakKeyDictionary()


def starting_spectrum(problem: Problem) -> Floats:
    """The singular values of P_Ω(B), computed once: the suggestions and X⁰ both need them."""
    if problem not in _SPECTRA:
        _SPECTRA[problem] = singular_values(problem.spread(problem.values))
    return _SPECTRA[problem].copy()


def survey(problem: Problem) -> Survey:
    rng, sr = np.random.default_rng(0), problem.sampling_ratio
    values, spike = tamed(problem)
    if not values.any():
        return Survey(1.0, 0.0, 0.0, 0.0, np.empty(0), 0.0, 0.0)
    signs, mean = rng.choice((-1.0, 1.0), problem.count), float(values.mean())
    # Random signs destroy all structure, and keep the uneven sizes of rows and columns.
    scrambled = rough_norm(problem.spread(signs * values))
    # Holes in blocks or lines add up where scattered ones cancel.
    pattern = abs(mean) * rough_norm(np.where(problem.mask, 1 - sr, -sr))
    scale = float(np.sqrt(np.mean(values**2)))
    unevenness = scrambled / (scale * np.sqrt(sr) * np.sqrt(problem.shape).sum())
    s = singular_values(problem.spread(values)) if spike else starting_spectrum(problem)
    hole_edge = max(float(np.sqrt(1 - sr)) * scrambled, pattern)
    rank, bulk_edge = _split(s, problem.shape, max(unevenness, 1.0), hole_edge)
    relative_mean = abs(mean) / float(np.abs(values).mean())
    if relative_mean < OFFSET and (
        true_rank := _rank_without_holes(problem, values, s[: rank + 1])
    ):
        rank, bulk_edge = true_rank, float(s[true_rank])
    return Survey(
        scale=scale,
        spike=spike,
        hole_edge=hole_edge,
        largest=float(s[0]),
        signal=s[:rank],
        bulk_edge=bulk_edge,
        relative_mean=relative_mean,
    )


def data_scale(problem: Problem) -> float:
    """The survey's `scale`, without the rest of it."""
    return float(np.sqrt(np.mean(tamed(problem)[0] ** 2))) or 1.0


def tamed(problem: Problem) -> tuple[Floats, float]:
    """The values with gross outliers cut down, and the spectral norm of what was cut off.

    Large entries that lie together, like a small object on an empty ground, are not outliers.
    """
    # Zeros are background, and say nothing about the size of the rest.
    sizes = np.abs(problem.values[problem.values != 0])
    limit = GROSS * float(np.quantile(sizes, 0.75, method="lower")) if sizes.size else 0.0
    values = np.clip(problem.values, -limit, limit)
    excess = problem.values - values
    if not excess.any():
        return values, 0.0
    places = np.sign(excess)
    places -= places.mean()
    scattered = rough_norm(problem.spread(np.random.default_rng(0).permutation(places)))
    if rough_norm(problem.spread(places)) > 1.5 * scattered:
        return problem.values, 0.0
    return values, rough_norm(problem.spread(excess))


def _split(
    s: Floats, shape: tuple[int, int], unevenness: float, hole_edge: float
) -> tuple[int, float]:
    """How many values stand clear of the bulk, and the bulk's edge.

    Past the signal, the largest value left is no larger than in a random matrix with the energy
    and the dimensions that are left. A gap before that point overrules it, if it is wide or the
    holes account for what follows.
    """
    rank = int(np.argmax(s <= unevenness * random_edges(s, shape) + 1e-9 * s[0]))
    for count in range(rank, 0, -1):
        last, following = s[count - 1], s[count]
        if last > CHASM * following or (last > GAP * following and following < 1.5 * hole_edge):
            return count, float(following)
    return rank, float(s[rank])


def _rank_without_holes(problem: Problem, values: Floats, s: Floats) -> int | None:
    """The count before an earlier gap in s, if the values after that are made by the holes.

    One hole, or a block of them, gives P_Ω(B) values that stand clear of the noise. They vanish
    when the holes are refilled from the components before them, and true ones do not.
    """
    ratios = s[:-2] / s[1:-1]
    widest = np.argsort(-ratios)[:GAPS_TRIED]
    for count in sorted(widest[ratios[widest] > GAP] + 1):
        left = less_fit(problem, values, count, REFILLS)
        noise = rough_norm(problem.spread(np.random.default_rng(0).permutation(left)))
        if rough_norm(problem.spread(left)) < max(s[count] / 2, min(1.1 * noise, 0.95 * s[count])):
            return int(count)
    return None


def less_fit(problem: Problem, values: Floats, rank: int, sweeps: int) -> Floats:
    """The values less a fit of this rank, whose every sweep refills the holes from the last."""
    fit = np.full(problem.shape, values.mean())
    right = np.random.default_rng(0).standard_normal((rank, problem.shape[1]))
    for _ in range(sweeps):
        fit.put(problem.index, values)
        left = np.linalg.qr(fit @ right.T).Q
        right = left.T @ fit
        np.matmul(left, right, out=fit)
    return values - fit.take(problem.index)


def random_edges(s: Floats, shape: tuple[int, int]) -> Floats:
    """At each place in s, the norm of a random matrix with the energy and dimensions left."""
    rows, columns = (side - np.arange(s.size) for side in shape)
    energy = np.cumsum((s[::-1] / s[0]) ** 2)[::-1]
    return s[0] * np.sqrt(energy / (rows * columns)) * (np.sqrt(rows) + np.sqrt(columns))
