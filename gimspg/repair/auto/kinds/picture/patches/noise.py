"""Whether a picture's observed pixels can be trusted, told from its flattest parts."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.picture.pixels import Tones, seen_pixels
from gimspg.repair.auto.numerics.robust import robust_deviation

NEIGHBOURS = 12
"""A pixel is set against so many: a line through it takes too few of them to move their median."""
MOST_SITES = 20_000
FLATTEST = 0.4
"""The share of the pixels that are looked at, by how well their neighbours agree."""
LEAST_JUMP, DEVIATIONS = 0.1, 4.0
"""A speck is this share of the contrast off its neighbours, and so many deviations."""
ALIKE, ALONG_A_LINE = 0.4, 0.18
"""Of the pixels that touch one on a thin line, the second share make the first of its jump."""
FEW_SPECKS = 0.003
"""Clean photographs have up to this share, in glints and stars; more where samples are sparse."""
SPIKY = 0.6
"""The same ratio, of fourth powers. Clean textures stay under 0.4."""
HIDDEN = 0.01
"""The share of specks that is assumed where texture or grain may hide them."""
GRAIN, WHITE = 0.025, 0.85
"""Noise under this share of the contrast is left as grain. Texture differs less between
neighbours than further off; noise differs by at least this share as much."""


@dataclass(frozen=True)
class PixelNoise:
    matters: bool = False
    """Whether there are outliers, or more noise than a photograph's grain."""
    deviation: float = 0.0
    """Of the noise on every pixel, in the data's units."""
    specks: float = 0.0
    """The share of pixels that are plainly outliers. Smaller ones go uncounted."""
    stuck: tuple[tuple[float, float], ...] = ()
    """The lowest and highest values, each with the share of pixels that are specks of it."""


def survey(problem: Problem) -> PixelNoise:
    seen, contrast = seen_pixels(problem), Tones.of(problem).contrast
    channel = int(seen.sum(axis=(0, 1)).argmax())
    places = np.argwhere(seen[..., channel])
    if len(places) <= 4 * NEIGHBOURS:
        return PixelNoise()
    values = problem.values[problem.index % problem.shape[1] // seen.shape[1] == channel]
    sites = np.random.default_rng(0).permutation(len(places))[:MOST_SITES]
    distances, near = KDTree(places, balanced_tree=False).query(places[sites], NEIGHBOURS + 1)
    offsets = (values[near] - np.median(values[near[:, 1:]], axis=1, keepdims=True)) / contrast
    spread = np.median(np.abs(offsets[:, 1:]), axis=1)
    flat = spread <= np.quantile(spread, FLATTEST)
    own, jumps, others = values[sites[flat]], offsets[flat, 0], offsets[flat, 1:]
    deviation = robust_deviation(jumps)
    steps = np.abs(jumps[:, None] - others).clip(0, 4 * deviation)
    closest, furthest = steps[:, :4], steps[:, -4:]
    # Texture with no flat part hides specks, but they still make up the largest steps.
    fourths = (offsets[:, :1] - offsets[:, 1:]).clip(-1, 1) ** 4
    next_to, beyond = (fourths[distances[:, 1:] == apart] for apart in (1, 2))
    is_spiky = next_to.size and beyond.size and next_to.mean() >= SPIKY * beyond.mean()
    is_grainy = deviation > GRAIN and (is_spiky or closest.mean() >= WHITE * furthest.mean())

    def lone_share(specks: np.ndarray) -> float:
        """Specks, less as many as their company shows to be parts of lines."""
        alike = others[specks] / jumps[specks, None] > ALIKE
        touching = distances[flat, 1:][specks] < 1.5
        # Half of the specks jump the same way by chance.
        company = max(alike[touching].mean() - specks.mean() / 2, 0.0) if touching.any() else 0.0
        return float(max(1 - company / ALONG_A_LINE, 0.0) * specks.mean())

    is_speck = np.abs(jumps) > max(LEAST_JUMP, DEVIATIONS * deviation)
    specks, few = lone_share(is_speck), FEW_SPECKS / np.sqrt(problem.sampling_ratio)
    ends = float(values.min()), float(values.max())
    return PixelNoise(
        matters=bool(specks > few or is_grainy),
        deviation=deviation * contrast,
        specks=max(specks, HIDDEN) if is_grainy and is_spiky else specks,
        stuck=tuple((end, lone_share(is_speck & (own == end))) for end in ends),
    )
