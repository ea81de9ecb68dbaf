"""The summary and the table of losses, as plain text that each format then escapes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gimspg.experiments.suite.profiles import performance_ratios
from gimspg.experiments.suite.results import LEVEL, UNITS, SuiteResults

ABSENT = "–"


class Table(NamedTuple):
    title: str
    note: str
    heads: Sequence[str]
    rows: Sequence[Sequence[str]]
    """The first cell of each names the row."""


def summary(results: SuiteResults) -> Table:
    total = len(results.races)
    columns = {
        "Method": [entry.label for entry in results.entries],
        "Solved": [f"{total - count} of {total}" for count in results.failed.sum(axis=0)],
    }
    for unit, name in UNITS.items():
        ranked = results.ranked_by(unit)
        columns[f"Wins by {name}"] = [
            str(count) if i in ranked and len(ranked) > 1 else ABSENT
            for i, count in enumerate(results.wins(unit))
        ]
        columns[f"Median {name}"] = [*map(_times, np.median(results.ratios[unit], axis=0))]
    note = "Medians are multiples of the least on each problem. A failure counts as infinite."
    # Under one objective, the last errors differ by where the stops fell, and by little else.
    if any(race.curve == "rmse" for race in results.races):
        errors = np.array([[run.last("rmse") for run in race.outcomes] for race in results.races])
        errors = np.where(results.failed, np.inf, np.maximum(errors, np.finfo(float).eps))
        columns["Median last RMSE"] = [*map(_times, np.median(performance_ratios(errors), axis=0))]
    return Table("Summary", note, list(columns), list(zip(*columns.values(), strict=True)))


def losses(results: SuiteResults) -> Table:
    """A row for each problem on which some method loses."""
    rows = []
    for i, race in enumerate(results.races):
        cells = [_loss(results, i, j) for j in range(len(results.entries))]
        if any(cells):
            rows.append([race.problem, *(cell or ABSENT for cell in cells)])
    heads = ["Problem", *(entry.label for entry in results.entries)]
    note = "Costs are multiples of the least on that problem. A dash means no loss."
    return Table("Where each method loses", note if rows else "None does.", heads, rows)


def _loss(results: SuiteResults, row: int, column: int) -> str:
    if failure := results.races[row].failures[column]:
        return f"Failed: {failure}"
    ratios = {name: results.ratios[unit][row, column] for unit, name in UNITS.items()}
    return ", ".join(f"{_times(ratio)} {name}" for name, ratio in ratios.items() if ratio > LEVEL)


def _times(ratio: float) -> str:
    if np.isnan(ratio):
        return ABSENT
    return "∞" if np.isinf(ratio) else f"{ratio:.{int(ratio < 10)}f}×"
