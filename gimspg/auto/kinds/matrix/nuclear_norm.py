"""For data that say little: every singular value is shrunk, and only gross outliers are resisted.

Unshrunk values and a narrow μ pay where the data pin the matrix down. Where they do not, both fit
chance. This is SoftImpute with Huber's loss.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from gimspg.auto.kinds.matrix.continuation import DECAY, V_CYCLE, Continuation, Level
from gimspg.auto.selection.model import Estimate, Model
from gimspg.core.problem import Problem

HUBER = 1.5
"""μ in spreads of the data, near Huber's 1.345."""
MOST_LEVELS = 6
"""Data that bear a lower threshold pin the matrix down."""


@dataclass(frozen=True)
class NuclearNorm(Model):
    name = "nuclear norm"
    is_subspace = True

    route: str = "auto"

    def fit(self, problem: Problem, start: object = None) -> Iterator[Estimate]:
        """A path of falling thresholds."""
        run = Continuation.from_median(problem, self.route)
        spread, largest = run.misfit()
        # Above every singular value all through the cycle, but for a large offset's.
        v = 2 * largest / problem.sampling_ratio / min(V_CYCLE)
        for turn in range(1, MOST_LEVELS + 1):
            yield from run.stay(Level(largest * DECAY**turn, HUBER * spread, v))

    def refit(self, problem: Problem, chosen: Estimate) -> Iterator[Estimate]:
        assert chosen.singular_values is not None
        run = Continuation(problem, chosen.matrix, chosen.singular_values, self.route)
        return run.stay(chosen.state)
