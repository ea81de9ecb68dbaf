"""Chapter 1: a picture rebuilt from its first singular values."""

from functools import cache

import numpy as np
import streamlit as st

from gimspg.core.metrics import psnr, rmse
from gimspg.core.problem import degrees_of_freedom
from gimspg.core.spectral import SpectralStep, Triplets
from gimspg.data.samples import PICTURES, picture
from gimspg.player.painting import Painter
from gimspg.player.palette import BLUE, GREY
from gimspg.ui.drawing import charts, stills
from gimspg.ui.learn.chapter import Chapter, Question, height, knob, pick

HIGHEST_RANK, SLICE = 80, 90
SHOWN = ("camera", "chart", "ruler", "mri")


@cache
def _svd(name: str) -> Triplets:
    return SpectralStep("exact").leading(picture(name, SLICE), above=0)


def _picture() -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        name = pick("picture", "Picture", {key: PICTURES[key].label for key in SHOWN})
        r = knob("r", "rank r", "How many singular values to keep.", 12, 1, HIGHEST_RANK, 1)
    image, svd = picture(name, SLICE), _svd(name)
    rebuilt = svd.rebuild(svd.s[:r])
    painter = Painter(image, is_picture=True)
    quality = min(psnr(rmse(rebuilt, image)), 99)
    pictures = {"Original": image, f"Rank {r}: {quality:.0f} dB": rebuilt}
    stills.show(
        {caption: painter.values(m) for caption, m in pictures.items()}, painter.aspect, "33vh"
    )
    needed = degrees_of_freedom(image.shape, r)
    st.markdown(
        f"Rank {r} takes **{needed:,}** numbers: **{needed / image.size:.0%}** of the pixels."
    )
    index = np.arange(1, HIGHEST_RANK + 1)
    bars = {"type": "bar", "x": index, "y": svd.s[:HIGHEST_RANK]}
    bars["marker"] = {"color": np.where(index <= r, BLUE, GREY).tolist()}
    top = np.log10(svd.s[0])
    sizes = charts.axis("σᵢ", log=True, range=[top - 3.3, top + 0.1], dtick=1)
    charts.show(charts.figure([bars], charts.axis("index i"), sizes), "spectrum", height(150))
    st.caption(PICTURES[name].credit)


CHAPTER = Chapter(
    name="Low rank",
    title="A few patterns make the whole picture",
    picture=_picture,
    formula=r"X_r=\sum_{i=1}^{r}\sigma_i\,u_i v_i^{\top}",
    terms={
        r"\sigma_i": "the i-th singular value: the weight of pattern i",
        r"u_i v_i^{\top}": "a pattern: one column times one row",
        "r(m+n-r)": "degrees of freedom: the numbers that fix a rank-r matrix",
    },
    text="Every matrix is a sum of such patterns, and in real data the weights fall fast. With "
    "few patterns, every row is a mix of the same few rows, so the entries you see pin down the "
    "ones you do not. That takes at least as many samples as degrees of freedom, in practice "
    "two or three times as many, spread over every row and column.",
    question=Question(
        ask="A 100×100 matrix has rank 20, and you see 30% of it. Is that enough?",
        answer="No: 3,000 samples cannot fix 20·180 = 3,600 degrees of freedom. Raise sr to 0.9 "
        "and the matrix comes back, at rank 20.",
        page="explore",
        params={"rank": 20, "sr": 0.3, "show": "sr,rank"},
    ),
    lab=2,
)
