"""Sweeps of one or more settings, as a table with a row for each run."""

from collections.abc import Iterable, Mapping, MutableMapping
from functools import cache
from typing import Any

from gimspg.data.scenario import Scenario
from gimspg.experiments.engine import run_trials
from gimspg.experiments.grid import Grid, is_proved
from gimspg.experiments.recovery import Grade, yardstick
from gimspg.experiments.trial import Outcome, Trial
from gimspg.registry import make_solver

COUNTS = ("iterations", "svds")
"""They differ where a step is refused or backtracked, which costs an SVD too."""


def sweep(
    axes: Mapping[str, Iterable[Any]],
    scenario: Scenario | None = None,
    method: str = "gimspg",
    *,
    seeds: int = 1,
    target: float | None = None,
    longest_step: bool = False,
    workers: int = 1,
    finished: MutableMapping[Any, Any] | None = None,
    scheduler: str | None = None,
    **settings: Any,
) -> Any:
    """Run `method` on every combination of the values in `axes`.

    Everything but the times is the same wherever the runs are made.

    Parameters
    ----------
    axes : mapping of str to iterable
        The values of each swept setting of the method or the scenario. A name such as
        ``"alpha.c"`` sweeps the constant c of the formula that is given for `alpha`.
    scenario : Scenario, optional
        The problem, by default ``Scenario()``.
    method : str
        The method's name.
    seeds : int
        Each combination runs on this many seeds, from the scenario's on.
    target : float, optional
        An RMSE. The table gains the iterations and the SVDs that each run took to reach it.
    longest_step : bool
        Give each run the smallest h that Assumption 4 allows for its α and β.
    workers : int
        The number of processes.
    finished : dict, optional
        Pass the same one to later sweeps, and they reuse its runs.
    scheduler : str, optional
        The address of a Dask cluster, which takes the place of `workers`.
    **settings
        The method's other settings.

    Returns
    -------
    pandas.DataFrame
        A row for each run, with its results and every setting that it used. `recovered` says
        whether it ended near what the noise and the samples allow.

    Examples
    --------
    >>> table = sweep({"alpha.c": [3, 7]}, alpha="j/(j+c) where c=7", beta="alpha", h=1, guard=True)
    >>> table["alpha.c"].tolist()
    [3, 7]
    """
    import pandas as pd

    solver = make_solver(method, **settings)
    named = tuple((name, tuple(values)) for name, values in axes.items())
    grid = Grid(scenario or Scenario(), solver, named, seeds, longest_step)
    outcomes = dict(run_trials(grid.trials, workers, finished, scheduler))
    return pd.DataFrame(rows(grid, outcomes, target))


def rows(
    grid: Grid, outcomes: Mapping[Trial, Outcome], target: float | None
) -> list[dict[str, Any]]:
    """The finished runs in the grid's order, each with all the settings that it used."""
    table, yardstick_of = [], cache(yardstick)
    for cell, results in sorted(grid.finished(outcomes).items()):
        for trial, outcome in zip(grid.cells[cell], results, strict=True):
            row = grid.values(cell) | {
                "seed": trial.scenario.seed,
                "rmse": outcome.last("rmse"),
                "iterations": outcome.iterations,
                "svds": outcome.last("svds"),
                "seconds": outcome.last("seconds"),
                "last_mu": outcome.last("mu"),
                "found_rank": outcome.rank,
                "stop_reason": str(outcome.stop_reason),
                "recovered": outcome.grade(yardstick_of(trial.scenario)) is Grade.RECOVERED,
                "proved": is_proved(trial.solver),
            }
            if outcome.error:
                row["error"] = outcome.error
            if target is not None:
                row["target"] = target
                row |= {f"{unit}_to_target": outcome.cost_to(target, unit) for unit in COUNTS}
            m, n = trial.scenario.shape
            settings = outcome.settings | trial.scenario.as_dict() | {"m": m, "n": n}
            table.append(row | {name: settings[name] for name in settings if name not in row})
    return table
