"""The first rows of a table, with the cells that changed picked out."""

import numpy as np
import pandas as pd
import streamlit as st

from gimspg.core.arrays import Floats, Mask
from gimspg.player.painting import OUTLIER
from gimspg.player.palette import BLUE, faded
from gimspg.repair.files import Table

ROWS, COLUMNS = 100, 40


def show(table: Table, matrix: Floats | None = None, outliers: Mask | None = None) -> None:
    corner = np.s_[:ROWS, :COLUMNS]
    values = (table.matrix if matrix is None else matrix)[corner]
    colours = np.where(np.isnan(table.matrix[corner]), f"background-color: {faded(BLUE, 0.3)}", "")
    if outliers is not None:
        colours = np.where(outliers[corner], f"background-color: rgba{(*OUTLIER, 0.5)}", colours)
    # Labels may repeat, so the frame is keyed by position and only shows them.
    frame = pd.DataFrame(values, columns=[str(j + 1) for j in range(values.shape[1])])
    names = dict(zip(frame.columns, table.header or frame.columns, strict=False))
    numbers = list(frame.columns)
    frame.insert(0, "row", list((table.row_labels or range(1, ROWS + 1))[: len(frame)]))
    styled = frame.style.apply(lambda _: colours, axis=None, subset=numbers)
    st.dataframe(
        styled.format("{:.6g}", subset=numbers, na_rep=""),
        hide_index=True,
        column_config=names | {"row": ""},
        height=min(38 + 35 * len(frame), 283),
        placeholder="",
    )
    if values.shape != table.matrix.shape:
        st.caption(f"The first {values.shape[0]} rows and {values.shape[1]} columns.")


def listing(frame: pd.DataFrame) -> None:
    """A long table's row labels, column labels and values."""
    head = frame.head(ROWS).set_axis(["row", "column", "value"], axis=1)
    st.dataframe(
        head.style.format("{:.4g}", subset=["value"]),
        hide_index=True,
        column_config=dict(zip(head.columns, frame.columns, strict=True)),
        height=min(38 + 35 * len(head), 353),
    )
    if len(frame) > ROWS:
        st.caption(f"The first {ROWS} of {len(frame):,} lines.")
