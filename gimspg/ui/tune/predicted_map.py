"""The predicted map: the rate in colour, the named regions, the edge of stability and the best."""

from functools import lru_cache
from typing import Any

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.player.palette import BLUE, GREY, ORANGE, RED
from gimspg.theory import REGIMES
from gimspg.ui.drawing import charts
from gimspg.ui.tune.prediction import Prediction
from gimspg.ui.tune.scale import COLOURS, MISSED_LEVEL, Scale
from gimspg.ui.tune.study import PREDICTED

SHADES, TRACED = 41, 161
"""Points along an axis: for the colours, and for the outlines of the regions."""
WIDEST_SCALE = 10
"""The slowest colour is at most this many times the fastest: at the edge, steps are unbounded."""
SMALLEST_NAMED = 0.015
"""A region with less than this share of the map has no room for its name."""
LABEL = "steps per tenfold fall"
EDGE = "#00B4FF"

HUES = dict(zip(REGIMES, (BLUE, ORANGE, GREY), strict=True))
"""As on Learn."""

Span = tuple[float, float]


def _star(prediction: Prediction) -> list[charts.Figure]:
    if not prediction.best:
        return []
    x, y = ([value] for value in prediction.best.values())
    trace = charts.points(x, y, "predicted best", RED, "star", size=18)
    trace["marker"]["line"] = {"color": "white", "width": 1}
    hint = "The predicted best: click for its measured run"
    return [trace | {"customdata": [PREDICTED], "hoverinfo": "text", "hovertext": [hint]}]


@lru_cache(maxsize=8)
def drawing(
    prediction: Prediction, across: Span, up: Span
) -> tuple[list[charts.Figure], list[dict[str, Any]], Scale]:
    """The traces over these ranges, the regions' names as annotations, and the colours' scale."""
    x, y, alpha, beta = _mesh(prediction, across, up, SHADES)
    steps = prediction.steps(alpha, beta)
    logs = np.log10(np.maximum(steps[np.isfinite(steps)], 1)) if np.isfinite(steps).any() else [0]
    scale = Scale(min(logs), min(max(logs), min(logs) + np.log10(WIDEST_SCALE)), floor=1)
    levels = np.where(np.isfinite(steps), np.vectorize(scale.level)(steps).clip(0, 1), MISSED_LEVEL)
    texts = [[f"{each:.3g}" if each < np.inf else "endless" for each in row] for row in steps]
    shades = {"type": "heatmap", "x": x.round(4), "y": y.round(4), "z": levels.round(2).tolist()}
    hover = {"text": texts, "hovertemplate": "%{text} steps per tenfold fall<extra></extra>"}

    x, y, alpha, beta = _mesh(prediction, across, up, TRACED)
    regimes = prediction.model.regime(alpha, beta, prediction.h_at(alpha, beta))
    creeps, _, stalls = masks = [regimes == name for name in REGIMES]
    outlines = [
        charts.line(*_outline(creeps, x, y), "", "white", "dot", width=2) | {"name": None},
        charts.line(*_outline(stalls, x, y), "edge of stability", EDGE, width=3),
    ]
    traces = [shades | hover | COLOURS, *(line | {"hoverinfo": "skip"} for line in outlines)]
    names = [
        _name(name, mask, x, y)
        for name, mask in zip(REGIMES, masks, strict=True)
        if mask.mean() >= SMALLEST_NAMED
    ]
    return traces + _star(prediction), names, scale


def _mesh(prediction: Prediction, across: Span, up: Span, points: int) -> tuple[Floats, ...]:
    """The two axes, and then α and β at every point, whichever of them goes across."""
    x, y = np.linspace(*across, points), np.linspace(*up, points)
    first, second = np.meshgrid(x, y)
    is_turned = prediction.grid.axes[0][0] != "alpha"
    alpha, beta = (second, first) if is_turned else (first, second)
    # The axes run half a cell past the last values, where α and β would be out of range.
    return x, y, alpha.clip(0), beta.clip(0, 1)


def _outline(mask: Any, x: Floats, y: Floats) -> tuple[list[Any], list[Any]]:
    from skimage.measure import find_contours

    across: list[Any] = []
    up: list[Any] = []
    for contour in find_contours(mask.astype(float), 0.5):
        # Every few points are enough, and smooth out the grid's stairs.
        rows, columns = np.vstack([contour[::8], contour[-1:]]).T / (TRACED - 1)
        across += [*(x[0] + columns * np.ptp(x)).round(4), None]
        up += [*(y[0] + rows * np.ptp(y)).round(4), None]
    return across, up


def _name(name: str, mask: Any, x: Floats, y: Floats) -> dict[str, Any]:
    """At the point that lies deepest inside the region."""
    from scipy.ndimage import distance_transform_edt

    depth = distance_transform_edt(np.pad(mask, 1))[1:-1, 1:-1]
    row, column = np.unravel_index(depth.argmax(), depth.shape)
    anchor = ("left", "center", "right")[int(column > 0.15 * x.size) + int(column > 0.85 * x.size)]
    place = {"x": x[column], "y": y[row], "xanchor": anchor, "showarrow": False}
    style = {"font": {"color": "black"}, "bgcolor": "rgba(255,255,255,0.8)", "borderpad": 1}
    return {"text": name, "bordercolor": HUES[name], "borderwidth": 2} | place | style
