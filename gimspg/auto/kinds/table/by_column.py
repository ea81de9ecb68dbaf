"""A column of a table takes a model of its own where the overall choice fails it."""

import numpy as np
from scipy.special import stdtrit

from gimspg.auto.selection.blend import Blend
from gimspg.auto.selection.candidate import Candidate
from gimspg.auto.selection.race import Standings
from gimspg.core.arrays import Indices

DOUBT = 0.05
"""The chance that luck alone gives any column its own choice (Bonferroni)."""
LEFT = 0.5
"""An exact fit has given up a column in which it leaves this share of the baseline's error."""


def abandoned(exact: Candidate, standings: Standings) -> Indices:
    """The columns that a robust fit takes for outliers, though it is exact on the whole."""
    score, baseline = standings.score, standings.baseline
    assert baseline is not None
    ours, theirs = (
        np.bincount(score.columns, np.abs(score.errors(each.predictions)))
        for each in (exact, baseline)
    )
    # One gross outlier among a few held-out entries would hide any difference.
    return np.flatnonzero((ours > LEFT * theirs) & (theirs > 0) & (np.bincount(score.columns) > 2))


def refined(blend: Blend, standings: Standings) -> Blend:
    running, score = standings.running, standings.score
    shares, each = blend.shares_among(running), np.array([c.predictions for c in running])
    first = blend.members[0]
    lost = abandoned(first, standings) if first.estimate.exact and standings.baseline else ()
    for column in np.unique(score.columns) if shares.shape[1] > 1 else ():
        entries = score.columns == column
        own = score.only(entries).fitted_to(list(theirs := each[:, entries]))
        best = int(np.argmin([own.error(one) for one in theirs]))
        freedom = max(np.unique(own.clusters).size - 1, 1)
        needed = stdtrit(freedom, 1 - DOUBT / shares.size)
        if column in lost or own.lead(theirs[best], over=shares[:, column] @ theirs) > needed:
            shares[:, column] = np.eye(len(each))[best]
    return Blend.of(running, shares)
