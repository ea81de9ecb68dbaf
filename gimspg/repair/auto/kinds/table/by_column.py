"""A column of a table takes a model of its own where an exact fit has given it up."""

import numpy as np

from gimspg.core.arrays import Indices
from gimspg.repair.auto.selection.blend import Blend
from gimspg.repair.auto.selection.candidate import CandidateModel
from gimspg.repair.auto.selection.race import Leaderboard

LEFT = 0.5
"""An exact fit has given up a column in which it leaves this share of the baseline's error."""


def abandoned(exact: CandidateModel, leaderboard: Leaderboard) -> Indices:
    """The columns that a robust fit takes for outliers, though it is exact on the whole."""
    score, baseline = leaderboard.score, leaderboard.baseline
    assert baseline is not None
    ours, theirs = (
        np.bincount(score.columns, np.abs(score.errors(each.predictions)))
        for each in (exact, baseline)
    )
    # One gross outlier among a few held-out entries would hide any difference.
    return np.flatnonzero((ours > LEFT * theirs) & (theirs > 0) & (np.bincount(score.columns) > 2))


def refined(blend: Blend, leaderboard: Leaderboard) -> Blend:
    """With the best of the other models in each abandoned column."""
    first, running, score = blend.members[0], leaderboard.running, leaderboard.score
    if not (first.estimate.exact and leaderboard.baseline):
        return blend
    shares = blend.shares_among(running)
    for column in abandoned(first, leaderboard):
        own = score.only(entries := score.columns == column)
        best = np.argmin([own.error(candidate.predictions[entries]) for candidate in running])
        shares[:, column] = np.eye(len(running))[best]
    return Blend.of(running, shares)
