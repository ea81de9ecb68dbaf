"""For data that say little: every singular value is shrunk, and only gross outliers are resisted.

Kept values and a narrow μ pay where the data pin the matrix down. Where they do not, both fit
chance, and the nuclear norm with a nearly squared loss predicts better.
"""

from gimspg.solvers.auto.path import Stage
from gimspg.solvers.auto.state import Level, State
from gimspg.solvers.auto.tuning import RUNG, TRIAL_ROUNDS, TRIAL_TOL, V_ROUND, gains, settle

WIDE_MU = 1.5
"""In spreads of the data."""
MOST_RUNGS = 6


def descend(state: State, largest: float, spread: float, width: float) -> Stage:
    """Down a ladder of thresholds from a flat `state`, while held-out entries gain."""
    # Above every singular value at every turn of the round, but for a large offset's.
    v = 2 * largest / state.problem.sampling_ratio / min(V_ROUND)
    best = yield from settle(state, Level(largest, WIDE_MU * spread, v), TRIAL_TOL, TRIAL_ROUNDS)
    for _ in range(MOST_RUNGS):
        state = yield from settle(best, best.level.times(RUNG, 1, 1), TRIAL_TOL, TRIAL_ROUNDS)
        if not gains(state, best, width, 0.0):
            break
        best = state
    return best
