"""The proximal map of capped ℓ1, and the two simpler maps that GIMSPG uses in its place."""

from typing import Any

import numpy as np

from gimspg.lessons.chapter import Chapter, Prediction, Slider
from gimspg.lessons.chapters.penalty import CAP
from gimspg.lessons.exhibit import Chart, Exhibit
from gimspg.parts.penalties import CAPPED_L1
from gimspg.player.figures import axis, figure, line, points
from gimspg.player.palette import BLUE, GREEN, GREY, ORANGE, RED

LARGEST = 5


def jump(lam: float, v: float) -> float:
    """The w at which keeping it, for λ, costs as much as the best value under v."""
    return v + lam / (2 * v) if lam <= 2 * v**2 else float(np.sqrt(2 * lam))


def shrunk(w: Any, lam: float, v: float) -> Any:
    return np.maximum(w - lam / v, 0)


def prox(w: Any, lam: float, v: float) -> Any:
    return np.where(w > jump(lam, v), w, shrunk(w, lam, v))


def draw(w: float, v: float, lam: float) -> Exhibit:
    def total(x: Any) -> Any:
        return lam * CAPPED_L1.value(x, v) + (x - w) ** 2 / 2

    x, best, edge = np.linspace(0, LARGEST, 251), float(prox(w, lam, v)), jump(lam, v)
    sums = [
        line(x, lam * CAPPED_L1.value(x, v), "penalty", GREY, "dot"),
        line(x, total(x), "with the spring", BLUE, width=3),
        points([best], [total(best)], "the prox", RED, size=13, showlegend=False),
    ]
    # The gap at the jump keeps the two pieces from being joined by a line.
    inputs = np.r_[x[x < edge], edge, np.nan, edge + 1e-9, x[x > edge]]
    maps = [
        line(inputs, prox(inputs, lam, v), "the prox", BLUE, width=7, opacity=0.55),
        line(x, shrunk(x, lam, v), "d = 1", ORANGE, "dash"),
        line(x, x, "d = 2", GREEN, "dot"),
        points([w], [best], "now", RED, size=13, showlegend=False),
    ]
    cost = axis("cost", range=[0, lam + 1.5])
    return Exhibit(
        [
            [
                Chart("sum", figure(sums, axis("a candidate x"), cost), 370),
                Chart("maps", figure(maps, axis("input w"), axis("output x")), 370),
            ]
        ],
        f"The prox takes w = {w:g} to **{best:.3g}**, and jumps at w = **{edge:.3g}**. GIMSPG's "
        f"maps have no jump: d = 1 gives **{shrunk(w, lam, v):.3g}** and d = 2 gives **{w:g}**.",
    )


CHAPTER = Chapter(
    name="The prox",
    title="Lower the penalty, but stay close",
    text="Tie x to w by a spring, and let the penalty pull: x comes to rest at the **prox** of w. "
    "With a cap there can be two dips, so the prox jumps. GIMSPG picks the dip beforehand, by "
    "where the value lay a step ago.",
    formula=r"\operatorname{prox}(w)=\arg\min_x\;\lambda\,\Phi(x)+\tfrac12(x-w)^2",
    terms={
        "prox": "the proximal map; on a matrix it acts on each σᵢ",
        "d = 1": "it lay under v: shrink it by λ/v, down to 0",
        "d = 2": "it lay at v or above: keep it",
    },
    controls=(
        Slider("w", "input w", "The value before the prox.", 1.7, 0, LARGEST, 0.05),
        CAP,
        Slider("lam", "λ price", "The weight of the penalty.", 1.2, 0.1, 4, 0.1),
    ),
    draw=draw,
    prediction=Prediction(
        "Set λ = 3 and w = 2.2, well above the cap v = 1.5. What does the prox do to w?",
        ("Keeps it", "Stops it at v", "Takes it under v"),
        2,
        "Keeping it costs λ = 3, and shrinking it to 0.2 only 2.4. The prox jumps at "
        "v + λ/(2v) = 2.5, not at v. GIMSPG does not use this map, but the simpler one for a "
        "fixed d.",
        {"lam": 3.0, "w": 2.2},
    ),
    lab=2,
)
