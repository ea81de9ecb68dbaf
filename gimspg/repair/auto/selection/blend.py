"""Which candidates make the answer, and in what shares."""

from dataclasses import dataclass

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.core.problem import Problem
from gimspg.repair.auto.numerics.robust import robust_deviation
from gimspg.repair.auto.selection.candidate import CLEAR, LIKELY, CandidateModel
from gimspg.repair.auto.selection.model import Estimate
from gimspg.repair.auto.selection.race import Leaderboard
from gimspg.repair.auto.selection.scoring import Score

ROUNDS = 8
"""Of ensemble selection. A share under one in so many is not worth a refit."""
WORTHWHILE = 0.99
"""A blend must leave at most this share of the best single error, to pay for its refits."""


@dataclass(frozen=True, eq=False)
class Blend:
    members: list[CandidateModel]
    """By falling share."""
    shares: Floats
    """One row for each member, and one column for each of the data's; a column sums to 1."""

    @classmethod
    def of(cls, candidates: list[CandidateModel], shares: Floats) -> "Blend":
        order = [k for k in np.argsort(-shares.sum(axis=1), kind="stable") if shares[k].any()]
        return cls([candidates[k] for k in order], shares[order])

    @property
    def name(self) -> str:
        return " + ".join(member.name for member in self.members)

    def shares_among(self, candidates: list[CandidateModel]) -> Floats:
        shares = np.zeros((len(candidates), self.shares.shape[1]))
        shares[[candidates.index(member) for member in self.members]] = self.shares
        return shares

    def predictions(self, score: Score) -> Floats:
        each = np.array([member.predictions for member in self.members])
        return np.asarray((each * self.shares[:, score.columns]).sum(axis=0))

    def deviation(self, score: Score) -> float:
        """Of the validation errors, outliers aside."""
        return robust_deviation(score.errors(self.predictions(score)))

    def combined(self, fits: list[Estimate], problem: Problem) -> Estimate:
        matrix, index = np.zeros(problem.shape), problem.index
        for share, fit in zip(self.shares, fits, strict=True):
            matrix += share * fit.matrix
        # A baseline knows nothing of noise, so observed entries go by the models alone.
        models = [k for k, member in enumerate(self.members) if not member.is_baseline]
        shares = self.shares[models][:, index % problem.shape[1]]
        weight = shares.sum(axis=0)
        total = sum(s * fits[k].matrix.take(index) for s, k in zip(shares, models, strict=True))
        matrix.put(index, np.divide(total, weight, out=matrix.take(index), where=weight > 0))
        return Estimate(matrix=matrix, outliers=fits[models[0]].outliers if models else None)

    def verdict(self, fit: Estimate, leaderboard: Leaderboard) -> str:
        """What was chosen and how well it did, in a sentence."""
        baseline, score = leaderboard.baseline, leaderboard.score
        opening, error = f"Chose {self._choice(fit)}", score.error(self.predictions(score))
        if baseline is None:
            return f"{opening}."
        if self.members == [baseline] or error >= leaderboard.error_of(baseline):
            return f"{opening}: no model did clearly better on held-out entries."
        gain = 1 - error / leaderboard.error_of(baseline)
        amount = "over 99%" if gain > 0.99 else "under 1%" if gain < 0.01 else f"{gain:.0%}"
        return f"{opening}: {amount} less error than {baseline.name} on held-out entries."

    def _choice(self, fit: Estimate) -> str:
        *first, last = (member.name for member in self.members)
        if first:
            names = f"{', '.join(first)} and {last}"
            is_by_column = (self.shares != self.shares[:, :1]).any()
            return f"{names}, column by column" if is_by_column else f"a blend of {names}"
        if fit.exact and fit.singular_values is not None:
            return self.members[0].model.at_rank(fit.singular_values.size)
        return last


def choose(leaderboard: Leaderboard, columns: int) -> Blend:
    """Models replace the baseline only if their validation error is lower by a standard error.

    If it is lower by less than two, the answer is their average with the baseline.
    """
    if alone := leaderboard.outright or _unbeaten_exact(leaderboard):
        return Blend([alone], np.ones((1, columns)))
    running, baseline = leaderboard.running, leaderboard.baseline
    shares, proof = best_shares(leaderboard)
    if baseline:
        # The winner of many comparisons looks better than it is, so doubt goes to the baseline.
        predictions = shares @ [candidate.predictions for candidate in running]
        lead = leaderboard.score.lead(predictions, baseline.predictions)
        trust = np.digitize(lead, proof, right=True) / 2
        shares *= trust
        shares[running.index(baseline)] += 1 - trust
    return Blend.of(running, np.repeat(shares[:, None], columns, axis=1))


def best_shares(leaderboard: Leaderboard) -> tuple[Floats, list[float]]:
    """Among the running, with the leads over the baseline at which to trust them half and fully."""
    running, score, preferred = leaderboard.running, leaderboard.score, leaderboard.preferred
    each = np.array([candidate.predictions for candidate in running])
    shares = _ensemble(each, score)
    if preferred and score.lead(shares @ each, over=preferred.predictions) < CLEAR:
        # Named beforehand, it has not won by luck, and needs less proof.
        return np.eye(len(each))[running.index(preferred)], [0.0, LIKELY]
    return shares, [LIKELY, CLEAR]


def _unbeaten_exact(leaderboard: Leaderboard) -> CandidateModel | None:
    """An exact rank says more than a blend does, so a tie goes to it."""
    least, baseline = leaderboard.error_of(leaderboard.leader), leaderboard.baseline
    for candidate in leaderboard.running:
        if (
            candidate.estimate.exact
            and leaderboard.error_of(candidate) * WORTHWHILE <= least
            and (not baseline or leaderboard.lead(candidate, over=baseline) >= CLEAR)
        ):
            return candidate
    return None


def _ensemble(each: Floats, score: Score) -> Floats:
    """Ensemble selection (Caruana et al., 2004): add whichever helps most, again and again."""
    picks: list[int] = []
    rounds = []
    for _ in range(ROUNDS):
        total = each[picks].sum(axis=0)
        errors = [score.error((total + one) / (len(picks) + 1)) for one in each]
        picks.append(int(np.argmin(errors)))
        rounds.append((min(errors), np.bincount(picks, minlength=len(each)) / len(picks)))
    (alone, single), (together, shares) = rounds[0], min(rounds, key=lambda pair: pair[0])
    pays = together < WORTHWHILE * alone and score.lead(shares @ each, single @ each) >= LIKELY
    return shares if pays else single
