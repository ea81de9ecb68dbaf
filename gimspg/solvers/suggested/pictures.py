"""Whether data behave like a picture, for which many gently shrunk values beat a few kept ones.

A picture's detail never runs out: whatever a fit leaves is still shared by neighbouring entries.
Smooth data of exactly low rank leave only noise.
"""

from itertools import islice
from weakref import WeakKeyDictionary

import numpy as np

from gimspg.core.arrays import Floats, Mask
from gimspg.core.factored import Factored
from gimspg.core.problem import Problem
from gimspg.core.spectral.tracking import TrackingStep
from gimspg.parts.continuation import Continuation, first_width
from gimspg.parts.extrapolation import DAMPING_BETA, FOLLOWING_H, RISING_ALPHA, by_rules
from gimspg.parts.noise import Sizes, sample, spread
from gimspg.parts.objective import Objective
from gimspg.parts.safeguards import Guard
from gimspg.parts.starts import WarmStart
from gimspg.solvers.loop import Loop

LEAST_CORRELATION, CHANCE = 0.02, 4.0
"""A correlation counts if it is over the first, and the second times its standard error."""
PILOT_STEPS = 40
EXPLAINED = 1e-3
"""A fit that leaves this share of the data's spread has left no detail."""

_KNOWN: WeakKeyDictionary[Problem, bool] = WeakKeyDictionary()


def is_picture_like(problem: Problem) -> bool:
    """Worked out once for a problem. Only smooth data cost a pilot run."""
    if problem not in _KNOWN:
        is_smooth = problem.is_dense and _neighbours_agree(problem, _winsorised(problem.values))
        _KNOWN[problem] = is_smooth and _leaves_detail(problem)
    return _KNOWN[problem]


def _leaves_detail(problem: Problem) -> bool:
    """Whether continuation, followed until it first stalls, leaves neighbours alike."""
    goal = Objective(1.0, 1.0)
    path = Continuation(problem, goal, then=lambda mu: lambda state, fall: (state.objective, mu))
    loop = Loop(
        spectral=TrackingStep(),
        extrapolation=by_rules(RISING_ALPHA, DAMPING_BETA, FOLLOWING_H),
        safeguard=Guard(1.0, backtracks=True),
        schedule=path,
        kappa=0.0,
    )
    zero = WarmStart(Factored.zero(problem.shape)).point(problem)
    explained = EXPLAINED * spread(problem.values)
    for state in islice(loop.run(path.start(zero, first_width(problem, None))), PILOT_STEPS):
        if Sizes.of(state.x.residual).quantile(0.9) < explained:
            return False
        if path.has_stalled:
            break
    # The gradient shows faint texture, and the residual a few strong marks such as letters.
    reach = float(np.ptp(_winsorised(problem.values)))
    marks = state.x.residual.clip(-reach, reach)
    return _neighbours_agree(problem, state.gradient) or _neighbours_agree(problem, marks)


def _winsorised(values: Floats) -> Floats:
    ascending = np.sort(sample(values))
    return values.clip(ascending[ascending.size // 50], ascending[-1 - ascending.size // 50])


def _neighbours_agree(problem: Problem, entries: Floats) -> bool:
    """Whether adjacent entries are more alike than distant ones of the same line, beyond chance."""
    centred = entries - entries.mean()
    if not centred.any():
        return False
    centred /= np.abs(centred).max()
    matrix = problem.spread(centred / np.sqrt(np.mean(centred**2)))
    for lines, seen in ((matrix, problem.mask), (matrix.T, problem.mask.T)):
        # In a random order, a line's neighbour is as far off as any.
        order = np.random.default_rng(0).permutation(len(lines))
        near, pairs = _correlation(lines, seen)
        far, others = _correlation(lines[order], seen[order])
        if near - far > max(CHANCE * np.sqrt(1 / pairs + 1 / others), LEAST_CORRELATION):
            return True
    return False


def _correlation(lines: Floats, seen: Mask) -> tuple[float, int]:
    """Of each line with the next, and the number of pairs that it rests on."""
    pairs = max(int(np.count_nonzero(seen[1:] & seen[:-1])), 1)
    return float(np.einsum("ij,ij", lines[1:], lines[:-1])) / pairs, pairs
