"""A picture rebuilt from its first singular values."""

from functools import cache
from typing import Any

import numpy as np

from gimspg.core.metrics import rmse
from gimspg.core.problem import degrees_of_freedom
from gimspg.data import samples
from gimspg.lessons.chapter import Chapter, Choice, Experiment, Prediction, Slider
from gimspg.lessons.exhibit import Chart, Exhibit, Pictures
from gimspg.player.figures import axis, figure
from gimspg.player.painting import Painter
from gimspg.player.palette import BLUE, GREY

HIGHEST_RANK, SLICE = 80, 90
SHOWN = ("mri", "camera", "chart", "ruler")


@cache
def _svd(name: str) -> Any:
    return np.linalg.svd(samples.picture(name, SLICE), full_matrices=False)


def draw(picture: str, r: int) -> Exhibit:
    image, (u, s, vt) = samples.picture(picture, SLICE), _svd(picture)
    rebuilt, painter = u[:, :r] * s[:r] @ vt[:r], Painter(image, is_picture=True)
    bitmaps = {"Original": painter.values(image), f"Rank {r}": painter.values(rebuilt)}
    index, top = np.arange(1, HIGHEST_RANK + 1), np.log10(s[0])
    bars = {"type": "bar", "x": index, "y": s[:HIGHEST_RANK]}
    bars["marker"] = {"color": np.where(index <= r, BLUE, GREY).tolist()}
    sizes = axis("σᵢ", log=True, range=[top - 3.3, top + 0.1], dtick=1)
    needed = degrees_of_freedom(image.shape, r)
    return Exhibit(
        [
            [Pictures(bitmaps, 215, painter.aspect)],
            [Chart("spectrum", figure([bars], axis("index i"), sizes), 140)],
        ],
        f"Rank {r} has **{needed:,}** unknowns, **{needed / image.size:.0%}** of the pixels. Its "
        f"RMSE is **{rmse(rebuilt, image):.3f}**, with black 0 and white 1.",
        samples.PICTURES[picture].credit,
    )


CHAPTER = Chapter(
    name="Low rank",
    title="A few patterns make the whole matrix",
    text="Every matrix is a weighted sum of patterns, each one column times one row. In real data "
    "the weights fall fast, so a few patterns nearly suffice. They take far fewer numbers than "
    "the matrix has entries.",
    formula=r"X=\sum_{i=1}^{r}\sigma_i\,u_i v_i^{\top}",
    terms={
        "σᵢ": "a singular value: the weight of pattern i",
        "SVD": "the computation that finds them; r of them are not 0",
        "r(m + n − r)": "the unknowns in an m×n matrix of rank r",
    },
    controls=(
        Choice(
            "picture",
            "Picture",
            {name: samples.PICTURES[name].label for name in SHOWN},
        ),
        Slider("r", "rank r", "How many singular values to keep.", 12, 1, HIGHEST_RANK, 1),
    ),
    draw=draw,
    prediction=Prediction(
        "A 100×100 matrix has rank 20, and you see 30% of it. Can it be recovered?",
        ("Yes", "By a better method", "By no method"),
        2,
        "It has 20·180 = 3,600 unknowns, and 3,000 samples cannot fix them. In practice it takes "
        "several samples for each.",
        experiment=Experiment(
            "explore",
            {"rank": 20, "sr": 0.3, "show": "sr,rank"},
            "The run fails. Raise sr, the share seen, to 0.9 and it finds rank 20.",
        ),
    ),
    lab=2,
)
