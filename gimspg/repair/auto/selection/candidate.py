"""One model under trial: its paths on the folds, and the best point on them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.repair.auto.selection.holdout import Fold
from gimspg.repair.auto.selection.model import Estimate, Model
from gimspg.repair.auto.selection.scoring import Score

PATIENCE = 2
"""A regularisation path is left after this many points with no gain."""
LEAST_GAIN = 0.003
"""A more complex point of a path must lower the validation error by this share."""
LIKELY, CLEAR = 1.0, 2.0
"""Leads, in standard errors. The first is proof enough for what seldom does harm, like a blend."""


class Update(NamedTuple):
    """An estimate on its way to whoever is watching."""

    stage: str
    estimate: Estimate
    fold: Fold | None = None
    is_drawn: bool = True
    """False on the later folds, which count as work alone."""
    is_answer: bool = False
    is_decoded: bool = False
    """Whether the estimate is in the given units already."""

    @classmethod
    def answer(cls, estimate: Estimate) -> "Update":
        return cls("Done", replace(estimate, svds=0), is_answer=True, is_decoded=True)


class RegularisationPath:
    """A model's fit on one fold, taken only as far as it is asked for."""

    def __init__(self, model: Model, fold: Fold, start: Floats | None, is_first: bool) -> None:
        self.name, self.fold, self.is_first = model.name, fold, is_first
        self.estimates = model.fit(fold.training(), start)
        self.predictions: list[Floats] = []
        self.settled: dict[int, Estimate] = {}
        """Kept on the first fold alone, for the refit."""

    def reach(self, point: int) -> Iterator[Update]:
        while len(self.predictions) <= point and (estimate := next(self.estimates, None)):
            if estimate.settled:
                if self.is_first:
                    self.settled[len(self.predictions)] = estimate
                self.predictions.append(estimate.matrix.take(self.fold.index))
            yield Update(f"Trying {self.name}", estimate, self.fold, self.is_first)


class CandidateModel:
    def __init__(self, model: Model, is_baseline: bool, is_preferred: bool = False) -> None:
        self.model, self.name, self.is_baseline = model, model.name, is_baseline
        self.is_preferred = is_preferred
        self.paths: list[RegularisationPath] = []
        self.best = 0

    @property
    def estimate(self) -> Estimate:
        """At the best point, on the first fold."""
        return self.paths[0].settled[self.best]

    @property
    def predictions(self) -> Floats:
        return self._at(self.best)

    def search(self, folds: list[Fold], score: Score, start: Floats | None) -> Iterator[Update]:
        """Walk the paths of all these folds side by side, until the error stops falling."""
        for fold in folds[len(self.paths) :]:
            is_first = not self.paths
            self.paths.append(
                RegularisationPath(self.model, fold, start if is_first else None, is_first)
            )
        self.best = point = 0
        while point <= self.best + PATIENCE:
            for path in self.paths:
                yield from path.reach(point)
                if point not in self.paths[0].settled:
                    return
            if self._is_better(point, score):
                self.best = point
            point += 1

    def release(self) -> None:
        """Let go of all but the best estimate, since each holds a whole matrix."""
        self.paths[0].settled = {self.best: self.estimate}
        for path in self.paths:
            path.estimates = iter(())

    def _at(self, point: int) -> Floats:
        ends = (path.predictions[min(point, len(path.predictions) - 1)] for path in self.paths)
        return np.concatenate(list(ends))

    def _is_better(self, point: int, score: Score) -> bool:
        new, best = self._at(point), self.predictions
        score = score.fitted_to([new, best])
        if self.paths[0].settled[point].exact:
            return score.lead(best, over=new) < CLEAR
        return score.error(new) < (1 - LEAST_GAIN) * score.error(best)
