"""The second pictures of chapters 2 and 3: each loss and each penalty, on a real run."""

from functools import lru_cache

import numpy as np
import pandas as pd
import streamlit as st

from gimspg.core.result import Result
from gimspg.core.spectral import singular_values
from gimspg.data.scenario import Scenario
from gimspg.experiments.trial import Trial
from gimspg.parts.penalties import PENALTIES
from gimspg.player.palette import BLUE, GREEN, GREY, ORANGE, PINK, VIOLET
from gimspg.solvers.accelerated import Accelerated
from gimspg.ui.drawing import charts
from gimspg.ui.learn.chapter import height, knob

LOSS_STYLES = {
    "squared": ("Squared", GREY, "dot"),
    "l1": ("ℓ1", BLUE, "solid"),
    "quantile": ("Quantile", ORANGE, "dash"),
}
PENALTY_STYLES = {
    "nuclear": (ORANGE, "dash"),
    "log": (VIOLET, "dashdot"),
    "mcp": (PINK, "longdash"),
    "scad": (GREEN, "dot"),
    "capped-l1": (BLUE, "solid"),
}
LOW_RANK = Scenario(m=50, n=50, rank=3, sr=0.7)
SHOWN = 6
"""Singular values."""


@lru_cache(maxsize=64)
def _run(scenario: Scenario, solver: Accelerated) -> Result:
    return Trial(scenario, solver).start().result()


def by_loss(share: float) -> dict[str, Result]:
    """Runs on data of which this share lies too high. The quantile is that of the rest's median."""
    scenario = Scenario(m=50, n=50, rank=3, sr=0.7, c=share, var_b=4, outlier_signs="positive")
    quantile = (1 - share) / 2
    return {name: _run(scenario, Accelerated(loss=name, quantile=quantile)) for name in LOSS_STYLES}


def by_penalty() -> dict[str, Result]:
    return {name: _run(LOW_RANK, Accelerated(penalty=name)) for name in PENALTY_STYLES}


def show_losses() -> None:
    text = "The share of entries that are raised. None is lowered."
    runs = by_loss(knob("raised", "share of outliers, all too high", text, 0.3, 0, 0.4, 0.05))
    traces = [
        charts.line(run.history.column("svds"), run.history.column("rmse"), *LOSS_STYLES[name])
        for name, run in runs.items()
    ]
    y = charts.axis("RMSE", log=True, tickformat="~g", dtick=1)
    charts.show(charts.figure(traces, charts.axis("SVDs"), y), "losses", height(330))
    ends = (f"{LOSS_STYLES[name][0]} **{run.history[-1].rmse:.2g}**" for name, run in runs.items())
    st.markdown(f"Last RMSE: {', '.join(ends)}.")
    st.caption(
        "One method and one penalty; only the loss changes. Outliers that all lie on one side "
        "move even a median. The quantile loss is told their share, and leans the other way."
    )


def show_penalties() -> None:
    runs, t = by_penalty(), np.linspace(0, 3, 151)
    truth = singular_values(LOW_RANK.make().truth)[:SHOWN]
    slopes, errors = [], []
    for name, run in runs.items():
        label, style = PENALTIES[name].label, PENALTY_STYLES[name]
        slopes.append(charts.line(t, PENALTIES[name].slope(t, 1.0), label, *style))
        found = run.history[-1].singular_values[:SHOWN]
        bars = {"type": "bar", "x": np.arange(1, SHOWN + 1), "y": found - truth, "name": label}
        errors.append(bars | {"marker": {"color": style[0]}})
    left, right = st.columns(2)
    with left:
        figure = charts.figure(slopes, charts.axis("singular value / v"), charts.axis("its pull"))
        charts.show(figure, "slopes", height(260))
    with right:
        axes = charts.axis("index i", dtick=1), charts.axis("σᵢ found − true")
        charts.show(charts.figure(errors, *axes, showlegend=False), "bias", height(260))
    rows = {
        PENALTIES[name].label: [f"{run.history[-1].rmse:.2g}", str(run.rank)]
        for name, run in runs.items()
    }
    st.table(pd.DataFrame(rows, index=["RMSE", "Rank"]), border="horizontal")
    st.caption(
        f"A matrix of rank {LOW_RANK.rank}, with each penalty's suggested λ and v. A penalty that "
        "still pulls on the large values leaves them too small, and lets noise make up the loss."
    )
