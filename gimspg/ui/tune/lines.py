"""Every measure against one swept setting, as the paper's Figure 1 has them."""

from dataclasses import replace

import numpy as np

from gimspg.player import bands
from gimspg.player.palette import BLUE
from gimspg.solvers.machinery.smoothing import SmoothingSolver
from gimspg.ui.drawing import charts
from gimspg.ui.tune import words
from gimspg.ui.tune.study import Study, Tile


def figure(study: Study, selected: Tile | None) -> charts.Figure:
    [name] = study.plan.names
    tiles = sorted(study.tiles.values(), key=lambda tile: tile.values[name])
    x = np.array([tile.values[name] for tile in tiles], dtype=float)
    traces, layout = [], {}
    second = "mu" if isinstance(study.plan.grid.solver, SmoothingSolver) else "recovered"
    for i, metric in enumerate(("seconds", second, "rmse", "reach"), start=1):
        measure = replace(study.measure, metric=metric)
        samples = np.array([measure.of_each(tile) for tile in tiles])
        samples = samples.reshape(len(tiles), study.plan.grid.seeds)
        if measure.is_share:
            samples = samples.mean(axis=1, keepdims=True)
        drawn = bands.band(x, samples.T, measure.label, BLUE)
        drawn[-1] |= {
            "mode": "lines+markers",
            "marker": {"size": [13 if tile is selected else 7 for tile in tiles]},
            "customdata": [tile.key for tile in tiles],
        }
        traces += [trace | {"xaxis": f"x{i}", "yaxis": f"y{i}"} for trace in drawn]
        layout[f"xaxis{i}"] = charts.axis(
            study.plan.symbol(name), study.plan.is_log(name), tickformat="~g", nticks=5, tickangle=0
        )
        layout[f"yaxis{i}"] = charts.axis(measure.label, rangemode="tozero", tickformat="~g")
    layout["xaxis"], layout["yaxis"] = layout.pop("xaxis1"), layout.pop("yaxis1")
    panels = {"rows": 2, "columns": 2, "pattern": "independent", "xgap": 0.3, "ygap": 0.25}
    content = {"data": traces, "layout": layout | {"grid": panels, "showlegend": False}}
    return charts.captioned(content, words.caption(study))
