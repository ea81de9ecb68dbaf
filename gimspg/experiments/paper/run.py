"""Runs the trials that a folder still lacks, and records each as it ends."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from gimspg.core.errors import InputError
from gimspg.experiments.engine import run_trials
from gimspg.experiments.paper import pictures, records
from gimspg.experiments.paper.environment import environment
from gimspg.experiments.paper.plan import Job, Options, Originals, jobs, stages, trial_of
from gimspg.experiments.paper.writing import writing_to
from gimspg.experiments.trial import Outcome, Trial


class Reproduction:
    def __init__(
        self,
        folder: Path,
        options: Options,
        originals: Originals | None = None,
        workers: int = 1,
        scheduler: str | None = None,
    ) -> None:
        self.folder, self._workers, self._scheduler = folder, workers, scheduler
        planned = list(jobs(options))
        if not planned:
            raise InputError("These options leave nothing to run. Widen --only or the others.")
        self._environment = environment(on_cluster=scheduler is not None)
        with writing_to(folder):
            earlier = records.begin(folder, options, originals or {}, self._environment)
        self._begun = earlier
        done = earlier.done().intersection(planned)
        self.redone = {} if len(done) == len(planned) else earlier.outdated()
        """Methods that have changed since their records, whose trials therefore start again."""
        done = {job for job in done if job.method not in self.redone}
        for method, was in self.redone.items():
            with writing_to(folder):
                pictures.set_aside(folder, method, was)
        self._done, self._options, self._originals = done, options, originals
        self.total, self.already_done = len(planned), len(done)

    def run(self, minutes: float | None = None) -> Iterator[Job]:
        """Yields each job as it ends. No stage begins once the folder's trials took `minutes`."""
        options = self._options
        for stage in [list(jobs(options))] if minutes is None else stages(options):
            if minutes is not None and stage[0].seed and self._done.isdisjoint(stage):
                spent = records.load(self.folder).records["seconds"].sum()
                if spent >= 60 * minutes:
                    return
            yield from self._run([job for job in stage if job not in self._done])

    def _run(self, stage: list[Job]) -> Iterator[Job]:
        # Figure 1 shares a trial with the tables.
        pending: dict[Trial, list[Job]] = defaultdict(list)
        for job in stage:
            pending[trial_of(job, self._options, self._originals)].append(job)
        for trial, outcome in run_trials(pending, self._workers, scheduler=self._scheduler):
            for job in pending[trial]:
                self._record(job, trial, outcome)
                yield job

    def _record(self, job: Job, trial: Trial, outcome: Outcome) -> None:
        with writing_to(self.folder):
            # The picture first: once a trial has a record, it is never run again.
            if outcome.matrix is not None:
                pictures.save(self.folder, job, trial.scenario.make().observed, outcome.matrix)
            records.append(self._begun, job, outcome, self._environment)
