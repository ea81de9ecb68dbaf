"""Chapter 4: the smoothed absolute value, and why the step shrinks with μ."""

import numpy as np
import streamlit as st

from gimspg.core.arrays import Floats
from gimspg.parts.losses import L1
from gimspg.player.palette import BLUE, GREY, RED
from gimspg.ui.drawing import charts
from gimspg.ui.learn.chapter import Chapter, Question, height, knob

START, FIXED_STEP, STEPS = 1.7, 1.0, 20


def descent(mu: float, step_size: float) -> Floats:
    path = [np.array([START])]
    for _ in range(STEPS):
        path.append(path[-1] - step_size * L1.gradient(path[-1], mu))
    return np.concatenate(path)


def _picture() -> None:
    mu = knob("mu", "μ", "The width of the rounded part.", 0.4, 0.05, 1.5, 0.05)
    s = np.linspace(-2, 2, 401)
    smooth = L1.value(s, mu)
    residual = charts.axis("residual s")
    left, right = st.columns(2)
    with left:
        losses = [
            charts.line(s, abs(s), "|s|", GREY, "dot"),
            charts.line(s, smooth, "smoothed", BLUE),
        ]
        charts.show(charts.figure(losses, residual, charts.axis("loss")), "loss", height(250))
    with right:
        slopes = [
            charts.line(s, np.sign(s), "|s|", GREY, "dot"),
            charts.line(s, L1.gradient(s, mu), "smoothed", BLUE),
        ]
        charts.show(charts.figure(slopes, residual, charts.axis("slope")), "slope", height(250))
    k, dotted = np.arange(STEPS + 1), {"mode": "lines+markers"}
    paths = [
        charts.line(k, descent(mu, FIXED_STEP), f"steps of {FIXED_STEP:g}", RED, "dash") | dotted,
        charts.line(k, descent(mu, mu), "steps of μ", BLUE) | dotted,
    ]
    figure = charts.figure(paths, charts.axis("gradient steps"), charts.axis("s", range=[-1, 1.9]))
    charts.show(figure, "descent", height(250))


CHAPTER = Chapter(
    name="Smoothing",
    title="Round off the corner, then sharpen it",
    picture=_picture,
    formula=r"\tilde\theta(s,\mu)=\begin{cases}|s|&|s|>\mu\\"
    r"\frac{s^2}{2\mu}+\frac\mu2&|s|\le\mu\end{cases}",
    terms={
        r"\mu": "the width of the parabola that replaces the corner",
        r"\mu/2": "the most that smoothing adds to an entry's loss",
        r"1/\mu": "the curvature, which caps the step at about μ",
    },
    text="The ℓ1 loss has no gradient at zero, just where good fits lie. A parabola mends that, "
    "at a price. The narrower it is, the truer the loss, but the sharper the bend: a step over "
    "2μ jumps across the valley for ever. So GIMSPG starts wide, to move fast, and lets μ and "
    "its step fall together whenever progress stalls.",
    question=Question(
        ask="σ sets how far μ drops. Which ends nearer the truth, σ = 0.9 or σ = 0.2?",
        answer="σ = 0.9. With σ = 0.2 the run ends with a much larger μ, so more outliers lie "
        "on the parabola, where they pull as under a squared loss.",
        page="compare",
        params={"b.method": "gimspg", "b.sigma": 0.2, "show": "sigma"},
    ),
    lab=1,
)
