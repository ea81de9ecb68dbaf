"""Chapter 7: the theorems checked on a run, and where the paper's account needs care."""

from functools import cache

import numpy as np
import streamlit as st

from gimspg.experiments import theorems
from gimspg.experiments.inspection import Inspection
from gimspg.player.palette import BLUE, GREEN, GREY, MAGENTA, RED
from gimspg.ui.drawing import charts
from gimspg.ui.learn import findings, short_steps
from gimspg.ui.learn.chapter import Chapter, Question, height, pick

CASES = {
    "proved": "All holds",
    "weak": "Weak penalty",
    "reckless": "Too much inertia",
    "guarded": "With the guard",
    "short": "Short steps",
    "others": "No bound",
    "findings": "Findings",
}
ABOUT = {
    "proved": "The penalty outpulls the loss (Assumption 2), and inertia is small (Assumption 4).",
    "weak": "λ/v is far below √|Ω|: too weak to push every small singular value to zero.",
    "reckless": "α = 1, β = 0 and h = 1: full inertia, with nothing to brake it.",
    "guarded": "The same full inertia. A step that does not descend is refused, and μ waits for ρ.",
}
CAPTION = (
    "One run illustrates a limit and proves nothing. A cross marks a step where H rose; "
    "the inertia was too large at each. The residual jumps whenever μ drops, since the problem "
    "being solved has changed. The dotted line is the rank."
)
GUARDED_CAPTION = (
    "Our theorem, for any bounded α, β and h: H descends, μ → 0, ρ → 0 on the steps where μ "
    "falls, and their limits are lifted stationary. That d settles is only seen here. A ring marks "
    "a refused step, and H has no term for the motion."
)
CLEAR_FALL = 10


@cache
def _checked(name: str) -> tuple[Inspection, theorems.Checks]:
    run = theorems.case(name)
    return run, theorems.check(run)


def _panel(
    key: str, holds: bool, claim: str, traces: list[charts.Figure], log: bool = False, x: str = "k"
) -> None:
    st.markdown(f"{':green[**✓**]' if holds else ':red[**✗**]'} {claim}")
    y = {"type": "log" if log else "linear", "tickformat": "~g", "nticks": 4}
    charts.show(charts.figure(traces, charts.axis(x), y, showlegend=False), key, height(200))


def _conclusions(name: str) -> None:
    run, checks = _checked(name)
    history, v = run.result.history, run.result.settings["v"]
    k, H = history.column("iteration"), history.column("H")
    excused = [i for i in checks.rises if not history[i].assumption_holds]
    st.markdown(ABOUT[name])
    top, bottom = st.columns(3), st.columns(3)
    with top[0]:
        rises = charts.points(checks.rises, H[checks.rises], "H rose", RED, "x", size=7)
        claim = f"H descends on {len(H) - 1 - len(checks.rises)} of {len(H) - 1} steps"
        only_at_drops = (
            all(history[i].mu != history[i - 1].mu for i in excused) and len(excused) < 5
        )
        refused = np.flatnonzero(history.column("refused") == 1)
        rings = charts.points(refused, H[refused], "refused", MAGENTA, "circle-open", size=6)
        _panel("H", only_at_drops, claim, [charts.line(k, H, "H", GREEN), rises, rings])
    with top[1]:
        mu = [charts.line(k, history.column("mu"), "μ", BLUE)]
        _panel(
            "mu",
            checks.mu_fell_by > CLEAR_FALL,
            f"μ → 0: down {checks.mu_fell_by:.0f}×",
            mu,
            log=True,
        )
    with top[2]:
        kept = [
            charts.line(k, history.column("rank"), "rank", GREY, "dot"),
            charts.line(k, history.column("kept"), "values with d = 2", BLUE),
        ]
        settled = checks.d_settled_at < history[-1].iteration / 2
        _panel("d", settled, f"d is fixed from k = {checks.d_settled_at}", kept)
    with bottom[0]:
        s = history[-1].singular_values[:12]
        bars = {"type": "bar", "x": np.arange(1, 13), "y": s, "marker": {"color": BLUE}}
        gap = np.flatnonzero((s > 0) & (s < v))
        strays = charts.points(gap + 1, s[gap], "between 0 and v", RED, size=7)
        claim = f"{checks.in_the_gap or 'No'} values end between 0 and v"
        line = charts.line([0.5, 12.5], [v, v], "v", RED, "dash")
        _panel("gap", not checks.in_the_gap, claim, [bars, line, strays], x="index")
    with bottom[1]:
        residual = [charts.line(k[1:], history.column("stationarity")[1:], "residual", BLUE)]
        _panel(
            "residual",
            checks.residual_fell_by > CLEAR_FALL,
            "Stationarity residual falls",
            residual,
            log=True,
        )
    with bottom[2]:
        st.caption(GUARDED_CAPTION if name == "guarded" else CAPTION)


def _other_hypotheses() -> None:
    run, _ = _checked("proved")
    values = np.geomspace(1, 1e6, 25)
    objective = [theorems.objective_with_hole_at(run, value) for value in values]
    st.markdown(
        "**A bounded pull** (Assumption 1) cannot fail for ℓ1. The squared loss of "
        "chapter 2 breaks it: its pull has no bound.\n\n**An objective that grows with X** "
        "(Assumption 3) fails wherever there is a hole. Set one unobserved entry to a million: "
        "the loss cannot see it, and the penalty rises by λ at most. Iterates stay bounded in "
        "practice, but not for this reason."
    )
    x, y = (
        charts.axis("the value put in one hole", log=True),
        charts.axis("objective", rangemode="tozero"),
    )
    charts.show(
        charts.figure([charts.line(values, objective, "objective", BLUE)], x, y),
        "level",
        height(300),
    )


def _picture() -> None:
    name = pick("case", "Case", CASES)
    if name == "findings":
        findings.show()
    elif name == "short":
        short_steps.show()
    elif name == "others":
        _other_hypotheses()
    else:
        _conclusions(name)


CHAPTER = Chapter(
    name="Theorems",
    title="What is proved, under which assumptions",
    picture=_picture,
    formula=r"H_{k+1}-H_k\le-\frac{\varepsilon h}{2\mu_{k+1}}\,\|X^{k+1}-X^k\|^2",
    terms={
        r"\text{Assumption 2}": "v < λ/√|Ω|: the penalty outpulls the loss",
        r"\text{Assumption 4}": "α, β and 1/h are small enough, by a margin ε",
    },
    text="Under Assumption 4 every move costs H something, and H cannot fall for ever, so the "
    "moves die out and μ goes to zero. With Assumption 2 as well, d settles, each singular "
    "value ends at zero or at least v, and the limit is a lifted stationary point. That is "
    "not the same as the truth. Our guard reaches such a limit with any bounded inertia, by "
    "checking each step and lowering μ only when the residual ρ is small.",
    question=Question(
        ask="The paper's β = 0.4 meets Assumption 4. Does it need fewer iterations than MSPG?",
        answer="No, it needs more. Remark 2 pays for its inertia with a shorter step: the "
        "effective step 1/(h(1−α)) is 0.72, against MSPG's 0.98. Our accelerated method "
        "needs fewer than either and still descends.",
        page="compare",
        params={"show": "beta", "c.method": "accelerated"},
    ),
    lab=4,
)
