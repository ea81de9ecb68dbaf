"""The best inertia that the local model predicts for the run on the page."""

from math import isfinite
from typing import Any

from gimspg.player.suggested import in_force
from gimspg.theory import NotApplicable, local_model
from gimspg.web.races import RACES

STEP = 1.0
"""The h that the prediction is for. It is about MSPG's, so any gain is the inertia's alone."""


def best_inertia(race: str) -> dict[str, Any]:
    """Its `text`, and the `changes` that try it. The race's first run must have ended."""
    (scenario, solvers), job = RACES[race], RACES[race].jobs[0]
    if job.result is None:
        return {"text": "There is no prediction, since the run did not reach a solution."}
    try:
        model = local_model(job.scene.observed, job.result)
    except NotApplicable as obstacle:
        return {"text": f"There is no prediction. {obstacle}"}
    alpha, beta = (round(float(value), 2) for value in model.best(h=STEP)[:2])
    if not isfinite(best := model.steps(alpha, beta, STEP)):
        return {"text": f"With h = {STEP:g} the model predicts a stall, whatever the inertia."}
    costs = [f"{_steps(model.steps(0, 0, STEP))} with no inertia"]
    own: list[Any] = [in_force(scenario, solvers[0]).get(name) for name in ("alpha", "beta", "h")]
    if all(isinstance(value, float | int) for value in own):
        costs.append(f"{_steps(model.steps(*own))} with this run's α, β and h")
    return {
        "text": f"With h = {STEP:g}, the predicted best is α = {alpha:g}, β = {beta:g}. Near the "
        f"solution, and with μ held at {model.mu:.2g}, a tenfold fall of the error should then "
        f"take {best:.1f} steps, against {' and '.join(costs)}. A whole run must also find the "
        "rank and lower μ, and may do best elsewhere.",
        "changes": {"alpha": alpha, "beta": beta, "h": STEP},
    }


def _steps(count: float) -> str:
    return f"{count:.1f}" if isfinite(count) else "a stall"
