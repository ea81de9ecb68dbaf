"""The runs that a page has asked for. They advance only while the page keeps asking for news.

A run is therefore dropped as soon as its slider moves on, with no message to say so.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from gimspg.data.scenario import Scenario
from gimspg.experiments import compare, race_verdict
from gimspg.experiments.recovery import yardstick
from gimspg.experiments.trial import Outcome
from gimspg.player import recording
from gimspg.player.frames import feed
from gimspg.player.pins import key_of
from gimspg.player.previews import Preview, PreviewRequest, all_but
from gimspg.player.recording import Recording, RunRequest
from gimspg.solvers.machinery.base import Solver

TURN_SECONDS = 0.03
"""The longest that a new request waits for the worker, besides the step under way."""
MOST_RACES = 64


class Race(NamedTuple):
    scenario: Scenario
    solvers: Sequence[Solver]

    @property
    def jobs(self) -> list[Recording]:
        return [_job(RunRequest(self.scenario, solver)) for solver in self.solvers]


RACES: dict[str, Race] = {}
"""By their tokens, with the latest last."""


# Enough for the widest race, or a run with its pins, and for the runs just before them.
@lru_cache(maxsize=12)
def _job(request: RunRequest) -> Recording:
    return request.job()


@lru_cache(maxsize=12)
def _preview(request: PreviewRequest) -> Preview:
    return request.job()


def enter(scenario: Scenario, solvers: Sequence[Solver]) -> str:
    """The token by which the page asks about these runs."""
    token = key_of(race := Race(scenario, solvers))
    RACES.pop(token, None)
    RACES[token] = race
    if len(RACES) > MOST_RACES:
        del RACES[next(iter(RACES))]
    return token


def _take_turn(jobs: Sequence[Recording]) -> None:
    running = [job for job in jobs if not job.done]
    for job in running:
        job.advance(TURN_SECONDS / len(running))


def read(race: str, have: list[int], curves_only: bool = False) -> bytes:
    """The updates that `Source.read` gives. They may hold no news."""
    _take_turn(jobs := RACES[race].jobs)
    return feed(jobs, have, curves_only=curves_only)


def preview(race: str, setting: str, lanes: list[int], value: float) -> bytes | None:
    """An update for each lane with the setting at this value, once all of them have ended."""
    scenario, solvers = RACES[race]
    jobs = [
        _preview(PreviewRequest(scenario, solver, setting, value, all_but(setting, solver)))
        for solver in (solvers[lane] for lane in lanes)
    ]
    _take_turn(jobs)
    if not all(job.done for job in jobs):
        return None
    return b"[%s]" % b",".join(job.body for job in jobs)


def entry(race: str, row: int, column: int) -> dict[str, Any]:
    return recording.entry(RACES[race].jobs, row, column)


def standings(race: str) -> list[str]:
    """The verdict on a race that has ended, and then the remarks on it."""
    (scenario, solvers), jobs = RACES[race], RACES[race].jobs
    labelled = zip(compare.labels_for(solvers), jobs, strict=True)
    ended = {label: (job.solver, job.result) for label, job in labelled if job.result}
    if not ended:
        return []
    entrants = [
        compare.Entrant(label, [Outcome.of(result)], [yardstick(scenario)])
        for label, (_, result) in ended.items()
    ]
    target = compare.common_target(entrants)
    return [
        race_verdict.verdict(entrants, target),
        race_verdict.last_errors(entrants),
        race_verdict.explanation(entrants, [solver for solver, _ in ended.values()], target),
        *(f"{label}: {text}" for label, (_, result) in ended.items() for text in result.warnings),
    ]
