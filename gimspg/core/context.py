"""What the caller's labels or file say about the rows and columns, besides their values."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats, Indices

OWN_TIME = 0.9
"""The least share of a series' rows with a time of their own. A clock put back repeats some."""
_TIME_NAME = re.compile(r"(?i)year|quarter|month|week|day|hour|date|time|timestamp|period|t")


@dataclass(frozen=True, eq=False)
class Context:
    times: Floats | None = None
    """Of each row, in any unit."""
    groups: Indices | None = None
    """The series of a panel that each row belongs to, numbered in the order of their labels."""
    column_names: tuple[str, ...] | None = None
    frame_shape: tuple[int, ...] | None = None
    """Of each column of a clip."""
    line_names: tuple[Sequence[Any], Sequence[Any]] | None = None
    """What a warning calls each row and each column."""

    @classmethod
    def of_frame(cls, frame: Any) -> "Context":
        """From a DataFrame's index: its dates, or a level named like one, and its other levels."""
        context, index = cls(column_names=tuple(map(str, frame.columns))), frame.index
        levels = [index.get_level_values(k) for k in range(index.nlevels)]
        if index.equals(frame.columns) or any(level.hasnans for level in levels):
            return context
        numbers = [_as_times(level) for level in levels]
        if len(levels) > 1 and all(each is None for each in numbers):
            # By pandas's convention, the last level counts within the groups that the others make.
            last = levels.pop()
            times = last.to_numpy(float) if last.dtype.kind in "iuf" else None
            return context.keyed(times, group_numbers(levels))
        parts = [each for each in numbers if each is not None]
        others = [level for level, each in zip(levels, numbers, strict=True) if each is None]
        if not parts:
            return context
        times = parts[0] if len(parts) == 1 else np.unique(parts, axis=1, return_inverse=True)[1]
        return context.keyed(times.ravel().astype(float), group_numbers(others) if others else None)

    def keyed(self, times: Floats | None, groups: Indices | None) -> "Context":
        """With these keys, unless they are those of cases, which share a date or stand alone."""
        if groups is not None and 2 * (groups.max() + 1) > groups.size:
            groups = None
        if times is not None and not tells_rows_apart(times, groups):
            return self
        return replace(self, times=times, groups=groups if groups is None or groups.any() else None)

    def row_order(self) -> Indices | None:
        """By group, and then by time. None if the rows are in that order."""
        keys = [key for key in (self.times, self.groups) if key is not None]
        order = np.lexsort(keys) if keys else None
        return None if order is None or (np.diff(order) == 1).all() else order

    def reordered(self, order: Indices) -> "Context":
        times, groups = (None if key is None else key[order] for key in (self.times, self.groups))
        return replace(self, times=times, groups=groups)  # type: ignore[arg-type]


def tells_rows_apart(times: Floats, groups: Indices | None) -> bool:
    keys = times[None] if groups is None else np.array([groups, times])
    return bool(np.unique(keys, axis=1).shape[1] >= OWN_TIME * times.size)


def group_numbers(labels: list[Any]) -> Indices:
    """One number for each combination of labels, which does not depend on the order of the rows."""
    each = [np.unique(np.asarray(level, dtype=str), return_inverse=True)[1] for level in labels]
    return np.unique(each, axis=1, return_inverse=True)[1].ravel()


def _as_times(level: Any) -> Floats | None:
    if level.inferred_type in ("date", "datetime"):
        level = level.astype("datetime64[ns]")
    if level.inferred_type in ("datetime64", "timedelta64", "period"):
        return np.asarray(level.asi8 - level.asi8.min(), dtype=float)
    if level.dtype.kind in "iuf" and _TIME_NAME.fullmatch(str(level.name)):
        return np.asarray(level.to_numpy(float))
    return None
