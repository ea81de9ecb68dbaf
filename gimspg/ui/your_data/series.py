"""One column of a series against time, with what was filled in."""

import numpy as np

from gimspg.core.arrays import Floats, Mask
from gimspg.player.palette import BLUE, GREY, ORANGE
from gimspg.repair.files import Table
from gimspg.ui.drawing import charts
from gimspg.ui.your_data.asking import choose

MOST_COLUMNS, MOST_ROWS = 200, 20_000
"""To choose from, and to draw without slowing the page."""


def show(table: Table, repaired: Floats, outliers: Mask) -> None:
    gappiest = np.argsort(-table.holes.sum(axis=0), kind="stable")[:MOST_COLUMNS]
    names = {f"{j + 1}: {table.column_name(j)}": j for j in gappiest.tolist()}
    j = choose("Column", "drawn_column", names, label_visibility="collapsed", width=260)
    drawn = np.s_[:MOST_ROWS, j]
    observed, filled, wild = table.matrix[drawn], repaired[drawn], outliers[drawn]
    rows = np.arange(1, len(observed) + 1)
    # A filled stretch starts and ends on the observed line.
    joined = np.convolve(np.isnan(observed), np.ones(3))[1:-1] > 0
    traces = [
        charts.line(rows, observed, "observed", GREY, width=1.5),
        charts.line(rows, np.where(joined, filled, np.nan), "filled in", BLUE),
        charts.points(rows[wild], observed[wild], "outlier", ORANGE, "circle-open"),
    ]
    across = "row" if len(rows) == len(repaired) else f"row (the first {MOST_ROWS:,})"
    charts.show(charts.figure(traces, charts.axis(across), charts.axis("")), "series", 270)
