"""The summary, the intervals and the losses, as plain text that each format then escapes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gimspg.experiments.suite.intervals import CONFIDENCE, Interval, cost_ratio, solved_gain
from gimspg.experiments.suite.profiles import performance_ratios
from gimspg.experiments.suite.results import LEVEL, UNITS, SuiteResults

ABSENT = "–"


class Table(NamedTuple):
    title: str
    note: str
    heads: Sequence[str]
    rows: Sequence[Sequence[str]]
    """The first cell of each names the row."""


def every(results: SuiteResults) -> list[Table]:
    return [summary(results), against_first(results), losses(results)]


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
    errors = np.array([[run.last("rmse") for run in race.outcomes] for race in results.races])
    errors = np.where(results.failed, np.inf, np.maximum(errors, np.finfo(float).eps))
    columns["Median last RMSE"] = [*map(_times, np.median(performance_ratios(errors), axis=0))]
    return Table("Summary", note, list(columns), list(zip(*columns.values(), strict=True)))


def against_first(results: SuiteResults) -> Table:
    """Each other method beside the first, with paired bootstrap intervals."""
    problems, solved = [race.problem for race in results.races], ~results.failed
    rows = []
    for j, entry in enumerate(results.entries[1:], start=1):
        gain = solved_gain(solved[:, j], solved[:, 0], problems)
        ratios = [
            cost_ratio(costs[:, j], costs[:, 0], problems) for costs in results.costs.values()
        ]
        rows.append([entry.label, written(gain, "{:+.0%}"), *map(written, ratios)])
    note = (
        "Costs are geometric means of a method's over the first one's, where both solve the "
        f"problem. In brackets are {CONFIDENCE:.0%} intervals, by a paired bootstrap over problems "
        "and their seeds. One that holds 1×, or 0%, shows no difference."
    )
    heads = [
        "Method",
        "Solved, more or fewer",
        *(name[0].upper() + name[1:] for name in UNITS.values()),
    ]
    title = f"Against {results.entries[0].label}"
    return Table(title, note if rows else "There is no other method.", heads, rows)


def written(interval: Interval, form: str = "{:.2f}×") -> str:
    value, low, high = (ABSENT if np.isnan(x) else form.format(x) for x in interval)
    return value if low == ABSENT else f"{value} ({low} to {high})"


def losses(results: SuiteResults) -> Table:
    """A row for each problem on which some method loses."""
    rows = []
    for i, name in enumerate(results.row_names):
        cells = [_loss(results, i, j) for j in range(len(results.entries))]
        if any(cells):
            rows.append([name, *(cell or ABSENT for cell in cells)])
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
