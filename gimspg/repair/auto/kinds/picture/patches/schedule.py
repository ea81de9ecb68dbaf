"""The continuation: a level that falls, and groups that are formed anew as the picture clears."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.picture.patches.tiles import WIDEST_PATCH, Grouping
from gimspg.repair.auto.selection.model import Model

STEPS_A_TURN = 2
"""Groups last so many steps."""
SIDES = (1.0, 1.25, 0.8)
"""Patches take these multiples of their side in turn: each size errs in its own way."""
WORK = 14e6
"""Pixels in patches, times turns, that a fit may take: about 20 s. Colour counts double."""
FEWEST_TURNS = 3
"""With fewer, the level falls too fast for the holes to follow."""


@dataclass(frozen=True)
class PatchGroups(Model):
    name = "patch groups"

    work: float

    @abstractmethod
    def pixels_in_patches(self, problem: Problem) -> float: ...

    def most_turns(self, problem: Problem) -> int:
        pixels = self.pixels_in_patches(problem) * min(problem.channels, 2)
        return int(min(self.work / max(pixels, 1), 1000))

    def affords(self, problem: Problem) -> bool:
        return self.most_turns(problem) >= FEWEST_TURNS


class ShrinkageStage(NamedTuple):
    level: float
    grouping: Grouping
    done: float
    """The share of the whole continuation, after this step."""
    ends_turn: bool


@dataclass(frozen=True)
class Schedule:
    turns: int
    levels: tuple[float, float]
    """The first and the last, in `Tones`: the deviation of the noise that a step would remove."""
    sides: tuple[float, float]
    """Large patches carry structure into the holes, and small ones then fit the detail."""
    stride: float
    """Between leading patches, in sides."""
    members: int
    inertia: float
    first_turn: int = 0

    def within(self, most_turns: int) -> "Schedule":
        return replace(self, turns=min(self.turns, max(most_turns, FEWEST_TURNS)))

    def last(self, share: float) -> "Schedule":
        return replace(self, first_turn=round((1 - share) * self.turns))

    def steps(self, shape: tuple[int, ...]) -> Iterator[ShrinkageStage]:
        count = self.turns * STEPS_A_TURN
        levels, sides = np.geomspace(*self.levels, count), np.geomspace(*self.sides, self.turns)
        for k in range(self.first_turn * STEPS_A_TURN, count):
            turn = k // STEPS_A_TURN
            side = round(sides[turn] * SIDES[turn % len(SIDES)])
            side = min(side, WIDEST_PATCH, min(shape[:2]) // 2)
            grouping = Grouping(side, max(round(self.stride * side), 1), self.members, turn)
            yield ShrinkageStage(
                float(levels[k]), grouping, (k + 1) / count, (k + 1) % STEPS_A_TURN == 0
            )
