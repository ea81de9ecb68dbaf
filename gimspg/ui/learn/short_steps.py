"""Chapter 7's picture of why a short step is no certificate."""

from dataclasses import replace
from functools import cache

import numpy as np
import streamlit as st

from gimspg.core.result import Result
from gimspg.experiments.theorems import SCENARIO
from gimspg.experiments.trial import Trial
from gimspg.player.palette import BLUE, GREY, RED
from gimspg.solvers.gimspg import Gimspg
from gimspg.ui.drawing import charts
from gimspg.ui.learn.chapter import height

WEAK = 0.7
"""Of the suggested λ: too little to hold the noise at zero once μ is small."""
ITERATIONS = 500


@cache
def runs() -> tuple[Result, Result]:
    """A run that stops on a short step, and the same run left to go on."""
    solver = Gimspg(lam=WEAK * Trial(SCENARIO, Gimspg()).start().settings["lam"])
    stopped, endless = (
        Trial(SCENARIO, each).start().result()
        for each in (solver, replace(solver, tol=0, max_iter=ITERATIONS))
    )
    return stopped, endless


def show() -> None:
    stopped, endless = runs()
    history, stop = endless.history, stopped.iterations
    k = np.arange(len(history))
    conditions = endless.certificate.conditions if endless.certificate else ""
    panels = {"change": "length of the step", "stationarity": "residual ρ", "rank": "rank"}
    for column, (name, title) in zip(st.columns(3), panels.items(), strict=True):
        values = history.column(name)
        traces = [
            charts.line(k[stop:], values[stop:], "left running", GREY),
            charts.line(k[: stop + 1], values[: stop + 1], "until the stop", BLUE),
            charts.points([stop], [values[stop]], "the stop", RED, size=12),
        ]
        y = charts.axis(title, log=True, tickformat="~g", dtick=1)
        with column:
            figure = charts.figure(traces, charts.axis("k"), y, showlegend=False)
            charts.show(figure, f"short_{name}", height(270))
    st.markdown(
        f"The run stops at the red dot, on a short step, with rank **{stopped.rank}**. Left "
        f"running, it reaches rank **{endless.rank}**."
    )
    st.caption(
        "A step is μ/h times the slope, so it gets short whenever μ falls, stationary or not. The "
        "residual ρ divides μ out: some subgradient has an RMS of at most ρ. Here λ is "
        f"{WEAK:.0%} of the suggested one. After {ITERATIONS} steps: {conditions}"
    )
