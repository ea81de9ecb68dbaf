"""Every model on a first fold, and those still in the running on more of them."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gimspg.repair.auto.selection.candidate import CLEAR, LIKELY, CandidateModel, Update
from gimspg.repair.auto.selection.holdout import Fold
from gimspg.repair.auto.selection.model import Model
from gimspg.repair.auto.selection.scoring import Score

HOPELESS = 1.3
"""A model whose error is clearly this many times the leader's adds nothing even to a blend."""
NOISE_FREE = 1e-5
"""A median error under this share of the data's spread leaves nothing to gain."""


class Lineup(NamedTuple):
    baselines: list[Model]
    """Fills that anyone would try. A model replaces them only if it is measurably better."""
    models: list[Model]
    """In the order they are tried: each is offered the best estimate so far as its start."""
    preferred: Model | None = None
    """One of the models. It tunes itself on every entry, so it wins unless it is clearly beaten."""
    early_stop: int = 1
    """The race ends after this many folds if the baselines are then far behind."""


@dataclass(frozen=True, eq=False)
class Leaderboard:
    running: list[CandidateModel]
    score: Score
    errors: dict[str, float]
    """Of every candidate, on the folds that it ran."""
    outright: CandidateModel | None = None
    """An exact fit that ended the race."""

    def error_of(self, candidate: CandidateModel) -> float:
        return self.errors[candidate.name]

    @property
    def leader(self) -> CandidateModel:
        return min(self.running, key=self.error_of)

    @property
    def baseline(self) -> CandidateModel | None:
        return min((c for c in self.running if c.is_baseline), key=self.error_of, default=None)

    @property
    def preferred(self) -> CandidateModel | None:
        return next((c for c in self.running if c.is_preferred), None)

    def lead(self, candidate: CandidateModel, over: CandidateModel) -> float:
        return self.score.lead(candidate.predictions, over.predictions)

    def median_error(self, candidate: CandidateModel) -> float:
        return float(np.median(np.abs(self.score.errors(candidate.predictions))))

    def is_noise_free(self, candidate: CandidateModel) -> bool:
        return self.median_error(candidate) < NOISE_FREE * self.score.spread


def race(
    lineup: Lineup,
    folds: list[Fold],
    score_of: Callable[[list[Fold]], Score],
    ends_race: Callable[[CandidateModel, Leaderboard], bool],
) -> Generator[Update, None, Leaderboard]:
    """`ends_race` is asked of each exact fit that is clearly ahead of the baseline."""
    models = (*lineup.baselines, *lineup.models)
    running = [CandidateModel(m, m in lineup.baselines, m is lineup.preferred) for m in models]
    leaderboard: Leaderboard | None = None
    for count in sorted({1, min(lineup.early_stop, len(folds)), len(folds)}):
        score, done = score_of(folds[:count]), []
        for candidate in _contenders(leaderboard) if leaderboard else running:
            start = leaderboard.leader.estimate.matrix if leaderboard and count == 1 else None
            try:
                yield from candidate.search(folds[:count], score, start)
            except (ArithmeticError, np.linalg.LinAlgError):
                # One model's breakdown is no reason to go without the others.
                continue
            if count == len(folds):
                candidate.release()
            done.append(candidate)
            leaderboard = _leaderboard(list(done), score, leaderboard.errors if leaderboard else {})
            if (
                candidate.estimate.exact
                and (baseline := leaderboard.baseline)
                and leaderboard.lead(candidate, over=baseline) >= CLEAR
                and ends_race(candidate, leaderboard)
            ):
                score = leaderboard.score.fitted_to_exact(candidate.predictions)
                errors = {c.name: score.error(c.predictions) for c in done}
                return Leaderboard(done, score, leaderboard.errors | errors, candidate)
        if leaderboard and (_preferred_holds(leaderboard) or (count > 1 and _is_won(leaderboard))):
            break
    if leaderboard is None:
        raise ArithmeticError("No model could be fitted.")
    return leaderboard


def _leaderboard(
    running: list[CandidateModel], score: Score, earlier: dict[str, float]
) -> Leaderboard:
    score = score.fitted_to([c.predictions for c in running])
    errors = {candidate.name: score.error(candidate.predictions) for candidate in running}
    return Leaderboard(running, score, earlier | errors)


def _contenders(leaderboard: Leaderboard) -> list[CandidateModel]:
    leader = leaderboard.leader
    return [
        candidate
        for candidate in leaderboard.running
        if candidate.is_baseline
        or leaderboard.error_of(candidate) <= HOPELESS * leaderboard.error_of(leader)
        or leaderboard.lead(leader, over=candidate) < CLEAR
    ]


def _preferred_holds(leaderboard: Leaderboard) -> bool:
    """Whether it is likely better than the baselines, and no model is likely better than it."""
    preferred = leaderboard.preferred
    return preferred is not None and all(
        leaderboard.lead(preferred, over=rival) >= LIKELY
        if rival.is_baseline
        else leaderboard.lead(rival, over=preferred) < LIKELY
        for rival in leaderboard.running
    )


def _is_won(leaderboard: Leaderboard) -> bool:
    """Whether the baselines are so far behind that more folds could only refine a blend."""
    baseline = leaderboard.baseline
    return baseline is not None and leaderboard.lead(leaderboard.leader, baseline) >= CLEAR + LIKELY
