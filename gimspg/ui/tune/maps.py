"""The maps of two settings, side by side on one colour scale."""

from collections.abc import Mapping
from math import isfinite
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.experiments.grid import Grid
from gimspg.player.palette import RED
from gimspg.ui.controls import presentation
from gimspg.ui.drawing import charts
from gimspg.ui.tune import overlays, predicted_map, words
from gimspg.ui.tune.plan import SweepPlan
from gimspg.ui.tune.prediction import Prediction
from gimspg.ui.tune.scale import (
    COLOURS,
    DARK_FROM,
    MISSED,
    AnyScale,
    bar,
    measured_ticks,
    reference_marks,
    scale_of,
)
from gimspg.ui.tune.study import PREDICTED, Layer, Study, Tile

MOST_NUMBERS = 12
"""Along an axis. With more cells than this, every other one shows its number."""
GAP = 0.03
PREDICTED_WIDTH = 0.75
"""Of the measured map's. It has no numbers to make room for."""
BAR_AXIS, PREDICTED_AXIS, PREDICTED_BAR_AXIS = "3", "4", "5"
USUAL_SPAN, PRESENTED_SPAN = (0.22, 0.91), (0.24, 0.89)
"""Of the figure's height: the maps lie between the scale and their titles."""


def figure(study: Study, selected: Tile | None) -> charts.Figure:
    """From the left: the predicted map, the measured map of the same cells, and the proved ones."""
    plan, scale = study.plan, scale_of(study)
    prediction = study.prediction if isinstance(study.prediction, Prediction) else None
    columns = {str(i + 1): _columns(grid) for i, grid in reversed(list(enumerate(plan.maps)))}
    widths = (
        {PREDICTED_AXIS: PREDICTED_WIDTH * plan.grid.shape[0]} if prediction else {}
    ) | columns
    domains = _side_by_side(widths)
    traces: list[charts.Figure] = []
    layout: dict[str, Any] = {"annotations": [], "showlegend": True, "hovermode": "closest"}
    if prediction:
        traces += _predicted(plan, prediction, domains[PREDICTED_AXIS], layout)
    # While the finer cells come in, they cover the first ones.
    shown = [layer for layer in study.layers if layer.fine or not study.refined]
    for position, grid in enumerate(plan.maps):
        number = str(position + 1)
        across = _axis(plan, 0, columns[number]) | {"domain": domains[number], "anchor": "y"}
        x = f"x{number}" if position else "x"
        layout[f"xaxis{x[1:]}"] = across
        if plan.is_inertia_map:
            layout["annotations"].append(_title(*_titles(grid), x))
        layers = [layer for layer in shown if layer.position == position]
        drawn = [_cells(study, scale, layer) for layer in layers] + overlays.traces(plan, grid)
        if layers:
            drawn += [_numbers(study, scale, layers[0]), *_marks(study, layers[-1], selected)]
        traces += [trace | {"xaxis": x} for trace in drawn]
    listed: set[str | None] = {None}
    for trace in traces:
        trace["showlegend"] = trace.get("name") not in listed
        listed.add(trace.get("name"))
    if any(map(isfinite, map(study.measure.of, study.tiles.values()))):
        span = [domains[PREDICTED_AXIS][1] + 0.16, 0.95] if prediction else [0.2, 0.8]
        trace, axes = bar(BAR_AXIS, span, study.measure.label, measured_ticks(study.measure, scale))
        marks, notes = reference_marks(study, scale, BAR_AXIS)
        traces += [trace, *marks]
        layout |= axes | {"annotations": layout["annotations"] + notes}
    bottom, top = PRESENTED_SPAN if presentation.is_on() else USUAL_SPAN
    up = {"domain": [bottom, top if plan.is_inertia_map else 1], "anchor": "free", "position": 0}
    layout["yaxis"] = _axis(plan, 1, plan.grid.shape[1]) | up
    return charts.captioned({"data": traces, "layout": layout}, words.caption(study))


def _side_by_side(widths: Mapping[str, float]) -> dict[str, list[float]]:
    unit, left, domains = (1 - GAP * (len(widths) - 1)) / sum(widths.values()), 0.0, {}
    for name, width in widths.items():
        domains[name] = [left, min(left + unit * width, 1)]
        left += unit * width + GAP
    return domains


def _predicted(
    plan: SweepPlan, prediction: Prediction, domain: list[float], layout: dict[str, Any]
) -> list[charts.Figure]:
    """Its traces. Its axes and annotations are added to `layout`."""
    x, across = f"x{PREDICTED_AXIS}", _axis(plan, 0, plan.grid.shape[0])
    spans = (tuple(_edges(values, log=False)[[0, -1]]) for _, values in plan.grid.axes)
    traces, names, scale = predicted_map.drawing(prediction, *spans)
    ticks = {level: f"{scale.score(level):.0f}" for level in (0.0, 0.5, 1.0)}
    colours, axes = bar(PREDICTED_BAR_AXIS, domain, predicted_map.LABEL, ticks)
    ends = plan.grid.axes[0][1]
    across |= {"domain": domain, "anchor": "y", "tickvals": ends[:: max(len(ends) // 2, 1)]}
    layout |= axes | {f"xaxis{PREDICTED_AXIS}": across}
    layout["annotations"] += [name | {"xref": x, "yref": "y"} for name in names]
    layout["annotations"].append(_title("Predicted", "near the solution", x))
    return [*(trace | {"xaxis": x} for trace in traces), colours]


def _columns(grid: Grid) -> int:
    """A map of the proved cells ends one empty column after the last of them."""
    if not grid.proved_only:
        return grid.shape[0]
    return min(max(cell[0] for cell in grid.cells) + 2, grid.shape[0])


def _titles(grid: Grid) -> tuple[str, str]:
    if grid.proved_only:
        return "Proved", "longest step"
    if grid.longest_step:
        return "Measured", "at the longest proved step, or else h = 1"
    h = grid.solver.as_dict()["h"]
    return "Measured", "at h by its formula" if isinstance(h, str) else f"at h = {h:.3g}"


def _title(title: str, subtitle: str, x: str) -> dict[str, Any]:
    place = {"xref": f"{x} domain", "yref": "y domain", "x": 0.5, "y": 1, "yanchor": "bottom"}
    return {
        "text": f"<b>{title}</b><br>{subtitle}",
        "showarrow": False,
        "xanchor": "center",
    } | place


def _edges(values: tuple[float, ...], log: bool) -> Floats:
    at = np.log10(values) if log else np.array(values, dtype=float)
    gaps = np.diff(at) if at.size > 1 else np.ones(1)
    edges = np.concatenate(
        [[at[0] - gaps[0] / 2], at[:-1] + np.diff(at) / 2, [at[-1] + gaps[-1] / 2]]
    )
    return 10**edges if log else edges


def _axis(plan: SweepPlan, which: int, count: int) -> charts.Figure:
    name, values = plan.grid.axes[which]
    log = plan.is_log(name)
    edges = _edges(values, log)
    span = (np.log10(edges) if log else edges)[[0, count]]
    style = {"range": span, "showgrid": False, "zeroline": False, "fixedrange": True}
    shown = values[:: 1 + len(values) // 8]
    # Labels such as 0.167 need the room of two.
    shown = shown[:: 1 + (len(shown) > 4 and max(len(f"{value:g}") for value in shown) > 4)]
    ticks = {"tickvals": shown, "tickformat": "~g", "tickangle": 0}
    return charts.axis(plan.symbol(name), log, **style, **ticks)


def _cells(study: Study, scale: AnyScale, layer: Layer) -> charts.Figure:
    x, y = (_edges(values, study.plan.is_log(name)) for name, values in layer.grid.axes)
    measure = study.measure
    levels, keys, texts = (np.full(layer.grid.shape[::-1], None) for _ in range(3))
    for (i, j), tile in layer.tiles.items():
        levels[j, i] = round(scale.level(measure.of(tile)), 3)
        keys[j, i] = tile.key
        texts[j, i] = "<br>".join([words.label(study, tile), *words.details(study, measure, tile)])
    cells = {"z": levels.tolist(), "customdata": keys.tolist(), "hovertext": texts.tolist()}
    gap = 0 if layer.fine else 1
    style = {"xgap": gap, "ygap": gap, "hoverinfo": "text", "hoverongaps": False}
    return {"type": "heatmap", "x": x, "y": y} | cells | style | COLOURS


def _numbers(study: Study, scale: AnyScale, layer: Layer) -> charts.Figure:
    """As a trace of text, since a heatmap's own labels make a redraw several times slower."""
    measure = study.measure
    strides = [2 if layer.fine or size > MOST_NUMBERS else 1 for size in layer.grid.shape]
    scores = {
        tile: score
        for cell, tile in sorted(layer.tiles.items())
        if not any(i % stride for i, stride in zip(cell, strides, strict=True))
        if isfinite(score := measure.of(tile))
    }
    x, y = ([tile.values[name] for tile in scores] for name in study.plan.names)
    inks = ["white" if scale.level(score) > DARK_FROM else "black" for score in scores.values()]
    text = [measure.text(score, 2).replace("0.0", ".0", score < 0.1) for score in scores.values()]
    font = {"color": inks, "size": (12 if measure.is_cost else 11) + 3 * presentation.is_on()}
    return {"x": x, "y": y, "mode": "text", "text": text, "textfont": font, "hoverinfo": "skip"}


def _marks(study: Study, layer: Layer, selected: Tile | None) -> list[charts.Figure]:
    def marked(tiles: list[Tile], name: str, symbol: str, size: int) -> charts.Figure:
        x, y = ([tile.values[axis] for tile in tiles] for axis in study.plan.names)
        return charts.points(x, y, name, RED, symbol, size=size, hoverinfo="skip")

    tiles, traces = layer.tiles.values(), []
    if diverged := [tile for tile in tiles if tile.diverged and not tile.error]:
        traces.append(marked(diverged, "diverged", "x", 10))
    if failed := [tile for tile in tiles if tile.diverged and tile.error]:
        traces.append(marked(failed, "failed", "diamond", 10))
    scores = map(study.measure.of, (tile for tile in tiles if not tile.diverged))
    if not all(map(isfinite, scores)):
        name = f"not at the target in {layer.grid.solver.max_iter} iterations"
        name = "far behind MSPG" if layer.grid.checkpoint else name
        traces.append(charts.points([None], [None], name, MISSED, "square", size=14))
    is_last_map = layer.position == len(study.plan.maps) - 1
    keys = [*(tile.key for tile in tiles), *[PREDICTED] * is_last_map]
    if selected and selected.key in keys:
        ring = marked([selected], "", "circle-open", 28)
        ring["marker"]["line"] = {"width": 3}
        traces.append(ring | {"name": None})
    return traces
