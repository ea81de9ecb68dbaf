"""Figures as plain dicts in Plotly's schema, which need neither Plotly nor its slow validation."""

from typing import Any

Figure = dict[str, Any]
"""{"data": [...], "layout": {...}}, or one trace of it."""


def line(x: Any, y: Any, name: str, colour: str, dash: str = "solid", **more: Any) -> Figure:
    style = {"color": colour, "dash": dash, "width": more.pop("width", 2.5)}
    return {"x": x, "y": y, "name": name, "mode": "lines", "line": style} | more


def points(x: Any, y: Any, name: str, colour: str, symbol: str = "circle", **more: Any) -> Figure:
    style = {"color": colour, "symbol": symbol, "size": more.pop("size", 10)}
    return {"x": x, "y": y, "name": name, "mode": "markers", "marker": style} | more


def axis(title: str, log: bool = False, **more: Any) -> dict[str, Any]:
    return {"title": {"text": title}, "type": "log" if log else "linear"} | more


def figure(traces: list[Figure], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    return {"data": traces, "layout": {"xaxis": x, "yaxis": y} | layout}


def captioned(content: Figure, lines: list[str]) -> Figure:
    """The figure with its settings written under it, so that a saved copy explains itself."""
    # The browser lays them out, since only it knows how wide the figure is.
    return content | {"layout": content["layout"] | {"meta": {"caption": lines}}}
