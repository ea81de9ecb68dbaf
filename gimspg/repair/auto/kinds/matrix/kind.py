"""A matrix: column means against the global low-rank models."""

from dataclasses import replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from gimspg.core.arrays import Mask
from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.base import OUTLIER, Kind, Search
from gimspg.repair.auto.kinds.matrix import diagnosis, thin, transposing
from gimspg.repair.auto.kinds.matrix.column_centres import ColumnCentres
from gimspg.repair.auto.kinds.matrix.exact_rank import ExactRank
from gimspg.repair.auto.kinds.matrix.least_rank import LeastRank
from gimspg.repair.auto.kinds.matrix.shrunk_spectrum import ShrunkSpectrum
from gimspg.repair.auto.kinds.matrix.wrappers import Standardised, transposed
from gimspg.repair.auto.kinds.table.column_units import has_column_units, spaced_rows
from gimspg.repair.auto.numerics.robust import MEDIAN_TO_DEVIATION, quantile
from gimspg.repair.auto.selection.blend import Blend
from gimspg.repair.auto.selection.candidate import CandidateModel
from gimspg.repair.auto.selection.model import Estimate, Model
from gimspg.repair.auto.selection.race import Leaderboard, Lineup
from gimspg.solvers.machinery.base import Ending

WIDE = 2
"""With this many columns to a row, the rows may be the variables and the columns the cases."""
EXPLAINED = 0.3
"""An exact fit ends the race if it leaves under this share of the baseline's median error. With
more left, what passes for noise may be faint structure."""
SPARE_DIMENSIONS = 8
"""With fewer beyond the rank, the residuals have no room to show what a fit has missed."""
MOST_NOISE = 0.15
"""A column that an exact fit misses by more than this share of its spread is fitted wrongly."""


class MatrixKind(Kind):
    name, noun = "matrix", "a matrix"
    transposed_kind: ClassVar[type[Kind] | None] = None
    """What the transpose is taken as, if not as this kind."""

    @classmethod
    def recognises(cls, problem: Problem) -> bool:
        return True

    @cached_property
    def scale_columns(self) -> bool:
        if self.asked_scale_columns is None:
            return has_column_units(spaced_rows(self.problem))
        return self.asked_scale_columns

    def search(self) -> Search:
        if self.problem.count > 1 and not self.offsets().any():
            reason = "each column has a single value"
            return self.unvalidated(ColumnCentres(), reason, Ending(held_out_error=0.0))
        return super().search()

    @property
    def may_lie_on_its_side(self) -> bool:
        m, n = self.given.shape
        return 1 < m <= n / WIDE and self.given.context.times is None

    def after_race(self, blend: Blend, leaderboard: Leaderboard) -> Search:
        exact = leaderboard.outright
        # An exact rank of the values as given is the same either way round.
        is_settled = exact and (not self.scale_columns or leaderboard.is_noise_free(exact))
        if is_settled or not self.may_lie_on_its_side:
            return self.answer(blend, leaderboard)
        other = self.transposed_kind or type(self)
        return transposing.better_way_round(self, other, blend, leaderboard)

    def lineup(self) -> Lineup:
        return Lineup([self.means()], self.global_models())

    def means(self, keep_observed: bool = False) -> Model:
        model, shape = ColumnCentres(keep_observed), self.problem.shape
        return transposed(model, "the mean", shape) if shape[0] == 1 else model

    def global_models(self) -> list[Model]:
        if min(self.problem.shape) == 1:
            return []
        exact, shrunk = ExactRank(self.tol), ShrunkSpectrum(self.route)
        if not self.scale_columns:
            return [exact, shrunk]
        exacts = Standardised(exact, centred=False), Standardised(exact, f"centred {exact.name}")
        return [*exacts, Standardised(shrunk)]

    def fallback(self) -> Model:
        model = LeastRank(self.route)
        return Standardised(model) if self.scale_columns and min(self.problem.shape) > 1 else model

    def ends_race(self, exact: CandidateModel, leaderboard: Leaderboard) -> bool:
        s, baseline = exact.estimate.singular_values, leaderboard.baseline
        return leaderboard.is_noise_free(exact) or bool(
            baseline
            and not self.ordered_axes
            and min(self.problem.shape) - (0 if s is None else s.size) >= SPARE_DIMENSIONS
            and leaderboard.median_error(exact) < EXPLAINED * leaderboard.median_error(baseline)
        )

    def conclude(
        self, fit: Estimate, blend: Blend, leaderboard: Leaderboard, scored_by: Kind | None = None
    ) -> Search:
        if self.ordered_axes or (found := thin.recovered(self.problem, fit, leaderboard)) is None:
            return super().conclude(fit, blend, leaderboard)
        return thin.concluded(self, replace(found, matrix=np.asarray(found.matrix)), leaderboard)

    def outliers(self, fit: Estimate, deviation: float) -> Mask:
        rejected = super().outliers(fit, deviation)
        if not (fit.exact and self.scale_columns):
            return rejected
        # Scaling gives the columns one spread, but may leave one of them with more noise.
        sizes = np.abs(self.problem.with_holes() - fit.matrix)
        noise = MEDIAN_TO_DEVIATION * quantile(sizes, axis=0)
        limits = OUTLIER * np.minimum(noise, MOST_NOISE * self.scales[1])
        return rejected & np.asarray(sizes > limits).take(self.problem.index)

    def finished(self, fit: Estimate, is_certain: bool) -> Estimate:
        if is_certain or self.problem.values.min() < 0:
            return fit
        return replace(fit, matrix=np.maximum(fit.matrix, 0.0))

    def warnings(self, fit: Estimate, unexplained: float) -> tuple[str, ...]:
        return super().warnings(fit, unexplained) or self.rank_warnings(fit, unexplained)

    def rank_warnings(self, fit: Estimate, unexplained: float) -> tuple[str, ...]:
        check = diagnosis.of_exact_fit if fit.exact else diagnosis.of_inexact_fit
        found = check(self.problem, fit, unexplained)
        return found if found or fit.exact else diagnosis.of_thin_fit(self.problem, fit)
