"""A pool for previews, which mostly takes the time that nothing else wants."""

from collections.abc import Callable, Sequence
from weakref import ref

from gimspg.ui.server.jobs import J, Job, JobRequest, Key, Lease
from gimspg.ui.server.pool import SHORT_JOB_SECONDS, Pool

RETRY_SECONDS = 0.05
"""Nothing announces that a thread has become spare, so the pool looks again this soon."""


class BackgroundPool(Pool[J]):
    def __init__(self, spare_threads: Callable[[], int], threads: int, **limits: float) -> None:
        """`spare_threads` says how many jobs may run now. The `limits` are a `Pool`'s.

        With none to spare, one thread still works for those whose lease cannot wait.
        """
        super().__init__(threads, **limits)  # type: ignore[arg-type]
        self._spare_threads = spare_threads

    def results(self, owner: object, requests: Sequence[JobRequest[J]]) -> list[J] | None:
        """The jobs, if all have ended and are still kept. It starts no work."""
        jobs = []
        with self._changed:
            for key in (Key(ref(owner), request) for request in requests):
                job = self._jobs.get(key)
                if job is None or not job.done:
                    return None
                self._jobs.move_to_end(key)
                jobs.append(job)
        return jobs

    def _claim(
        self, wanted: dict[Lease[J], list[J]], presenter_only: bool, new_only: bool
    ) -> J | None:
        if wanted and len(self._busy) >= self._spare_threads():
            if self._busy:
                return None
            # The presenter's previews are also worth having ready, in a class that never rests.
            wanted = {
                lease: jobs
                for lease, jobs in wanted.items()
                if lease.for_presenter or not lease.can_wait
            }
        return super()._claim(wanted, presenter_only, new_only)

    def _rest(self, wanted: dict[Lease[J], list[J]], giving_way: bool) -> float:
        is_held_up = any(not job.done for jobs in wanted.values() for job in jobs)
        return min(super()._rest(wanted, giving_way), RETRY_SECONDS if is_held_up else float("inf"))

    def _place(self, lease: Lease[J], jobs: list[J]) -> tuple[float, ...]:
        """A preview shows nothing until it has ended, so there is no hurry for first turns."""
        spent = sum(self.spent(job) for job in jobs if not job.done)
        return lease.can_wait, not lease.for_presenter, spent // SHORT_JOB_SECONDS, lease.opened

    def _is_worth_keeping(self, key: Key[J], job: Job) -> bool:
        # A visitor's own results are kept by their browser.
        return job.done and key.owner is None
