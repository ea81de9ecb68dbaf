"""Every measure against one swept setting, as the paper's Figure 1 has them."""

import numpy as np

from gimspg.player import bands
from gimspg.player.palette import BLUE
from gimspg.ui.drawing import charts
from gimspg.ui.tune import words
from gimspg.ui.tune.plan import METRICS, ON_LOG_AXIS, spec_of
from gimspg.ui.tune.study import Study, Tile


def figure(study: Study, selected: Tile | None) -> charts.Figure:
    [name] = study.plan.names
    tiles = sorted(study.tiles.values(), key=lambda tile: tile.values[name])
    x = np.array([tile.values[name] for tile in tiles], dtype=float)
    traces, layout = [], {}
    for i, metric in enumerate(("seconds", "mu", "rmse", "reach"), start=1):
        samples = np.array([tile.scores(metric, study.target) for tile in tiles])
        samples = samples.reshape(len(tiles), study.plan.grid.seeds)
        drawn = bands.band(x, samples.T, METRICS[metric], BLUE)
        drawn[-1] |= {
            "mode": "lines+markers",
            "marker": {"size": [13 if tile is selected else 7 for tile in tiles]},
            "customdata": [tile.key for tile in tiles],
        }
        traces += [trace | {"xaxis": f"x{i}", "yaxis": f"y{i}"} for trace in drawn]
        layout[f"xaxis{i}"] = charts.axis(
            spec_of(name).symbol, name in ON_LOG_AXIS, tickformat="~g"
        )
        layout[f"yaxis{i}"] = charts.axis(METRICS[metric], rangemode="tozero", tickformat="~g")
    layout["xaxis"], layout["yaxis"] = layout.pop("xaxis1"), layout.pop("yaxis1")
    panels = {"rows": 2, "columns": 2, "pattern": "independent", "xgap": 0.3, "ygap": 0.25}
    content = {"data": traces, "layout": layout | {"grid": panels, "showlegend": False}}
    return charts.captioned(content, words.caption(study))
