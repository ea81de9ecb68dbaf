"""The paper's tables with ours beside them, as text."""

import numpy as np
import pandas as pd

from gimspg.data.scenario import FACTORS
from gimspg.experiments.paper.cells import by_method, paper_cells, table_cells
from gimspg.experiments.paper.names import DATA, LABELS
from gimspg.experiments.paper.plan import AS_AUTHORS, JUDGED, METHODS

TITLES = {
    "rmse": "RMSE",
    "psnr": "PSNR, dB",
    "seconds": "Time as a multiple of GIMSPG's",
    "svds": "SVDs as a multiple of GIMSPG's",
    "mu": "Last μ",
}
AT_LIMIT, MISPRINT = "†", "‡"
MARKS = (
    f"{AT_LIMIT} A run ended at the iteration limit. {MISPRINT} Rests on a likely misprint. "
    "– Not timed together with GIMSPG."
)
STOPS = (
    "Each figure is taken where its method stopped. Between methods with one objective, a "
    "slightly lower error or a lower μ may show only a later stop."
)


def further_columns(methods: tuple[str, ...]) -> str:
    further = [LABELS[method] for method in methods if method not in JUDGED]
    text = f"Outside the verdicts: {', '.join(further)}." if further else ""
    if AS_AUTHORS in methods:
        text += " The first is backtracking with its authors' start, stop, limit and μ schedule."
    return text


def side_by_side(records: pd.DataFrame, data: tuple[str, ...], measure: str) -> pd.DataFrame:
    """'ours (printed)' for each method, in each cell of `data` that the records hold."""
    cells = table_cells(records[records["data"].isin(data)])
    ours = _shown(cells, measure).dropna(axis=1, how="all")
    if measure == "svds":
        # The automatic mode's sweeps and VBMFL1's updates are not SVDs.
        ours = ours.drop(columns=["auto", "vbmfl1"], errors="ignore")
    printed, trusted = (
        _shown(paper_cells(only_trusted), measure).reindex(index=ours.index, columns=ours.columns)
        for only_trusted in (False, True)
    )
    at_limit, diverged = by_method(cells, "at_limit"), by_method(cells, "diverged")

    def text(cell: tuple[str, float, int], method: str) -> str:
        value, theirs = ours.loc[cell, method], printed.loc[cell, method]
        shown = "diverged" if diverged.loc[cell, method] > 0 else _number(value, measure)
        shown += AT_LIMIT * bool(at_limit.loc[cell, method] > 0)
        if np.isnan(theirs):
            return shown
        doubtful = MISPRINT * bool(np.isnan(trusted.loc[cell, method]))
        return f"{shown} ({_number(theirs, measure)}{doubtful})"

    methods = [method for method in METHODS if method in ours]
    rows = sorted(ours.index, key=lambda cell: (data.index(cell[0]), -cell[1], cell[2]))
    return pd.DataFrame(
        [[text(cell, method) for method in methods] for cell in rows],
        index=pd.Index([_row_name(*cell) for cell in rows], name="Cell"),
        columns=[LABELS[method] for method in methods],
    )


def markdown(table: pd.DataFrame) -> str:
    lines = [[table.index.name, *table.columns], ["---"] * (table.shape[1] + 1)]
    lines += [list(row) for row in table.itertuples()]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _shown(cells: pd.DataFrame, measure: str) -> pd.DataFrame:
    values = by_method(cells, measure)
    if measure not in ("seconds", "svds"):
        return values
    # Seconds on two machines do not compare; ratios within each do.
    return values.div(values.get("gimspg", np.nan), axis=0)


def _number(value: float, measure: str) -> str:
    if np.isnan(value):
        return "–"
    return format(value, {"rmse": ".3f", "mu": ".2g"}.get(measure, ".2f"))


def _row_name(data: str, sr: float, size: int) -> str:
    return f"sr {sr}, m = {size}" if data in FACTORS else f"{DATA[data]}, sr {sr}"
