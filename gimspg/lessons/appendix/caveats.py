"""Where the paper's account needs care, with the numbers of real runs."""

from typing import Any

import numpy as np

from gimspg.core.problem import degrees_of_freedom
from gimspg.core.result import Result
from gimspg.data.scenario import Scenario
from gimspg.lessons.exhibit import Chart, Exhibit, Table
from gimspg.lessons.runs import error_axis, solve
from gimspg.parts.penalties import CAPPED_L1
from gimspg.player.figures import axis, figure, line, points
from gimspg.player.palette import BLUE, GREY, RED

SCENARIO = Scenario(m=50, n=50, rank=3, sr=0.7)
MODEL: dict[str, Any] = {"lam": 260, "v": 20}
"""About what is suggested for this scenario."""
WEAK, ENDLESS = 0.7, 500
"""A share of that λ which is too little to hold the noise at zero once μ is small."""
PRINTED = Scenario(m=100, n=100, rank=30, sr=0.2)


def stopped_and_endless() -> tuple[Result, Result]:
    weak = MODEL | {"lam": WEAK * MODEL["lam"]}
    return solve(SCENARIO, "gimspg", **weak), solve(
        SCENARIO, "gimspg", **weak, tol=0, max_iter=ENDLESS
    )


def short_steps() -> Exhibit:
    stopped, endless = stopped_and_endless()
    k, stop, charts = endless.history.column("iteration"), stopped.iterations, []
    for name, title in {
        "change": "length of the step",
        "stationarity": "ρ",
        "rank": "rank",
    }.items():
        values = endless.history.column(name)
        traces = [
            line(k[stop:], values[stop:], "left running", GREY),
            line(k[: stop + 1], values[: stop + 1], "until the stop", BLUE),
            points([stop], [values[stop]], "the stop", RED, size=12),
        ]
        charts.append(
            Chart(name, figure(traces, axis("k"), error_axis(title), showlegend=False), 300)
        )
    return Exhibit(
        [charts],
        f"The run stops at the red dot, on a short step, with rank **{stopped.rank}**. Left "
        f"running, it reaches rank **{endless.rank}**. A step is μ/h times the slope, so it gets "
        "short whenever μ falls, stationary or not. ρ divides μ out.",
        f"Here λ is about {WEAK:.0%} of the suggested one.",
    )


def objective_with_hole_at(value: float) -> float:
    """The objective of a solution, once one unseen entry is set to `value`."""
    observed, matrix = SCENARIO.make().observed, solve(SCENARIO, "gimspg", **MODEL).matrix.copy()
    matrix.flat[np.isnan(observed).argmax()] = value
    penalty = CAPPED_L1.value(np.linalg.svd(matrix, compute_uv=False), MODEL["v"]).sum()
    return float(np.nansum(np.abs(matrix - observed)) + MODEL["lam"] * penalty)


def no_bound() -> Exhibit:
    values = np.geomspace(1, 1e6, 25)
    curve = line(values, [objective_with_hole_at(value) for value in values], "objective", BLUE)
    frame = axis("the value put in one hole", log=True), axis("objective", rangemode="tozero")
    return Exhibit(
        [[Chart("level", figure([curve], *frame), 300)]],
        "**Assumption 3**, that the objective grows with X, fails wherever there is a hole. Put a "
        "million in one: the loss cannot see it, and the penalty rises by λ at most. Iterates stay "
        "bounded in practice, but not for this reason.",
        "Assumption 1, that an entry's pull is bounded, holds for ℓ1 but not for the squared loss.",
    )


def findings() -> Exhibit:
    history = solve(SCENARIO, "gimspg", **MODEL).history
    mu, samples = history.column("mu"), round(PRINTED.sr * PRINTED.m * PRINTED.n)
    rows = [
        [
            "Remark 2 takes μ to fall by at most 1.87-fold in a step.",
            f"Once held, it drops straight to its schedule: {(mu[:-1] / mu[1:]).max():.0f}-fold in "
            "one step of this run. H can rise there.",
        ],
        [
            "GIMSPG takes fewer seconds than MSPG.",
            "It takes more iterations, as Remark 2's chapter shows. The published MSPG "
            "backtracks, and so may take several SVDs in each.",
        ],
        [
            "RMSE 0.070 at 100×100, rank 30, with a fifth seen.",
            f"{samples:,} samples cannot fix {degrees_of_freedom(PRINTED.shape, PRINTED.rank):,} "
            "unknowns. Uniform factors give errors of that size, and Gaussian ones the baselines' "
            "5.6.",
        ],
    ]
    return Exhibit(
        [[Table(rows, ["The paper", "Our runs"])]],
        "Three places where our runs differ from the paper's account. The Paper page has more.",
    )


EXHIBITS = {"short": short_steps, "others": no_bound, "findings": findings}
