"""The maps of two settings, side by side on one colour scale."""

from math import isfinite
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.experiments.grid import Grid
from gimspg.player.palette import RED
from gimspg.ui.controls import presentation
from gimspg.ui.drawing import charts
from gimspg.ui.tune import overlays, words
from gimspg.ui.tune.plan import ON_LOG_AXIS, spec_of
from gimspg.ui.tune.scale import COLOURS, DARK_FROM, MISSED, Scale, bar
from gimspg.ui.tune.scores import as_text
from gimspg.ui.tune.study import Layer, Study, Tile

MOST_NUMBERS = 12
"""Along an axis. With more cells than this, every other one shows its number."""
GAP = 0.03
USUAL_SPAN, PRESENTED_SPAN = (0.22, 0.91), (0.24, 0.89)
"""Of the figure's height: the maps lie between the scale and their titles."""


def figure(study: Study, selected: Tile | None) -> charts.Figure:
    plan, scale = study.plan, Scale.of(study)
    traces, layout = bar(study, scale, axis="3")
    # While the finer cells come in, they cover the first ones.
    shown = [layer for layer in study.layers if layer.fine or not study.refined]
    columns = [_columns(grid) for grid in plan.maps]
    left, listed = 0.0, set[str]()
    for position, grid in enumerate(plan.maps):
        number = str(position + 1) if position else ""
        right = left + (1 - GAP * (len(columns) - 1)) * columns[position] / sum(columns)
        across = _axis(grid, 0, columns[position])
        layout[f"xaxis{number}"] = across | {"domain": [left, min(right, 1)], "anchor": "y"}
        left = right + GAP
        if plan.is_inertia_map:
            layout["annotations"] += _titles(grid, f"x{number}")
        layers = [layer for layer in shown if layer.position == position]
        drawn = [_cells(study, scale, layer) for layer in layers] + overlays.traces(plan, grid)
        if layers:
            drawn += [_numbers(study, scale, layers[0]), *_marks(study, layers[-1], selected)]
        for trace in drawn:
            name = trace.get("name")
            traces.append(
                trace | {"xaxis": f"x{number}", "showlegend": name not in {*listed, None}}
            )
            listed.add(name or "")
    layout["yaxis"] = _axis(plan.grid, 1, plan.grid.shape[1])
    bottom, top = PRESENTED_SPAN if presentation.is_on() else USUAL_SPAN
    layout["yaxis"]["domain"] = [bottom, top if plan.is_inertia_map else 1]
    layout |= {"showlegend": True, "hovermode": "closest"}
    return charts.captioned({"data": traces, "layout": layout}, words.caption(study))


def _columns(grid: Grid) -> int:
    """A map of the proved cells ends one empty column after the last of them."""
    if not grid.proved_only:
        return grid.shape[0]
    return min(max(cell[0] for cell in grid.cells) + 2, grid.shape[0])


def _titles(grid: Grid, x: str) -> list[dict[str, Any]]:
    if grid.proved_only:
        text = "<b>What the proof allows</b><br>at its longest step"
    elif grid.longest_step:
        text = "<b>The longest proved step</b><br>or h = 1 where there is none"
    else:
        h = grid.solver.as_dict()["h"]
        step = "at your h" if isinstance(h, str) else f"at one step, h = {h:.3g}"
        text = f"<b>Every α and β</b><br>{step}"
    place = {"xref": f"{x} domain", "yref": "y domain", "x": 0.5, "y": 1, "yanchor": "bottom"}
    return [{"text": text, "showarrow": False, "xanchor": "center"} | place]


def _edges(values: tuple[float, ...], log: bool) -> Floats:
    at = np.log10(values) if log else np.array(values, dtype=float)
    gaps = np.diff(at) if at.size > 1 else np.ones(1)
    edges = np.concatenate(
        [[at[0] - gaps[0] / 2], at[:-1] + np.diff(at) / 2, [at[-1] + gaps[-1] / 2]]
    )
    return 10**edges if log else edges


def _axis(grid: Grid, which: int, count: int) -> charts.Figure:
    name, values = grid.axes[which]
    log = name in ON_LOG_AXIS
    edges = _edges(values, log)
    span = (np.log10(edges) if log else edges)[[0, count]]
    style = {"range": span, "showgrid": False, "zeroline": False, "fixedrange": True}
    ticks = {"tickvals": values[:: 1 + len(values) // 8], "tickformat": "~g", "tickangle": 0}
    return charts.axis(spec_of(name).symbol, log, **style, **ticks)


def _cells(study: Study, scale: Scale, layer: Layer) -> charts.Figure:
    x, y = (_edges(values, name in ON_LOG_AXIS) for name, values in layer.grid.axes)
    levels, keys, texts = (np.full(layer.grid.shape[::-1], None) for _ in range(3))
    for (i, j), tile in layer.tiles.items():
        levels[j, i] = round(scale.level(tile.score(study.plan.metric, study.target)), 3)
        keys[j, i] = tile.key
        texts[j, i] = "<br>".join([words.label(tile), *words.details(study, tile)])
    cells = {"z": levels.tolist(), "customdata": keys.tolist(), "hovertext": texts.tolist()}
    gap = 0 if layer.fine else 1
    style = {"xgap": gap, "ygap": gap, "hoverinfo": "text", "hoverongaps": False}
    return {"type": "heatmap", "x": x, "y": y} | cells | style | COLOURS


def _numbers(study: Study, scale: Scale, layer: Layer) -> charts.Figure:
    """As a trace of text, since a heatmap's own labels make a redraw several times slower."""
    metric = study.plan.metric
    strides = [2 if layer.fine or size > MOST_NUMBERS else 1 for size in layer.grid.shape]
    scores = {
        tile: score
        for cell, tile in sorted(layer.tiles.items())
        if not any(i % stride for i, stride in zip(cell, strides, strict=True))
        if isfinite(score := tile.score(metric, study.target))
    }
    x, y = ([tile.values[name] for tile in scores] for name in study.plan.names)
    inks = ["white" if scale.level(score) > DARK_FROM else "black" for score in scores.values()]
    text = [
        as_text(score, metric, 2).replace("0.0", ".0", score < 0.1) for score in scores.values()
    ]
    font = {"color": inks, "size": (13 if metric == "reach" else 11) + 3 * presentation.is_on()}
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
    scores = (tile.score(study.plan.metric, study.target) for tile in tiles if not tile.diverged)
    if not all(map(isfinite, scores)):
        name = f"not at the target in {layer.grid.solver.max_iter} iterations"
        name = "stopped, far behind MSPG" if layer.grid.checkpoint else name
        traces.append(charts.points([None], [None], name, MISSED, "square", size=14))
    if selected and any(tile.key == selected.key for tile in tiles):
        ring = marked([selected], "", "circle-open", 28)
        ring["marker"]["line"] = {"width": 3}
        traces.append(ring | {"name": None})
    return traces
