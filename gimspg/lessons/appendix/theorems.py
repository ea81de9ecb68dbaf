"""The paper's conclusions, checked on runs that keep or break its hypotheses."""

from typing import NamedTuple

import numpy as np

from gimspg.core.result import Result
from gimspg.lessons.appendix import caveats
from gimspg.lessons.appendix.caveats import MODEL, SCENARIO
from gimspg.lessons.chapter import Chapter, Choice, Prediction
from gimspg.lessons.exhibit import Chart, Exhibit
from gimspg.lessons.runs import solve
from gimspg.player.figures import Figure, axis, figure, line, points
from gimspg.player.palette import BLUE, GREEN, GREY, MAGENTA, RED

STEPS, SHOWN = 120, 12
STRONG = 1.1 * float(np.sqrt(SCENARIO.sr * SCENARIO.m * SCENARIO.n)) * MODEL["v"]
"""A λ that meets Assumption 2."""
RECKLESS = {"lam": STRONG, "alpha": 1, "beta": 0, "h": 1}
CASES = {
    "proved": ({"lam": STRONG}, "Assumption 2 holds, and α, β and h are Remark 2's."),
    "weak": ({"lam": MODEL["lam"] / 3}, "λ/v is far under √|Ω|, which breaks Assumption 2."),
    "reckless": (RECKLESS, "α = 1 and β = 0 at h = 1 break Assumption 4."),
    "guarded": (
        RECKLESS | {"guard": True, "mu_rule": "residual"},
        "The same α = 1 under the guard, with μ lowered only when ρ is small. Rings mark refusals.",
    ),
}
LABELS = {
    "proved": "As proved",
    "weak": "Weak λ",
    "reckless": "α = 1",
    "guarded": "Guarded",
    "short": "Short steps",
    "others": "No bound",
    "findings": "Findings",
}


class Checks(NamedTuple):
    rises: list[int]
    """The iterations at which H went up."""
    mu_fell_by: float
    d_settled_at: int
    in_the_gap: int
    """How many singular values end strictly between 0 and v."""


def run(case: str) -> Result:
    return solve(SCENARIO, "gimspg", **MODEL | CASES[case][0], tol=0, max_iter=STEPS)


def check(result: Result) -> Checks:
    H, mu, kept = (result.history.column(name) for name in ("H", "mu", "kept"))
    return Checks(
        rises=(np.flatnonzero(np.diff(H) > 1e-9 * H[0]) + 1).tolist(),
        mu_fell_by=float(mu[0] / mu[-1]),
        d_settled_at=int(np.max(np.flatnonzero(np.diff(kept)) + 1, initial=0)),
        in_the_gap=result.rank - int(kept[-1]),
    )


def _descent(result: Result, rises: list[int]) -> str:
    """Says why H rose, wherever it did."""
    if not rises:
        return "H **never rises**."
    mu, allowed = result.history.column("mu"), 2 ** result.settings["sigma"]
    drops = [mu[k - 1] / mu[k] for k in rises]
    if min(drops) <= allowed:
        return f"H **rises on {len(rises)}** of {STEPS} steps."
    return (
        f"H **rises on {len(rises)}** of {STEPS} steps: there μ, long held, fell "
        f"{min(drops):.0f}-fold. Remark 2 counts on {allowed:.2f}-fold at most, so Assumption 4 "
        "fails on such a step."
    )


def _chart(name: str, traces: list[Figure], x: str = "k", log: bool = False) -> Chart:
    y = axis(name, log=log, tickformat="~g", nticks=4)
    return Chart(name.split()[0], figure(traces, axis(x), y, showlegend=False), 170)


def draw(case: str) -> Exhibit:
    if case not in CASES:
        return caveats.EXHIBITS[case]()
    result, v = run(case), MODEL["v"]
    checks, column = check(result), result.history.column
    k, H, s = column("iteration"), column("H"), result.history[-1].singular_values[:SHOWN]
    refused, gap = np.flatnonzero(column("refused") == 1), np.flatnonzero((s > 0) & (s < v))
    merit = [
        line(k, H, "H", GREEN),
        points(checks.rises, H[checks.rises], "H rose", RED, "x", size=8),
        points(refused, H[refused], "refused", MAGENTA, "circle-open", size=6),
    ]
    counts = [line(k, column("rank"), "rank", GREY, "dot"), line(k, column("kept"), "kept", BLUE)]
    values = [
        {"type": "bar", "x": np.arange(1, SHOWN + 1), "y": s, "marker": {"color": BLUE}},
        line([0.5, SHOWN + 0.5], [v, v], "v", RED, "dash"),
        points(gap + 1, s[gap], "between 0 and v", RED, size=7),
    ]
    return Exhibit(
        [
            [_chart("H", merit), _chart("μ", [line(k, column("mu"), "μ", BLUE)], log=True)],
            [_chart("rank and kept", counts), _chart("last σᵢ and v", values, "index i")],
        ],
        f"{CASES[case][1]} {_descent(result, checks.rises)} In all, μ falls "
        f"**{checks.mu_fell_by:.0f}-fold**. d is fixed from k = **{checks.d_settled_at}**, and "
        f"**{checks.in_the_gap or 'no'}** values end between 0 and v.",
        "One run illustrates a limit, and proves nothing.",
    )


CHAPTER = Chapter(
    name="Theorems",
    title="What is proved, and what is not",
    text="Under Assumption 4 every move costs H something. H cannot fall for ever, so the moves "
    "die out and μ goes to 0. With Assumption 2, d settles and the limit is lifted stationary. "
    "It need not be the truth.",
    formula=r"H=\tilde f+\lambda\Phi+\tfrac{|\Omega|}2\mu+\tfrac{h\alpha}{2\mu}\|X^{k+1}-X^k\|^2",
    terms={
        "Assumption 2": "λ/v > √|Ω|: the penalty outpulls the loss",
        "lifted stationary": "with d fixed, no direction leads down",
        "ρ": "how far from that X is: the slope that is left",
    },
    controls=(Choice("case", "Case", LABELS),),
    draw=draw,
    prediction=Prediction(
        "Make λ too weak for Assumption 2. Which conclusion is lost?",
        ("μ falls", "No value ends between 0 and v"),
        1,
        "The noise now outpulls the penalty, and holds small singular values above zero.",
        {"case": "weak"},
    ),
    lab=4,
)
