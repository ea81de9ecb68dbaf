"""Which of a method's settings have a slider, where each stops, and where runs are previewed."""

from collections.abc import Sequence
from functools import lru_cache
from math import ceil, floor
from typing import NamedTuple

from gimspg.data.scenario import Scenario
from gimspg.experiments.acting import acting
from gimspg.player.controls.control import distinct, log_stops
from gimspg.player.suggested import in_force, usual_levels
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.relaxation import RelaxationSolver

SPANS = {"beta": (0.0, 1.0), "alpha": (0.0, 1.0), "sigma": (0.01, 0.99)}
FOLLOWERS = ("lam", "v")
NAMES = (*SPANS, *FOLLOWERS)

STEP, PREVIEW_STEPS = 0.01, 20
"""A linear slider's step, and the equal parts into which previews cut the way from 0 to 1."""
LOG_REACH = (1 / 500, 50)
"""The ends of a logarithmic slider, as multiples of the suggested value."""
LOG_PREVIEWS = (1, 1.6, 2.5, 4, 6)
"""The stops in each decade at which a logarithmic slider has previews."""


class Track(NamedTuple):
    value: float
    stops: Sequence[float]
    """Every stop of a logarithmic slider, or the two ends of a linear one."""
    previewed: Sequence[float]
    """The values whose runs are computed ahead of need."""
    is_log: bool


def tracks(scenario: Scenario, solver: Solver) -> dict[str, Track]:
    """By the name of each setting that has a slider: those that act, and are one number."""
    if not isinstance(solver, RelaxationSolver):
        return {}
    used, suggested = in_force(scenario, solver), usual_levels(scenario, solver)
    names = filter(acting(solver).__contains__, SPANS)
    found = {n: _linear(used[n], *SPANS[n]) for n in names if isinstance(used.get(n), float | int)}
    levels = (name for name in FOLLOWERS if used[name] is not None)
    return found | {name: _logarithmic(used[name], suggested[name]) for name in levels}


@lru_cache(maxsize=512)
def _linear(value: float, low: float, high: float) -> Track:
    previewed = sorted({min(max(i / PREVIEW_STEPS, low), high) for i in range(PREVIEW_STEPS + 1)})
    # A value from the link can lie beyond the usual ends.
    ends = min(low, floor(value / STEP) * STEP), max(high, ceil(value / STEP) * STEP)
    return Track(value, (low, high) if low <= value <= high else ends, previewed, is_log=False)


@lru_cache(maxsize=512)
def _logarithmic(value: float, suggested: float) -> Track:
    low, high = (suggested * reach for reach in LOG_REACH)
    stops = distinct([*log_stops(low, high), suggested, value])
    return Track(value, stops, log_stops(low, high, LOG_PREVIEWS), is_log=True)
