"""Records averaged over their seeds, and the printed figures lined up with them."""

import numpy as np
import pandas as pd

from gimspg.core.result import StopReason
from gimspg.data.scenario import FACTORS
from gimspg.experiments.paper.printed import RANDOM, printed_cells
from gimspg.experiments.paper.records import MEASURES

CELL = ["data", "sr", "size"]


def table_cells(records: pd.DataFrame) -> pd.DataFrame:
    """A row for each method in each cell of the tables.

    Times are read as multiples of GIMSPG's, so one that was measured apart from it is left out.
    """
    return _means(records[records["part"] != "beta"], [*CELL, "method"])


def beta_cells(records: pd.DataFrame) -> pd.DataFrame:
    """A row for each point of Figure 1."""
    return _means(records[records["part"] == "beta"], ["data", "beta"])


def paper_cells(trusted: bool = False) -> pd.DataFrame:
    """The printed figures, with the random tables once for each generator."""
    printed = printed_cells(trusted).assign(objective=np.nan, svds=np.nan)
    is_random = printed["data"] == RANDOM
    copies = [printed[is_random].assign(data=factors) for factors in FACTORS]
    return pd.concat([*copies, printed[~is_random]], ignore_index=True)


def by_method(cells: pd.DataFrame, measure: str) -> pd.DataFrame:
    """One measure, with a row for each cell and a column for each method."""
    return cells.pivot(index=CELL, columns="method", values=measure)


def _means(records: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    marked = records.assign(
        trials=1,
        at_limit=records["stop_reason"] == StopReason.MAX_ITER.value,
        diverged=records["stop_reason"] == StopReason.DIVERGED.value,
        timed_apart=_timed_apart(records),
    )
    counts = ("trials", "at_limit", "diverged", "timed_apart")
    how = dict.fromkeys(MEASURES, "mean") | dict.fromkeys(counts, "sum")
    means = marked.groupby(keys, as_index=False).agg(how)
    means.loc[means.pop("timed_apart") > 0, "seconds"] = np.nan
    # A run that blew up early has no error, and must not pass for a quick one.
    failed = means["diverged"] > 0
    means.loc[failed, ["rmse", "seconds", "mu", "objective"]] = np.inf
    means.loc[failed & means["psnr"].notna(), "psnr"] = -np.inf
    return means


def _timed_apart(records: pd.DataFrame) -> pd.Series:
    """True where GIMSPG's trial on the same data ran on another machine or release."""
    by_beta = records.sort_values("beta")
    of_gimspg = by_beta["environment"].where(by_beta["method"] == "gimspg")
    reference = of_gimspg.groupby([by_beta[name] for name in (*CELL, "seed")]).transform("first")
    return reference.notna() & (reference != by_beta["environment"])
