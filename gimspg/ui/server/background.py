"""A pool for work done ahead of need, which takes only the time that nothing else wants."""

from collections.abc import Callable, Sequence
from weakref import ref

from gimspg.ui.server.pool import J, Job, JobRequest, Key, Lease, Pool

STINT_SECONDS = 2.0
"""A job is left to run this long before the next visitor's begins. Sharing the time evenly would
make a hundred short jobs all end last."""
RETRY_SECONDS = 0.01
"""Nothing announces that a thread has become spare, so the pool looks again this soon."""


class BackgroundPool(Pool[J]):
    def __init__(self, spare_threads: Callable[[], int], threads: int, **limits: float) -> None:
        """`spare_threads` says how many jobs may run now. The `limits` are a `Pool`'s."""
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

    def _take_turn(self) -> bool:
        with self._changed:
            if self.demand() and len(self._busy) >= self._spare_threads():
                self._changed.wait(RETRY_SECONDS)
                return False
        return super()._take_turn()

    def _place(self, lease: Lease[J], jobs: list[J]) -> tuple[float, ...]:
        spent = sum(self.spent(job) for job in jobs if not job.done)
        return spent // STINT_SECONDS, not spent, lease.opened

    def _is_worth_keeping(self, key: Key[J], job: Job) -> bool:
        # A visitor's own results are kept by their browser.
        return job.done and key.owner is None
