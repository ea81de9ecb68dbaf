"""A fixed number of threads that work through the visitors' jobs.

A job runs only while some visitor's lease asks for it, and a lease lapses unless it is renewed,
so the work of a closed tab stops by itself. Equal requests share one job.
"""

import asyncio
import threading
import time
import weakref
from collections import OrderedDict
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Generic

from gimspg.ui.server import presenter
from gimspg.ui.server.jobs import J, Job, JobRequest, Key, Lease, advance
from gimspg.ui.server.script_queue import SCRIPTS

LEASE_SECONDS = 3.0
IDLE_CHECK_SECONDS = 1.0
GIVE_WAY_SECONDS = 0.5
"""In a crowd, the jobs that are under way get one turn between them this often."""
SHORT_JOB_SECONDS = 2.0
"""Jobs are finished in the order asked for until they have had this long, and then take turns.
Sharing the time evenly from the start would make a hundred short jobs all end last."""
SMALL_JOB_BYTES = 4 * 2**20
"""About a 190×190 matrix's run. A smaller job spends most of its time in the interpreter, so two
at once take longer than one after the other."""


class Pool(Generic[J]):
    def __init__(
        self,
        threads: int,
        job_seconds: float,
        working_bytes: int,
        kept_bytes: int,
        kept_jobs: int,
        crowded: Callable[[], bool] = lambda: False,
        is_live: bool = False,
    ) -> None:
        """While `crowded`, visitors are waiting for their pages, and jobs under way give way.

        If the pool `is_live`, everyone else's work pauses for a short job of the presenter's.
        """
        self._is_live = is_live
        self._crowded, self._give_way_until = crowded, 0.0
        self._threads, self._job_seconds = threads, job_seconds
        self._working_bytes, self._kept_bytes, self._kept_jobs = (
            working_bytes,
            kept_bytes,
            kept_jobs,
        )
        self._changed = threading.Condition()
        self._leases: weakref.WeakValueDictionary[str, Lease[J]] = weakref.WeakValueDictionary()
        self._jobs: OrderedDict[Key[J], J] = OrderedDict()
        self._busy: dict[J, object] = {}
        self._spent: weakref.WeakKeyDictionary[J, float] = weakref.WeakKeyDictionary()
        self._started = False
        self.jobs_ended = 0

    def open(self, owner: object, requests: Sequence[JobRequest[J]]) -> Lease[J]:
        lease = Lease(owner, requests)
        with self._changed:
            self._leases[lease.token] = lease
            if not self._started:
                self._started = True
                for _ in range(self._threads):
                    threading.Thread(target=self._work, name="gimspg-pool", daemon=True).start()
        return lease

    def find(self, token: str) -> Lease[J] | None:
        with self._changed:
            return self._leases.get(token)

    def close(self, lease: Lease[J]) -> None:
        with self._changed:
            lease.closed = True
            self._leases.pop(lease.token, None)
        _tell(lease)

    def renew(self, lease: Lease[J]) -> list[J]:
        """Extends the lease. Returns its jobs, started again if they were forgotten."""
        if lease.finished:
            return lease.finished
        with self._changed:
            lease.expires = time.monotonic() + LEASE_SECONDS
            jobs = [lease.failed_jobs.get(key) or self._job(key) for key in lease.keys]
            if all(job.done for job in jobs):
                lease.finished = jobs
            else:
                self._changed.notify()
            return jobs

    def peek(self, lease: Lease[J]) -> list[J | None]:
        """The lease's jobs as they stand, with None for any not begun. It starts no work."""
        with self._changed:
            known = (lease.failed_jobs.get(key) or self._jobs.get(key) for key in lease.keys)
            return list(lease.finished or known)

    def demand(self) -> int:
        """How many threads the live leases could keep busy now."""
        with self._changed:
            waiting = [
                (t, job) for t, jobs in self._wanted().items() for job in jobs if not job.done
            ]
        return min(len({id(t.owner) for t, _ in waiting}), len({job for _, job in waiting}))

    def wait(self, lease: Lease[J]) -> list[J]:
        """Blocks until the jobs end or the lease is closed."""
        while True:
            jobs = self.renew(lease)
            if lease.closed or all(job.done for job in jobs):
                return jobs
            SCRIPTS.sleep(0.05)

    async def until(self, lease: Lease[J], is_ready: Callable[[], bool], seconds: float) -> None:
        """Waits until a turn makes `is_ready` true, the lease is closed, or the time is up."""
        changed = asyncio.Event()
        listener = partial(asyncio.get_running_loop().call_soon_threadsafe, changed.set)
        lease.listeners.append(listener)
        try:
            with suppress(TimeoutError):
                async with asyncio.timeout(seconds):
                    while not (lease.closed or is_ready()):
                        await changed.wait()
                        changed.clear()
        finally:
            lease.listeners.remove(listener)

    def spent(self, job: J) -> float:
        """Seconds of the pool's time that the job has had."""
        return self._spent.get(job, 0.0)

    def _job(self, key: Key[J]) -> J:
        if key not in self._jobs:
            self._jobs[key] = key.request.job()
        self._jobs.move_to_end(key)
        return self._jobs[key]

    def _work(self) -> None:
        while True:
            self._take_turn()

    def _take_turn(self) -> bool:
        """Returns whether there was work to do."""
        with self._changed:
            wanted = self._wanted()
            self._forget(wanted)
            pause = presenter.pause_left()
            giving_way = time.monotonic() < self._give_way_until and self._crowded()
            job = self._claim(wanted, presenter_only=pause > 0, new_only=giving_way)
            if job is None:
                self._changed.wait(min(pause or IDLE_CHECK_SECONDS, self._rest(wanted, giving_way)))
                return False
        started = time.perf_counter()
        failure = advance(job)
        with self._changed:
            self._spent[job] = self.spent(job) + time.perf_counter() - started
            if not (job.done or failure) and self.spent(job) > self._job_seconds:
                # On a server that is less busy it may end in time.
                failure = (
                    f"Stopped after {self._job_seconds:.0f} s, the most the app gives one task. "
                    "Choose smaller data or a lower limit, or run it from Python."
                )
            self._end_turn(job, failure)
        return True

    def _rest(self, wanted: dict[Lease[J], list[J]], giving_way: bool) -> float:
        """Seconds until the next look for work. Nothing announces the end of a crowd."""
        return IDLE_CHECK_SECONDS / (10 if giving_way else 1)

    def _end_turn(self, job: J, failure: str | None) -> None:
        del self._busy[job]
        [key] = [key for key, each in self._jobs.items() if each is job]
        if failure:
            # Those who were waiting see the failure. Whoever asks next gets a new attempt.
            job.fail(failure)
            del self._jobs[key]
        self.jobs_ended += job.done
        for lease in self._leases.values():
            if (failure or lease.listeners or lease.for_presenter) and key in lease.keys:
                if failure:
                    lease.failed_jobs.setdefault(key, job)
                self._pause_others_for(lease, job)
                _tell(lease)

    def _pause_others_for(self, lease: Lease[J], job: J) -> None:
        if self._is_live and lease.for_presenter and self.spent(job) < SHORT_JOB_SECONDS:
            presenter.pause_others()

    def _wanted(self) -> dict[Lease[J], list[J]]:
        now = time.monotonic()
        live = [lease for lease in self._leases.values() if lease.expires > now]
        return {t: [self._jobs[key] for key in t.keys if key in self._jobs] for t in live}

    def _place(self, lease: Lease[J], jobs: list[J]) -> tuple[float, ...]:
        """In the queue: the presenter, everyone's first turn, short jobs, then the long ones."""
        spent = [self.spent(job) for job in jobs]
        is_long = sum(spent) > SHORT_JOB_SECONDS
        since = lease.last_turn if is_long else lease.opened
        return not lease.for_presenter, all(spent), is_long, since

    def _claim(
        self, wanted: dict[Lease[J], list[J]], presenter_only: bool, new_only: bool
    ) -> J | None:
        """The next job in the queue. No visitor holds two threads at once."""
        under_way = {j for jobs in wanted.values() for j in jobs if self.spent(j) and not j.done}
        in_use = sum(job.nbytes for job in under_way | self._busy.keys())
        occupied = set(map(id, self._busy.values()))

        has_small_job = any(job.nbytes < SMALL_JOB_BYTES for job in self._busy)

        def may_run(job: J) -> bool:
            if has_small_job and job.nbytes < SMALL_JOB_BYTES:
                return False
            if self.spent(job):
                return not new_only
            return not in_use or in_use + job.nbytes <= self._working_bytes

        for lease in sorted(wanted, key=lambda lease: self._place(lease, wanted[lease])):
            if id(lease.owner) in occupied or (presenter_only and not lease.for_presenter):
                continue
            ready = [job for job in wanted[lease] if not job.done and job not in self._busy]
            if ready := [job for job in ready if lease.for_presenter or may_run(job)]:
                job = min(ready, key=self.spent)
                lease.last_turn, self._busy[job] = time.monotonic(), lease.owner
                if self.spent(job):
                    self._give_way_until = lease.last_turn + GIVE_WAY_SECONDS
                self._pause_others_for(lease, job)
                return job
        return None

    def _is_worth_keeping(self, key: Key[J], job: Job) -> bool:
        return key.owner is None or key.owner() is not None

    def _forget(self, wanted: dict[Lease[J], list[J]]) -> None:
        """Drops the private jobs of visitors who left, then the oldest of the unwanted ones."""
        needed = {job for jobs in wanted.values() for job in jobs} | self._busy.keys()
        kept_bytes = kept_jobs = 0
        for key, job in reversed(list(self._jobs.items())):
            if job in needed:
                continue
            if (
                not self._is_worth_keeping(key, job)
                or kept_bytes + job.nbytes > self._kept_bytes
                or kept_jobs >= self._kept_jobs
            ):
                del self._jobs[key]
            else:
                kept_bytes, kept_jobs = kept_bytes + job.nbytes, kept_jobs + 1


def _tell(lease: Lease[J]) -> None:
    for listener in list(lease.listeners):
        listener()
