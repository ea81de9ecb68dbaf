"""Three places where our runs differ from the paper's account, with the numbers computed here."""

from functools import cache

import numpy as np
import streamlit as st

from gimspg.core.problem import degrees_of_freedom
from gimspg.data.scenario import Scenario
from gimspg.experiments import theorems
from gimspg.experiments.inspection import inspect
from gimspg.experiments.trial import Outcome
from gimspg.solvers.accelerated import Accelerated
from gimspg.solvers.gimspg import Gimspg

TARGET = 0.1
SETTINGS = {
    "β = 0": Gimspg(beta=0),
    "β = 0.4": Gimspg(),
    "β = 0.9": Gimspg(beta=0.9),
    "α = β = 0.7, h = 1": Gimspg(alpha=0.7, beta=0.7, h=1),
    "accelerated": Accelerated(),
}
PRINTED = Scenario(m=100, n=100, rank=30, sr=0.2)


@cache
def iterations_to_target() -> dict[str, float]:
    runs = {name: inspect(theorems.SCENARIO, solver) for name, solver in SETTINGS.items()}
    return {name: Outcome.of(run.result).cost_to(TARGET) for name, run in runs.items()}


@cache
def steepest_drop() -> tuple[float, float]:
    """The largest μ_k/μ_{k+1} of a default run, and what H did on that step."""
    history = inspect(theorems.SCENARIO, Gimspg()).result.history
    mu = history.column("mu")
    k = int(np.argmax(mu[:-1] / mu[1:]))
    return float(mu[k] / mu[k + 1]), float(np.diff(history.column("H"))[k])


def show() -> None:
    ratio, change = steepest_drop()
    counts = "; ".join(f"{name}: **{count:g}**" for name, count in iterations_to_target().items())
    samples = round(PRINTED.sr * PRINTED.m * PRINTED.n)
    st.markdown(
        f"""
**H can rise.** Remark 2 takes μ to fall by at most $2^σ$ = {2 ** Gimspg().sigma:.2f} in a step.
After being held, it drops straight to its schedule: by a factor of **{ratio:.0f}** in this
run, where H changed by **{change:+.2g}**. The lemma is sound; its hypothesis fails on that step.

**Remark 2's inertia saves no iterations.** Assumption 4 caps the effective step at MSPG's.
Iterations to RMSE {TARGET} here, {counts}. Inertia does pay, but outside the proved region, and
our guard makes that safe. The paper reports seconds, against an MSPG whose published form
backtracks and so may take several SVDs an iteration.

**The tables seem to mix data scales.** At m = 100, rank 30 and sr = 0.2 there are
{samples:,} samples for {degrees_of_freedom(PRINTED.shape, PRINTED.rank):,} degrees of freedom,
so no method can reach the printed RMSE of 0.070 on Gaussian factors. Uniform factors, as in the
MSPG authors' code, give errors of that size; the baselines' printed 5.6 is what a zero matrix
scores on Gaussian ones. The Paper page has both.
"""
    )
