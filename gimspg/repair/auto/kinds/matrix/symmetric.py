"""A symmetric matrix, such as one of correlations or distances, or one triangle of it."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from gimspg.core.arrays import Floats, Mask
from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.matrix.exact_rank import ExactRank
from gimspg.repair.auto.kinds.matrix.kind import MatrixKind
from gimspg.repair.auto.kinds.matrix.wrappers import Mapped
from gimspg.repair.auto.selection.blend import Blend
from gimspg.repair.auto.selection.holdout import Holdout
from gimspg.repair.auto.selection.model import Estimate, Model
from gimspg.repair.auto.selection.race import Leaderboard

PROJECTIONS = 200
"""The most that are made in search of a correlation matrix with the observed entries."""


class SymmetricKind(MatrixKind):
    noun = "a symmetric matrix"

    @classmethod
    def recognises(cls, problem: Problem) -> bool:
        """Mirror entries differ under a tenth as often as others do, or one triangle is empty."""
        m, n = problem.shape
        if m != n or m < 3 or problem.is_sparse:
            return False
        observed, above = problem.with_holes(), ~np.tri(n, dtype=bool)
        upper, lower = observed[above], observed.T[above]
        if not (both := ~np.isnan(upper + lower)).any():
            return bool(np.isnan(upper).all() != np.isnan(lower).all())
        upper, lower = upper[both], lower[both]
        mirrored, by_chance = (
            int(np.sum(~np.isclose(upper, others, rtol=1e-6, atol=0)))
            for others in (lower, np.random.default_rng(0).permutation(lower))
        )
        return bool(by_chance > max(10 * mirrored, 1))

    @classmethod
    def accepts(cls, problem: Problem) -> bool:
        return cls.recognises(problem)

    @cached_property
    def mirrored(self) -> Floats:
        observed = self.given.with_holes()
        return np.where(np.isnan(observed), observed.T, observed)

    @cached_property
    def is_correlation(self) -> bool:
        return self._has_diagonal(1.0) and bool(np.abs(self.given.values).max() <= 1 + 1e-6)

    @cached_property
    def is_distance(self) -> bool:
        return self._has_diagonal(0.0) and bool(self.given.values.min() >= 0)

    def _has_diagonal(self, value: float) -> bool:
        seen = self.mirrored.diagonal()[self.given.mask.diagonal()]
        return bool(seen.size and np.allclose(seen, value, rtol=1e-6, atol=0))

    @cached_property
    def problem(self) -> Problem:
        observed = self.mirrored.copy()
        if self.is_correlation:
            # As in factor analysis, the diagonal holds each variable's own noise.
            np.fill_diagonal(observed, np.nan)
        return Problem.from_matrix(observed, self.given.bounds)

    @cached_property
    def scale_columns(self) -> bool:
        if self.is_correlation or self.is_distance:
            return bool(self.asked_scale_columns)
        return super().scale_columns

    def global_models(self) -> list[Model]:
        if not self.is_distance:
            return super().global_models()
        # Squared distances among points in d dimensions have rank d + 2.
        squared = Mapped(
            ExactRank(self.tol),
            "exact rank of the squares",
            there=lambda values, _: values**2,
            back=lambda squares, _: np.sqrt(np.maximum(squares, 0)),
        )
        return [squared, *super().global_models()]

    def holdout(self) -> Holdout:
        rows, columns = np.divmod(self.problem.index, n := self.problem.shape[1])
        pairs = np.minimum(rows, columns) * n + np.maximum(rows, columns)
        holdout = super().holdout()
        eligible = holdout.eligible & (rows != columns)
        return replace(holdout, sites=pairs, holes=None, eligible=eligible)

    def outlier_mask(self, rejected: Mask) -> Mask:
        return super().outlier_mask(rejected) & self.given.mask

    def finished(self, fit: Estimate, is_certain: bool) -> Estimate:
        fit = super().finished(fit, is_certain)
        matrix, is_special = fit.matrix, self.is_correlation or self.is_distance
        if is_special or not fit.exact:
            matrix = np.where(np.isnan(self.mirrored), matrix, self.mirrored)
        matrix = (matrix + matrix.T) / 2
        if is_special:
            np.fill_diagonal(matrix, float(self.is_correlation))
        if self.is_correlation:
            matrix = _correlations(matrix, ~np.isnan(self.mirrored))
        is_same = np.allclose(matrix, fit.matrix, rtol=0, atol=1e-6 * np.abs(matrix).max())
        return replace(fit, matrix=matrix, singular_values=fit.singular_values if is_same else None)

    def verdict(self, fit: Estimate, blend: Blend, leaderboard: Leaderboard) -> str:
        if np.isnan(self.mirrored).any() or self.given.sampling_ratio == 1:
            return super().verdict(fit, blend, leaderboard)
        return "Every hole has the value of its mirror image."

    def warnings(self, fit: Estimate, unexplained: float) -> tuple[str, ...]:
        return super().warnings(fit, unexplained) if np.isnan(self.mirrored).any() else ()


def _correlations(matrix: Floats, is_known: Mask) -> Floats:
    """A unit diagonal and no negative eigenvalue, by alternating projections (Higham, 2002).

    The known entries are kept if they admit such a matrix.
    """
    known, is_known = matrix, is_known | np.eye(len(matrix), dtype=bool)
    for turn in range(PROJECTIONS):
        values, vectors = np.linalg.eigh(matrix)
        if values[0] >= -1e-12:
            return matrix
        # Aimed a little inside the cone at first, the projections end in a few steps if they can.
        inside = (vectors * np.maximum(values, 0.02 * 0.9**turn)) @ vectors.T
        inside = (inside + inside.T) / 2
        matrix = np.where(is_known, known, inside)
    lengths = np.sqrt(inside.diagonal())
    inside /= np.outer(lengths, lengths)
    np.fill_diagonal(inside, 1.0)
    return np.asarray(inside)
