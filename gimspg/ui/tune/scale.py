"""The colour scales of the maps, each drawn as a bar, with the references' scores marked."""

from dataclasses import dataclass
from math import isfinite, log10
from typing import Any

import numpy as np
from plotly.colors import sequential

from gimspg.player.palette import colour_of
from gimspg.ui.drawing import charts
from gimspg.ui.tune.scores import Measure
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

    def level(self, score: float) -> float:
        if not isfinite(score):
            return MISSED_LEVEL
        return (log10(max(score, self.floor)) - self.low) / (self.high - self.low or 1)

    def score(self, level: float) -> float:
        return float(10 ** (self.low + level * (self.high - self.low)))


class ShareScale:
    """From all the seeds at level 0, the colour of the best elsewhere, to none at level 1."""

    def level(self, score: float) -> float:
        return 1 - score

    def score(self, level: float) -> float:
        return 1 - level


AnyScale = Scale | ShareScale


def scale_of(study: Study) -> AnyScale:
    measure = study.measure
    if measure.is_share:
        return ShareScale()
    floor = 1 if measure.is_cost else 1e-16
    scores = map(measure.of, (*study.tiles.values(), *study.references.values()))
    logs = [log10(max(score, floor)) for score in scores if isfinite(score)] or [0.0]
    return Scale(min(logs), max(logs), floor)


def bar(
    axis: str, domain: list[float], title: str, ticks: dict[float, str]
) -> tuple[charts.Figure, dict[str, Any]]:
    """A trace on the axes numbered `axis`, and their layout. `ticks` are texts by level."""
    levels = np.linspace(0, 1, 64).round(3).tolist()
    trace = {"type": "heatmap", "x": levels, "y": [0, 1], "z": [levels]} | COLOURS | _on(axis)
    plain = {"showgrid": False, "zeroline": False, "fixedrange": True}
    across = charts.axis(title, range=[-0.02, 1.04], anchor=f"y{axis}", domain=domain, **plain)
    across["title"] |= {"font": {"size": 13}, "standoff": 2}
    across |= {"tickvals": list(ticks), "ticktext": list(ticks.values()), "tickangle": 0}
    up = {"domain": [0, 0.035], "range": [0, 1.4], "visible": False, "anchor": f"x{axis}"}
    return trace, {f"xaxis{axis}": across, f"yaxis{axis}": up | plain | {"automargin": False}}


def measured_ticks(measure: Measure, scale: AnyScale) -> dict[float, str]:
    scores = [scale.score(level) for level in (0, 0.25, 0.5, 0.75, 1)]
    scores = [round(score) if measure.is_cost else score for score in scores]
    return {scale.level(score): measure.text(score, 2) for score in scores}


def reference_marks(
    study: Study, scale: AnyScale, axis: str
) -> tuple[list[charts.Figure], list[dict[str, Any]]]:
    """Traces and annotations that put MSPG and the accelerated method on the bar."""
    measure, traces, notes = study.measure, [], []
    scores = {name: measure.of(runs) for name, runs in study.references.items()}
    # The better one's name goes to the left of its mark and the other's to the right.
    by_level = sorted(scores, key=lambda name: scale.level(scores[name]))
    for name, side in zip(by_level, ("right", "left"), strict=False):
        at = min(scale.level(scores[name]), 1.02)
        mark = charts.points([at], [1.3], name, colour_of(name), "triangle-down", size=14)
        traces.append(mark | _on(axis) | {"showlegend": False, "cliponaxis": False})
        text = f"<b>{REFERENCES[name]} {measure.text(scores[name], 2)}</b>"
        place = {"xref": f"x{axis}", "yref": f"y{axis}", "x": at, "y": 1, "yanchor": "bottom"}
        shift = {"xanchor": side, "xshift": 7 if side == "left" else -7}
        notes.append({"text": text, "showarrow": False} | place | shift)
    return traces, notes


def _on(axis: str) -> dict[str, str]:
    return {"xaxis": f"x{axis}", "yaxis": f"y{axis}", "hoverinfo": "skip"}
