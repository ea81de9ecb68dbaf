"""Which models fill a picture's holes, and in what shares."""

import numpy as np

from gimspg.repair.auto.kinds.picture.patches.denoising import PatchDenoising
from gimspg.repair.auto.selection.blend import Blend, best_shares, choose
from gimspg.repair.auto.selection.candidate import CandidateModel
from gimspg.repair.auto.selection.race import Leaderboard

CLEAN_HEDGE = (0.6, 0.9, 1.3), (1.0, 0.35, 0.08)
"""From the runner-up's validation error, over that of the patch groups, to its share."""
NOISY_HEDGE, CLOSE = 0.15, 1.45
"""Noise blurs that ratio, so a global model that comes this close gets a fixed share."""
BEHIND = 1.15
"""Patch groups whose error is this many times the blend's would not clean pixels best either."""


def chosen(leaderboard: Leaderboard, columns: int) -> Blend:
    """No baseline has a veto: a few copies of the holes say less than is known of patches."""
    blend = choose(leaderboard, columns)
    if leaderboard.preferred is None or blend.members[0].estimate.exact:
        return blend
    shares = np.repeat(best_shares(leaderboard)[0][:, None], columns, axis=1)
    return Blend.of(leaderboard.running, shares)


def cleans(patches: CandidateModel) -> bool:
    """Whether they change the observed pixels too."""
    return isinstance(patches.model, PatchDenoising)


def goes_by_patches(blend: Blend, leaderboard: Leaderboard) -> bool:
    """Unless another model is exact, or is so far ahead that it will clean pixels better too."""
    patches, score = leaderboard.preferred, leaderboard.score
    if patches is None or all(member.estimate.exact for member in blend.members):
        return False
    is_close = score.error(patches.predictions) < BEHIND * score.error(blend.predictions(score))
    return is_close or not cleans(patches)


def hedged(blend: Blend, leaderboard: Leaderboard) -> Blend:
    """Patch groups alone take some of a close rival, since the two err in different places."""
    patches, running = leaderboard.preferred, leaderboard.running
    if patches is None or patches not in blend.members or len(running) == 1:
        return blend
    shares, place = blend.shares_among(running), running.index(patches)
    if cleans(patches):
        # The baselines' share made up for a short trial. The final fit is longer, and takes it.
        is_baseline = np.array([candidate.is_baseline for candidate in running])
        shares[place] += shares[is_baseline].sum(axis=0)
        shares[is_baseline] = 0
    if np.count_nonzero(shares[:, 0]) == 1:
        rival = min((c for c in running if c is not patches), key=leaderboard.error_of)
        behind = leaderboard.error_of(rival) / (leaderboard.error_of(patches) or 1.0)
        share = float(np.interp(behind, *CLEAN_HEDGE, right=0.0))
        if cleans(patches):
            share = NOISY_HEDGE if not rival.is_baseline and behind < CLOSE else 0.0
        shares[place], shares[running.index(rival)] = 1 - share, share
    return Blend.of(running, shares)
