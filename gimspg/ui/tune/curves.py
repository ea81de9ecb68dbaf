"""A cell's error, μ and objective. The browser gets every cell's, so hovering asks for nothing."""

import base64
from math import isfinite
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from gimspg.experiments.trial import Outcome
from gimspg.player.palette import BLUE, GREY, colour_of
from gimspg.solvers.machinery.smoothing import SmoothingSolver
from gimspg.ui.controls import presentation
from gimspg.ui.drawing import charts, component
from gimspg.ui.tune import words
from gimspg.ui.tune.scores import Runs
from gimspg.ui.tune.study import Study, Tile

PANELS = {"rmse": "RMSE", "mu": "μ", "objective": "objective"}
MOST_POINTS = 60
SMALLEST = 1e-16

_PACKED: WeakKeyDictionary[Outcome, dict[int, Any]] = WeakKeyDictionary()
"""By the first seed's outcome and the number of seeds."""


def show(study: Study, selected: Tile, height: int) -> None:
    # The back row can read one panel, and only the smoothing methods have a μ.
    is_alone = presentation.is_on() or not isinstance(study.plan.grid.solver, SmoothingSolver)
    titles = list(PANELS.values())[: 1 if is_alone else None]
    layout: dict[str, Any] = {
        f"yaxis{i if i > 1 else ''}": charts.axis(title, log=True, tickformat="~g", nticks=3)
        for i, title in enumerate(titles, start=1)
    }
    layout["xaxis"] = charts.axis("iteration k")
    if len(titles) > 1:
        layout["grid"] = {"rows": len(titles), "columns": 1, "ygap": 0.12}
    if isfinite(study.target):
        level = {"xref": "paper", "x0": 0, "x1": 1, "y0": study.target, "y1": study.target}
        style = {"color": GREY, "dash": "dot", "width": 1.5}
        layout["shapes"] = [{"type": "line", "line": style} | level]
    layout["title"] = {"font": {"size": 14}, "x": 0.5, "xref": "paper", "y": 0.98, "yanchor": "top"}
    layout["legend"] = {"orientation": "v", "x": 1, "xanchor": "right", "y": 1, "yanchor": "top"}
    layout["legend"] |= {"bgcolor": "rgba(0,0,0,0)", "font": {"size": 12}}
    tiles = filter(None, [*study.tiles.values(), study.predicted_best])
    data = {
        "layout": layout | {"showlegend": True, "margin": {"t": 26}},
        "references": [
            {"name": words.REFERENCES[name], "colour": colour_of(name)} | packed(runs)
            for name, runs in study.references.items()
        ],
        "cells": {t.key: {"name": words.label(study, t)} | packed(t) for t in tiles},
        "colour": BLUE,
        "selected": selected.key,
        "panels": len(titles),
        "name": "cell",
        "height": height,
    }
    component.mount("tune/cell_curves.js", "cell", data)


def packed(runs: Runs) -> dict[str, Any]:
    known = _PACKED.setdefault(runs.outcomes[0], {})
    if len(runs.outcomes) not in known:
        last = max(outcome.iterations for outcome in runs.outcomes)
        x = np.linspace(0, last, min(last + 1, MOST_POINTS))
        panels = [_panel([o.curves[curve] for o in runs.outcomes], x) for curve in PANELS]
        known[len(runs.outcomes)] = {"last": last, "panels": panels}
    return dict(known[len(runs.outcomes)])


def _panel(curves: list[Any], x: Any) -> list[Any]:
    """The range of log₁₀, then a byte a point: the median, and the lowest and highest seed."""
    # A run that has stopped keeps its last value.
    samples = [np.interp(x, np.arange(curve.size), curve) for curve in curves if curve.size]
    logs = np.log10(np.fmax(samples or [np.ones(1)], SMALLEST))
    rows = [np.median(logs, 0), logs.min(0), logs.max(0)] if len(logs) > 1 else logs
    low, high = float(logs.min()), float(logs.max())
    steps = np.rint(255 * (np.array(rows) - low) / (high - low or 1)).astype(np.uint8)
    return [round(low, 4), round(high, 4), *(base64.b64encode(row).decode() for row in steps)]
