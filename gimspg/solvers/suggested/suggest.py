"""λ, v, μ₀ and the two stopping constants, suggested from the observed data alone.

Algorithm 1 starts at P_Ω(B), so v must clear the singular values that holes and outliers put
there: whatever starts above v is kept. Every suggestion scales with the data.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from gimspg.core.problem import Problem, degrees_of_freedom
from gimspg.solvers.suggested.hidden_rank import has_hidden_rank
from gimspg.solvers.suggested.survey import GAP, OFFSET, Survey, survey
from gimspg.solvers.suggested.variation import variation

PRINTED_TOL = 1e-4
SCARCE_TOL = 4e-5
"""With few samples per unknown the steps are short, and the printed tolerance stops too soon."""
SCARCE = 2.5
HIDDEN_SHARE = 0.85
"""About the least weight, over the signs' norm, that holds noise at zero beside a shrunk rank."""
LEAST_CLEAR_SHARE = 1.05
"""With few holes the bound on the signs' norm is tight, and one draw can exceed it a little."""
SPIKE_STEPS = 60
"""About how many iterations may go to wearing down gross outliers."""


class Suggestion(NamedTuple):
    v: float
    weight: float
    """λ/v: the slope of the penalty below v."""
    mu0: float
    mu_test: float
    spurious_edge: float
    """The largest singular value that holes alone give P_Ω(B)."""
    tol: float = PRINTED_TOL


class _Regime(NamedTuple):
    v: float
    weight_share: float
    """λ/v as a share of the spectral norm of random signs on Ω."""
    width: float
    """μ₀ as a share of the data's scale."""
    stall: float
    """μ first drops when a step moves X by about this share of it."""
    tol: float = PRINTED_TOL


_SUGGESTED: WeakKeyDictionary[Problem, Suggestion] = WeakKeyDictionary()


def suggest(problem: Problem) -> Suggestion:
    """Worked out once for a problem, which the cells of a map share."""
    if problem not in _SUGGESTED:
        _SUGGESTED[problem] = _from_survey(problem)
    return _SUGGESTED[problem]


def norm_of_signs(problem: Problem) -> float:
    """The spectral norm of random signs on an even Ω: how hard ℓ1 pushes back on pure noise."""
    return float(np.sqrt(problem.sampling_ratio) * np.sqrt(problem.shape).sum())


def _from_survey(problem: Problem) -> Suggestion:
    seen, (m, n) = survey(problem), problem.shape
    regime = _exact_rank(problem, seen) if _looks_exact(seen) else _decaying(problem, seen)
    weight = regime.weight_share * norm_of_signs(problem)
    v = max(regime.v, 1.1 * (seen.spike + seen.bulk_edge) if seen.spike > regime.v / 2 else 0.0)
    # A step shrinks by weight·μ: enough to wear a spike down, but not to wipe out the signal.
    shrink = min(seen.spike / SPIKE_STEPS, 0.4 * seen.largest)
    mu0 = max(regime.width * seen.scale, shrink / weight)
    # A step of length d lowers H by about d²/μ, and the test compares that with a·μ².
    mu_test = m * n * (regime.stall * seen.scale / mu0) ** 2 / mu0
    return Suggestion(v, weight, mu0, mu_test, seen.hole_edge, regime.tol)


def _looks_exact(seen: Survey) -> bool:
    """Singular values of one order of size, none of them owed to an offset."""
    s = seen.signal
    return s.size > 0 and seen.relative_mean < OFFSET and bool(s[0] < 4 * np.median(s))


def _exact_rank(problem: Problem, seen: Survey) -> _Regime:
    """Keep the whole signal from the start, and shrink hard enough to hold all noise at zero."""
    sr, edge, weakest = problem.sampling_ratio, seen.bulk_edge, float(seen.signal[-1])
    unknowns = degrees_of_freedom(problem.shape, seen.signal.size)
    tol = SCARCE_TOL if sr < 0.55 or problem.count < SCARCE * unknowns else PRINTED_TOL
    clear = _Regime(
        edge + 0.4 * (weakest - edge), _share_over_signs(problem), max(0.15, 0.1 / sr), 1.5e-3, tol
    )
    if weakest > GAP * edge:
        return clear
    # Without a gap, some true values lie in the bulk. With enough samples it pays to keep a few
    # false ones too; with few, those would fit the holes, so the true ones are let in gently.
    return (
        clear._replace(v=0.92 * edge, weight_share=1.0)
        if sr >= 0.45
        else clear._replace(v=1.2 * edge, weight_share=0.35)
    )


def _share_over_signs(problem: Problem) -> float:
    """A weight that meets the spectral condition however small μ becomes.

    The gradient then tends to the signs of the noise. Random signs on Ω have a spectral norm of at
    most about √(the fullest row's count) + √(the fullest column's), however uneven Ω is.
    """
    bound = sum(np.sqrt(counts.max()) for counts in problem.line_counts())
    return max(float(bound) / norm_of_signs(problem), LEAST_CLEAR_SHARE)


def _decaying(problem: Problem, seen: Survey) -> _Regime:
    """Keep only the dominant values, and shrink gently: more gently the more detail there is."""
    noise_edge, detail, crowding = variation(problem)
    v = 1.5 * max(seen.hole_edge, noise_edge) or seen.scale / 2
    if seen.relative_mean >= OFFSET and seen.spike < v / 2 and has_hidden_rank(problem):
        # v cannot go under the outliers' own singular values, so the true ones stay shrunk. But
        # the noise can be held at zero, and long first steps clear it without wiping out the rest.
        signs = HIDDEN_SHARE * norm_of_signs(problem)
        width = min(1.0, float(seen.largest / (2 * signs * seen.scale)))
        return _Regime(v, HIDDEN_SHARE, width, 7e-3)
    share = float(np.interp(detail, (1.2, 1.8, 2.3), (0.43, 0.36, 0.28)))
    # Detail in a few bands pushes back with their lines alone, and would be rejected as outliers.
    share = min(share, float(np.interp(crowding, (0.35, 0.55, 0.78), (0.43, 0.29, 0.225))))
    return _Regime(v, share, 0.5, 7e-3)
