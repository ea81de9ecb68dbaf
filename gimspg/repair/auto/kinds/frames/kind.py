"""A clip: a background of low rank, a mask of what moves, and holes filled with both."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from gimspg.repair.auto.details import Details
from gimspg.repair.auto.kinds.base import Kind, Search
from gimspg.repair.auto.kinds.frames import foreground
from gimspg.repair.auto.kinds.frames.background import Background
from gimspg.repair.auto.kinds.matrix.column_centres import ColumnCentres
from gimspg.repair.auto.kinds.matrix.least_rank import LeastRank
from gimspg.repair.auto.numerics.interpolation import interpolate
from gimspg.repair.auto.selection.blend import Blend
from gimspg.repair.auto.selection.candidate import Update
from gimspg.repair.auto.selection.model import Estimate, Model
from gimspg.repair.auto.selection.race import Leaderboard, Lineup
from gimspg.solvers.machinery.base import Ending

BY_NEIGHBOURS = 0.5
"""If a hole's neighbours get this share of the say in its fill, the background says little."""
NOT_FIXED = (
    "The frames show no fixed scene, as when they are slices through a volume or the camera moves. "
    "Holes are filled mostly from their neighbours. The background and the foreground mean little, "
    "so keep the observed values, or repair one slice at a time as a picture."
)


class FramesKind(Kind):
    name = noun = "frames"

    @cached_property
    def ordered_axes(self) -> tuple[int, ...]:
        return (1,)

    def lineup(self) -> Lineup:
        return Lineup([], [Background()])

    def fallback(self) -> Model:
        return LeastRank(self.route)

    def search(self) -> Search:
        if not np.ptp(self.problem.values):
            return self.unvalidated(ColumnCentres(), "nothing varies", Ending(held_out_error=0.0))
        return super().search()

    def conclude(
        self, fit: Estimate, blend: Blend, leaderboard: Leaderboard, scored_by: Kind | None = None
    ) -> Search:
        problem, shape = self.problem, self.problem.context.frame_shape
        background = self._in_every_frame(fit.matrix, problem.mask)
        moving = foreground.mask(problem.with_holes(), background, shape)
        matrix, error = background, None
        is_fixed = foreground.is_scene_fixed(problem.with_holes(), background)
        if problem.sampling_ratio < 1:
            (member,) = blend.members
            fold = member.paths[0].fold
            training = fold.training()
            on_fold = self._in_every_frame(member.estimate.matrix, training.mask)
            weights, error = foreground.fit_weights(training.with_holes(), on_fold, shape, fold)
            is_fixed &= shape is None or weights[-1] < BY_NEIGHBOURS
            matrix = foreground.filled(problem.with_holes(), background, shape, weights)
        s = fit.singular_values if matrix is fit.matrix else None
        yield Update.answer(replace(fit, matrix=matrix, singular_values=s))
        if error is None:
            score = leaderboard.score
            error = self.mean_error(blend.predictions(score), score.values, score.columns)
        return Ending(
            outliers=moving,
            held_out_error=error,
            warnings=self.warnings(fit, self.unexplained(blend, leaderboard.score))
            or (() if is_fixed else (NOT_FIXED,)),
            details=Details(
                model=blend.name,
                candidates=leaderboard.errors,
                summary=f"Taken as frames. Chose {blend.name}: the background has rank "
                f"{fit.rank}, and {moving.mean():.1%} of the pixels are foreground.",
                background=problem.bounded(background),
            ),
        )

    @staticmethod
    def _in_every_frame(background: np.ndarray, seen: np.ndarray) -> np.ndarray:
        """A frame that is wholly missing takes its background from those around it."""
        has_pixels = seen.any(axis=0)
        if has_pixels.all():
            return background
        return np.ascontiguousarray(interpolate(np.where(has_pixels, background, np.nan).T).T)
