"""Columns that say which row this is, and measure nothing: identifiers, postcodes and dates."""

import re

import numpy as np
import pyarrow.compute as pc

from gimspg.repair.files.tables.layout import DATE, IDENTIFIER, POSTCODE
from gimspg.repair.files.tables.region import Region
from gimspg.repair.files.tables.spelling import TEXT

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+|\d+")
_THINGS = (
    "account|case|client|customer|employee|firm|item|movie|obs|order|participant|patient|person|"
    "product|record|respondent|row|sample|school|serial|site|station|store|student|subject|user"
)
_IDENTIFIER = re.compile(
    r"(.* )?(id|ids|uid|uuid|pid|identifier|code|barcode|fips|geoid|isbn|ean|sku|ssn|phone)( \d+)?"
    rf"|(id|fips) .*|({_THINGS}) ?(id|key|no|nr|num|number)|(row ?names?|unnamed 0|index level \d)"
)
# With gaps, a column of this name is more likely what was counted there.
_BEARER = re.compile(r"participant|patient|respondent|subject|station|stn")
# These names are also those of measurements (humid, number), so the values have to agree.
_LIKE_IDENTIFIER = re.compile(r".*(id|idn|idno|id no|code)")
_LIKE_COUNTER = re.compile(r"obs|case|index|idx|key|row|record|(.* )?(no|nr|num|number)")
_POSTCODE = re.compile(r"(.* )?(zip|zipcode|postcode|postal|plz|zcta)( ?code| \d)?")
_YEAR = re.compile(r"\b(year|yr|yy|yyyy|jahr|année|annee|año|ano|anno|jaar)\b")
_DATE = re.compile(r"\b(date|datum|fecha|datetime|timestamp|yyyymm|yyyymmdd)\b")
_CLOCK = re.compile(r"time|zeit|period|epoch")
#: Each part of a date with its greatest value. The short names count only beside a year.
_PARTS = {
    "year|yy|yr": 99,
    "quarter": 4,
    "month|monat|mois|mes": 12,
    "week": 53,
    "day|tag|jour|doy|day of year|day of month|weekday|day of week": 366,
    "hour": 24,
}
_SHORT_PARTS = re.compile(r"qtr|mo|mon|mm|mn|dd|dy|hh|hr|min|minute|sec|second")
_MONTH = r"(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_WRITTEN_DATE = re.compile(
    r"\d{4}[-/.]\d\d?\b.*|\d\d?[-/.]\d\d?[-/.]\d{2,4}\b.*|\d\d?[:.]\d\d[:.]\d\d.*"
    r"|\d\d?:\d\d( ?[AaPp][Mm])?|\d{4}[- ]?[QMWH]\d\d?|Q\d[- /]\d{4}|\d{4}-\d\d-\d\dT.*"
    rf"|\d{{1,4}}[-/. ]?{_MONTH}([-/ ]?\d.*)?|{_MONTH}[-/ ]\d.*"
)
# Without a name to go by, 007 may be a number of fixed width, but 02481 hardly is.
_PADDED = {True: r"^\s*0\d{2,}\s*$", False: r"^\s*0[1-9]\d{3,}\s*$"}
_SHORTEST_COUNTER = 20  # a shorter run of 1, 2, 3, … may well be data
_SURVEYED = 200  # rows that tell an identifier without a name


def key_kind(region: Region, column: int, beside_year: bool) -> str | None:
    """What kind of key the column is, by its name where its values agree, or by them alone."""
    name, values = words_of(region.name(column)), region.numbers.values[region.rows, column]
    is_complete, values = not np.isnan(values).any(), values[np.isfinite(values)]
    whole = bool((values == np.round(values)).all())
    if _POSTCODE.fullmatch(name) and whole:
        return POSTCODE
    is_bearer = _BEARER.fullmatch(name) and (is_complete or _is_sorted_or_unique(values))
    if (_IDENTIFIER.fullmatch(name) or is_bearer) and whole:
        return IDENTIFIER
    if not len(values):
        texts = region.rows[region.numbers.kinds[region.rows, column] == TEXT][:5]
        cells = region.grid.column(texts, column)
        return DATE if cells and all(_WRITTEN_DATE.fullmatch(c.strip()) for c in cells) else None
    if _is_date(name, values, whole, beside_year):
        return DATE
    if not whole:
        return None
    cells = region.grid.cells_of(region.rows, column)
    if pc.any(pc.match_substring_regex(cells, _PADDED[bool(region.names)])).as_py():
        return IDENTIFIER
    is_first = is_complete and column == region.used[0]
    if not region.names:
        return IDENTIFIER if is_complete and _stands_apart(region, column, is_first) else None
    return IDENTIFIER if _enumerates(name, values, is_first) else None


def _stands_apart(region: Region, column: int, is_first: bool) -> bool:
    """With no name to go by: a count of the rows, or long numbers that hardly ever repeat."""
    rows = region.rows[:_SURVEYED]
    values = region.numbers.values[rows, column]
    is_count, size = is_first and (np.diff(values) == 1).all(), np.median(values)
    is_long = values.min() > 0 and size >= 10_000 and np.unique(values).size > 0.8 * values.size
    if len(values) < _SHORTEST_COUNTER or not (is_count or is_long):
        return False
    others = np.delete(region.numbers.values[rows], column, axis=1)
    if np.isnan(others).all():
        return False
    others = np.ma.masked_invalid(others)
    if is_count:
        # Beside another column that rises evenly, it is more likely part of a made-up matrix.
        steps = np.ma.diff(others, axis=0)
        return not ((steps.ptp(axis=0) < 1e-9) & (steps.min(axis=0) != 0)).any()
    return bool(size >= 100 * np.ma.median(np.abs(others), axis=0).max())


def _enumerates(name: str, values: np.ndarray, is_first: bool) -> bool:
    """Whether these whole numbers run as identifiers do, given how far the name suggests one."""
    if len(values) < _SHORTEST_COUNTER:
        return False
    steps = np.diff(values)
    if _LIKE_IDENTIFIER.fullmatch(name):
        return _is_sorted_or_unique(values)
    if _LIKE_COUNTER.fullmatch(name):
        return bool((steps >= 0).all() and np.median(steps) <= 1)
    return is_first and bool((steps == 1).all())


def _is_sorted_or_unique(values: np.ndarray) -> bool:
    return bool((np.diff(values) >= 0).all()) or len(np.unique(values)) == len(values)


def has_year(region: Region) -> bool:
    return any(re.fullmatch("year|yy|yr|yyyy", words_of(name)) for name in region.names or ())


def words_of(name: str) -> str:
    """``sampleID`` and ``Sample_id`` alike as ``sample id``."""
    return " ".join(_WORD.findall(name)).lower()


def _is_date(name: str, values: np.ndarray, whole: bool, beside_year: bool) -> bool:
    low, high = values.min(), values.max()
    if _DATE.search(name) and not re.search(r"\b(to|since|from|until|per) date\b", name):
        return True
    if _YEAR.search(name) and low >= 1500 and high <= 2200 and (whole or name == "year"):
        return True
    if _CLOCK.fullmatch(name):  # a time that does not advance is a duration
        return bool((np.diff(values) >= 0).all())
    if not whole or low < 0:
        return False
    if any(re.fullmatch(part, name) and high <= most for part, most in _PARTS.items()):
        return True
    if beside_year and _SHORT_PARTS.fullmatch(name) and high < 60:
        return True
    month, day = values // 100 % 100, values % 100
    is_calendar = ((month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)).all()
    return bool(low > 18e6 and high < 22e6 and is_calendar and len(values) > 2)
