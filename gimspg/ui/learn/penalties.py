"""Chapter 3: rank, the nuclear norm and capped ℓ1, and what each does to a value."""

import numpy as np
import streamlit as st

from gimspg.core.arrays import Floats
from gimspg.parts.penalties import CAPPED_L1
from gimspg.player.palette import BLUE, GREY, ORANGE, PINK
from gimspg.ui.drawing import charts
from gimspg.ui.learn import parts_on_runs
from gimspg.ui.learn.chapter import Chapter, Question, height, knob, pick

SPARSE = np.array([3.6, 2.8, 2.0] + [0.0] * 7)
STYLES = {"rank": (GREY, "dot"), "nuclear": (ORANGE, "dash"), "capped ℓ1": (BLUE, "solid")}


def maps(w: Floats, lam: float, v: float) -> dict[str, Floats]:
    """Each penalty's proximal map at descending w; for capped ℓ1, with d read from w itself."""
    return {
        "rank": np.where(w**2 / 2 > lam, w, 0.0),
        "nuclear": np.maximum(w - lam / v, 0),
        "capped ℓ1": np.maximum(w - lam * CAPPED_L1.slope(w, v), 0),
    }


def _lines(x: Floats, curves: dict[str, Floats]) -> list[charts.Figure]:
    return [charts.line(x, y, name, *STYLES[name], width=3) for name, y in curves.items()]


def _picture() -> None:
    views = {"maps": "One value", "runs": "Five penalties at work"}
    if pick("penalties", "Picture", views) == "runs":
        parts_on_runs.show_penalties()
    else:
        _one_value()


def _one_value() -> None:
    with st.container(horizontal=True, gap="medium"):
        v = knob("v", "v", "The cap.", 1.5, 0.2, 4, 0.1)
        lam = knob("lam", "λ", "The weight of the penalty.", 1.2, 0.1, 4, 0.1)
    noisy = np.sort(np.abs(SPARSE + np.random.default_rng(1).normal(0, 0.3, SPARSE.size)))[::-1]
    index = np.arange(1, SPARSE.size + 1)
    bars = [
        {"type": "bar", "x": index, "y": y, "name": name, "marker": {"color": STYLES[name][0]}}
        for name, y in maps(noisy, lam, v).items()
    ]
    bars.append(
        charts.points(
            index, noisy, "noisy input: three true entries, seven of noise", PINK, "diamond"
        )
    )
    sparse = charts.figure(
        bars, charts.axis("entry of a sparse vector", dtick=1), charts.axis("value")
    )
    charts.show(sparse, "sparse", height(190))

    t = np.linspace(4, 0, 201)
    capped = CAPPED_L1.value(t, v)
    costs = _lines(t, {"rank": np.sign(t), "nuclear": t / v, "capped ℓ1": capped})
    costs.append(charts.line(t, t / v - capped, "the part taken off", PINK, "dashdot"))
    for trace in costs[:3]:
        trace["showlegend"] = False
    left, right = st.columns(2)
    with left:
        y = charts.axis("its cost", range=[-0.1, 2.2])
        charts.show(
            charts.figure(costs, charts.axis("a value t"), y, showlegend=True), "costs", height(240)
        )
    with right:
        y = charts.axis("after the prox", range=[-0.2, 4])
        figure = charts.figure(_lines(t, maps(t, lam, v)), charts.axis("before the prox"), y)
        charts.show(figure, "maps", height(240))


CHAPTER = Chapter(
    name="Penalties",
    title="Shrink the small, keep the large",
    picture=_picture,
    formula=r"\phi(t)=\min\{1,\tfrac tv\}=\tfrac tv-\max\{0,\tfrac tv-1\}",
    terms={
        "t/v": "the nuclear norm's cost, which never stops growing",
        r"\max\{\cdot\}": "the part taken off: a difference of convex (DC) functions",
        "d": "which side of the max is in force: 1 below v, 2 from v up",
    },
    text="Start with a diagonal matrix: its singular values are the sizes of its entries, and low "
    "rank means sparse. Counting them is exact but jumps. Summing them is convex but shrinks "
    "the true ones too. Capped ℓ1 sums up to v and counts beyond. Once d is fixed its proximal "
    "map is simple: keep where d = 2, and subtract λ/v where d = 1.",
    question=Question(
        ask="With λ = 20 and v = 0.1, nearly every singular value of the holed matrix is above "
        "v. What does GIMSPG do?",
        answer="Next to nothing. They are all kept and the gradient at the start is zero, so it "
        "stops within a few iterations with the holes unfilled. v must lie above the spurious "
        "singular values that holes create.",
        page="explore",
        params={"lam": 20, "v": 0.1, "show": "lam,v"},
    ),
    lab=2,
)
