"""The flat table of results, with a row for each run."""

from typing import Any

import numpy as np

from gimspg.experiments.suite.results import UNITS, SuiteResults

FORMAT = 1
"""It rises when a column is removed or changes its meaning."""
FIRST_COLUMNS = "method,problem,solved,failure,target_of,target,"
LATER_COLUMNS = ("condition", "offset", "tail_dof")
"""These come last, so that every column of the first files keeps its place."""
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def frame(results: SuiteResults) -> Any:
    import pandas as pd

    rows = []
    for i, race in enumerate(results.races):
        m, n = race.scenario.shape
        problem = race.scenario.as_dict() | {"m": m, "n": n}
        problem["rank"] = race.scenario.rank if race.scenario.is_random else np.nan
        if race.scenario.is_fixed:
            problem |= dict.fromkeys(problem.keys() - {"data", "m", "n", "sr", "seed"})
        later = {name: problem.pop(name) for name in LATER_COLUMNS}
        for j, (entry, run) in enumerate(zip(results.entries, race.outcomes, strict=True)):
            rows.append(
                {
                    "method": entry.name,
                    "problem": race.problem,
                    "solved": not race.failures[j],
                    "failure": race.failures[j],
                    "target_of": "rmse",
                    "target": race.target,
                    **{f"{unit}_to_target": results.costs[unit][i, j] for unit in UNITS},
                    **{f"{unit}_ratio": results.ratios[unit][i, j] for unit in UNITS},
                    **{curve: run.last(curve) for curve in ("rmse", "objective", *UNITS)},
                    "iterations": run.iterations,
                    "found_rank": run.rank,
                    "stop_rule": run.stop_rule,
                    "solver": entry.solver.name,
                    "settings": written(run.settings),
                    **problem,
                    "format": FORMAT,
                    **later,
                }
            )
    return pd.DataFrame(rows)


def written(settings: dict[str, Any]) -> str:
    """As Python's keywords, with a function or an object by its name."""

    def text(value: Any) -> str:
        if isinstance(value, str | int | float):
            return repr(value)
        return str(getattr(value, "__name__", type(value).__name__))

    return ", ".join(f"{name}={text(v)}" for name, v in settings.items() if v is not None)


def csv(results: SuiteResults) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""

    def inert(cell: Any) -> Any:
        is_formula = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
        return f"'{cell}" if is_formula else cell

    return str(frame(results).map(inert).to_csv(index=False, lineterminator="\r\n"))
