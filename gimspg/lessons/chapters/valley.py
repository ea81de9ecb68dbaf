"""Steps with and without inertia, down a valley with one flat and one steep direction."""

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.lessons.chapter import Chapter, Prediction, Slider
from gimspg.lessons.exhibit import Chart, Exhibit
from gimspg.lessons.runs import count_text, error_axis
from gimspg.player.figures import Figure, axis, figure, line, points
from gimspg.player.palette import BLUE, GREY, ORANGE, RED, faded
from gimspg.theory import Curvatures

START = np.array([-4.0, 1.0])
STEPS_DRAWN, MOST_STEPS = 120, 3000
NEAR, FAR = 0.01, 1e6
"""Shares of the starting distance at which a path has arrived, or is no longer followed."""

CURVATURE = Slider("q", "q curvature", "Along the valley. Across it, it is 1.", 0.04, 0.01, 1, 0.01)
ALPHA = Slider("alpha", "α inertia", "The share of the last move to repeat.", 0.55, 0, 0.99, 0.01)
BETA = Slider("beta", "β look-ahead", "How far ahead the slope is read.", 0.0, 0, 1, 0.01)
H = Slider("h", "h stiffness", "The step size is 1/h.", 0.6, 0.2, 1.5, 0.01)


def mode(q: float, alpha: float, beta: float, h: float, steps: int) -> Floats:
    """The error along one direction of curvature q, from 1 and from rest."""
    errors, move = [1.0], 0.0
    for _ in range(steps):
        move = alpha * move - q / h * (errors[-1] + beta * move)
        errors.append(errors[-1] + move)
        if abs(errors[-1]) > FAR:
            break
    return np.pad(errors, (0, steps + 1 - len(errors)), mode="edge")


def path(q: float, alpha: float, beta: float, h: float) -> Floats:
    return START * np.column_stack([mode(each, alpha, beta, h, MOST_STEPS) for each in (q, 1.0)])


def distances(walked: Floats) -> Floats:
    return np.linalg.norm(walked, axis=1) / np.linalg.norm(START)


def steps_to_arrive(walked: Floats) -> float:
    last_away = int(np.flatnonzero(distances(walked) > NEAR)[-1])
    return last_away + 1 if last_away < MOST_STEPS else np.inf


def best_alpha(q: float, beta: float, h: float) -> float:
    """The slider's stop with the lowest rate."""
    stops = np.array(ALPHA.stops)
    return float(stops[Curvatures(q, 1).rate(stops, beta, h).argmin()])


def _arrival(q: float, alpha: float, beta: float, h: float, walked: Floats) -> str:
    steps = steps_to_arrive(walked)
    is_slow = steps == np.inf and Curvatures(q, 1).rate(alpha, beta, h) < 1 - 1e-12
    return f"over {MOST_STEPS:,}" if is_slow else count_text(steps)


def _contours(q: float) -> Figure:
    angles = np.r_[np.linspace(0, 2 * np.pi, 97), np.nan]
    radii = np.arange(0.15, 1.7 + 4.5 * np.sqrt(q), 0.15 + 0.3 * np.sqrt(q))[:, None]
    x, y = (radii * np.cos(angles) / np.sqrt(q)).ravel(), (radii * np.sin(angles)).ravel()
    grey = faded(GREY, 0.35)
    return line(x.round(3), y.round(3), "", grey, width=1, showlegend=False, hoverinfo="skip")


def draw(q: float, h: float, alpha: float, beta: float) -> Exhibit:
    plain, inertial = path(q, 0, 0, h), path(q, alpha, beta, h)
    trails, curves = [_contours(q)], []
    for walked, name, colour in ((plain, "plain", ORANGE), (inertial, "with inertia", BLUE)):
        shown = walked[: STEPS_DRAWN + 1]
        x, y = shown.clip(-50, 50).round(4).T
        trails.append(line(x, y, name, colour, width=1.5, mode="lines+markers", marker={"size": 6}))
        curves.append(line(np.arange(len(shown)), distances(shown), name, colour))
    trails.append(points([0], [0], "minimum", RED, "star", size=15))
    bare = {"showgrid": False, "zeroline": False, "showticklabels": False}
    along = axis("along the valley: curvature q", range=[-4.3, 1.7], **bare)
    across = axis("across: 1", range=[-1.4, 1.4], **bare)
    falling = figure(
        curves,
        axis("steps", range=[0, STEPS_DRAWN]),
        error_axis("distance", range=[-3, 0.4]),
        showlegend=False,
    )
    return Exhibit(
        [[Chart("valley", figure(trails, along, across), 270)], [Chart("distance", falling, 170)]],
        f"Steps to get 100 times closer: plain **{_arrival(q, 0, 0, h, plain)}**, with inertia "
        f"**{_arrival(q, alpha, beta, h, inertial)}**, at the same h.",
        shortcuts={"Best α": {"alpha": best_alpha(q, beta, h)}},
    )


CHAPTER = Chapter(
    name="A valley",
    title="Why inertia helps",
    text="The steep walls limit the step: at h under ½, plain steps fly out. Steps that short "
    "crawl along the floor. With inertia, the pushes along the floor add up, while those from "
    "the two walls cancel.",
    formula=r"x^{k+1}=x^k+\alpha\Delta-\tfrac1h\,\nabla f(x^k+\beta\Delta)",
    terms={
        "Δ": "the last move; plain steps have α = β = 0",
        "curvature": "how fast a slope changes",
        "condition number": "steepest over flattest: 1/q",
    },
    controls=(CURVATURE, H, ALPHA, BETA),
    draw=draw,
    prediction=Prediction(
        "Make the floor 4 times as flat, and plain steps take 4 times as long. With the best α, "
        "how much longer does inertia take?",
        ("No longer", "About 2 times", "About 4 times"),
        1,
        "Plain steps pay the condition number, and inertia only its square root. The flatter the "
        "valley, the more inertia it wants and the more it gains.",
        {"q": 0.01, "alpha": 0.76},
    ),
    lab=4,
)
