"""The two roots of each of the valley's modes, and the map of what they do."""

from dataclasses import replace

import numpy as np

from gimspg.lessons.chapter import Chapter, Prediction
from gimspg.lessons.chapters.valley import ALPHA, BETA, CURVATURE, H, best_alpha, mode
from gimspg.lessons.exhibit import Chart, Exhibit
from gimspg.player.figures import Figure, axis, figure, line, points
from gimspg.player.palette import BLUE, GREEN, GREY, ORANGE, RED, VIOLET, faded
from gimspg.theory import REGIMES, Curvatures, roots

STEPS = 40
ALPHAS, HS = np.array(ALPHA.stops[::2]), np.array(H.stops[::2])
REGIME_COLOURS = dict(zip(REGIMES, (BLUE, ORANGE, GREY), strict=True))


def _modes(q: float) -> tuple[tuple[float, str, str], ...]:
    return (q, "flat mode", GREEN), (1.0, "steep mode", VIOLET)


def _circle(q: float, alpha: float, beta: float, h: float) -> Figure:
    rim, rate = np.exp(2j * np.pi * np.linspace(0, 1, 121)), Curvatures(q, 1).rate(alpha, beta, h)
    traces = [
        line(rim.real, rim.imag, "|z| = 1", GREY, width=2),
        line(rate * rim.real, rate * rim.imag, "the rate", RED, "dot", width=1.5),
    ]
    for curvature, name, colour in _modes(q):
        track = np.concatenate(roots(curvature, ALPHA.stops, beta, h)).round(3)
        traces.append(points(track.real, track.imag, name, faded(colour, 0.45), size=3))
        now = np.array(roots(curvature, alpha, beta, h))
        traces.append(points(now.real, now.imag, name, colour, size=14))
    frame = {"range": [-1.15, 1.15], "dtick": 1, "constrain": "domain"}
    up = axis("imaginary part", scaleanchor="x") | frame
    return figure(traces, axis("real part of z") | frame, up, showlegend=False)


def _map(bowl: Curvatures, alpha: float, beta: float, h: float) -> Figure:
    """Each regime has a hue, which deepens where the error falls faster."""
    grid = ALPHAS, beta, HS[:, None]
    regimes, steps = bowl.regime(*grid), np.maximum(bowl.steps(*grid), 1)
    shade, scale, labels = 0.1 + 0.8 * steps.min() / steps, [], []
    for place, (name, colour) in enumerate(REGIME_COLOURS.items()):
        shade[regimes == name] += place
        scale += [[place / 3, faded(colour, 0.1)], [(place + 1) / 3, faded(colour, 0.95)]]
        rows, columns = np.nonzero(regimes == name)
        if rows.size > 0.04 * regimes.size:
            middle = np.hypot(rows - rows.mean(), columns - columns.mean()).argmin()
            where = {"x": ALPHAS[columns[middle]].clip(0.12, 0.86), "y": HS[rows[middle]]}
            labels.append(where | {"text": f"<b>{name}</b>", "showarrow": False})
    cells = {"type": "heatmap", "x": ALPHAS, "y": HS, "z": shade.round(2), "zmin": 0, "zmax": 3}
    cells |= {"colorscale": scale, "showscale": False, "hoverinfo": "none"}
    here = points([alpha], [h], "now", RED, size=13, hoverinfo="skip")
    frame = axis("α", range=[-0.01, 0.99]), axis("h", range=[H.low - 0.01, H.high + 0.01])
    return figure([cells, here], *frame, annotations=labels, showlegend=False)


def _best_pair(bowl: Curvatures, beta: float) -> dict[str, float]:
    """Among the sliders' stops, since rounding the exact best could cross the edge."""
    alphas, hs = np.meshgrid(ALPHA.stops, H.stops)
    best = bowl.rate(alphas, beta, hs).argmin()
    return {"alpha": float(alphas.flat[best]), "h": float(hs.flat[best])}


def draw(q: float, h: float, alpha: float, beta: float) -> Exhibit:
    bowl, k = Curvatures(q, 1), np.arange(STEPS + 1)
    errors = [line(k, mode(each, alpha, beta, h, STEPS), *style) for each, *style in _modes(q)]
    rate, regime = bowl.rate(alpha, beta, h), bowl.regime(alpha, beta, h)
    pace = f", and falls tenfold in {max(bowl.steps(alpha, beta, h), 1):,.0f} steps" * bool(
        rate < 1
    )
    return Exhibit(
        [
            [
                Chart("roots", _circle(q, alpha, beta, h), 280),
                Chart("regimes", _map(bowl, alpha, beta, h), 280, sets=("alpha", "h")),
            ],
            [
                Chart(
                    "modes",
                    figure(errors, axis("steps"), axis("error", range=[-1.2, 1.2], dtick=1)),
                    155,
                )
            ],
        ],
        f"The rate is **{rate:.3f}**: the error **{regime}**{pace}.",
        "Small dots track the roots as α goes from 0 to 1. Click the map: deeper is faster.",
        {
            "Best α": {"alpha": best_alpha(q, beta, h)},
            "Best α and h": _best_pair(bowl, beta),
        },
    )


CHAPTER = Chapter(
    name="Two roots",
    title="Two roots decide everything",
    text="Each direction of the valley moves on its own. Try an error of zᵏ in the step, and z "
    "must solve this equation. A positive root **creeps**, a complex or negative one **rings**, "
    "and one outside the circle **stalls**.",
    formula=r"z^2-\bigl(1+\alpha-(1+\beta)\tfrac qh\bigr)z+\alpha-\beta\tfrac qh=0",
    terms={
        "mode": "one direction, with its own curvature q",
        "rate": "the largest |z|: what a step leaves of the error",
        "damping": "the speed lost in a step: 1 − α, plus βq/h",
    },
    controls=(CURVATURE, H, replace(ALPHA, default=0.3), BETA),
    draw=draw,
    prediction=Prediction(
        "As α rises, the flat mode's two roots close in and meet. What does still more α do to "
        "the rate?",
        ("Improves it", "Nothing", "Worsens it"),
        2,
        "The roots turn complex, with |z| = √α when β = 0, and head for the rim. The flat mode "
        "is fastest where they meet: critical damping.",
        {"alpha": 0.85},
    ),
    lab=4,
)
