"""Chapter 2: the squared loss and the ℓ1 loss on the same corrupted data."""

from functools import lru_cache

import numpy as np
import streamlit as st

from gimspg import complete
from gimspg.core.arrays import Floats
from gimspg.core.metrics import rmse
from gimspg.core.spectral import SpectralStep
from gimspg.data.noise import mixture
from gimspg.player.painting import Painter
from gimspg.player.palette import BLUE, GREY
from gimspg.ui.drawing import charts, stills
from gimspg.ui.learn import parts_on_runs
from gimspg.ui.learn.chapter import Chapter, Question, height, knob, pick

SIDE, RANK = 48, 2


def waves() -> Floats:
    t = np.linspace(0, 2 * np.pi, SIDE)
    return np.outer(np.sin(t), np.sin(2 * t)) + np.outer(np.cos(2 * t), np.cos(t))


@lru_cache(maxsize=128)
def fits(c: float, size: float) -> tuple[Floats, Floats, Floats]:
    """The corrupted data, its best squared-loss fit of the true rank, and the ℓ1 fit."""
    corrupted = mixture(waves(), 1e-4, size**2, c, np.random.default_rng(0))
    svd = SpectralStep("exact").leading(corrupted, above=0)
    return corrupted, svd.rebuild(svd.s[:RANK]), complete(corrupted, "auto").matrix


def _picture() -> None:
    if pick("outliers", "Picture", {"fits": "Two fits", "runs": "Three losses at work"}) == "runs":
        parts_on_runs.show_losses()
    else:
        _two_fits()


def _two_fits() -> None:
    with st.container(horizontal=True, gap="medium"):
        c = knob("c", "share of outliers", "The share of entries that are hit.", 0.1, 0, 0.3, 0.02)
        size = knob(
            "size", "their size", "Their standard deviation; the data's is 0.7.", 4.0, 0.5, 10, 0.5
        )
    truth = waves()
    corrupted, squared, robust = fits(c, size)
    painter = Painter(truth, is_picture=False)
    pictures = {
        "Corrupted": corrupted,
        f"Squared: RMSE {rmse(squared, truth):.2g}": squared,
        f"ℓ1: RMSE {rmse(robust, truth):.2g}": robust,
    }
    stills.show({caption: painter.values(matrix) for caption, matrix in pictures.items()})
    s = np.linspace(-4, 4, 161)
    pulls = [charts.line(s, s, "squared loss", GREY), charts.line(s, np.sign(s), "ℓ1 loss", BLUE)]
    figure = charts.figure(pulls, charts.axis("residual s of one entry"), charts.axis("its pull"))
    charts.show(figure, "pull", height(170))
    st.caption(
        "The squared fit is the best there is, and is told the rank. The ℓ1 fit is the "
        "automatic mode."
    )


CHAPTER = Chapter(
    name="Outliers",
    title="One wild entry should get one vote",
    picture=_picture,
    formula=r"\tfrac12\sum_{\Omega} s_{ij}^2 \quad\text{or}\quad f(X)=\sum_{\Omega}|s_{ij}|",
    terms={
        "s_{ij}": "the residual: estimate minus observed value",
        r"\Omega": "the observed positions",
        "f": "the ℓ1 loss, which GIMSPG uses",
    },
    text="Under the squared loss an entry pulls on the fit in proportion to how wrong it is, so "
    "a few outliers drag everything with them, as they drag a mean. Under the ℓ1 loss every "
    "entry pulls equally hard, as with a median, and the sound majority wins.",
    question=Question(
        ask="The outliers' variance grows from 0.1 to 4. FPCA uses the squared loss and GIMSPG "
        "the ℓ1 loss. Whose error grows?",
        answer="FPCA's grows several times over. GIMSPG's hardly changes, and ends over ten "
        "times smaller than FPCA's. Slide σ²ʙ back to 0.1 to compare.",
        page="compare",
        params={"var_b": 4, "b.method": "fpca", "show": "var_b,c"},
    ),
    lab=1,
)
