"""A small plot of the αₖ and βₖ that a rule gives, before any run."""

from contextlib import suppress

import streamlit as st

from gimspg.data.scenario import Scenario
from gimspg.parts.extrapolation import Readings
from gimspg.parts.formula import STATE_NAMES, Formula, RuleError
from gimspg.parts.state import Inertia
from gimspg.player.palette import BLUE, RED
from gimspg.player.suggested import in_force
from gimspg.solvers.machinery.smoothing import SmoothingSolver
from gimspg.ui.drawing import charts

STEPS = 60
OF_THE_RUN = {"rho", "change", "curvature", "slope", "h_prev"}
"""What a formula can read only once there is data."""


def preview(solver: SmoothingSolver, mu0: float) -> list[Inertia]:
    """The first steps' inertia if none is refused and μ falls at each, until a rule fails."""
    extrapolation = solver.extrapolation()
    steps: list[Inertia] = []
    with suppress(RuleError):
        for k in range(STEPS + 1):
            mu, mu_prev = (mu0 / max(i, 1) ** solver.sigma for i in (k, k - 1))
            last = steps[-1].alpha if steps else 0.0
            steps.append(extrapolation(Readings(k, k, mu, mu0, mu_prev, alpha_prev=last)))
    return steps


def _reads_the_run(rule: object) -> bool:
    return isinstance(rule, str) and bool(Formula(rule, STATE_NAMES).uses & OF_THE_RUN)


def show(scenario: Scenario, solver: SmoothingSolver, key: str) -> None:
    if any(_reads_the_run(solver.as_dict().get(name)) for name in ("alpha", "beta")):
        st.caption("This inertia depends on the run, so it cannot be drawn beforehand.")
        return
    steps = preview(solver, in_force(scenario, solver)["mu0"])
    k, alphas = list(range(len(steps))), [step.alpha for step in steps]
    traces = [
        charts.line(k, alphas, "α<sub>k</sub>", BLUE),
        charts.line(k, [step.beta for step in steps], "β<sub>k</sub>", RED, "dot"),
    ]
    top, small = max([1.0, *alphas]), {"tickfont": {"size": 11}}
    across = small | {"range": [0, STEPS], "tickvals": [0, STEPS / 2, STEPS]}
    across["ticktext"] = ["0", f"k = {STEPS // 2}", str(STEPS)]
    up = small | {"range": [-0.05 * top, 1.05 * top], "nticks": 4}
    margin = {"l": 4, "r": 10, "t": 4, "b": 4}
    charts.show(charts.figure(traces, across, up, margin=margin), key, height=120, still=True)
    ending = f" The rule then fails at k = {len(steps)}." if len(steps) <= STEPS else ""
    st.caption(
        f"Drawn as if no step is refused (j = k) and μ = μ₀/k<sup>σ</sup>.{ending}",
        unsafe_allow_html=True,
    )
