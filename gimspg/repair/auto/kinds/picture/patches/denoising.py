"""Patch groups where the observed pixels carry noise and outliers: every pixel moves."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gimspg.core.arrays import Floats, Mask, Singles
from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.picture.patches.inliers import Inliers, blurred
from gimspg.repair.auto.kinds.picture.patches.noise import PixelNoise
from gimspg.repair.auto.kinds.picture.patches.schedule import PatchGroups, Schedule, ShrinkageStage
from gimspg.repair.auto.kinds.picture.patches.tiles import WIDEST_PATCH, Tiles
from gimspg.repair.auto.kinds.picture.pixels import Tones, as_planes, seen_pixels
from gimspg.repair.auto.selection.model import Estimate, Model

TRIAL = 0.5
"""The share of the steps that a trial takes. A fit with no start is no trial, and takes all."""
LEAST_DEVIATION = 0.003
"""In `Tones`: about one step of an 8-bit picture."""
UNCOUNTED = 2.0
"""Outliers for each speck that the survey saw, until EM can tell."""
FIRST_CAUCHY = 0.2
"""In `Tones`: a pixel this far from the local mean starts with an even chance."""
FIRST_LEVEL = 1.1, 2.1
"""In RMS errors of the local mean, from sr = 0 to sr = 1."""
LAST_LEVEL = 0.5
"""In deviations of the noise."""
FORGETTING = 0.6
"""A rejected pixel moves this far towards its prediction from the others in each step."""
REACH_IN_SIDES = 2.5
"""Of the search for similar patches."""
SHRUNK = 0.25
"""The share of the answer, at an observed pixel, that the shrunk stacks give."""
AVERAGED = 0.45, 0.9
"""From this share of the run on, the estimates are averaged; from sr = 0 to sr = 1."""


@dataclass(frozen=True)
class PatchDenoising(PatchGroups):
    noise: PixelNoise

    def pixels_in_patches(self, problem: Problem) -> float:
        return problem.shape[0] * problem.shape[1] / problem.channels

    def fit(self, problem: Problem, start: Floats | None = None) -> Iterator[Estimate]:
        # An interpolation has kept every outlier, and is no start.
        if start is None or not problem.residual(start).any():
            return self._denoise(problem, None, TRIAL if start is not None else 1.0)
        return self._denoise(problem, start, TRIAL)

    def refit(self, problem: Problem, chosen: Estimate) -> Iterator[Estimate]:
        """From the first level again: at a low one, new pixels could not overturn a wrong guess."""
        return self._denoise(problem, chosen.matrix, 1.0)

    def _denoise(self, problem: Problem, start: Floats | None, effort: float) -> Iterator[Estimate]:
        tones, seen = Tones.of(problem), np.ascontiguousarray(seen_pixels(problem))
        data = tones.observed(problem)
        x = local_mean(data, seen)
        chance = seen / (1 + ((data - x) / FIRST_CAUCHY) ** 2)
        misfit = float(np.sqrt(np.vdot(chance, (data - x) ** 2) / chance.sum()))
        inliers = Inliers(data, seen, chance, *self._first_guesses(problem, tones))
        schedule = _schedule(problem.sampling_ratio, misfit, inliers.deviation, effort)
        schedule = schedule.within(self.most_turns(problem))
        steps = list(schedule.steps(x.shape))
        tiles = Tiles(np.ones(x.shape[:2], bool), round(REACH_IN_SIDES * schedule.sides[0]))
        x = x if start is None else tones.picture(start)
        inliers.update(x, np.ones_like(x), steps[0].level, 0.0)
        averaging = np.interp(problem.sampling_ratio, (0, 1), AVERAGED)
        previous, predicted, answer, averaged = x, x, x, 0
        for number, step in enumerate(steps, start=1):
            moved = x + schedule.inertia * (x - previous)
            moved += seen * (FORGETTING * (predicted - moved))
            moved += inliers.chance * (data - moved)
            low, high = inliers.limits
            moved, previous = (
                moved.clip(low - 2 * inliers.deviation, high + 2 * inliers.deviation),
                x,
            )
            # Sparse samples stand out from the holes, and would be matched by where they lie.
            guide = moved + (1 - problem.sampling_ratio) * (predicted - moved)
            x, predicted, doubt = _spectral_step(moved, guide, tiles, step, inliers.limits)
            variance = inliers.update(predicted, doubt, step.level, step.done)
            # Wiener's gain between a pixel's prediction and its value, if that is right.
            gain = inliers.chance * (1 - inliers.deviation**2 / variance)
            latest = x + seen * ((1 - SHRUNK) * (predicted + gain * (data - predicted) - x))
            averaged = averaged + 1 if step.done > averaging else 1
            answer = answer + (latest - answer) / averaged
            if step.ends_turn:
                yield Estimate(
                    matrix=tones.matrix(answer.clip(*inliers.limits)),
                    settled=number == len(steps),
                    outliers=(inliers.chance < 0.5).transpose(0, 2, 1).take(problem.index),
                    progress=number / len(steps),
                )

    def _first_guesses(self, problem: Problem, tones: Tones) -> tuple[float, float, Singles]:
        """The noise's deviation, the share of outliers, and that of those stuck at each value."""
        values = as_planes(problem.with_holes(), problem.channels)
        stuck = np.zeros(values.shape, np.float32)
        for value, share in self.noise.stuck:
            stuck[values == value] = share
        others = UNCOUNTED * (self.noise.specks - sum(share for _, share in self.noise.stuck))
        return max(self.noise.deviation / tones.contrast, LEAST_DEVIATION), others, stuck


def _spectral_step(
    moved: Singles, guide: Singles, tiles: Tiles, step: ShrinkageStage, limits: tuple[float, float]
) -> tuple[Singles, Singles, Singles]:
    """The shrunk picture, each pixel's prediction from the others, and its relative variance."""
    sums = tiles.sums(moved, step.grouping, step.level, left_out=True, guide=guide).reshape(
        2, *moved.shape, 2
    )
    shrunk, predicted = ((moved - pair[..., 0] / pair[..., 1]).clip(*limits) for pair in sums)
    return shrunk, predicted, sums[0, ..., 1] / sums[1, ..., 1]


def local_mean(data: Singles, seen: Mask) -> Singles:
    """A Gaussian blur of the observed pixels, by IRLS under Cauchy's loss."""
    weights, width = seen.astype(np.float32), 0.75 / float(np.sqrt(seen.mean()))
    mean = np.full_like(data, np.median(data[seen]))
    # Where no pixel is near, as in a large hole, the wider blurs remain.
    for scale, cauchy in ((16, 1.0), (4, 0.3), (1, 0.15), (1, 0.1), (1, 0.07), (1, 0.07)):
        sums, total = (blurred(terms, scale * width) for terms in (weights * data, weights))
        mean = (sums + 1e-3 * mean) / (total + 1e-3)
        weights = seen / (1 + ((data - mean) / cauchy) ** 2)
    return mean


@dataclass(frozen=True)
class LocalMean(Model):
    name = "a robust local mean"

    def fit(self, problem: Problem, start: object = None) -> Iterator[Estimate]:
        tones, seen = Tones.of(problem), seen_pixels(problem)
        data = tones.observed(problem)
        yield Estimate(matrix=tones.matrix(local_mean(data, seen)))


def _schedule(observed: float, misfit: float, deviation: float, effort: float) -> Schedule:
    """With fewer samples a patch must be larger to hold enough, and holes fill more slowly."""
    last = LAST_LEVEL * deviation
    side = min(4.5 / observed**0.52, WIDEST_PATCH / 1.5)
    return Schedule(
        turns=round(effort * (8 + 20 * (1 - observed))),
        levels=(max(float(np.interp(observed, (0, 1), FIRST_LEVEL)) * misfit, 2 * last), last),
        sides=(1.15 * side, side / 1.15),
        stride=0.85,
        members=24,
        inertia=0.75 - 0.1 * observed,
    )
