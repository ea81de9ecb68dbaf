"""Ratings: biases against factors, on the observed entries alone."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from gimspg.core.arrays import Mask
from gimspg.core.errors import InputError
from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.base import Kind, Search
from gimspg.repair.auto.kinds.matrix import diagnosis, thin
from gimspg.repair.auto.kinds.ratings.model import Biases, FactorModel, blended
from gimspg.repair.auto.kinds.ratings.noise import is_mostly_one_level, is_on_a_scale
from gimspg.repair.auto.kinds.series.order import SHORTEST_SIDE, smooth_axes
from gimspg.repair.auto.numerics.robust import is_ordinary
from gimspg.repair.auto.selection.blend import Blend
from gimspg.repair.auto.selection.holdout import Holdout
from gimspg.repair.auto.selection.model import Estimate, Model
from gimspg.repair.auto.selection.race import Leaderboard, Lineup
from gimspg.solvers.machinery.base import Ending

THIN, THIN_ON_A_SCALE = 0.04, 0.15
"""The share observed under which an array is solved on its factors, and that for stars."""
LARGE = 2_000_000
"""Cells. With more, whole arrays are slow enough for twice that share to count as thin."""
DECADES = 1.5
"""Between small and large columns that have units. Gaussian factors give 1.1 at most."""


class RatingsKind(Kind):
    name = noun = "ratings"
    with_column_scales = "table"
    empty_line_filling = "the biases"

    @classmethod
    def recognises(cls, problem: Problem) -> bool:
        (m, n), seen = problem.shape, problem.sampling_ratio
        if min(m, n) < SHORTEST_SIDE or seen >= THIN_ON_A_SCALE:
            return False
        return is_on_a_scale(problem.values) or (
            seen < THIN * (1 + (m * n > LARGE))
            and not (smooth_axes(problem) or _columns_differ_in_size(problem))
        )

    @cached_property
    def scale_columns(self) -> bool:
        if self.asked_scale_columns:
            raise InputError("Ratings share one scale: for scale_columns, the kind is table.")
        return False

    def lineup(self) -> Lineup:
        return Lineup([Biases()], [FactorModel()], early_stop=3)

    def fallback(self) -> Model:
        return FactorModel()

    def holdout(self) -> Holdout:
        """The holes of ratings are no pattern to copy, and too many to hold."""
        return Holdout(self.problem, eligible=is_ordinary(self.offsets()))

    def search(self) -> Search:
        if np.ptp(self.problem.values):
            return super().search()
        warning = (
            "Every observed value is the same, so every estimate is too. If the absent entries "
            "are zeros, as in a list of clicks or links, store some of them as zeros."
        )
        return self.unvalidated(Biases(), "all are equal", Ending(warnings=(warning,)))

    def blended(self, blend: Blend, fits: list[Estimate]) -> Estimate:
        return blended(fits, blend.shares[:, 0])

    def conclude(
        self, fit: Estimate, blend: Blend, leaderboard: Leaderboard, scored_by: Kind | None = None
    ) -> Search:
        if self._is_on_a_scale or (found := thin.recovered(self.problem, fit, leaderboard)) is None:
            return super().conclude(fit, blend, leaderboard)
        return thin.concluded(self, found, leaderboard)

    @cached_property
    def _is_on_a_scale(self) -> bool:
        return is_on_a_scale(self.problem.values)

    def outliers(self, fit: Estimate, deviation: float) -> Mask:
        """A rare class is none."""
        return super().outliers(fit, deviation) & (not is_mostly_one_level(self.problem.values))

    def outlier_mask(self, rejected: Mask) -> Mask:
        index, shape = self.problem.index[rejected], self.problem.shape
        return sparse.csr_array((np.ones(index.size, bool), np.divmod(index, shape[1])), shape)

    def finished(self, fit: Estimate, is_certain: bool) -> Estimate:
        low, high = self.problem.values.min(), self.problem.values.max()
        if not self._is_on_a_scale:
            low, high = 0.0 if low >= 0 else -np.inf, np.inf
        return fit if is_certain else replace(fit, matrix=fit.matrix.clip(low, high))

    def warnings(self, fit: Estimate, unexplained: float) -> tuple[str, ...]:
        if found := super().warnings(fit, unexplained):
            return found
        if fit.exact:
            return diagnosis.of_exact_fit(self.problem, fit, unexplained)
        # Ratings are noisy by nature. Other values that have only factors may be short of samples.
        return () if self._is_on_a_scale else diagnosis.of_thin_fit(self.problem, fit)


def _columns_differ_in_size(problem: Problem) -> bool:
    """By orders of magnitude, which even a few entries in each can show."""
    nonzero = problem.values != 0
    columns = problem.index[nonzero] % problem.shape[1]
    counts, logs = np.bincount(columns), np.log10(np.abs(problem.values[nonzero]))
    sizes = np.bincount(columns, logs)[counts > 0] / counts[counts > 0]
    return bool(sizes.size and np.ptp(np.quantile(sizes, [0.1, 0.9])) > DECADES)
