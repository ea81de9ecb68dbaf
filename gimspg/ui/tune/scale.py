"""The one colour scale of the maps, drawn as a bar with the references' scores marked on it."""

from dataclasses import dataclass
from math import isfinite, log10
from typing import Any

import numpy as np
from plotly.colors import sequential

from gimspg.player.palette import colour_of
from gimspg.ui.drawing import charts
from gimspg.ui.tune.plan import METRICS
from gimspg.ui.tune.scores import as_text
from gimspg.ui.tune.study import Study
from gimspg.ui.tune.words import REFERENCES

MISSED, MISSED_LEVEL = "#B9BCC2", 1.25
"""A cell without a score lies beyond the scale's end, where the colour is grey."""
DARK_FROM = 0.57
"""The level from which white figures stand out better than black ones."""
_STOPS = sequential.Viridis[::-1]
COLOURS = {
    "colorscale": [
        *([i / (len(_STOPS) - 1) / MISSED_LEVEL, stop] for i, stop in enumerate(_STOPS)),
        *([0.9, _STOPS[-1]], [0.9, MISSED], [1, MISSED]),
    ],
    "zmin": 0,
    "zmax": MISSED_LEVEL,
    "showscale": False,
}


@dataclass(frozen=True)
class Scale:
    """Logarithmic, from the lowest score at level 0 to the highest at level 1."""

    low: float
    high: float
    floor: float

    @classmethod
    def of(cls, study: Study) -> "Scale":
        metric = study.plan.metric
        floor = 1 if metric == "reach" else 1e-16
        every = (*study.tiles.values(), *study.references.values())
        scores = (runs.score(metric, study.target) for runs in every)
        logs = [log10(max(score, floor)) for score in scores if isfinite(score)] or [0.0]
        return cls(min(logs), max(logs), floor)

    def level(self, score: float) -> float:
        if not isfinite(score):
            return MISSED_LEVEL
        return (log10(max(score, self.floor)) - self.low) / (self.high - self.low or 1)

    def score(self, level: float) -> float:
        return float(10 ** (self.low + level * (self.high - self.low)))


def bar(study: Study, scale: Scale, axis: str) -> tuple[list[charts.Figure], dict[str, Any]]:
    """The traces on the axes numbered `axis`, and their part of the layout."""
    metric, on = study.plan.metric, {"xaxis": f"x{axis}", "yaxis": f"y{axis}", "hoverinfo": "skip"}
    levels = np.linspace(0, 1, 64).round(3).tolist()
    traces = [{"type": "heatmap", "x": levels, "y": [0, 1], "z": [levels]} | COLOURS | on]
    notes = []
    scores = {name: runs.score(metric, study.target) for name, runs in study.references.items()}
    # The better one's name goes to the left of its mark and the other's to the right.
    for name, side in zip(sorted(scores, key=scores.__getitem__), ("right", "left"), strict=False):
        at = min(scale.level(scores[name]), 1.02)
        mark = charts.points([at], [1.3], name, colour_of(name), "triangle-down", size=14)
        traces.append(mark | on | {"showlegend": False, "cliponaxis": False})
        text = f"<b>{REFERENCES[name]} {as_text(scores[name], metric, 2)}</b>"
        place = {"xref": f"x{axis}", "yref": f"y{axis}", "x": at, "y": 1, "yanchor": "bottom"}
        shift = {"xanchor": side, "xshift": 7 if side == "left" else -7}
        notes.append({"text": text, "showarrow": False} | place | shift)
    ticks = [scale.score(level) for level in (0, 0.25, 0.5, 0.75, 1)]
    ticks = sorted({round(tick) if metric == "reach" else tick for tick in ticks})
    plain = {"showgrid": False, "zeroline": False, "fixedrange": True, "automargin": False}
    across = charts.axis(METRICS[metric], range=[-0.02, 1.04], anchor=f"y{axis}", **plain)
    across["tickvals"] = [scale.level(tick) for tick in ticks]
    across["ticktext"] = [as_text(tick, metric, 2) for tick in ticks]
    layout = {
        f"xaxis{axis}": across | {"domain": [0.2, 0.8], "automargin": True},
        f"yaxis{axis}": {"domain": [0, 0.035], "range": [0, 1.4], "visible": False} | plain,
        "annotations": notes,
    }
    return traces, layout
