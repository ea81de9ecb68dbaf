"""One sentence on how a run went and, if it went wrong, why and what to change.

The level of the sentence is the run's `Grade` and nothing else. The rank, the stop and the
settings only choose the words.
"""

from collections.abc import Collection, Iterator
from typing import Any, Literal, NamedTuple

import numpy as np

from gimspg.core.metrics import psnr, rmse
from gimspg.core.problem import Problem, degrees_of_freedom
from gimspg.core.result import Result, StopReason
from gimspg.data.scenario import Scenario
from gimspg.experiments.recovery import Grade, yardstick
from gimspg.solvers.machinery.base import Solver
from gimspg.solvers.machinery.relaxation import MODEL, RelaxationSolver
from gimspg.solvers.machinery.smoothing import SmoothingSolver
from gimspg.solvers.mspg import Mspg

FAR_FROM_SUGGESTED = 1.5
"""A setting this many times above or below the suggestion is worth blaming."""
AT_THE_LIMIT = 1.5
"""No setting is blamed for an error within this multiple of the attainable one."""
RUNAWAY_ALPHA = 0.9
"""From this α on, the inertia is a likelier cause of divergence than the step."""
SKEWED = 0.1
"""A quantile further than this from the median is worth blaming."""
OVERSHOOTING_H, CRAWLING_H = 0.55, 10.0
"""Steps of μ/h no longer settle under the first h, and barely move X over the second."""
MANY_OUTLIERS = 0.25
"""From this share on, outliers pull an ℓ1 fit to over twice the attainable error."""
STILL_FALLING = 0.98
"""The limit is blamed if the last tenth of the run took the error under this share of itself."""
FEW_SAMPLES = 3
"""Samples for each degree of freedom, under which they are worth blaming."""
WORSE_IN_HOLES = 2.0
"""The holes are blamed only if the RMSE in them is this many times that at observed entries."""

Level = Literal["good", "warning", "bad"]
LEVELS: dict[Grade, Level] = {Grade.RECOVERED: "good", Grade.ROUGH: "warning", Grade.FAILED: "bad"}


class Remedy(NamedTuple):
    label: str
    changes: dict[str, Any]
    """To the method's settings. None stands for a setting's default."""


USUAL_H = Remedy("Use the usual h", {"h": None})


class Diagnosis(NamedTuple):
    cause: str
    level: Level
    text: str
    remedy: Remedy | None = None
    """What the text advises, if that is a change to the method. It has not been tried."""


class Blame(NamedTuple):
    cause: str
    advice: str
    remedy: Remedy | None = None


def diagnose(
    scenario: Scenario, solver: Solver, result: Result, ruled_out: Collection[str] = ()
) -> Diagnosis:
    """`ruled_out` names causes whose remedies were tried and did not help."""
    if result.stop_reason is StopReason.DIVERGED:
        return diverged(solver, result)
    error, measure = result.history[-1].rmse, yardstick(scenario)
    assert error is not None
    grade, verb = measure.grade(error), "recovered" if scenario.is_random else "repaired"
    score = f"{in_units(scenario, error, named=True)} at rank {result.rank}"
    if grade is Grade.RECOVERED:
        if scenario.true_rank not in (None, result.rank):
            score += f", though the true rank is {scenario.true_rank}"
        moving = " It was still moving." * was_cut_short(result)
        return Diagnosis("recovered", "good", f"{verb.capitalize()}: {score}.{moving}")
    suspects = filter(None, _suspects(scenario, solver, result))
    cause, advice, remedy = next(blame for blame in suspects if blame.cause not in ruled_out)
    outcome = f"Only roughly {verb}" if grade is Grade.ROUGH else f"Not {verb}"
    beside = f"a trivial fill has {in_units(scenario, measure.trivial)}"
    # These causes give their own limit, and without noise or with a picture's detail none is known.
    if scenario.is_random and scenario.var_a and cause not in ("samples", "rows", "noise", "few"):
        beside += f", and the noise allows about {measure.attainable:.2g}"
    return Diagnosis(cause, LEVELS[grade], f"{outcome} ({score}; {beside}): {advice}.", remedy)


def in_units(scenario: Scenario, error: float, named: bool = False) -> str:
    """An RMSE as the app gives it for this data: for a picture, as a PSNR."""
    if scenario.is_picture:
        return "PSNR " * named + f"{psnr(error):.1f} dB"
    return "RMSE " * named + f"{error:.3g}"


def was_cut_short(result: Result) -> bool:
    """Whether the limit ended a run that had another rule to stop by, as one with tol 0 has not."""
    return result.stop_rule == "limit" and result.settings.get("tol") != 0


def diverged(solver: Solver, result: Result) -> Diagnosis:
    if not isinstance(solver, SmoothingSolver):
        advice = "its steps overshoot on this data, so shorten them or observe more entries."
    elif any(record.refused is not None for record in result.history):
        advice = "the guard keeps it descending, so check λ and μ₀ against the data's scale."
    elif max(_used(solver, result, "alpha"), default=0) >= RUNAWAY_ALPHA:
        advice = "the inertia feeds on itself, so lower α or switch on the guard."
    else:
        guard = " or switch on the guard" if "guard" in result.settings else ""
        advice = f"each step overshoots, so raise h{guard}."
    return Diagnosis("diverged", "bad", f"Diverged after {result.iterations} iterations: {advice}")


def _has_cap(result: Result) -> bool:
    """Whether v means anything beside λ/v."""
    return bool(result.settings["penalty"] != "nuclear")


def _used(solver: SmoothingSolver, result: Result, name: str) -> list[float]:
    """α or h in each step, whatever rule gave it, scaled as for the Euclidean distance."""
    scale = solver.modulus if name == "h" else 1 / solver.modulus
    return [scale * value for r in result.history if (value := getattr(r, name)) is not None]


def _suspects(scenario: Scenario, solver: Solver, result: Result) -> Iterator[Blame | None]:
    """What no setting can mend comes first, then the settings, and then what makes it hard."""
    (truth, observed), measure = scenario.make(), yardstick(scenario)
    problem, errors = Problem.from_matrix(observed), result.history.column("rmse")
    yield _blame_impossible(scenario, problem)
    if errors[-1] > AT_THE_LIMIT * measure.attainable:
        if isinstance(solver, RelaxationSolver):
            yield _blame_penalty(scenario, problem, solver, result)
            yield _blame_loss(scenario, result)
            yield _blame_nuclear_norm(scenario, result)
        if isinstance(solver, SmoothingSolver):
            yield _blame_step(solver, result)
        if was_cut_short(result) and errors[-1] < STILL_FALLING * errors[-2 - len(errors) // 10]:
            yield Blame("limit", "its error was still falling, so raise the limit")
        if was_cut_short(result) and result.settings.get("continuation"):
            yield Blame("limit", "continuation had not reached its end, so raise the limit")
    if AT_THE_LIMIT * measure.attainable > measure.recovered_below:
        best = f"no low-rank fit does much better than {in_units(scenario, measure.attainable)}"
        if 2 * measure.noiseless > measure.attainable:
            yield Blame("few", f"from so few samples {best}, so raise sr")
        yield Blame("noise", f"under this much noise {best}, so reduce the noise")
    if isinstance(solver, SmoothingSolver):
        yield _blame_start(scenario, result)
    if _has_outliers(scenario) and scenario.c >= MANY_OUTLIERS:
        yield Blame("outliers", f"{scenario.c:.0%} outliers are too many to ignore, so lower c")
    seen, estimate = problem.mask, np.asarray(result.matrix)
    at_seen = rmse(estimate[seen], truth[seen])
    if not seen.all() and rmse(estimate[~seen], truth[~seen]) > WORSE_IN_HOLES * at_seen:
        yield _blame_holes(scenario, problem)
    yield Blame("other", "the error is not in the holes alone, but at the observed entries too")


def _blame_impossible(scenario: Scenario, problem: Problem) -> Blame | None:
    if scenario.holes == "rows" and not problem.mask.any(axis=1).all():
        return Blame(
            "rows",
            "whole rows are missing, and any mix of the other rows would fit there at the same "
            "rank, so choose another kind of holes",
        )
    if scenario.true_rank is None:
        return None
    needed = degrees_of_freedom(problem.shape, scenario.true_rank)
    if problem.count >= needed:
        return None
    return Blame(
        "samples",
        f"{problem.count:,} samples cannot fix the {needed:,} degrees of freedom of a "
        f"rank-{scenario.true_rank} matrix, whatever the method, so raise sr or lower the rank",
    )


def _blame_holes(scenario: Scenario, problem: Problem) -> Blame:
    if scenario.true_rank is not None:
        each = problem.count / degrees_of_freedom(problem.shape, scenario.true_rank)
        if each < FEW_SAMPLES:
            text = f"{each:.1f} samples for each degree of freedom are too few at these settings"
            return Blame("few", f"{text}, so raise sr or lower the rank")
    return Blame("holes", "most of the error lies in the holes, so raise sr")


def _has_outliers(scenario: Scenario) -> bool:
    return scenario.noise == "mixture" and scenario.c > 0 and scenario.var_b > scenario.var_a


def _blame_nuclear_norm(scenario: Scenario, result: Result) -> Blame | None:
    if _has_cap(result) or not scenario.is_random:
        return None
    remedy = Remedy("Use the cap", {"penalty": None, "lam": None, "v": None})
    return Blame("nuclear", "the nuclear norm shrinks the signal too", remedy)


def _blame_start(scenario: Scenario, result: Result) -> Blame | None:
    if scenario.is_picture or result.settings["continuation"]:
        return None
    changes = dict.fromkeys(("lam", "v", "mu0", "x0")) | {"continuation": True}
    advice = "with one fixed v, what starts above it is never shrunk and what is under it always is"
    return Blame("stuck", advice, Remedy("Free it with continuation", changes))


def _blame_step(solver: SmoothingSolver, result: Result) -> Blame | None:
    if "h" not in solver.changed() or not (used := _used(solver, result, "h")):
        return None
    if used[-1] < OVERSHOOTING_H and result.history[-1].refused is None:
        return Blame("step", "the steps are too long to settle, so raise h", USUAL_H)
    if used[-1] > CRAWLING_H:
        return Blame("short", "the steps are too short to get there, so lower h", USUAL_H)
    return None


def _blame_loss(scenario: Scenario, result: Result) -> Blame | None:
    loss, quantile = result.settings["loss"], result.settings["quantile"]
    if loss == "squared" and _has_outliers(scenario):
        advice = "the squared loss follows the outliers, so choose the ℓ1 loss"
        return Blame("loss", advice, Remedy("Use the ℓ1 loss", {"loss": None, "lam": None}))
    # A τ under 0.5 is right for outliers that all lie too high, and the reverse.
    lean = {"both": 0, "positive": 1, "negative": -1}[scenario.outlier_signs]
    is_apt = _has_outliers(scenario) and lean * (quantile - 0.5) < 0
    if loss == "quantile" and abs(quantile - 0.5) > SKEWED and not is_apt:
        advice = f"τ = {quantile:g} pulls the fit to one side, so move it towards 0.5"
        return Blame("loss", advice, Remedy("Use τ = 0.5", {"quantile": 0.5}))
    return None


def _blame_penalty(
    scenario: Scenario, problem: Problem, solver: RelaxationSolver, result: Result
) -> Blame | None:
    """A setting far from the suggested one is blamed only if the rank shows its mark."""
    if solver.lam is None and solver.v is None:
        return None
    lam, v = result.settings["lam"], result.settings["v"]
    usual = Mspg(**{name: getattr(solver, name) for name in MODEL}).resolved(problem).as_dict()
    pull, cap = lam / v / (usual["lam"] / usual["v"]), v / usual["v"] if _has_cap(result) else 1
    true_rank, kept = scenario.true_rank, result.history[-1].kept or 0
    if cap < 1 / FAR_FROM_SUGGESTED and (true_rank is None or kept > true_rank):
        cause, fault = "v_low", f"v = {v:.3g} is so low that holes and noise are kept as signal"
    elif pull < 1 / FAR_FROM_SUGGESTED and (true_rank is None or result.rank > true_rank):
        cause, fault = "weak", f"λ/v = {lam / v:.3g} is too weak to shrink the noise away"
    elif pull > FAR_FROM_SUGGESTED and (true_rank is None or kept < true_rank):
        cause, fault = "strong", f"λ/v = {lam / v:.3g} is so strong that it erases signal"
    elif cap > FAR_FROM_SUGGESTED and (true_rank is None or kept < true_rank):
        cause, fault = "v_high", f"v = {v:.3g} is so high that signal shrinks too"
    else:
        return None
    return Blame(cause, fault, Remedy("Use the suggested λ and v", {"lam": None, "v": None}))
