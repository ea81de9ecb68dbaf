"""A picture: groups of similar patches, against smooth fills and the global models."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from gimspg.core.arrays import Mask
from gimspg.core.problem import Problem
from gimspg.repair.auto.kinds.base import Fitting, Kind, Search
from gimspg.repair.auto.kinds.matrix.exact_rank import ExactRank
from gimspg.repair.auto.kinds.matrix.kind import MatrixKind
from gimspg.repair.auto.kinds.matrix.shrunk_spectrum import ShrunkSpectrum
from gimspg.repair.auto.kinds.picture import choice, windows
from gimspg.repair.auto.kinds.picture.biharmonic import Biharmonic
from gimspg.repair.auto.kinds.picture.patches.denoising import LocalMean, PatchDenoising
from gimspg.repair.auto.kinds.picture.patches.inpainting import PatchInpainting
from gimspg.repair.auto.kinds.picture.patches.noise import survey
from gimspg.repair.auto.kinds.picture.patches.schedule import WORK, PatchGroups
from gimspg.repair.auto.kinds.picture.pixels import Tones
from gimspg.repair.auto.kinds.picture.recognition import colour_planes, looks_like_a_picture
from gimspg.repair.auto.kinds.series.interpolation import Interpolation
from gimspg.repair.auto.selection.blend import Blend, choose
from gimspg.repair.auto.selection.candidate import CandidateModel, Update
from gimspg.repair.auto.selection.holdout import LARGE_SHARE, SMALL_SHARE, WANTED, Fold, Holdout
from gimspg.repair.auto.selection.model import Estimate, Model
from gimspg.repair.auto.selection.race import Leaderboard, Lineup, race
from gimspg.repair.auto.selection.scoring import Score

SHORTEST_SIDE = 16
"""Pixels. Anything less has no room for a group of patches."""
SMOOTH_RANK = 12
"""A picture of exact rank is a few smooth trends. Beyond that, looking only takes time."""
LOSS_WIDTH = 14.0
"""In mean errors. Most of a picture is easy, and its quality lies in a few errors at its edges."""
LARGEST_GLOBAL, LARGEST_EXACT = 2_000_000, 10_000_000
"""The entries up to which each of those models ends within a minute."""


class ThinPictureKind(MatrixKind):
    """One that has no room for patches, or only a single value."""

    name, noun = "picture", "a picture"
    may_lie_on_its_side = False

    @classmethod
    def recognises(cls, problem: Problem) -> bool:
        return problem.channels > 1 and cls.accepts(problem)

    @classmethod
    def accepts(cls, problem: Problem) -> bool:
        m, n = problem.shape
        return min(m, n // colour_planes(problem)) < SHORTEST_SIDE or not np.ptp(problem.values)

    @cached_property
    def scale_columns(self) -> bool:
        return bool(self.asked_scale_columns)

    @cached_property
    def ordered_axes(self) -> tuple[int, ...]:
        return 0, 1

    def lineup(self) -> Lineup:
        return Lineup([self.means(), Interpolation()], self.global_models())

    def rank_warnings(self, fit: Estimate, unexplained: float) -> tuple[str, ...]:
        return ()


class PictureKind(Kind):
    name, noun = "picture", "a picture"

    @classmethod
    def recognises(cls, problem: Problem) -> bool:
        return looks_like_a_picture(problem)

    @cached_property
    def problem(self) -> Problem:
        channels = colour_planes(self.given)
        return (
            self.given
            if channels == self.given.channels
            else replace(self.given, channels=channels)
        )

    @cached_property
    def ordered_axes(self) -> tuple[int, ...]:
        return 0, 1

    @cached_property
    def spread(self) -> float:
        # Beside the noise on white paper, print would pass for gross outliers.
        contrast = Tones.of(self.problem).contrast
        return float(self.offsets().clip(-contrast, contrast).std()) or 1.0

    def fallback(self) -> Model:
        return Biharmonic()

    def holdout(self) -> Holdout:
        """One larger fold, since each costs a whole fit. A pixel leaves all its planes at once."""
        problem, (_, n) = self.problem, self.problem.shape
        width = n // problem.channels
        return Holdout(
            problem,
            holes=~problem.mask[:, :width],
            ordered_axes=self.ordered_axes,
            sites=None if width == n else problem.index // n * width + problem.index % width,
            share=float(np.clip(WANTED / 1.5 / problem.count, SMALL_SHARE, LARGE_SHARE)),
            most_folds=1,
        )

    def score(self, folds: list[Fold]) -> Score:
        return replace(super().score(folds), in_errors=LOSS_WIDTH)

    def lineup(self) -> Lineup:
        noise, work = survey(self.problem), WORK * self.effort
        baselines: list[Model] = [Biharmonic()]
        patches: Model = PatchInpainting(work)
        # With no hole to fill, the caller can only be after the outliers, however few.
        if noise.matters or self.problem.sampling_ratio == 1:
            baselines, patches = [*baselines, LocalMean()], PatchDenoising(work, noise)
        globals_ = ExactRank(self.tol, SMOOTH_RANK), ShrunkSpectrum(self.route, neighbours=True)
        return Lineup(baselines, [*globals_, patches], patches)

    def search(self) -> Search:
        """A large picture is judged on a few windows, and then fitted once."""
        part = windows.of(self.problem)
        trial = part and Mosaic(part, self.asked_scale_columns, self.route, self.tol, self.effort)
        if not (trial and (folds := trial.holdout().folds())):
            return (yield from self._search_whole())
        racing = race(trial.lineup(), folds, trial.score, trial.ends_race)
        leaderboard = yield from windows.undrawn(racing)
        if self._needs_whole(trial.choose(leaderboard), leaderboard):
            return (yield from self._search_whole())
        patches = leaderboard.preferred
        is_affordable = patches and self._affords(patches)
        running = [
            c for c in leaderboard.running if c.is_baseline or (c is patches and is_affordable)
        ]
        leaderboard = replace(leaderboard, running=running, outright=None)
        blend = choice.hedged(trial.choose(leaderboard), leaderboard)
        fit = yield from self._by_patches(blend, leaderboard, afresh=True)
        ending = yield from self.conclude(fit, blend, leaderboard, scored_by=trial)
        if patches is None or is_affordable:
            return ending
        warning = (
            f"Patch groups would take minutes on so large a picture, so it has only {blend.name}. "
            "Crop it to the damage, or allow more work with the setting effort (--effort 20)."
        )
        is_loss = leaderboard.error_of(patches) < leaderboard.error_of(leaderboard.leader)
        return replace(ending, warnings=(*ending.warnings, *[warning] * is_loss))

    def _search_whole(self) -> Search:
        if not (folds := self.holdout().folds()):
            return (yield from super().search())
        leaderboard = yield from race(self.lineup(), folds, self.score, self.ends_race)
        blend = self.choose(leaderboard)
        if choice.goes_by_patches(blend, leaderboard):
            blend = choice.hedged(blend, leaderboard)
            fit = yield from self._by_patches(blend, leaderboard, afresh=False)
        else:
            fit = yield from self.refit(blend)
            fit = replace(fit, outliers=super().outliers(fit, blend.deviation(leaderboard.score)))
        return (yield from self.conclude(fit, blend, leaderboard))

    def choose(self, leaderboard: Leaderboard) -> Blend:
        return choice.chosen(leaderboard, self.problem.shape[1])

    def outliers(self, fit: Estimate, deviation: float) -> Mask:
        """Held-out pixels say nothing of how well an observed one is cleaned."""
        assert fit.outliers is not None
        return fit.outliers

    def _affords(self, patches: CandidateModel) -> bool:
        return isinstance(patches.model, PatchGroups) and patches.model.affords(self.problem)

    def _needs_whole(self, blend: Blend, leaderboard: Leaderboard) -> bool:
        """Whether the windows call for a global model, and the whole picture can afford one."""
        entries, first = np.prod(self.problem.shape) / self.effort, blend.members[0]
        if first.estimate.exact and leaderboard.baseline:
            # Any smooth picture has nearly exact rank in a window, and gains nothing by it.
            is_far_ahead = 2 * leaderboard.error_of(first) < leaderboard.error_of(
                leaderboard.baseline
            )
            return bool(is_far_ahead and entries <= LARGEST_EXACT)
        share = blend.shares[[member.model.is_subspace for member in blend.members], 0].sum()
        return bool(share >= 0.25 and entries <= LARGEST_GLOBAL)

    def _by_patches(self, blend: Blend, leaderboard: Leaderboard, afresh: bool) -> Fitting:
        """Holes from the blend, and observed pixels from the patch groups alone.

        `afresh` is for a verdict from a few windows, whose fits are no start for the whole.
        """
        problem, holes = self.problem, np.flatnonzero(~self.problem.mask)
        shares = dict(zip(blend.members, blend.shares[:, 0], strict=True))
        patches = leaderboard.preferred
        if patches and choice.cleans(patches):
            shares.setdefault(patches, 0.0)
        filled = np.zeros(holes.size)
        for member in sorted(shares, key=lambda member: member is patches):
            estimate = None  # The last member's matrix is let go before the next is made.
            model = member.model
            for estimate in model.fit(problem) if afresh else model.refit(problem, member.estimate):
                yield Update(f"Fitting {member.name}", estimate)
            assert estimate is not None
            filled += shares[member] * estimate.matrix.take(holes)
        assert estimate is not None
        matrix, outliers = estimate.matrix, estimate.outliers
        if len(shares) > 1 or not member.is_preferred:
            matrix = matrix.copy()
            matrix.put(holes, filled)
        if patches and not member.is_preferred:
            matrix.put(problem.index, problem.values)
        if outliers is None or not member.is_preferred:
            outliers = np.zeros(problem.count, dtype=bool)
        return Estimate(matrix=matrix, outliers=outliers)


class Mosaic(PictureKind):
    """The windows of a large picture, side by side."""

    def holdout(self) -> Holdout:
        return replace(super().holdout(), eligible=windows.clear_of_seams(self.problem))

    def choose(self, leaderboard: Leaderboard) -> Blend:
        """Here the baseline has its say: a large picture is often smooth enough to suit it."""
        return choose(leaderboard, self.problem.shape[1])
