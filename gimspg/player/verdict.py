"""The words under the player: how the run went, what is proved of it, and what to try instead.

No rule of thumb tells whether other settings will do better, so an offer is run before it is made.
"""

from collections.abc import Generator
from math import inf
from typing import Any, TypeVar

from gimspg.core.errors import InputError
from gimspg.core.result import Result, StopReason
from gimspg.data.scenario import Scenario
from gimspg.experiments.diagnosis import Diagnosis, diagnose, diverged, in_units, was_cut_short
from gimspg.experiments.trial import Trial
from gimspg.player.guarantees import ADD_GUARD, Badge, guarantees
from gimspg.player.subject import Subject
from gimspg.registry import METHODS
from gimspg.solvers.machinery.base import Solver

T = TypeVar("T")
Working = Generator[None, None, T]
"""Pauses after each step of a trial run, so that its caller can do other work, and returns a T."""

STOPS = {
    "step": "Stopped on a short step",
    "certificate": "Stopped on the certificate",
    "own": "Stopped by its own rule",
    "limit": "Stopped by the limit",
}
"""`Result.stop_message` in few words. The first badge's help has it whole."""
RANK_PER_KEPT = 10
"""The cap hardly acts if the rank is over this many times the singular values that it keeps."""
HELPS, HARMLESS = 0.8, 1.2
"""A remedy must bring the RMSE under the first multiple of the run's, and a badge's offer must
keep it under the second: errors at one solution differ about that much by where a run stops."""
MOST_REMEMBERED = 1000
_TRIED: dict[Trial, float] = {}
"""The last RMSE of each trial run."""


def verdict(subject: Subject, solver: Solver, result: Result) -> Working[dict[str, Any]]:
    """The sentence's `level` and `text`, the `badges`, and perhaps an `offer` of other settings.

    Where the truth is known, the level is the error's grade alone.
    """
    if result.stop_reason is StopReason.DIVERGED:
        found = diverged(solver, result)
        text = f"{found.text} {result.summary}".rstrip()
        return {"level": found.level, "text": text, "badges": guarantees(solver, result)}
    if not isinstance(subject, Scenario):
        marks = list(map(_without_offer, guarantees(solver, result)))
        return _words(_without_truth(result), result, marks)
    found, offer = yield from _tried_diagnosis(subject, solver, result)
    marks = []
    for badge in guarantees(solver, result, subject.true_rank):
        # A proof is no help to a run that has missed, and the sentence has the remedy for that.
        is_safe = found.level == "good" and (yield from _is_safe(badge, subject, solver, result))
        marks.append(badge if is_safe else _without_offer(badge))
    return _words(found, result, marks) | offer


def at_once(work: Working[T]) -> T:
    """Does all of the work without a pause."""
    while True:
        try:
            next(work)
        except StopIteration as end:
            value: T = end.value
            return value


def _without_truth(result: Result) -> Diagnosis:
    if was_cut_short(result):
        return Diagnosis("limit", "warning", f"Still moving, at rank {result.rank}.")
    text = f"Finished at rank {result.rank}."
    return Diagnosis("finished", "warning" if result.warnings else "good", text)


def _words(found: Diagnosis, result: Result, badges: list[Badge]) -> dict[str, Any]:
    sentences = [found.text, f"{STOPS[result.stop_rule]} at k = {result.iterations}."]
    if found.level == "good" and _cap_hardly_acts(result):
        sentences.append(f"The cap hardly acts: {result.history[-1].kept} of {result.rank} kept.")
    if result.warnings:
        sentences.append(f"The run warns: {result.warnings[0]}")
    if len(result.warnings) > 1:
        count, every = f"{len(result.warnings)} warnings", " ".join(result.warnings)
        badges = [*badges, {"text": count, "holds": False, "help": every}]
    text = " ".join([*sentences, result.summary]).rstrip()
    return {"level": found.level, "text": text, "badges": badges}


def _cap_hardly_acts(result: Result) -> bool:
    """If so, nearly every singular value shrinks, as it would under the nuclear norm."""
    kept = result.history[-1].kept
    if result.certificate is None or result.settings["penalty"] != "capped-l1" or kept is None:
        return False
    return result.rank > RANK_PER_KEPT * max(kept, 1)


def _tried_diagnosis(
    scenario: Scenario, solver: Solver, result: Result
) -> Working[tuple[Diagnosis, dict[str, Any]]]:
    """The first diagnosis whose remedy helps, or that has none; and the offer of that remedy."""
    ruled_out: set[str] = set()
    while (found := diagnose(scenario, solver, result, ruled_out)).remedy:
        label, changes = found.remedy
        error = yield from _error_with(changes, scenario, solver)
        if error < HELPS * _error(result):
            label += f" ({in_units(scenario, error, named=True)})"
            return found, {"offer": {"label": label, "params": changes}}
        ruled_out.add(found.cause)
    return found, {}


def _is_safe(badge: Badge, scenario: Scenario, solver: Solver, result: Result) -> Working[bool]:
    if "offer" not in badge:
        return True
    changes = badge["offer"]["params"]
    if badge["offer"] is ADD_GUARD and isinstance(solver.changed().get("beta"), float):
        # Nearly every run of GIMSPG gets this offer. Under the guard β changes the path but
        # hardly the end, so one trial serves a whole class that is moving the slider.
        changes = changes | {"beta": None}
    error = yield from _error_with(changes, scenario, solver)
    return error < HARMLESS * _error(result)


def _without_offer(badge: Badge) -> Badge:
    return {name: value for name, value in badge.items() if name != "offer"}


def _error(result: Result) -> float:
    error = result.history[-1].rmse
    return inf if error is None or result.stop_reason is StopReason.DIVERGED else error


def _error_with(changes: dict[str, Any], scenario: Scenario, solver: Solver) -> Working[float]:
    """The RMSE at which the run ends once these changes are made to its link."""
    method = METHODS[changes["method"]] if "method" in changes else type(solver)
    given = {k: x for k, x in (solver.changed() | changes).items() if x is not None}
    try:
        trial = Trial(scenario, method(**{k: x for k, x in given.items() if method.takes(k)}))
        if (error := _TRIED.get(trial)) is not None:
            return error
        run = trial.start()
        for _ in run:
            yield
    except InputError:
        return inf
    error = _error(run.result())
    if len(_TRIED) >= MOST_REMEMBERED:
        _TRIED.clear()
    # A cache that visitors share must not hold an upload.
    if scenario.own is None:
        _TRIED[trial] = error
    return error
