"""Patch groups where the observed pixels are right: only the holes move."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gimspg.core.arrays import Floats, Mask
from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.picture.biharmonic import biharmonic
from gimspg.repair.auto.kinds.picture.patches.matching import touching
from gimspg.repair.auto.kinds.picture.patches.schedule import PatchGroups, Schedule
from gimspg.repair.auto.kinds.picture.patches.tiles import Tiles
from gimspg.repair.auto.kinds.picture.pixels import Tones, as_planes, seen_pixels
from gimspg.repair.auto.selection.model import Estimate

REFIT = 0.5
"""The share of the continuation that is run again once the held-out pixels are back."""
WIDE = 5
"""A hole is wide where a square of this side fits into it."""


@dataclass(frozen=True)
class PatchInpainting(PatchGroups):
    def pixels_in_patches(self, problem: Problem) -> float:
        return float(touching(np.asarray(~seen_pixels(problem).all(axis=2)), 2 * WIDE).sum())

    def fit(self, problem: Problem, start: Floats | None = None) -> Iterator[Estimate]:
        return _inpaint(problem, biharmonic(problem) if start is None else start, 1.0, self)

    def refit(self, problem: Problem, chosen: Estimate) -> Iterator[Estimate]:
        return _inpaint(problem, chosen.matrix, REFIT, self)


def _inpaint(
    problem: Problem, start: Floats, share: float, model: PatchGroups
) -> Iterator[Estimate]:
    tones, holes = Tones.of(problem), ~seen_pixels(problem)
    base = np.array(start, order="C")
    del start
    base.reshape(-1)[problem.index] = problem.values
    damaged = np.asarray(holes.any(axis=2))
    if not damaged.any():
        yield Estimate(matrix=base, outliers=np.zeros(problem.count, dtype=bool))
        return
    tiles, picture = Tiles(damaged), tones.picture(base)
    at = np.divmod(tiles.places, damaged.shape[1])
    is_free, known = holes[at], as_planes(base, problem.channels)[at]
    limits = problem.values.min(), problem.values.max()
    schedule = _schedule(damaged).within(model.most_turns(problem)).last(share)
    steps = list(schedule.steps(picture.shape))
    x = previous = picture[at]
    for number, step in enumerate(steps, start=1):
        picture[at] = extrapolated = x + schedule.inertia * (x - previous)
        removed = tiles.sums(picture, step.grouping, step.level, left_out=False)[0]
        x, previous = np.where(is_free, extrapolated - removed[..., 0] / removed[..., 1], x), x
        if step.ends_turn:
            base = base.copy()
            filled = np.where(is_free, tones.values(x).clip(*limits), known)
            as_planes(base, problem.channels)[at] = filled
            yield Estimate(
                matrix=base,
                settled=number == len(steps),
                outliers=np.zeros(problem.count, dtype=bool),
                progress=number / len(steps),
            )


def _schedule(damaged: Mask) -> Schedule:
    """Wide holes want large patches and more inertia. Where holes are rare, few of a group's
    patches hold one, so the groups lie closer together."""
    holes = np.count_nonzero(damaged)
    wide = min(2 * np.count_nonzero(~touching(~damaged, WIDE)) / holes, 1.0)
    scattered = np.count_nonzero(touching(damaged, 2 * WIDE)) / damaged.size
    return Schedule(
        turns=12,
        levels=(0.15 + 0.1 * wide, 0.008),
        sides=(9 + 7 * wide, 6.5 + 2.5 * wide),
        stride=0.55 - 0.15 * wide + 0.2 * scattered**2,
        members=24 if wide < 0.5 else 16,
        inertia=0.68 + 0.12 * wide,
    )
