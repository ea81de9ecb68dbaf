"""Chapter 5: the two extrapolated points, on a matrix with only two entries; then a race."""

from functools import cache

import numpy as np
import streamlit as st

from gimspg.core.arrays import Floats
from gimspg.core.elementwise import extrapolate
from gimspg.core.problem import Problem
from gimspg.core.spectral import SpectralStep, singular_values
from gimspg.parts.losses import L1
from gimspg.parts.objective import Objective
from gimspg.parts.step import Inertia, Point, gimspg_step
from gimspg.player.palette import BLUE, GREEN, GREY, ORANGE, RED, VIOLET
from gimspg.ui.drawing import charts
from gimspg.ui.learn import inertia_race
from gimspg.ui.learn.chapter import Chapter, Question, height, knob, pick

TARGET, START = np.array([[3.0, 1.0]]), np.array([[-3.5, 4.0]])
PROBLEM = Problem.from_matrix(TARGET)
OBJECTIVE, MU, H = Objective(lam=0.5, v=1.0), 2.0, 3.0
STEPS, NEAR = 80, 0.05
ACROSS, UP = np.linspace(-4.2, 6, 69), np.linspace(-2, 4.6, 45)


def path(alpha: float, beta: float) -> Floats:
    """Real GIMSPG steps on a 1×2 matrix, with μ held."""
    spectral = SpectralStep("exact")
    points = [Point.at(PROBLEM, START, singular_values(START))] * 2
    for _ in range(STEPS):
        inertia = Inertia(alpha, beta, H)
        move = gimspg_step(PROBLEM, OBJECTIVE, spectral, points[-1], points[-2], inertia, MU)
        points.append(move.point)
    return np.vstack([point.matrix for point in points[1:]])


@cache
def _landscape() -> Floats:
    def objective(x: Floats) -> float:
        return L1.smoothed(x - TARGET[0], MU)[0] + OBJECTIVE.penalty_term(np.hypot(x[:1], x[1:]))

    return np.array([[objective(np.array([a, b])) for a in ACROSS] for b in UP]).round(3)


def _arrow(start: Floats, end: Floats, colour: str) -> charts.Figure:
    ends = {"ax": start[0], "ay": start[1], "x": end[0], "y": end[1], "axref": "x", "ayref": "y"}
    return ends | {"text": "", "arrowcolor": colour, "arrowwidth": 2.5, "arrowhead": 2}


def _settling(points: Floats) -> str:
    far = np.flatnonzero(np.linalg.norm(points - TARGET, axis=1) > NEAR)
    return f"{far[-1] + 1}" if far[-1] < STEPS else f"over {STEPS}"


def _map(points: Floats) -> list[charts.Figure]:
    contours = {"type": "contour", "x": ACROSS, "y": UP, "z": _landscape(), "ncontours": 24}
    contours |= {"contours": {"coloring": "none"}, "line": {"color": "rgba(128,128,128,0.6)"}}
    return [
        contours | {"hoverinfo": "skip"},
        charts.line(points[:, 0], points[:, 1], "path", GREY, width=1) | {"mode": "lines+markers"},
        charts.points(TARGET[:, 0], TARGET[:, 1], "minimum", ORANGE, "star", size=16),
    ]


def _axes(low: Floats, high: Floats) -> list[charts.Figure]:
    return [
        charts.axis(title, range=[low[i], high[i]], showgrid=False, zeroline=False)
        for i, title in enumerate(("first entry", "second entry"))
    ]


def _picture() -> None:
    if pick("inertia", "Picture", {"step": "One step", "race": "Does it pay?"}) == "race":
        inertia_race.show()
    else:
        _one_step()


def _one_step() -> None:
    with st.container(horizontal=True, gap="medium"):
        alpha = knob("alpha", "α", "Inertia of the starting point Y.", 0.55, 0, 0.95, 0.05)
        beta = knob("beta", "β", "Inertia of the gradient's point Z.", 0.95, 0, 1, 0.05)
        k = knob("k", "step k", "Which step to magnify.", 4, 1, 15, 1)
    points = path(alpha, beta)
    before, x, after = points[k - 1 : k + 2]
    y, z = extrapolate(x, before, alpha), extrapolate(x, before, beta)
    downhill = -MU / H * L1.gradient(z - TARGET[0], MU)
    corners = np.array([before, x, y, z, z + downhill, after])
    margin = 0.15 * np.ptp(corners, axis=0) + 1e-3
    low, high = corners.min(axis=0) - margin, corners.max(axis=0) + margin

    window = {"type": "rect", "x0": low[0], "y0": low[1], "x1": high[0], "y1": high[1]}
    whole = _axes(np.array([ACROSS[0], UP[0]]), np.array([ACROSS[-1], UP[-1]]))
    overview = charts.figure(
        _map(points), *whole, showlegend=False, shapes=[window | {"line": {"color": BLUE}}]
    )
    labelled = [
        charts.points(point[:1], point[1:], name, colour, size=12)
        | {"mode": "markers+text", "text": [f"<b>{name}</b>"], "textposition": where}
        | {"textfont": {"color": colour, "size": 20}}
        for name, point, colour, where in (
            ("Xᵏ⁻¹", before, GREY, "top right"),
            ("Xᵏ", x, BLUE, "bottom left"),
            ("Z", z, VIOLET, "bottom left"),
            ("Y", y, GREEN, "bottom left"),
            ("Xᵏ⁺¹", after, RED, "top right"),
        )
    ]
    moves = [
        (before, x, BLUE),
        (x, z, VIOLET),
        (x, y, GREEN),
        (z, z + downhill, RED),
        (y, y + downhill, RED),
    ]
    arrows = [_arrow(*move) for move in moves]
    close = charts.figure(
        _map(points) + labelled, *_axes(low, high), showlegend=False, annotations=arrows
    )
    left, right = st.columns([2, 3])
    with left:
        charts.show(overview, "overview", height(370))
    with right:
        charts.show(close, "close_up", height(370))
    st.markdown(
        "The red arrow is the gradient step: read at Z, taken from Y.  \n"
        f"Steps to settle: **{_settling(points)}**, against {_settling(path(0, 0))} "
        "without inertia."
    )


CHAPTER = Chapter(
    name="Inertia",
    title="Keep going, and look ahead",
    picture=_picture,
    formula=r"\begin{aligned}Y&=X^k+\alpha\,(X^k-X^{k-1})\\ Z&=X^k+\beta\,(X^k-X^{k-1})\\"
    r"X^{k+1}&=\operatorname{prox}\big(Y-\tfrac{\mu}{h}\nabla\tilde f(Z)\big)\end{aligned}",
    terms={
        "Y": "where the step starts: the last move, carried on",
        "Z": "where the slope is read: a look ahead",
        r"\mu/h": "the step size",
    },
    text="α gathers speed down a long slope, and overshoots. β reads the slope further on, and "
    "so brakes in time. β = 0 is the heavy ball, α = β is Nesterov's method, and α = β = 0 is "
    "MSPG. Remark 2 buys its proof with a shorter step: safe, and slow. Free inertia is fast, "
    "and unproved. Ours is guarded, and so fast and safe: it keeps a bold step only if it "
    "descends, and otherwise takes MSPG's.",
    question=Question(
        ask="α = β = 0.7 with h = 1 lies outside the proof. Does it diverge, or beat MSPG?",
        answer="It beats MSPG, reaching the same error in fewer iterations. Assumption 4 is "
        "enough for descent, but is not needed for it. Our accelerated method, in the third "
        "lane, is faster still and cannot climb. The Tune page maps where inertia pays.",
        page="compare",
        params={"alpha": 0.7, "beta": 0.7, "h": 1, "show": "alpha,beta,h"}
        | {"c.method": "accelerated"},
    ),
    lab=4,
)
