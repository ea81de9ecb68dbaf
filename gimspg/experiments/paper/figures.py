"""Figures 1 and 2, a panel at a time, as the plain dicts that Plotly reads."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from gimspg.experiments.paper.cells import beta_cells, table_cells
from gimspg.experiments.paper.names import LABELS
from gimspg.experiments.paper.plan import BETA_RATIO, BETA_SIZE

Panel = dict[str, Any]

FIGURE_1 = f"Figure 1: GIMSPG against β, at m = {BETA_SIZE} and sr {BETA_RATIO}"
FIGURE_2 = "Figure 2: where GIMSPG and MSPG end, against the size m"
# The three often coincide, so each needs a mark that shows through the others.
MARKS = {
    "gimspg": ("solid", "circle"),
    "mspg": ("dash", "square-open"),
    "mspg-backtracking": ("dot", "x-thin-open"),
}


def figure_1(records: pd.DataFrame, data: str, colours: Mapping[str, str]) -> list[Panel]:
    points = beta_cells(records[records["data"] == data])
    if points.empty:
        return []
    first = points.iloc[0]
    curves = {
        f"Time, as a multiple of β = {first['beta']:g}": points["seconds"] / first["seconds"],
        "Last μ": points["mu"],
        "RMSE": points["rmse"],
    }
    return [
        _panel(title, "β", [_trace(points["beta"], values, "gimspg", colours)])
        for title, values in curves.items()
    ]


def figure_2(records: pd.DataFrame, data: str, colours: Mapping[str, str]) -> list[Panel]:
    cells = table_cells(records[(records["data"] == data) & records["method"].isin(MARKS)])
    panels = []
    for measure, title in (("objective", "Last objective"), ("mu", "Last μ")):
        for sr, at_ratio in cells.groupby("sr"):
            traces = [
                _trace(rows["size"], rows[measure], method, colours)
                for method, rows in at_ratio.groupby("method")
            ]
            panels.append(_panel(f"{title}, sr {sr}", "m", traces))
    return panels


def _trace(x: pd.Series, y: pd.Series, method: str, colours: Mapping[str, str]) -> dict[str, Any]:
    dash, symbol = MARKS[method]
    return {
        "x": x.tolist(),
        "y": y.tolist(),
        "name": LABELS[method],
        "mode": "lines+markers",
        "line": {"dash": dash} | ({"color": colours[method]} if method in colours else {}),
        "marker": {"symbol": symbol, "size": 8},
    }


def _panel(title: str, x: str, traces: list[dict[str, Any]]) -> Panel:
    layout = {
        "title": {"text": title},
        "xaxis": {"title": {"text": x}},
        # From zero, so that a difference of one per cent does not fill the panel.
        "yaxis": {"rangemode": "tozero", "exponentformat": "none"},
        "showlegend": len(traces) > 1,
    }
    return {"data": traces, "layout": layout}
