"""Every model on a first fold, and those still in the running on more of them."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gimspg.repair.auto.selection.candidate import CLEAR, LIKELY, Candidate, Update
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
class Standings:
    running: list[Candidate]
    score: Score
    errors: dict[str, float]
    """Of every candidate, on the folds that it ran."""
    outright: Candidate | None = None
    """An exact fit that ended the race."""

    def error_of(self, candidate: Candidate) -> float:
        return self.errors[candidate.name]

    @property
    def leader(self) -> Candidate:
        return min(self.running, key=self.error_of)

    @property
    def baseline(self) -> Candidate | None:
        return min((c for c in self.running if c.is_baseline), key=self.error_of, default=None)

    @property
    def preferred(self) -> Candidate | None:
        return next((c for c in self.running if c.is_preferred), None)

    def lead(self, candidate: Candidate, over: Candidate) -> float:
        return self.score.lead(candidate.predictions, over.predictions)

    def median_error(self, candidate: Candidate) -> float:
        return float(np.median(np.abs(self.score.errors(candidate.predictions))))

    def is_noise_free(self, candidate: Candidate) -> bool:
        return self.median_error(candidate) < NOISE_FREE * self.score.spread


def race(
    lineup: Lineup,
    folds: list[Fold],
    score_of: Callable[[list[Fold]], Score],
    ends_race: Callable[[Candidate, Standings], bool],
) -> Generator[Update, None, Standings]:
    """`ends_race` is asked of each exact fit that is clearly ahead of the baseline."""
    models = (*lineup.baselines, *lineup.models)
    running = [Candidate(m, m in lineup.baselines, m is lineup.preferred) for m in models]
    standings: Standings | None = None
    for count in sorted({1, min(lineup.early_stop, len(folds)), len(folds)}):
        score, done = score_of(folds[:count]), []
        for candidate in _contenders(standings) if standings else running:
            start = standings.leader.estimate.matrix if standings and count == 1 else None
            try:
                yield from candidate.search(folds[:count], score, start)
            except (ArithmeticError, np.linalg.LinAlgError):
                # One model's breakdown is no reason to go without the others.
                continue
            if count == len(folds):
                candidate.release()
            done.append(candidate)
            standings = _standings(list(done), score, standings.errors if standings else {})
            if (
                candidate.estimate.exact
                and (baseline := standings.baseline)
                and standings.lead(candidate, over=baseline) >= CLEAR
                and ends_race(candidate, standings)
            ):
                score = standings.score.fitted_to_exact(candidate.predictions)
                errors = {c.name: score.error(c.predictions) for c in done}
                return Standings(done, score, standings.errors | errors, candidate)
        if standings and (_preferred_holds(standings) or (count > 1 and _is_won(standings))):
            break
    if standings is None:
        raise ArithmeticError("No model could be fitted.")
    return standings


def _standings(running: list[Candidate], score: Score, earlier: dict[str, float]) -> Standings:
    score = score.fitted_to([c.predictions for c in running])
    errors = {candidate.name: score.error(candidate.predictions) for candidate in running}
    return Standings(running, score, earlier | errors)


def _contenders(standings: Standings) -> list[Candidate]:
    leader = standings.leader
    return [
        candidate
        for candidate in standings.running
        if candidate.is_baseline
        or standings.error_of(candidate) <= HOPELESS * standings.error_of(leader)
        or standings.lead(leader, over=candidate) < CLEAR
    ]


def _preferred_holds(standings: Standings) -> bool:
    """Whether it is likely better than the baselines, and no model is likely better than it."""
    preferred = standings.preferred
    return preferred is not None and all(
        standings.lead(preferred, over=rival) >= LIKELY
        if rival.is_baseline
        else standings.lead(rival, over=preferred) < LIKELY
        for rival in standings.running
    )


def _is_won(standings: Standings) -> bool:
    """Whether the baselines are so far behind that more folds could only refine a blend."""
    baseline = standings.baseline
    return baseline is not None and standings.lead(standings.leader, baseline) >= CLEAR + LIKELY
