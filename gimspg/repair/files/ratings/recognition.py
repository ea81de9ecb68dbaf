"""Whether a table is a long one, and which columns hold its rows, columns and values."""

import re
from itertools import combinations

import numpy as np

from gimspg.repair.files.common.errors import FileError, listed
from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.ratings.labels import numbered
from gimspg.repair.files.tables.keys import has_year, key_kind, words_of
from gimspg.repair.files.tables.layout import DATE
from gimspg.repair.files.tables.region import Region
from gimspg.repair.files.tables.roles import select, selectors
from gimspg.repair.files.tables.spelling import BLANK, NUMBER, TEXT

Roles = tuple[int, int, int]
"""The places in the file of the row labels, the column labels and the values."""

_SUFFIX = r"( ?(id|idx|index|name|no|number))?"
_NAMES = (
    re.compile(rf"(row|user|customer|reviewer|rater|member|viewer|reader){_SUFFIX}|uid"),
    re.compile(rf"(col|column|item|movie|film|product|book|song|joke){_SUFFIX}|iid|isbn|asin"),
    re.compile(r"(.* )?(rating|stars)|score|value|val"),
)
MOST_COLUMNS = 30
"""A table with more is a grid."""
_MOST_KEYS = 6  # tried in pairs
_REPEATS = 1.5  # lines for each label, at least
_FEW_DUPLICATES = 0.1  # of the lines, or of the duplicates that chance would give
_TELLING = 10  # so many duplicates, expected by chance and absent, are no accident
_EPOCH = 5e8  # whole numbers above this are seconds since 1970


def find_roles(region: Region, options: ReadOptions) -> Roles | None:
    if isinstance(options.long, tuple):
        return _named(region, options.long)
    is_grid = options.columns or options.kind in ("matrix", "table", "series", "frames")
    if options.long is False or is_grid or not 3 <= len(region.used) <= MOST_COLUMNS:
        return None
    used = region.used.tolist()
    aside = select(options.exclude, selectors(region, used), region) if options.exclude else ()
    used = [column for column in used if column not in aside]
    return _by_names(region, used) or _by_content(region, used)


def _named(region: Region, wanted: tuple[str, ...]) -> Roles:
    names = selectors(region, region.used.tolist())
    found = [column for name in wanted for column in select((name,), names, region)]
    if len(found) != 3 or len(set(found)) != 3:
        raise FileError(
            f"The long option needs three different columns, not {listed(wanted)}: give the row "
            f"labels, the column labels and the values, from {listed(list(names.values()), 12)}."
        )
    return found[0], found[1], found[2]


def _by_names(region: Region, used: list[int]) -> Roles | None:
    """User, item and rating, whatever else stands beside them."""
    rows, columns, values = (
        [column for column in used if pattern.fullmatch(words_of(region.name(column)))]
        for pattern in _NAMES
    )
    if not (rows and columns and len(values) == 1):
        return None
    # A score beside other measurements with holes is one variable among several.
    others = (c for c in used if c not in (*rows, *columns, *values) and _is_measure(region, c))
    if any(np.isnan(region.numbers.values[region.rows, column]).any() for column in others):
        return None
    return rows[0], columns[0], values[0]


def _by_content(region: Region, used: list[int]) -> Roles | None:
    """Two columns of labels that recur, though their pairs do not, and one of measurements."""
    measures = [column for column in used if _is_measure(region, column)]
    if not 1 <= len(measures) <= 3:
        return None
    value = measures[-1]
    others = [column for column in used if column != value][:_MOST_KEYS]
    keys = {c: codes for c in others if (codes := _recurring(region, c)) is not None}
    dates = {c for c in keys if key_kind(region, c, has_year(region)) == DATE}
    # A date beside two other labels says when the value was given.
    for pair in sorted(combinations(keys, 2), key=lambda pair: len(dates.intersection(pair))):
        if dates.issuperset(pair) or not set(measures) <= {*pair, value}:
            continue
        if _are_distinct_pairs(keys[pair[0]], keys[pair[1]], needs_proof=len(measures) > 1):
            return pair[0], pair[1], value
    return None


def _is_measure(region: Region, column: int) -> bool:
    kinds, values = (a[region.rows, column] for a in (region.numbers.kinds, region.numbers.values))
    if np.count_nonzero(kinds == NUMBER) <= np.count_nonzero(kinds == TEXT):
        return False
    is_time = not region.names and column > 2 and (values > _EPOCH).all()
    return not (is_time or column in region.textual or key_kind(region, column, has_year(region)))


def _recurring(region: Region, column: int) -> np.ndarray | None:
    """Each line's label as a number, if the column holds labels and they recur."""
    kinds, values = (a[region.rows, column] for a in (region.numbers.kinds, region.numbers.values))
    if BLANK in kinds or (TEXT not in kinds and not (np.round(values) == values).all()):
        return None
    codes, labels = numbered(region.grid.cells_of(region.rows, column))
    return codes if 1 < len(labels) <= len(codes) / _REPEATS else None


def _are_distinct_pairs(rows: np.ndarray, columns: np.ndarray, needs_proof: bool) -> bool:
    """Plain whole numbers may be counts, and pass for labels only if chance cannot explain it."""
    count = len(rows)
    duplicates = count - len(np.unique(rows.astype(np.int64) * (columns.max() + 1) + columns))
    if not needs_proof:
        return duplicates <= _FEW_DUPLICATES * count
    alike = [np.sum(n * (n - 1.0)) / 2 for n in (np.bincount(rows), np.bincount(columns))]
    by_chance = alike[0] * alike[1] / (count * (count - 1) / 2)
    return bool(by_chance >= _TELLING and duplicates <= _FEW_DUPLICATES * min(by_chance, count))
