"""The phase diagram: how often a method recovers a matrix, by its rank and its sampling."""

from collections.abc import Iterable, MutableMapping
from typing import Any

import numpy as np

from gimspg.core.errors import InputError
from gimspg.core.problem import degrees_of_freedom
from gimspg.data.scenario import Scenario
from gimspg.experiments.engine import run_trials
from gimspg.experiments.grid import Grid, spaced
from gimspg.experiments.recovery import Grade, yardstick
from gimspg.registry import make_solver

POINTS = 8
"""Values on an axis that is not given."""


def phase_diagram(
    method: Any = "gimspg",
    scenario: Scenario | None = None,
    *,
    rank: Iterable[int] | None = None,
    sr: Iterable[float] | None = None,
    seeds: int = 5,
    workers: int = 1,
    finished: MutableMapping[Any, Any] | None = None,
    scheduler: str | None = None,
    **settings: Any,
) -> Any:
    """The share of seeds on which `method` recovers the matrix, for each rank and sampling ratio.

    Parameters
    ----------
    method : str or generator function
        The method, which is not told the rank.
    scenario : Scenario, optional
        A random matrix, for its size, its kind of holes and its noise. By default ``Scenario()``.
    rank, sr : iterable, optional
        The values on each axis. By default there are eight: ranks up to half the shorter side,
        and sampling ratios from 0.2 to 0.9.
    seeds : int
        Each cell runs on this many seeds, from the scenario's on.
    workers, finished, scheduler
        As for `sweep`.
    **settings
        The method's settings.

    Returns
    -------
    pandas.DataFrame
        A row for each `rank` and `sr`, with the share `recovered`, the median `svds` of those
        runs, and `samples_per_unknown`. `least_sr` is the line of degrees of freedom: under that
        sampling ratio there are fewer samples than unknowns.

    Examples
    --------
    >>> small = Scenario(m=40, n=40)
    >>> table = phase_diagram("accelerated", small, rank=[2], sr=[0.08, 0.9], seeds=2, max_iter=99)
    >>> table.recovered.tolist()
    [0.0, 1.0]
    """
    import pandas as pd

    scenario = scenario or Scenario()
    if not scenario.is_random:
        raise InputError("Only a random matrix has a rank to set. Use gaussian or uniform data.")
    if rank is None:
        rank = spaced(1, max(1, min(scenario.shape) // 2), POINTS, log=False, whole=True)
    if sr is None:
        sr = spaced(0.2, 0.9, POINTS, log=False, whole=False)
    axes = ("rank", tuple(rank)), ("sr", tuple(sr))
    grid = Grid(scenario, make_solver(method, **settings), axes, seeds)
    outcomes = dict(run_trials(grid.trials, workers, finished, scheduler))
    table = []
    for cell, trials in sorted(grid.cells.items()):
        svds = [
            outcomes[trial].last("svds")
            for trial in trials
            if outcomes[trial].grade(yardstick(trial.scenario)) is Grade.RECOVERED
        ]
        drawn = trials[0].scenario
        table.append(
            grid.values(cell)
            | {
                "recovered": len(svds) / seeds,
                "seeds": seeds,
                "svds": np.median(svds or [np.nan]),
                "samples_per_unknown": drawn.sr / least_sr(drawn),
                "least_sr": least_sr(drawn),
            }
        )
    return pd.DataFrame(table)


def least_sr(scenario: Scenario) -> float:
    """The sampling ratio at which a random matrix has as many samples as degrees of freedom."""
    assert scenario.true_rank is not None
    return degrees_of_freedom(scenario.shape, scenario.true_rank) / (scenario.m * scenario.n)
