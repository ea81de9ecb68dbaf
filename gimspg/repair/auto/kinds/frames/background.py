"""Frames in the columns: a background of low rank, and a foreground of outliers."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass

import numpy as np

from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.matrix.alternating import Factorisation, rank_one
from gimspg.repair.auto.kinds.matrix.residual_spectrum import residual_spectrum
from gimspg.repair.auto.kinds.matrix.weights import hampel
from gimspg.repair.auto.numerics.robust import quantile
from gimspg.repair.auto.selection.model import Estimate, Model

WIDESPREAD = 0.93
"""A component is background if it leaves this share of the noise level. That level is a median,
which light and shade move, and a figure that covers a small part of the clip does not."""
FRAMES_PER_COMPONENT = 6
"""With fewer, a pixel's regression could follow its foreground."""
ROUGH = 0.1
"""The foreground stands many deviations out, so the background need not settle any finer."""


@dataclass(frozen=True)
class Background(Model):
    name = "background and foreground"

    def fit(self, problem: Problem, start: object = None) -> Iterator[Estimate]:
        """One estimate: held-out pixels would reward a rank that predicts the foreground too."""
        still = quantile(problem.with_holes(), axis=1)
        still[np.isnan(still)] = np.median(problem.values)
        fit = Factorisation(problem, rank_one(still, np.ones(problem.shape[1])))
        yield from (fit.estimate() for _ in fit.sweep_until_stalled())
        while (fit.rank + 1) * FRAMES_PER_COMPONENT <= min(problem.shape):
            found = residual_spectrum(fit, 2)
            if not found.significant:
                break
            trial = copy(fit)
            trial.add(found.components.first(1))
            yield from (trial.estimate() for _ in trial.sweep_until_stalled())
            if trial.noise > WIDESPREAD * fit.noise or trial.rank <= fit.rank:
                break
            fit = trial
        yield from _finish(fit)

    def refit(self, problem: Problem, chosen: Estimate) -> Iterator[Estimate]:
        return _finish(Factorisation(problem, *chosen.state))


def _finish(fit: Factorisation) -> Iterator[Estimate]:
    yield from (fit.estimate() for _ in fit.sweep_until_still(hampel, ROUGH))
    yield fit.estimate(settled=True)
