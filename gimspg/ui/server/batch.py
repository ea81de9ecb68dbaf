"""A list of trials as a job: a few at a time, so that it can pause, and others get a turn."""

from collections.abc import MutableMapping
from dataclasses import dataclass

from cachetools import LRUCache
from joblib import cpu_count

from gimspg.experiments.cost import estimated_seconds
from gimspg.experiments.engine import run_trials
from gimspg.experiments.trial import Outcome, Trial
from gimspg.experiments.workers import worker_processes

FIRST_SECONDS, TURN_SECONDS = 0.15, 1.2
WORKERS = min(cpu_count(), 4)

# Touched by the batch pool's one thread alone, and never by a visitor's own data.
_FINISHED: LRUCache[Trial, Outcome] = LRUCache(48 * 2**20, getsizeof=lambda o: o.nbytes)


@dataclass(frozen=True)
class Batch:
    trials: tuple[Trial, ...]
    workers: int = WORKERS

    @property
    def private(self) -> bool:
        return any(trial.scenario.own for trial in self.trials)

    def job(self) -> "BatchJob":
        return BatchJob(self)


class BatchJob:
    def __init__(self, batch: Batch) -> None:
        self._workers = batch.workers
        self._finished: MutableMapping[Trial, Outcome] = {} if batch.private else _FINISHED
        self._pending = list(dict.fromkeys(batch.trials))
        self.outcomes: dict[Trial, Outcome] = {}
        self.done, self.nbytes = False, 0
        self.failure: str | None = None

    def fail(self, reason: str) -> None:
        self.failure, self.done = reason, True

    def advance(self) -> None:
        # Worker processes take a second or two to start, so the first results are made here.
        # So is a remainder too small to share out.
        is_shared = self.outcomes and len(self._pending) >= self._workers
        workers, budget = (self._workers, TURN_SECONDS) if is_shared else (1, FIRST_SECONDS)
        turn: list[Trial] = []
        seconds = 0.0
        for trial in self._pending:
            if seconds >= budget * workers and len(turn) % workers == 0:
                break
            turn.append(trial)
            seconds += 0 if trial in self._finished else estimated_seconds(trial)
        # Live runs come first when the cores are all busy.
        with worker_processes(low_priority=True):
            for trial, outcome in run_trials(turn, workers, self._finished, keep_going=True):
                # A new dict each time, so that a page can read one while the next is made.
                self.outcomes = self.outcomes | {trial: outcome}
                self.nbytes += outcome.nbytes
        del self._pending[: len(turn)]
        self.done = not self._pending
