"""Text that a spreadsheet would run as a formula when it opens a CSV file."""

import re

import numpy as np
import pyarrow.compute as pc

from gimspg.repair.files.common.errors import quoted
from gimspg.repair.files.tables.layout import Layout
from gimspg.repair.files.tables.spelling import is_missing, is_number

_FORMULA = re.compile(r"\s*[-=+@].", re.DOTALL)


def is_formula(cell: str) -> bool:
    return bool(_FORMULA.match(cell)) and not (is_number(cell) or is_missing(cell))


def guard_notice(layout: Layout, is_spaced: bool) -> str | None:
    """How many cells the writer will mark. A line of prose among spaced columns is one cell."""
    grid = layout.grid
    is_text = np.ones((len(grid.lengths), grid.lengths.max()), dtype=bool)
    if is_spaced:
        is_text[np.setdiff1d(list(grid.prose), layout.rows).astype(int), 1:] = False
    is_text[np.ix_(layout.rows, layout.columns[layout.columns < is_text.shape[1]])] = False
    texts = grid.cells.filter(is_text[np.arange(is_text.shape[1]) < grid.lengths[:, None]])
    counted = pc.value_counts(texts.filter(pc.match_substring_regex(texts, "[-=+@]"))).to_pylist()
    found = {each["values"]: each["counts"] for each in counted if is_formula(each["values"])}
    if not found:
        return None
    count, example = sum(found.values()), quoted(max(found, key=found.__getitem__))
    cells = f"{count:,} text cells such as {example} get" if count > 1 else f"{example} gets"
    return (
        f"{cells} an apostrophe in front, so that no spreadsheet runs such text as a formula. "
        "Write XLSX, or turn off the formula guard option (--no-formula-guard), to avoid that."
    )
