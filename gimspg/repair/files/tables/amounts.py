"""Numbers with a sign of their unit, or in an accountant's brackets: 5%, $1,200, 3,50 € and (5)."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gimspg.repair.files.tables.grid import CellGrid

_SPACE = "[ \u00a0\u202f]*"
_DIGITS = "[0-9.,](?:[0-9.,'’ \u00a0\u202f]*[0-9])?"
_PARTS = (
    rf"^(?P<sign>[-+−(]?)(?P<before>(?:[$€£¥₹]{_SPACE})?)(?P<inner>[-+−(]?)(?P<digits>{_DIGITS})"
    rf"\)?(?P<after>(?:{_SPACE}[%$€£¥₹])?)\)?$"
)
_MARKED = r"[%$€£¥₹(]"
WITH_DECIMAL_POINT = r"^[-+−(]?[$£¥₹]"
"""Those who put these signs first write a decimal point, so $1,200 is in no doubt."""
NOTE = "Amounts such as 5%, $5 and (5) are read as 5, 5 and -5. Fills get their column's style."


def parts_of(cell: str) -> re.Match[str] | None:
    """None unless the cell is an amount."""
    parts = re.search(_MARKED, cell) and re.match(_PARTS, cell.strip())
    is_sound = (
        parts and cell.count("(") == cell.count(")") and not (parts["sign"] and parts["inner"])
    )
    return parts if is_sound else None


def bare(grid: CellGrid, cells: pa.Array, is_plain: np.ndarray) -> pa.Array | None:
    """The cells with each amount as a plain number, or None if there is no amount.

    One that has no number in its row and no amount in its column is a heading, like (1) or 25%.
    """
    marked = np.flatnonzero(pc.match_substring_regex(cells, _MARKED).to_numpy(zero_copy_only=False))
    found = [parts_of(cell) for cell in cells.take(marked).to_pylist()]
    is_amount = np.zeros(len(cells), dtype=bool)
    is_amount[marked] = [parts is not None for parts in found]
    if not is_amount.any():
        return None
    rows = np.repeat(np.arange(len(grid.lengths)), grid.lengths)
    columns = np.arange(len(cells)) - grid.starts[rows]
    in_row = np.bincount(rows, is_plain)[rows]
    is_amount &= (in_row > 0) | (np.bincount(columns, is_amount)[columns] > 1)
    plain = [
        "-" * (parts["sign"] + parts["inner"] not in ("", "+")) + parts["digits"]
        for parts, is_wanted in zip(found, is_amount[marked], strict=True)
        if parts and is_wanted
    ]
    return pc.replace_with_mask(cells, is_amount, pa.array(plain, cells.type)) if plain else None


def odd_one_out(cells: list[str], values: np.ndarray) -> int | None:
    """The first cell in another unit than its column's. 0.05 beside 5% may be one."""
    found = [parts_of(cell) for cell in cells]
    units = [(parts["before"] + parts["after"]).strip() if parts else "" for parts in found]
    has_percent = "%" in units
    counted = [
        (i, unit) for i, unit in enumerate(units) if unit or (has_percent and abs(values[i]) > 0)
    ]
    usual = Counter(unit for _, unit in counted).most_common(1)
    return next((i for i, unit in counted if unit != usual[0][0]), None)


def has_amounts(cells: pa.Array) -> bool:
    marked = cells.filter(pc.match_substring_regex(cells, _MARKED))
    return any(parts_of(cell.as_py()) for cell in marked)


@dataclass(frozen=True)
class Style:
    before: str
    after: str
    has_brackets: bool
    grouping: str

    @classmethod
    def of(cls, cells: list[str], decimal: str) -> "Style":
        """That of a column which has amounts."""
        found = [parts for parts in map(parts_of, cells) if parts]
        (before, after), _ = Counter((p["before"], p["after"]) for p in found).most_common(1)[0]
        marks = (re.search(rf"\d([^\d{decimal}eE])\d{{3}}", cell) for cell in cells)
        grouping = next((mark[1] for mark in marks if mark), "")
        return cls(before, after, any("(" in parts[0] for parts in found), grouping)

    def spell(self, number: str, decimal: str) -> str:
        """`number` is as Python writes it."""
        whole, _, rest = np.format_float_positional(abs(float(number)), trim="-").partition(".")
        rest = rest.ljust(0 if "e" in number else len(number.partition(".")[2]), "0")
        digits = f"{int(whole):,}".replace(",", self.grouping) + (decimal + rest) * bool(rest)
        text = self.before + digits + self.after
        return text if float(number) >= 0 else f"({text})" if self.has_brackets else f"-{text}"
