"""A matrix of some exact rank, plus noise and outliers: rank pursuit with robust regression."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass

import numpy as np

from gimspg.core.problem import Problem, degrees_of_freedom
from gimspg.repair.auto.kinds.matrix.alternating import Factorisation, rank_one
from gimspg.repair.auto.kinds.matrix.residual_spectrum import ResidualSpectrum, residual_spectrum
from gimspg.repair.auto.kinds.matrix.weights import hampel, narrow_cauchy
from gimspg.repair.auto.numerics.robust import quantile
from gimspg.repair.auto.selection.model import Estimate, Model

FIRST_BLOCK = 16
"""Components looked for at once; the block then doubles with the rank."""
WIDE_GAP = 2.0
"""The least singular value, in Marchenko–Pastur edges, beyond which no fainter one is hidden."""
CROWDED = 0.8
"""A component this share of the last significant one belongs to the same crowd."""
GAP = 4.0
"""A ratio of neighbouring singular values that chance seldom gives."""
ROUGHLY = 8.0
"""How much looser than `tol` a stage may stop when another follows it."""
MAJORITY = 0.55
"""Of the entries. A fit can always give up on half of them to follow the rest more closely."""
MOST_RESTARTS = 4
MOST_SETBACKS = 2
"""Rounds in a row in which all that was added is pruned again."""


@dataclass(frozen=True)
class ExactRank(Model):
    name = "exact rank"
    is_subspace = True

    tol: float = 0.04
    most: int | None = None
    """The highest rank to try."""

    def at_rank(self, rank: int) -> str:
        return f"{self.name} {rank}"

    def fit(self, problem: Problem, start: object = None) -> Iterator[Estimate]:
        """A path of growing ranks, which ends where the residuals hold only noise."""
        centres = np.nan_to_num(quantile(problem.with_holes(), axis=0))
        fit = Factorisation(problem, rank_one(np.ones(problem.shape[0]), centres))
        highest, reached, setbacks = self._highest_rank(problem), 0, 0
        found = residual_spectrum(fit, min(FIRST_BLOCK, highest)) if highest > 1 else None
        too_low, rough = {0}, ROUGHLY * self.tol
        while True:
            if found:
                # With none significant the path still goes on, for validation to end.
                wanted = _how_many(found) or (1 + fit.rank // 8) * (reached > 0)
                fit.add(found.components.first(min(wanted, highest - fit.rank)))
            yield from (fit.estimate() for _ in fit.sweep_until_stalled())
            if (rank := _rank_before_drop(fit)) not in too_low:
                # Small components can be made of outliers. If so, the rest fit better alone.
                trial = copy(fit)
                trial.truncate(rank)
                yield from (trial.estimate() for _ in trial.sweep_until_stalled())
                if trial.noise < fit.noise:
                    fit = trial
                else:
                    too_low.add(rank)
            room = min(max(FIRST_BLOCK, fit.rank), min(problem.shape) - fit.rank)
            found = residual_spectrum(fit, room)
            if not found.significant:
                fit.truncate(_rank_at_gap(fit) or fit.rank)
                yield from (fit.estimate() for _ in fit.sweep_until_still(narrow_cauchy, rough))
            if not found.significant and (rank := _rank_at_gap(fit)):
                fit.truncate(rank)
                fit.restart_stuck_lines()
                yield from _polish(fit, rough)
                found = residual_spectrum(fit, room)
                if not found.significant and fit.inliers > MAJORITY * problem.count:
                    yield fit.estimate(settled=True, exact=True)
                    return
            yield fit.estimate(settled=True)
            setbacks = 0 if fit.rank > reached else setbacks + 1
            reached = max(fit.rank, reached)
            if setbacks == MOST_SETBACKS or fit.rank >= highest:
                return

    def refit(self, problem: Problem, chosen: Estimate) -> Iterator[Estimate]:
        fit = Factorisation(problem, *chosen.state)
        if chosen.exact:
            yield from _polish(fit, self.tol)
        else:
            yield from (fit.estimate() for _ in fit.sweep_until_stalled())
        yield fit.estimate(settled=True, exact=chosen.exact)

    def _highest_rank(self, problem: Problem) -> int:
        """The last rank that leaves samples to spare."""
        ranks = range(1, min(problem.shape))[: self.most]
        spare = (r for r in ranks if degrees_of_freedom(problem.shape, r) < problem.count)
        return max(spare, default=1)


def _how_many(found: ResidualSpectrum) -> int:
    """The significant components, and up to as many again that are masked by their crowd."""
    s, count = found.components.s, found.significant
    return min(int(np.sum(s >= CROWDED * s[count - 1])), 2 * count)


def _rank_before_drop(fit: Factorisation) -> int:
    """Where the singular values last fall steeply, or 0 if they never do."""
    s = fit.factors.s
    return int(np.max(np.flatnonzero(s[:-1] > GAP * s[1:]) + 1, initial=0))


def _polish(fit: Factorisation, tol: float) -> Iterator[Estimate]:
    for _ in range(MOST_RESTARTS):
        yield from (fit.estimate() for _ in fit.sweep_until_still(hampel, tol))
        if not fit.restart_stuck_lines():
            return


def _rank_at_gap(fit: Factorisation) -> int:
    """How many components stand well over the noise, or 0 if some are in doubt."""
    s = fit.factors.s / fit.edge
    rank = int(np.sum(s > WIDE_GAP))
    return rank if np.sum(s > 1) == rank else 0
