"""A table: a mixture of local models beside the global ones, and what its columns must keep to."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from gimspg.core.arrays import Floats, Indices, Mask
from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.matrix import diagnosis
from gimspg.repair.auto.kinds.matrix.exact_rank import ExactRank
from gimspg.repair.auto.kinds.matrix.kind import MatrixKind
from gimspg.repair.auto.kinds.matrix.wrappers import Mapped, Standardised, transposed
from gimspg.repair.auto.kinds.series.interpolation import Interpolation
from gimspg.repair.auto.kinds.table import by_column
from gimspg.repair.auto.kinds.table.coding import Coding, sized_columns
from gimspg.repair.auto.kinds.table.column_units import has_column_units, spaced_rows
from gimspg.repair.auto.kinds.table.identities import Identities, find_identities
from gimspg.repair.auto.kinds.table.mixture import WIDEST, Mixture
from gimspg.repair.auto.selection.blend import Blend
from gimspg.repair.auto.selection.candidate import CandidateModel
from gimspg.repair.auto.selection.holdout import LARGE_SHARE, Holdout
from gimspg.repair.auto.selection.model import Estimate, Model
from gimspg.repair.auto.selection.race import Leaderboard, Lineup

TALL = 2
"""With this many rows to a column, rows are cases and columns are variables."""
NEARLY_ALL = 0.1
"""An exact fit spares a table the mixture only if it leaves this share of the baseline's mean
error. A median would pass a fit that is right for most entries and poor for the rest."""


class TableKind(MatrixKind):
    name, noun = "table", "a table"

    @classmethod
    def recognises(cls, problem: Problem) -> bool:
        m, n = problem.shape
        if m >= TALL * n:
            return True
        sample = spaced_rows(problem)
        return has_column_units(sample) or bool(sized_columns(sample).mean() > 0.5)

    @cached_property
    def coding(self) -> Coding:
        return Coding.of(self.given.with_holes(), sized_columns(spaced_rows(self.given)))

    @cached_property
    def identities(self) -> Identities:
        return find_identities(self.given.with_holes())

    @cached_property
    def problem(self) -> Problem:
        columns = self.given.index % self.given.shape[1]
        return replace(self.given, values=self.coding.encode(self.given.values, columns))

    def decoded(self, estimate: Estimate) -> Estimate:
        if self.coding.is_plain:
            return estimate
        matrix = self.coding.decode(estimate.matrix, np.arange(self.given.shape[1]))
        return replace(estimate, matrix=matrix, singular_values=None, smoothing=None)

    def errors(self, predictions: Floats, values: Floats, columns: Indices) -> Floats:
        ours, theirs = (self.coding.decode(each, columns) for each in (predictions, values))
        return ours - theirs

    def lineup(self) -> Lineup:
        own = self.own_models()
        models = [*self.global_models(), *own]
        return Lineup(self.baselines(), models, own[0] if own else None, early_stop=3)

    def baselines(self) -> list[Model]:
        # A few columns, such as years, can be in order without showing it beyond doubt.
        across = self.along_rows(Interpolation(), "interpolation along rows")
        return [self.means(keep_observed=True), *[across] * (self.problem.shape[1] > 2)]

    def along_rows(self, model: Model, name: str) -> Model:
        """A model that works down the columns, turned, with a row's cells put on one scale."""
        turned = transposed(model, name, self.problem.shape)
        if self.coding.is_plain:
            return turned
        own, common = self.coding, self.coding.common()
        return Mapped(
            turned,
            name,
            lambda values, columns: common.encode(own.decode(values, columns), columns),
            lambda values, columns: own.encode(common.decode(values, columns), columns),
        )

    def own_models(self) -> list[Model]:
        """The preferred one first."""
        m, n = self.problem.shape
        return [Mixture()] if m > 1 and 1 < n <= WIDEST else []

    def global_models(self) -> list[Model]:
        if self.coding.is_plain or min(self.problem.shape) == 1:
            return super().global_models()
        exact, coding = Standardised(ExactRank(self.tol), centred=False), self.coding
        uncoded = Mapped(exact, "exact rank of the plain values", coding.decode, coding.encode)
        return [uncoded, *super().global_models()]

    def holdout(self) -> Holdout:
        holdout, problem = replace(super().holdout(), share=LARGE_SHARE), self.problem
        if problem.sampling_ratio == 1:
            return holdout
        seen = np.bincount(columns := problem.index % problem.shape[1])[columns]
        # One more hole in each column, so that a complete one is still looked at.
        weights = (problem.shape[0] - seen + 1) / seen
        # A column with most of the holes gives up at most a quarter of its entries to a fold.
        return replace(holdout, weights=np.minimum(weights / weights.mean(), 2.5))

    def ends_race(self, exact: CandidateModel, leaderboard: Leaderboard) -> bool:
        assert leaderboard.baseline is not None
        score, pair = leaderboard.score, (exact, leaderboard.baseline)
        ours, theirs = (np.abs(score.errors(c.predictions)).mean() for c in pair)
        return (
            super().ends_race(exact, leaderboard)
            and (ours < NEARLY_ALL * theirs or leaderboard.is_noise_free(exact))
            and not by_column.abandoned(exact, leaderboard).size
        )

    def choose(self, leaderboard: Leaderboard) -> Blend:
        blend = super().choose(leaderboard)
        return blend if leaderboard.outright else by_column.refined(blend, leaderboard)

    def outliers(self, fit: Estimate, deviation: float) -> Mask:
        """A rare class is none."""
        is_code = self.coding.is_code[self.problem.index % self.problem.shape[1]]
        return super().outliers(fit, deviation) & ~is_code

    def finished(self, fit: Estimate, is_certain: bool) -> Estimate:
        answer = self.decoded(fit)
        if is_certain:
            return replace(answer, matrix=self.coding.snapped(answer.matrix))
        assert fit.outliers is not None
        observed = self.given.with_holes()
        low, high = np.fmin.reduce(observed), np.fmax.reduce(observed)
        floor = np.where(low >= 0, 0.0, -np.inf)
        # Three equal values, and no other, make a column constant.
        is_constant = (low == high) & (self.given.mask.sum(axis=0) >= 3)
        matrix = np.where(is_constant, low, np.maximum(answer.matrix, floor))
        # An exact fit averages the rounding of a whole row, and an identity that of a few cells.
        identities = self.identities.unrounded() if fit.exact else self.identities
        is_kept = self.given.mask & (self.coding.is_code | identities.is_involved)
        if not fit.exact:
            is_kept |= self.given.mask & self.coding.is_logged & ~self.outlier_mask(fit.outliers)
        matrix = self.coding.snapped(np.where(is_kept, observed, matrix))
        matrix = self.coding.snapped(identities.kept(matrix, self.given.mask, floor))
        is_changed = (is_kept.any() or not self.coding.is_plain) and not fit.exact
        return replace(
            answer, matrix=matrix, singular_values=None if is_changed else answer.singular_values
        )

    def verdict(self, fit: Estimate, blend: Blend, leaderboard: Leaderboard) -> str:
        verdict = super().verdict(fit, blend, leaderboard)
        if fit.exact or not (count := len(self.identities.offsets)):
            return verdict
        noun = "identity" if count == 1 else "identities"
        return f"{verdict} Kept {count} exact {noun} among the columns."

    def column_name(self, column: int) -> str:
        context = self.given.context
        if context.column_names:
            return repr(context.column_names[column])
        if context.line_names:
            return f"column {context.line_names[1][column]}"
        return f"column {column} (counted from 0)"

    def warnings(self, fit: Estimate, unexplained: float) -> tuple[str, ...]:
        angles = [self.column_name(j) for j in self.unwrapped_angles()]
        warning = (
            f"If {' or '.join(angles)} is an angle, its fills may be wrong, since 0° and 360° were "
            "not taken as one. Complete its sine and cosine instead."
        )
        return (*super().warnings(fit, unexplained), *[warning] * bool(angles))

    def unwrapped_angles(self) -> list[int]:
        """Columns with holes whose values run all round a circle, to within a twentieth."""
        observed = self.given.with_holes()
        low, high = np.fmin.reduce(observed), np.fmax.reduce(observed)
        start = np.where(low < 0, -180, 0)
        is_round = (
            (start <= low) & (low < start + 18) & (start + 342 < high) & (high <= start + 360)
        )
        # A count that happens to end near 360 has few of its values near that end.
        is_round &= (observed > start + 300).sum(axis=0) > 0.05 * self.given.mask.sum(axis=0)
        return np.flatnonzero(is_round & ~self.given.mask.all(axis=0)).tolist()

    def rank_warnings(self, fit: Estimate, unexplained: float) -> tuple[str, ...]:
        is_about_rank = fit.exact and not self.ordered_axes
        return diagnosis.of_exact_fit(self.problem, fit, unexplained) if is_about_rank else ()
