"""Shows a Plotly figure in the page's theme, redrawn in place so that nothing flickers."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from plotly.io.json import to_json_plotly

from gimspg.player.figures import Figure, axis, captioned, figure, line, points
from gimspg.ui.drawing import component

__all__ = ["Figure", "axis", "captioned", "figure", "line", "points", "show"]


def show(
    figure: Any,
    key: str,
    height: int = 320,
    on_click: Callable[[dict[str, Any]], None] | None = None,
    still: bool = False,
) -> None:
    """`figure` is a `Figure` or a plotly one. `on_click` gets a point's x, y and customdata."""
    content = figure if isinstance(figure, dict) else figure.to_plotly_json()
    layout = {name: value for name, value in content["layout"].items() if name != "template"}

    def clicked() -> None:
        if on_click and (point := st.session_state[key].get("click")):
            on_click(point)

    data = {
        "figure": to_json_plotly({"data": content["data"], "layout": layout}),
        "name": key,
        "height": height,
        "clickable": on_click is not None,
        "still": still,
    }
    component.mount("figures/chart.js", key, data, click=clicked)
