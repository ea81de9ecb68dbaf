"""Warnings about where the observed entries lie: empty lines, and groups that nothing joins."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gimspg.core.arrays import Indices
from gimspg.core.problem import Problem
from gimspg.core.result import EmptyLines

Names = tuple[Sequence[Any], Sequence[Any]]
"""Of the rows and of the columns."""

NAMES_SHOWN = 10
GROUPS_SHOWN = 4
RANGES_SHOWN = 3
_ENTRIES_PER_LINE = 8
"""In one batch. This many at random nearly always join all the lines, which ends the search."""


def coverage_warnings(
    problem: Problem,
    names: Names | None = None,
    ordered_axes: tuple[int, ...] = (),
    filling: str = "placeholders",
) -> list[str]:
    """What low rank cannot determine. Along an ordered axis, a line's neighbours help to."""
    counts = problem.line_counts()
    messages: list[str] = []
    for axis in range(2):
        empty = np.flatnonzero(counts[axis] == 0)
        if empty.size and axis not in ordered_axes:
            messages.append(_about_empty_lines(axis, empty, names, filling))
    groups = _groups(problem, np.concatenate(counts) > 0)
    by_axis = groups[: problem.shape[0]], groups[problem.shape[0] :]
    if groups.max() > 0 and not any(_interleave(by_axis[axis]) for axis in ordered_axes):
        messages.append(_about_groups(by_axis, names))
    return messages


def _about_empty_lines(axis: int, empty: Indices, names: Names | None, filling: str) -> EmptyLines:
    noun = ("row", "column")[axis]
    shown = [str(names[axis][i] if names else i) for i in empty[:NAMES_SHOWN]]
    more = f" and {empty.size - NAMES_SHOWN} more" if empty.size > NAMES_SHOWN else ""
    message = EmptyLines(
        f"No observation in {noun}{'s' * (empty.size > 1)} {', '.join(shown)}{more}"
        f"{'' if names else ' (counted from 0)'}: low rank says nothing about a whole "
        f"missing {noun}, so its values are {filling}."
    )
    message.axis = axis
    return message


def _groups(problem: Problem, is_seen: Any) -> Indices:
    """The connected component of each row and then each column, from 0, or −1 if it is empty.

    An observed entry joins its row to its column. This is union–find on whole arrays: each root
    is hooked onto the lowest root that it touches, and then the paths are compressed.
    """
    m, n = problem.shape
    root = np.arange(m + n)
    batches = 1 + problem.count // (_ENTRIES_PER_LINE * (m + n))
    for batch in range(batches):
        a, b = np.divmod(problem.index[batch::batches], n)
        b += m
        while (apart := root[a] != root[b]).any():
            a, b = root[a[apart]], root[b[apart]]
            np.minimum.at(root, np.maximum(a, b), np.minimum(a, b))
            while ((higher := root[root]) != root).any():
                root = higher
        if not np.ptp(root[is_seen]):
            break
    groups = np.full(m + n, -1)
    groups[is_seen] = np.unique(root[is_seen], return_inverse=True)[1]
    return groups


def _interleave(groups: Indices) -> bool:
    """Whether no cut along this axis leaves every group wholly on one side."""
    groups = groups[groups >= 0]
    places, last = np.arange(groups.size), np.zeros(groups.max() + 1, dtype=int)
    np.maximum.at(last, groups, places)
    return bool((np.maximum.accumulate(last[groups]) > places)[:-1].all())


def _about_groups(groups: tuple[Indices, Indices], names: Names | None) -> str:
    sizes = sum(np.bincount(each[each >= 0]) for each in groups)
    count = np.size(sizes)
    described = [
        " with ".join(
            _ranges(noun, np.flatnonzero(groups[axis] == group), names[axis] if names else None)
            for axis, noun in enumerate(("row", "column"))
        )
        for group in np.argsort(-sizes, kind="stable")[:GROUPS_SHOWN]
    ]
    if count > GROUPS_SHOWN:
        described.append(f"and {count - GROUPS_SHOWN:,} more")
    return (
        f"The observed entries fall into {count:,} groups that share no row or column: "
        f"{'; '.join(described)}{'' if names else ' (counted from 0)'}. Nothing determines the "
        "entries between two groups, so those are guesses, and no held-out error covers them. "
        "Observe some entries that join the groups, or complete each group on its own."
    )


def _ranges(noun: str, lines: Indices, names: Sequence[Any] | None) -> str:
    """Such as "rows 0 to 29, 41"."""
    starts = np.flatnonzero(np.diff(lines, prepend=-2) > 1)[: RANGES_SHOWN + 1]
    runs = np.split(lines, starts[1:])
    words = []
    for run in runs[:RANGES_SHOWN]:
        ends = run[[0, -1]] if run.size > 1 else run
        words.append(" to ".join(str(i if names is None else names[i]) for i in ends))
    more = f" and {runs[-1].size:,} more" if len(runs) > RANGES_SHOWN else ""
    return f"{noun}{'s' * (lines.size > 1)} {', '.join(words)}{more}"
