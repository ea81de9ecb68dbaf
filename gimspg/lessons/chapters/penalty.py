"""What rank, the nuclear norm and capped ℓ1 charge for the same singular values."""

import numpy as np

from gimspg.core.arrays import Floats
from gimspg.lessons.chapter import Chapter, Experiment, Prediction, Slider
from gimspg.lessons.exhibit import Chart, Exhibit
from gimspg.parts.penalties import CAPPED_L1
from gimspg.player.figures import axis, figure, line
from gimspg.player.palette import BLUE, GREY, ORANGE, PINK, RED

SIGNAL, NOISE = np.array([3.6, 2.8, 2.0]), np.array([0.4, 0.3, 0.2, 0.1])
STYLES = {"rank": (GREY, "dot"), "nuclear norm": (ORANGE, "dash"), "capped ℓ1": (BLUE, "solid")}
CAP = Slider("v", "v cap", "From here on, a value costs no more.", 1.5, 0.2, 4, 0.1)


def costs(values: Floats, v: float) -> dict[str, Floats]:
    each = np.sign(values), values / v, CAPPED_L1.value(values, v)
    return dict(zip(STYLES, each, strict=True))


def draw(v: float, scale: float) -> Exhibit:
    t, values = np.linspace(0, 5, 251), np.r_[scale * SIGNAL, NOISE]
    curves = [line(t, cost, name, *STYLES[name], width=3) for name, cost in costs(t, v).items()]
    index = np.arange(1, values.size + 1)
    bars = [
        {"type": "bar", "x": index[part], "y": values[part], "name": name, "marker": {"color": hue}}
        for part, name, hue in ((np.s_[:3], "signal", BLUE), (np.s_[3:], "noise", PINK))
    ]
    bars.append(line([0.5, values.size + 0.5], [v, v], "v", RED, "dash"))
    totals = (f"**{cost.sum():.3g}** by {name}" for name, cost in costs(values, v).items())
    one = figure(curves, axis("one singular value"), axis("its cost", range=[-0.1, 2.2]))
    matrix = figure(bars, axis("index i", dtick=1), axis("σᵢ of a matrix", range=[0, 7.5]))
    return Exhibit(
        [[Chart("costs", one, 370), Chart("values", matrix, 370)]],
        f"This matrix costs {', '.join(totals)}. Capped ℓ1 pulls on the "
        f"**{np.count_nonzero(values < v)}** values under v, and on no others.",
    )


CHAPTER = Chapter(
    name="The cap",
    title="Charge for small values, not for large ones",
    text="We want few singular values. Their count, the rank, has no slope to follow. Their sum, "
    "the **nuclear norm**, has one, but pulls on the signal as hard as on the noise. **Capped "
    "ℓ1** is a sum up to v and a count beyond.",
    formula=r"\min_X\; f(X)+\lambda\,\Phi(X),\quad \Phi=\sum_i\min\{1,\tfrac{\sigma_i}{v}\}",
    terms={
        "Φ, v": "the penalty, capped ℓ1, and its cap",
        "λ": "the price of one unit of rank",
        "f + λΦ": "the objective: what GIMSPG minimises",
    },
    controls=(
        CAP,
        Slider("scale", "signal's size", "Multiplies the three true values.", 1.0, 0.5, 2, 0.1),
    ),
    draw=draw,
    prediction=Prediction(
        "Double the signal. Which penalties charge more for it?",
        ("Nuclear only", "Nuclear and capped", "All three"),
        0,
        "Above v a value grows for free, so capped ℓ1 does not bias it. But noise above v is "
        "just as safe.",
        {"scale": 2.0},
        Experiment(
            "explore",
            {"lam": 20, "v": 0.1, "p1.method": "gimspg", "show": "lam,v"},
            "With v = 0.1 nearly nothing is pulled, and the holes stay empty. The pinned run has "
            "the suggested λ and v.",
        ),
    ),
    lab=2,
)
