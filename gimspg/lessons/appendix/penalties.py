"""Five penalties on real runs."""

import numpy as np

from gimspg.core.result import Result
from gimspg.data.scenario import Scenario
from gimspg.lessons.chapter import Chapter, Choice, Prediction
from gimspg.lessons.exhibit import Chart, Exhibit
from gimspg.lessons.runs import last_error, solve
from gimspg.parts.penalties import PENALTIES
from gimspg.player.figures import axis, figure, line
from gimspg.player.palette import BLUE, ORANGE

SCENARIO = Scenario(m=50, n=50, rank=3, sr=0.7)
RIVALS = ("scad", "mcp", "log", "nuclear")
SHOWN = 6
"""Singular values."""


def run(penalty: str) -> Result:
    return solve(SCENARIO, "accelerated", penalty=penalty)


def draw(penalty: str) -> Exhibit:
    t, slopes, errors, ends = np.linspace(0, 3, 151), [], [], []
    truth = np.linalg.svd(SCENARIO.make().truth, compute_uv=False)[:SHOWN]
    for name, colour in (("capped-l1", BLUE), (penalty, ORANGE)):
        label, result = PENALTIES[name].label, run(name)
        slopes.append(line(t, PENALTIES[name].slope(t, 1.0), label, colour))
        found = result.history[-1].singular_values[:SHOWN]
        bars = {"type": "bar", "x": np.arange(1, SHOWN + 1), "y": found - truth, "name": label}
        errors.append(bars | {"marker": {"color": colour}})
        ends.append(f"{label}: RMSE **{last_error(result):.2g}** at rank **{result.rank}**.")
    pulls = figure(slopes, axis("singular value / v"), axis("its pull"))
    bias = figure(errors, axis("index i", dtick=1), axis("σᵢ found − true"))
    return Exhibit(
        [[Chart("slopes", pulls, 370), Chart("bias", bias, 370)]],
        " ".join(ends),
        f"A matrix of rank {SCENARIO.rank}, with each penalty's suggested λ and v.",
    )


CHAPTER = Chapter(
    name="Penalties",
    title="Other ways to let go of large values",
    text="The step needs only the penalty's slope at the last singular values. So any penalty "
    "whose slope never rises can take the place of capped ℓ1.",
    formula=r"\sigma_i(X^{k+1})=\max\{0,\;w_i-\tfrac{\lambda\mu}{h}\,\phi'(\sigma_i(X^k))\}",
    terms={
        "φ′": "the slope of one value's cost: its pull",
        "SCAD, MCP": "their pull falls in a line, to 0",
        "Log": "its pull fades, but never ends",
    },
    controls=(Choice("penalty", "Penalty", {name: PENALTIES[name].label for name in RIVALS}),),
    draw=draw,
    prediction=Prediction(
        "The nuclear norm never lets go. Beside capped ℓ1's, how do its three large values end?",
        ("Smaller", "The same", "Larger"),
        0,
        "It leaves them too small, and lets false components make up the loss.",
        {"penalty": "nuclear"},
    ),
    lab=2,
)
