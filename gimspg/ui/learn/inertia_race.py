"""Chapter 5's second picture: proved, free and guarded inertia on one matrix, beside MSPG."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
import streamlit as st

from gimspg.core.problem import Problem
from gimspg.core.result import Result
from gimspg.data.scenario import Scenario
from gimspg.experiments.trial import Outcome, Trial
from gimspg.player.palette import GREEN, GREY, RED, colour_of
from gimspg.solvers.gimspg import Gimspg
from gimspg.ui.drawing import charts
from gimspg.ui.learn.chapter import height, knob

SCENARIO = Scenario(m=50, n=50, rank=3, sr=0.5)
NEAR = 1.1
"""The finishing line, as a multiple of the error at which MSPG stops."""
LIMIT = 150


class Lane(NamedTuple):
    colour: str
    descent: str
    result: Result


@lru_cache(maxsize=64)
def _run(solver: Gimspg) -> Result:
    return Trial(SCENARIO, solver).start().result()


def lanes(weight: float) -> dict[str, Lane]:
    """Free and guarded inertia take the same α = β and h, so only the guard tells them apart."""
    guarded = Gimspg(beta=weight, schedule="guarded", tol=0, max_iter=LIMIT)
    free = Gimspg(**guarded.inertia._asdict(), tol=0, max_iter=LIMIT)
    proved = "proved while μ falls gently"
    return {
        "MSPG": Lane(colour_of("mspg"), "proved", _run(Gimspg(beta=0))),
        "Remark 2": Lane(colour_of("gimspg"), proved, _run(Gimspg())),
        "Free": Lane(GREEN, "not proved", _run(free)),
        "Guarded (ours)": Lane(colour_of("guarded"), "checked on each step", _run(guarded)),
    }


def target() -> float:
    return NEAR * Outcome.of(_run(Gimspg(beta=0))).last("rmse")


def svds_to_target(result: Result) -> float:
    return Outcome.of(result).cost_to(target(), "svds")


def rises(result: Result) -> list[int]:
    """The steps that raised E = f̃ + λΦ + κμ, the guard's merit function, whatever the method."""
    mu = result.history.column("mu")
    count = Problem.from_matrix(SCENARIO.make().observed).count
    merit = result.history.column("smoothed_objective") + count / 2 * np.r_[mu[0], mu[:-1]]
    return [int(k) + 1 for k in np.flatnonzero(np.diff(merit) > 1e-9 * merit[0])]


def show() -> None:
    text = "Of the free and the guarded run. Remark 2 keeps the paper's β = 0.4."
    field = lanes(knob("weight", "α = β", text, 0.75, 0.5, 1, 0.05))
    last = max(cost for lane in field.values() if (cost := svds_to_target(lane.result)) < np.inf)
    traces, rose, refused = [], [], []
    for name, (colour, _, result) in field.items():
        curve = np.column_stack([result.history.column(c) for c in ("svds", "rmse")])
        # The two lie on top of each other until the guard first refuses a step.
        dash = "dot" if name == "Free" else "solid"
        traces.append(charts.line(curve[:, 0], curve[:, 1], name, colour, dash))
        rose.append(curve[rises(result)])
        refused.append(curve[result.history.column("refused") == 1])
    traces.sort(key=lambda trace: trace["name"] == "Free")
    crosses, rings = np.vstack(rose), np.vstack(refused)
    traces += [
        charts.points(crosses[:, 0], crosses[:, 1], "uphill", RED, "x", size=7),
        charts.points(rings[:, 0], rings[:, 1], "refused", colour_of("guarded"), "circle-open"),
        charts.line([0, 2 * last], [target()] * 2, "target", GREY, "dash", width=1),
    ]
    x = charts.axis("SVDs", range=[0, 1.15 * last])
    y = charts.axis("RMSE", log=True, tickformat="~g", dtick=1)
    charts.show(charts.figure(traces, x, y), "race", height(240))
    rows = [_row(name, lane) for name, lane in field.items()]
    st.table(pd.DataFrame(rows), border="horizontal", hide_index=True)
    st.caption(
        f"The target is {NEAR} times MSPG's final error, and uphill is a rise of f̃ + λΦ + κμ. "
        "Slide to 1 to see what the guard is for."
    )


def _row(name: str, lane: Lane) -> dict[str, str]:
    cost = svds_to_target(lane.result)
    return {
        "Inertia": name,
        "SVDs to the target": f"{cost:.0f}" if cost < np.inf else "never",
        "Steps uphill": str(len(rises(lane.result))),
        "Descent is": lane.descent,
    }
