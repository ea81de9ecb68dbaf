"""The labs' plots. Plotly Express would need pandas, which a lab in a browser does without."""

from collections.abc import Mapping
from typing import Any

import numpy as np

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
"""Okabe and Ito's, which colour-blind readers can tell apart."""


def lines(
    curves: Mapping[str, Any], x_title: str, y_title: str, log_y: bool = False, dots: bool = False
) -> Any:
    """Plot some curves on one chart.

    Parameters
    ----------
    curves : mapping
        For each name, a tuple ``(x, y)``, or y alone to draw it against 0, 1, 2 and so on.
    x_title, y_title : str
        What the axes show.
    log_y : bool, optional
        Whether the y axis is logarithmic.
    dots : bool, optional
        Whether to draw the points, and not a line through them.

    Returns
    -------
    plotly.graph_objects.Figure
    """
    traces = []
    for name, curve in curves.items():
        x, y = curve if isinstance(curve, tuple) else (range(len(curve)), curve)
        points = {"x": np.asarray(x).tolist(), "y": np.asarray(y).tolist()}
        traces.append(
            {"type": "scatter", "mode": "markers" if dots else "lines", "name": name} | points
        )
    y_axis = {"title": {"text": y_title}, "type": "log" if log_y else "linear"}
    return _figure(traces, {"xaxis": {"title": {"text": x_title}}, "yaxis": y_axis})


def heat_map(matrix: Any, title: str) -> Any:
    """Plot a matrix, with its holes left blank.

    Parameters
    ----------
    matrix : array_like, shape (m, n)
        NaN marks a hole.
    title : str
        What it shows.

    Returns
    -------
    plotly.graph_objects.Figure
    """
    entries = [[None if np.isnan(x) else float(x) for x in row] for row in np.asarray(matrix)]
    trace = {"type": "heatmap", "z": entries, "colorscale": "Viridis"}
    plain = {"showgrid": False, "zeroline": False, "constrain": "domain"}
    y_axis = plain | {"autorange": "reversed", "scaleanchor": "x"}
    return _figure([trace], {"title": {"text": title}, "xaxis": plain, "yaxis": y_axis})


def _figure(traces: list[Any], layout: dict[str, Any]) -> Any:
    from plotly.graph_objects import Figure

    return Figure({"data": traces, "layout": layout | {"colorway": COLOURS}})
