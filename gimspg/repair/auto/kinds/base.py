"""One run from end to end: hold out, race, choose, refit, and say what happened.

A kind of data overrides the steps that it does in its own way.
"""

from abc import ABC, abstractmethod
from collections.abc import Generator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from gimspg.core.arrays import Floats, Indices, Mask
from gimspg.core.coverage import Names, coverage_warnings
from gimspg.core.problem import Problem
from gimspg.repair.auto.details import Details
from gimspg.repair.auto.numerics.robust import (
    column_scales,
    is_ordinary,
    quantile,
    trimmed_rms,
)
from gimspg.repair.auto.selection import blend as blending
from gimspg.repair.auto.selection.blend import Blend
from gimspg.repair.auto.selection.candidate import CandidateModel, Update
from gimspg.repair.auto.selection.holdout import Fold, Holdout
from gimspg.repair.auto.selection.model import Estimate, Model
from gimspg.repair.auto.selection.race import Leaderboard, Lineup, race
from gimspg.repair.auto.selection.scoring import Score
from gimspg.solvers.machinery.base import Ending

Search = Generator[Update, None, Ending]
Fitting = Generator[Update, None, Estimate]

OUTLIER = 3.5
"""An entry is an outlier beyond this many robust deviations of the validation errors, as in
Iglewicz and Hoaglin's rule."""
NO_BETTER = 0.92
"""A validation error above this share of a constant's has found nothing to speak of."""


@dataclass(frozen=True, eq=False)
class Kind(ABC):
    name: ClassVar[str]
    """The value of the setting `kind`."""
    noun: ClassVar[str]
    """It completes "Taken as …"."""
    with_column_scales: ClassVar[str | None] = None
    """The kind that data which look like this are taken as, if their columns must be scaled."""
    empty_line_filling: ClassVar[str] = "placeholders"

    given: Problem
    asked_scale_columns: bool | None = None
    route: str = "auto"
    tol: float = 0.04
    effort: float = 1.0

    @classmethod
    def recognises(cls, problem: Problem) -> bool:
        """Whether data of no stated kind are of this one."""
        return False

    @classmethod
    def accepts(cls, problem: Problem) -> bool:
        """Whether data that are said to be of this `name` are for this class."""
        return True

    @cached_property
    def problem(self) -> Problem:
        """What the models are fitted to. `decoded` leads back to the given one's units."""
        return self.given

    def decoded(self, estimate: Estimate) -> Estimate:
        return estimate

    def errors(self, predictions: Floats, values: Floats, columns: Indices) -> Floats:
        """In the given units."""
        return predictions - values

    def mean_error(self, predictions: Floats, values: Floats, columns: Indices) -> float:
        return float(np.abs(self.errors(predictions, values, columns)).mean())

    @cached_property
    def scale_columns(self) -> bool:
        return bool(self.asked_scale_columns)

    @cached_property
    def ordered_axes(self) -> tuple[int, ...]:
        """The axes along which neighbours fill a wholly missing line."""
        return ()

    def coverage_warnings(self, names: Names | None) -> list[str]:
        return coverage_warnings(self.problem, names, self.ordered_axes, self.empty_line_filling)

    @cached_property
    def scales(self) -> tuple[Floats, Floats]:
        """Each column's centre, and the unit in which its errors are measured."""
        if self.scale_columns:
            return column_scales(self.problem.with_holes())
        n = self.problem.shape[1]
        return np.full(n, quantile(self.problem.values)), np.ones(n)

    def offsets(self) -> Floats:
        """The observed values, from their centres and in those units."""
        (centre, unit), column = self.scales, self.problem.index % self.problem.shape[1]
        return (self.problem.values - centre[column]) / unit[column]

    @cached_property
    def spread(self) -> float:
        return trimmed_rms(self.offsets()) or 1.0

    @abstractmethod
    def lineup(self) -> Lineup: ...

    @abstractmethod
    def fallback(self) -> Model:
        """For data that are too few to hold any out."""

    def holdout(self) -> Holdout:
        return Holdout(
            self.problem,
            eligible=is_ordinary(self.offsets()),
            holes=~self.problem.mask,
            ordered_axes=self.ordered_axes,
        )

    def score(self, folds: list[Fold]) -> Score:
        return Score.of(folds, self.scales[1], self.spread)

    def ends_race(self, exact: CandidateModel, leaderboard: Leaderboard) -> bool:
        """Whether an exact fit, clearly ahead of the baseline, leaves nothing to try."""
        return leaderboard.is_noise_free(exact)

    def choose(self, leaderboard: Leaderboard) -> Blend:
        return blending.choose(leaderboard, self.problem.shape[1])

    def search(self) -> Search:
        if not (folds := self.holdout().folds()):
            warning = (
                "Too few samples to hold any out, so the estimate is unchecked and no entry is "
                "judged an outlier."
            )
            reason, ending = "there are too few entries to judge by", Ending(warnings=(warning,))
            return (yield from self.unvalidated(self.fallback(), reason, ending))
        leaderboard = yield from race(self.lineup(), folds, self.score, self.ends_race)
        return (yield from self.after_race(self.choose(leaderboard), leaderboard))

    def after_race(self, blend: Blend, leaderboard: Leaderboard) -> Search:
        return self.answer(blend, leaderboard)

    def answer(self, blend: Blend, leaderboard: Leaderboard) -> Search:
        fit = yield from self.refit(blend)
        return (yield from self.conclude(fit, blend, leaderboard))

    def unvalidated(self, model: Model, reason: str, ending: Ending) -> Search:
        for estimate in model.fit(self.problem):
            yield Update(f"Fitting {model.name}", estimate)
        none = np.zeros(self.problem.count, dtype=bool)
        yield Update.answer(self.finished(replace(estimate, outliers=none), is_certain=False))
        return replace(
            ending,
            outliers=self.outlier_mask(none),
            details=Details(
                model=model.name,
                summary=f"Used {model.name}, since {reason}.",
                is_subspace=model.is_subspace,
            ),
        )

    def refit(self, blend: Blend) -> Fitting:
        """The chosen models, fitted again on every entry and put together."""
        fits = []
        for member in blend.members:
            for estimate in member.model.refit(self.problem, member.estimate):
                yield Update(f"Fitting {member.name}", estimate)
            fits.append(replace(estimate, svds=0, state=None))
        return fits[0] if len(fits) == 1 else self.blended(blend, fits)

    def blended(self, blend: Blend, fits: list[Estimate]) -> Estimate:
        return blend.combined(fits, self.problem)

    def conclude(
        self, fit: Estimate, blend: Blend, leaderboard: Leaderboard, scored_by: "Kind | None" = None
    ) -> Search:
        """`scored_by` is the part of the data that the race was run on, if not on all."""
        score = leaderboard.score
        predictions = blend.predictions(score)
        fit = replace(fit, outliers=self.outliers(fit, blend.deviation(score)))
        is_certain = fit.exact and leaderboard.is_noise_free(blend.members[0])
        yield Update.answer(self.finished(fit, is_certain))
        error, left = score.error(predictions), (scored_by or self).unexplained(blend, score)
        assert fit.outliers is not None
        return Ending(
            outliers=self.outlier_mask(fit.outliers),
            held_out_error=self.mean_error(predictions, score.values, score.columns),
            warnings=self.warnings(fit, left),
            details=Details(
                model=blend.name,
                candidates=leaderboard.errors | {blend.name: error},
                summary=f"Taken as {self.noun}. {self.verdict(fit, blend, leaderboard)}",
                is_exact=fit.exact,
                is_subspace=all(member.model.is_subspace for member in blend.members),
            ),
        )

    def outliers(self, fit: Estimate, deviation: float) -> Mask:
        """For each value: the model rejected it, and the validation errors cannot explain it."""
        if fit.outliers is not None and fit.exact:
            return fit.outliers
        units = self.scales[1][self.problem.index % self.problem.shape[1]]
        is_far = np.abs(self.problem.residual(fit.matrix)) > OUTLIER * deviation * units
        return is_far if fit.outliers is None else is_far & fit.outliers

    def outlier_mask(self, rejected: Mask) -> Mask:
        mask = np.zeros(self.problem.shape, dtype=bool)
        mask.put(self.problem.index[rejected], True)
        return mask

    def finished(self, fit: Estimate, is_certain: bool) -> Estimate:
        """The answer, in the given units. A certain fit is exact and free of noise."""
        return fit

    def verdict(self, fit: Estimate, blend: Blend, leaderboard: Leaderboard) -> str:
        return blend.verdict(fit, leaderboard)

    def warnings(self, fit: Estimate, unexplained: float) -> tuple[str, ...]:
        """`unexplained` is the validation error, as a share of a constant's."""
        if unexplained < NO_BETTER:
            return ()
        return (
            "The data show no low-rank structure, or there are too few samples to find it: "
            "held-out entries are predicted hardly better than by their average. "
            "Do not rely on the filled-in values.",
        )

    def unexplained(self, blend: Blend, score: Score) -> float:
        """The validation error over a constant's, by the kinder of two measures.

        The mean loss misses a faint signal among outliers, and the median a small object.
        """
        both = (blend.predictions(score), self.scales[0][score.columns])
        score = score.fitted_to(list(both))
        pairs = (
            [score.error(p) for p in both],
            # A median is the noisier of the two, so it has a tenth more to prove.
            np.median(np.abs([score.errors(p) for p in both]), axis=1) * [1.1, 1],
        )
        return float(min((ours / theirs for ours, theirs in pairs if theirs), default=0.0))
