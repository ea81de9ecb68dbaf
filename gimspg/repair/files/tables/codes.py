"""Numbers such as -999 that stand for "missing": those that are declared, and those suspected."""

import re
from dataclasses import replace
from typing import TypeVar

import numpy as np

from gimspg.repair.files.common.errors import flag, listed
from gimspg.repair.files.common.options import ReadOptions
from gimspg.repair.files.tables.parsed import ParsedTable

# Nines, and the ends of the integer types.
_CUSTOMARY = re.compile(r"-?(9{3,}|99\.9+|999+\.9+)|-(99?|[09]\.99+|3276[78]|214748364[78])|65535")
_LEAST_PLAIN_CODE = 99  # a -9 or a -0.99 may well be a measurement
_FLOAT_FILL = 1e15  # netCDF's 9.96921e36 and the like
_FEWEST_LEVELS = 6  # of the other values, or there is no range to be far from
_FAR = 3  # times the range of the other values

T = TypeVar("T", bound=ParsedTable)


def with_codes_as_holes(table: T, options: ReadOptions) -> T:
    if not options.missing_numbers:
        return table
    holes = options.coded(table.matrix)
    note = f"Cells that hold a missing code are holes: {np.count_nonzero(holes):,}."
    return replace(table.with_holes(holes), notes=(*table.notes, note))


def suspected_codes(table: ParsedTable) -> dict[str, list[int]]:
    """Each value that looks like a code, as people would type it, with the columns it is in."""
    matrix = table.matrix
    found: dict[str, list[int]] = {}
    ends = np.fmin.reduce(matrix), np.fmax.reduce(matrix)
    for extreme, other, reduce in ((*ends, np.fmin.reduce), (*ends[::-1], np.fmax.reduce)):
        nearest = reduce(matrix, where=matrix != extreme, initial=np.nan)
        is_apart = np.abs(nearest - extreme) > np.abs(other - nearest)
        is_apart |= (extreme < 0) & ~(nearest < 0)
        for j in np.flatnonzero(is_apart).tolist():
            recurs = int(np.count_nonzero(extreme == extreme[j])) > 1
            if _is_code(extreme[j], matrix[:, j], recurs):
                found.setdefault(_spelled(extreme[j]), []).append(j)
    return {code: sorted(set(columns)) for code, columns in found.items()}


def _is_code(value: float, column: np.ndarray, recurs: bool) -> bool:
    """Judge a column's least or greatest value. `recurs` says that it also ends another column."""
    count, rest = np.count_nonzero(column == value), column[(column != value) & ~np.isnan(column)]
    code, repeated = _spelled(value), recurs or count > 1
    is_customary = _CUSTOMARY.fullmatch(code) is not None
    if not len(rest):
        return is_customary and abs(value) >= _LEAST_PLAIN_CODE
    nearest = rest[np.abs(rest - value).argmin()]
    is_far, only_negative = abs(nearest - value) > _FAR * np.ptp(rest), value < 0 <= nearest
    if is_customary and abs(value) >= _LEAST_PLAIN_CODE:
        return bool(repeated or only_negative or is_far)
    if not repeated or len(np.unique(rest)) < _FEWEST_LEVELS:
        return False
    is_round = is_customary or float(f"{value:.1g}") == value
    # A -1 that is rarer than 0 may be the end of a scale.
    if (
        only_negative
        and (is_customary or (is_round and value <= -1))
        and count > np.count_nonzero(rest == nearest)
    ):
        return True
    # An odd number that is merely large, such as a marathon's 42.195, is data.
    is_made_up = is_round or (value % 1 == 0 and count > 2) or len(set(code) - set("-.0")) == 1
    return bool(is_far and (is_made_up or value < 0 or abs(value) > _FLOAT_FILL))


def code_warnings(table: ParsedTable) -> list[str]:
    messages = []
    for code, columns in suspected_codes(table).items():
        count = np.count_nonzero(np.isclose(table.matrix, float(code), rtol=1e-7, atol=0))
        where = listed([table.column_name(column) for column in columns], 4)
        messages.append(
            f"{code} looks like a code for a missing value ({count:,} in all, far from the rest "
            f"in {where}) but was read as data. If it is one, set the missing option "
            f"({flag('missing', code)})."
        )
    return messages


def _spelled(value: float) -> str:
    is_single = abs(value) < 1e38 and float(np.float32(value)) == value and value % 1 != 0
    return str(np.float32(value) if is_single else value).removesuffix(".0")
