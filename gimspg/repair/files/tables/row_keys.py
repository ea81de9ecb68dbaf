"""What a table's carried columns say of its rows: when each was measured, and of which series."""

import re
import warnings
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from gimspg.core.context import Context, group_numbers, tells_rows_apart
from gimspg.repair.files.tables.keys import words_of
from gimspg.repair.files.tables.layout import DATE, SET_ASIDE
from gimspg.repair.files.tables.parsed import ParsedTable

_PARTS = {
    "year": "year|yr|yy|yyyy|jahr|année|annee|año|ano|anno|jaar",
    "quarter": "quarter|qtr",
    "month": "month|monat|mois|mes|mo|mon|mm",
    "week": "week",
    "day": "day|tag|jour|dd|dy|doy|day of year|day of month",
    "hour": "hour|hh|hr",
    "minute": "minute|min|mn",
    "second": "second|sec",
}
_SECONDS = {"week": 604_800, "day": 86_400, "hour": 3_600, "minute": 60, "second": 1}
_MOST_KEYS = 6  # columns that are tried as a panel's key, alone and in pairs


def context_of(table: ParsedTable) -> Context:
    context, layout = Context(column_names=table.header), table.layout
    if layout is None:
        return context
    carried = [column for column in table.columns if column.reason not in (None, SET_ASIDE)]
    cells = {
        column: pd.Series(
            layout.grid.column(layout.rows, column.position), dtype=object
        ).str.strip()
        for column in carried
    }
    dated = {words_of(column.name): each for column, each in cells.items() if column.reason == DATE}
    keys = [each.to_numpy(str) for column, each in cells.items() if column.reason != DATE]
    times = _times(dated, table.understood.decimal or ".")
    return context.keyed(times, _groups(keys, times, table.matrix))


def _times(dated: dict[str, pd.Series], decimal: str) -> np.ndarray | None:
    """From a date, or a year, month and day, and any time of day. None if a row has none."""
    numbers = {
        name: pd.to_numeric(each.str.replace(decimal, "."), errors="coerce")
        for name, each in dated.items()
    }
    parts = {
        part: each
        for part, pattern in _PARTS.items()
        for name, each in numbers.items()
        if re.fullmatch(pattern, name) and each.notna().all()
    }
    is_clock = {name: each.str.match(r"\d\d?:\d\d").all() for name, each in dated.items()}
    whole = [
        n for n in dated if not is_clock[n] and not any(numbers[n] is p for p in parts.values())
    ]
    times: Any = None
    if whole:
        times = _seconds(dated[whole[0]], numbers[whole[0]])
        parts = {part: parts[part] for part in ("hour", "minute", "second") if part in parts}
        if times is None:
            return None
    elif "year" in parts:
        months = parts.get("month", 3 * parts["quarter"] - 2 if "quarter" in parts else 1)
        first = np.asarray(12 * (parts["year"] - 1970) + months - 1)
        if (first % 1).any():
            return first.astype(float)
        times = first.astype(int).astype("M8[M]").astype("M8[s]").astype(float)
    elif "month" in parts:
        # Without its year, January could come after December as well as before.
        return None
    offsets = [
        _SECONDS[part] * each.to_numpy(float) for part, each in parts.items() if part in _SECONDS
    ]
    for name in [name for name in dated if is_clock[name]][:1]:
        offsets.append(_seconds(dated[name], numbers[name]))
    if any(each is None for each in offsets) or (times is None and not offsets):
        return None
    total = np.asarray(sum(offsets, 0.0 if times is None else times), dtype=float)
    # A clock or a day alone may go round, so it is trusted only if the file agrees with it.
    return total if times is not None or _mostly_rises(total) else None


def _mostly_rises(times: np.ndarray) -> bool:
    return bool((np.diff(times) >= 0).all() or np.unique(times).size <= times.size / 2)


def _seconds(cells: pd.Series, numbers: pd.Series) -> np.ndarray | None:
    """Where day and month could be either way round, the more regular reading counts."""
    if numbers.notna().all():
        compact = {8: "%Y%m%d", 6: "%Y%m"}.get(int(cells.str.len().max()))
        dates = pd.to_datetime(cells, format=compact, errors="coerce") if compact else None
        readings = [dates] if dates is not None and dates.notna().all() else []
        if not readings:
            return np.asarray(numbers.to_numpy(float))
    else:
        styles: list[dict[str, Any]] = [{"format": "ISO8601"}, {}, {"dayfirst": True}]
        with warnings.catch_warnings(action="ignore"):
            each = (pd.to_datetime(cells, errors="coerce", utc=True, **style) for style in styles)
            readings = [first] if (first := next(each)).notna().all() else list(each)
    found = [(d - d.min()).dt.total_seconds().to_numpy() for d in readings if d.notna().all()]

    def irregularity(times: np.ndarray) -> float:
        gaps = np.diff(np.unique(times))
        return float(gaps.mean() / np.median(gaps)) if gaps.size else 1.0

    return min(found, key=lambda t: (not (np.diff(t) >= 0).all(), irregularity(t)), default=None)


def _groups(keys: list[np.ndarray], times: np.ndarray | None, matrix: np.ndarray) -> Any:
    """The fewest groups that part the rows into series, if any do."""
    repeats = times is not None and not tells_rows_apart(times, None)
    if repeats:
        # A site that is known only by its number has been read as a measurement.
        keys = keys + [column for column in matrix.T if (column % 1 == 0).all()]
    singles = [
        g for key in keys[:_MOST_KEYS] if 1 <= (g := group_numbers([key])).max() < len(g) / 2
    ]
    singles.sort(key=np.max)
    if times is None:
        # Without times, a series is a block of rows.
        blocks = (g for g in singles[::-1] if np.count_nonzero(np.diff(g)) == g.max())
        return next(blocks, None)
    if repeats:
        pairs = (group_numbers(list(pair)) for pair in combinations(singles, 2))
        return next((g for g in (*singles, *pairs) if tells_rows_apart(times, g)), None)
    # Each row has its own time, so a label marks a series only if the values are smoother by it.
    plain = _roughness(matrix[np.argsort(times, kind="stable")])
    smoother = (g for g in singles if _is_smoother(matrix[np.lexsort([times, g])], plain))
    return next(smoother, None)


def _roughness(matrix: np.ndarray) -> np.ndarray:
    return np.nansum(np.diff(matrix, axis=0) ** 2, axis=0)


def _is_smoother(matrix: np.ndarray, plain: np.ndarray) -> bool:
    varies = plain > 0
    return bool(varies.any() and np.mean(_roughness(matrix)[varies] / plain[varies]) < 0.6)
