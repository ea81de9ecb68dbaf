"""The smoothed absolute value, and why the step shrinks with μ."""

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.lessons.chapter import Chapter, Experiment, Prediction, Slider
from gimspg.lessons.exhibit import Chart, Exhibit
from gimspg.parts.losses import L1
from gimspg.player.figures import axis, figure, line
from gimspg.player.palette import BLUE, GREY, RED

START, FIXED_STEP, STEPS = 1.72, 1.0, 20


def descent(mu: float, step_size: float) -> Floats:
    path = [np.array([START])]
    for _ in range(STEPS):
        path.append(path[-1] - step_size * L1.gradient(path[-1], mu))
    return np.concatenate(path)


def draw(mu: float) -> Exhibit:
    s, k = np.linspace(-2, 2, 401), np.arange(STEPS + 1)
    losses = [line(s, abs(s), "|s|", GREY, "dot"), line(s, L1.value(s, mu), "smoothed", BLUE)]
    slopes = [
        line(s, np.sign(s), "|s|", GREY, "dot"),
        line(s, L1.gradient(s, mu), "smoothed", BLUE),
    ]
    fixed, matched = descent(mu, FIXED_STEP), descent(mu, mu)
    paths = [
        line(k, fixed, f"step size {FIXED_STEP:g}", RED, "dash", mode="lines+markers"),
        line(k, matched, "step size μ", BLUE, mode="lines+markers"),
    ]
    return Exhibit(
        [
            [
                Chart("loss", figure(losses, axis("residual s"), axis("loss")), 205),
                Chart("slope", figure(slopes, axis("residual s"), axis("slope")), 205),
            ],
            [Chart("descent", figure(paths, axis("steps"), axis("s", range=[-1, 1.9])), 205)],
        ],
        f"After {STEPS} steps of size {FIXED_STEP:g}, |s| is **{abs(fixed[-1]):.2f}**. With size μ "
        f"it is **{abs(matched[-1]):.2f}**. Smoothing adds at most **{mu / 2:.3g}** to the loss.",
    )


CHAPTER = Chapter(
    name="Smoothing",
    title="Round off the corner, then sharpen it",
    text="ℓ1 has no slope at zero, just where good fits lie. A parabola mends that. A narrow one "
    "is truer to ℓ1 but bends sharply, and so allows only short steps. GIMSPG starts with a "
    "large μ, to move fast, and lowers it as it goes.",
    formula=r"\tilde f(s,\mu)=\begin{cases}|s|&|s|>\mu\\"
    r"\frac{s^2}{2\mu}+\frac\mu2&|s|\le\mu\end{cases}",
    terms={
        "μ, f̃": "the parabola's half-width, and the smoothed loss",
        "∇f̃": "its gradient, or slope: s/μ, clipped to ±1",
        "gradient step": "s moves by −(step size)·(slope)",
    },
    controls=(Slider("mu", "μ", "The half-width of the rounded part.", 0.8, 0.05, 1.5, 0.05),),
    draw=draw,
    prediction=Prediction(
        "Narrow the parabola to μ = 0.2, and keep the step size at 1. What does s do?",
        ("Settles sooner", "Bounces for ever", "Flies off"),
        1,
        "A step size over 2μ overshoots by more than it corrects. The slope is clipped, so s "
        "never flies off.",
        {"mu": 0.2},
        Experiment(
            "compare",
            {"sigma": 0.9, "b.method": "gimspg", "b.sigma": 0.2, "show": "sigma"},
            "The setting σ says how fast μ falls. GIMSPG 1 has σ = 0.9. GIMSPG 2 has σ = 0.2, "
            "and ends with a larger μ and a larger error.",
        ),
    ),
    lab=1,
)
