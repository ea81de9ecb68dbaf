"""Which models fill a picture's holes, and in what shares."""

import numpy as np

from gimspg.auto.kinds.picture.patches.denoising import PatchDenoising
from gimspg.auto.selection.blend import Blend, best_shares, choose
from gimspg.auto.selection.candidate import Candidate
from gimspg.auto.selection.race import Standings

BEHIND = 1.15
"""Patch groups whose error is this many times the blend's would not clean pixels best either."""


def chosen(standings: Standings, columns: int) -> Blend:
    """No baseline has a veto: a few copies of the holes say less than is known of patches."""
    blend = choose(standings, columns)
    if standings.preferred is None or blend.members[0].estimate.exact:
        return blend
    shares = np.repeat(best_shares(standings)[0][:, None], columns, axis=1)
    return Blend.of(standings.running, shares)


def cleans(patches: Candidate) -> bool:
    """Whether they change the observed pixels too."""
    return isinstance(patches.model, PatchDenoising)


def goes_by_patches(blend: Blend, standings: Standings) -> bool:
    """Unless another model is exact, or is so far ahead that it will clean pixels better too."""
    patches, score = standings.preferred, standings.score
    if patches is None or all(member.estimate.exact for member in blend.members):
        return False
    is_close = score.error(patches.predictions) < BEHIND * score.error(blend.predictions(score))
    return is_close or not cleans(patches)
