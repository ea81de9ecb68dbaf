"""One sentence on how a run went and, if it went wrong, why and what to change.

The truth decides only whether it went wrong. The advice comes from the observed data.
"""

from typing import Literal, NamedTuple

import numpy as np

from gimspg.core.metrics import rmse
from gimspg.core.problem import Problem, degrees_of_freedom
from gimspg.core.result import Result, StopReason
from gimspg.data.scenario import Scenario
from gimspg.registry import METHODS
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.relaxation import MODEL, RelaxationSolver
from gimspg.solvers.machinery.smoothing import SmoothingSolver
from gimspg.solvers.suggested.suggest import suggest

FAR_FROM_SUGGESTED = 1.5
"""A setting this many times above or below the suggestion is worth blaming."""
RUNAWAY_ALPHA = 0.9
"""From this α on, the inertia is a likelier cause of divergence than the step."""
SKEWED = 0.1
"""A quantile further than this from the median is worth blaming."""
OVERSHOOTING_H, CRAWLING_H = 0.55, 10.0
"""Steps of μ/h no longer settle under the first h, and barely move X over the second."""


class Diagnosis(NamedTuple):
    cause: str
    level: Literal["good", "warning", "bad"]
    text: str


def diagnose(scenario: Scenario, result: Result) -> Diagnosis:
    if result.stop_reason is StopReason.DIVERGED:
        return diverged(result)
    truth, observed = scenario.make()
    problem = Problem.from_matrix(observed)
    last = result.history[-1]
    assert last.rmse is not None
    score = f"PSNR {last.psnr:.1f} dB" if scenario.is_picture else f"RMSE {last.rmse:.3g}"
    if hopeless := _unrecoverable(scenario, problem):
        return hopeless

    filled = rmse(np.where(problem.mask, observed, np.median(problem.values)), truth)
    noise = rmse(problem.values, truth.take(problem.index))
    size = float(np.sqrt(np.mean(truth**2)))
    no_gain = last.rmse > 0.7 * filled
    fits_noise = result.rank > 0.7 * min(truth.shape) and last.rmse > 0.7 * noise > 0
    inexact = scenario.is_random and last.rmse > noise
    if last.rmse > 0.02 * size and (no_gain or fits_noise or inexact):
        cause, advice = _blame(scenario, problem, result)
        return Diagnosis(cause, "bad", f"Not recovered ({score}, rank {result.rank}): {advice}")
    summary = f"{score} at rank {result.rank}"
    if was_cut_short(result):
        return Diagnosis("limit", "warning", f"{summary}, but still moving: raise the limit.")
    if not scenario.is_random:
        # Only nearly of low rank, so there is no exact answer to be found.
        return Diagnosis("recovered", "good", f"Repaired: {summary}.")
    if result.rank != scenario.rank:
        return Diagnosis("rank", "warning", f"Close ({score}), {_wrong_rank(scenario, result)}")
    return Diagnosis("recovered", "good", f"Recovered: {summary}.")


def was_cut_short(result: Result) -> bool:
    """Whether the limit ended a run that had another rule to stop by, as one with tol 0 has not."""
    return result.stop_rule == "limit" and result.settings.get("tol") != 0


def _is_a(result: Result, family: type) -> bool:
    """A setting's name does not tell: a user's method may have its own lam, v or h."""
    return issubclass(METHODS.get(result.method, Solver), family)


def _has_cap(result: Result) -> bool:
    """Whether v means anything beside λ/v."""
    return bool(result.settings["penalty"] != "nuclear")


def _used(result: Result, name: str) -> list[float]:
    """α or h in each step, whatever rule gave it, scaled as for the Euclidean distance."""
    modulus = result.settings.get("rho", 1) if _is_a(result, SmoothingSolver) else 1
    scale = modulus if name == "h" else 1 / modulus
    return [scale * value for r in result.history if (value := getattr(r, name)) is not None]


def _wrong_rank(scenario: Scenario, result: Result) -> str:
    true_rank, is_ours = scenario.rank, _is_a(result, RelaxationSolver)
    if result.rank < true_rank:
        fault, advice = "the weakest components are lost", "lower λ"
    else:
        largest = result.history[-1].singular_values[true_rank]
        fault = f"singular values of up to {largest:.2g} are left over"
        is_kept = is_ours and _has_cap(result) and largest >= result.settings["v"]
        advice = "raise v" if is_kept else "raise λ to shrink them"
    text = f"but at rank {result.rank}, not the true {true_rank}: {fault}"
    if not is_ours:
        return f"{text}."
    return f"{text}; {_blame_loss(scenario, result) or advice}."


def diverged(result: Result) -> Diagnosis:
    if not _is_a(result, SmoothingSolver):
        advice = "its steps overshoot on this data, so shorten them or observe more entries."
    elif any(record.refused is not None for record in result.history):
        advice = "the guard keeps it descending, so check λ and μ₀ against the data's scale."
    elif max(_used(result, "alpha"), default=0) >= RUNAWAY_ALPHA:
        advice = "the inertia feeds on itself, so lower α or switch on the guard."
    else:
        guard = " or switch on the guard" if "guard" in result.settings else ""
        advice = f"each step overshoots, so raise h{guard}."
    return Diagnosis("diverged", "bad", f"Diverged after {result.iterations} iterations: {advice}")


def _unrecoverable(scenario: Scenario, problem: Problem) -> Diagnosis | None:
    if scenario.holes == "rows" and not problem.mask.any(axis=1).all():
        return Diagnosis(
            "rows",
            "bad",
            "Whole rows are missing, and any mix of the other rows would fit there at the same "
            "rank, so no low-rank method can recover them: choose another kind of holes.",
        )
    needed = degrees_of_freedom(problem.shape, scenario.rank)
    if scenario.is_random and problem.count < needed:
        return Diagnosis(
            "samples",
            "bad",
            f"{problem.count:,} samples cannot fix the {needed:,} degrees of freedom of a "
            f"rank-{scenario.rank} matrix, whatever the method: raise sr or lower the rank.",
        )
    return None


def _blame(scenario: Scenario, problem: Problem, result: Result) -> tuple[str, str]:
    is_ours = _is_a(result, RelaxationSolver)
    if is_ours and (found := _blame_penalty(problem, result) or _blame_step(result)):
        return found
    if was_cut_short(result):
        return "limit", "it was still moving, so raise the limit."
    if is_ours and (advice := _blame_loss(scenario, result)):
        return "loss", f"{advice}."
    if is_ours and not _has_cap(result):
        return "nuclear", "the nuclear norm shrinks the signal too, so choose a penalty with a cap."
    if scenario.holes != "random":
        return "holes", "holes this large leave too little to go on, so raise sr."
    per_freedom = problem.count / degrees_of_freedom(problem.shape, scenario.rank)
    if scenario.is_random and per_freedom < 3:
        return "few", (
            f"{per_freedom:.1f} samples for each degree of freedom are too few at these "
            "settings, so raise sr or lower the rank."
        )
    other = "" if result.method == "auto" else ", or try the automatic method"
    return "other", f"it settled far from the truth, so raise sr or reduce the noise{other}."


def _blame_step(result: Result) -> tuple[str, str] | None:
    if not (used := _used(result, "h")):
        return None
    if used[-1] < OVERSHOOTING_H and result.history[-1].refused is None:
        return "step", "the steps are too long to settle, so raise h."
    if used[-1] > CRAWLING_H:
        return "short", "the steps are too short to get there, so lower h."
    return None


def _blame_loss(scenario: Scenario, result: Result) -> str | None:
    loss, quantile = result.settings["loss"], result.settings["quantile"]
    has_outliers = scenario.c > 0 and scenario.var_b > scenario.var_a
    if loss == "squared" and has_outliers:
        return "the squared loss follows the outliers, so choose the ℓ1 loss"
    # A τ under 0.5 is right for outliers that all lie too high, and the reverse.
    lean = {"both": 0, "positive": 1, "negative": -1}[scenario.outlier_signs] * has_outliers
    if loss == "quantile" and abs(quantile - 0.5) > SKEWED and lean * (quantile - 0.5) >= 0:
        return f"τ = {quantile:g} pulls the fit to one side, so move it towards 0.5"
    return None


def _blame_penalty(problem: Problem, result: Result) -> tuple[str, str] | None:
    lam, v = result.settings["lam"], result.settings["v"]
    method, model = METHODS[result.method], {name: result.settings[name] for name in MODEL}
    usual_v = method(**model).resolved(problem).as_dict()["v"]
    usual_lam = method(**model | {"v": v}).resolved(problem).as_dict()["lam"]
    if _has_cap(result) and v < min(suggest(problem).spurious_edge, 0.9 * usual_v):
        return "v_low", (
            f"v = {v:.3g} lies under the spurious singular values that the holes create, so they "
            f"are kept as signal; raise v to about {usual_v:.3g}."
        )
    remedy = f"λ to about {usual_lam:.3g}."
    if lam < usual_lam / FAR_FROM_SUGGESTED:
        return "weak", f"λ/v = {lam / v:.3g} is too weak to shrink the noise away; raise {remedy}"
    if lam > usual_lam * FAR_FROM_SUGGESTED:
        return "strong", f"λ/v = {lam / v:.3g} is so strong that it erases signal; lower {remedy}"
    if _has_cap(result) and v > usual_v * FAR_FROM_SUGGESTED:
        return (
            "v_high",
            f"v = {v:.3g} is so high that signal shrinks too; lower it to {usual_v:.3g}.",
        )
    if _has_cap(result) and v < usual_v / FAR_FROM_SUGGESTED:
        return "v_low", f"v = {v:.3g} is so low that noise is kept; raise it to {usual_v:.3g}."
    return None
