"""What the records say of the columns that are not the paper's, and so enter no verdict."""

from collections.abc import Iterator

import pandas as pd

from gimspg.experiments.paper.cells import by_method, table_cells
from gimspg.experiments.paper.names import LABELS
from gimspg.experiments.paper.plan import ACCELERATED, ADMM, GUARDED
from gimspg.experiments.paper.verdicts import CLEARLY_LESS, NOUNS

NEIGHBOURS = (
    "On pictures the automatic mode also uses each pixel's neighbours. The other methods "
    "do not: shuffling the rows and columns would leave their task the same. So "
    "a lead of the automatic mode there says nothing about one low-rank solver against another."
)
OUR_INERTIA = {ACCELERATED: "The accelerated method", GUARDED: "Guarded inertia"}
STOPS = (
    "Each runs to its own stop, so a small difference in error may show only where the stop fell, "
    "and is no win."
)
OWN_OBJECTIVE = (
    "Unless λ and v are given, it may find its own by continuation, and so solve another problem."
)


def asides(records: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """A title and a paragraph for each."""
    cells = table_cells(records)
    methods = set(cells["method"])
    rivals = [method for method in ("mspg", "gimspg") if method in methods]
    for method, name in OUR_INERTIA.items():
        if method in methods and rivals:
            text = " ".join(_against(cells, method, rival, "svds", "rmse") for rival in rivals)
            text += f" {OWN_OBJECTIVE}" * (method == ACCELERATED)
            yield f"{name} is ours, and outside the paper's claims", f"{text} {STOPS}"
    if ADMM in methods and rivals:
        rivals += [ACCELERATED] * (ACCELERATED in methods)
        text = " ".join(_against(cells, ADMM, rival, "svds", "rmse") for rival in rivals)
        yield "ADMM is no part of the paper", f"{text} {STOPS}"
    if {"auto", "gimspg"} <= methods:
        text = _against(cells, "auto", "gimspg", "seconds", "rmse")
        note = f" {NEIGHBOURS}" if (cells["size"] == 0).any() else ""
        yield "The automatic mode is ours", text + note


def _against(cells: pd.DataFrame, method: str, rival: str, *measures: str) -> str:
    clauses = []
    for measure in measures:
        table = by_method(cells, measure)
        if len(ratios := (table[method] / table[rival]).dropna()):
            clauses.append(
                f"its {NOUNS[measure]} is a median {ratios.median():.2f}× ({_tally(ratios)})"
            )
    return f"Against {LABELS[rival]}, {' and '.join(clauses) or 'no cell compares'}."


def _tally(ratios: pd.Series) -> str:
    lower, higher = (ratios <= CLEARLY_LESS).sum(), (ratios >= 1 / CLEARLY_LESS).sum()
    return f"lower in {lower} of {len(ratios)} cells, higher in {higher}"
