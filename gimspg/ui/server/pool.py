"""A fixed number of threads that share their time fairly among visitors.

A job runs only while some visitor's lease asks for it, and a lease lapses unless it is renewed,
so the work of a closed tab stops by itself. Equal requests share one job.
"""

import logging
import secrets
import threading
import time
import weakref
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from typing import Generic, Protocol, TypeVar

from gimspg.ui.server import blas_limit
from gimspg.ui.server.script_queue import SCRIPTS

LEASE_SECONDS = 3.0
IDLE_CHECK_SECONDS = 1.0
GIVE_WAY_SECONDS = 0.5
"""In a crowd, the jobs that are under way get one turn between them this often."""


class Job(Protocol):
    """Work that can be done a little at a time. A job knows nothing of the pool."""

    done: bool = False
    failure: str | None = None  # FORWARDER
    nbytes: int = 0
    """Memory held now or, before the first turn, about to be."""

    def advance(self) -> None:
        """Do a short stretch of the work."""

    def fail(self, reason: str) -> None:
        """End without a result. The reason is in words for the visitor."""


J = TypeVar("J", bound=Job)
J_co = TypeVar("J_co", bound=Job, covariant=True)


class JobRequest(Hashable, Protocol[J_co]):
    @property
    def private(self) -> bool:
        """Whether it holds a visitor's own data, which no one else may share."""

    def job(self) -> J_co: ...


class Key(Generic[J]):
    """Names a job. Settings are slow to hash, and every turn looks up every lease's jobs."""

    def __init__(self, owner: "weakref.ref[object]", request: JobRequest[J]) -> None:
        self.owner, self.request = owner if request.private else None, request
        self._hash = hash((self.owner, request))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Key) and (self.owner, self.request) == (
            other.owner,
            other.request,
        )


class Lease(Generic[J]):
    """One visitor's interest in some jobs. The token is the browser's only key to them."""

    def __init__(self, owner: object, requests: Sequence[JobRequest[J]]) -> None:
        self.token = secrets.token_urlsafe(16)
        self.owner = weakref.ref(owner)
        self.requests = tuple(requests)
        self.keys = [Key(self.owner, request) for request in requests]
        self.opened = time.monotonic()
        self.expires = self.last_turn = 0.0
        self.closed = False
        self.failed_jobs: dict[Key[J], J] = {}
        """Jobs that failed by no fault of their request. The pool itself keeps none of these."""
        self.finished: list[J] | None = None
        """Held here, so that a result on someone's screen outlives the pool's memory of it."""


Ticket = Lease  # FORWARDER


def _advance(job: Job) -> str | None:
    """One turn. Returns what went wrong, unless the request itself is to blame."""
    try:
        blas_limit.for_this_thread()
        job.advance()
    except ValueError as error:
        job.fail(str(error))
    except ChildProcessError as error:
        return str(error)
    except MemoryError:
        return "The server ran out of memory. Reload the page to try again, or use smaller data."
    # Nothing may end a pool's thread, since no other would take its place.
    except BaseException:
        logging.getLogger(__name__).exception("A job failed")
        return "The computation failed; the server's log has the cause. Reload to try again."
    return None


class Pool(Generic[J]):
    def __init__(
        self,
        threads: int,
        job_seconds: float,
        working_bytes: int,
        kept_bytes: int,
        kept_jobs: int,
        crowded: Callable[[], bool] = lambda: False,
    ) -> None:
        """While `crowded`, visitors are waiting for their pages, and jobs under way give way."""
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
            giving_way = time.monotonic() < self._give_way_until and self._crowded()
            job = self._claim(wanted, new_only=giving_way)
            if job is None:
                # Nothing announces the end of a crowd, so look again soon.
                self._changed.wait(IDLE_CHECK_SECONDS / (10 if giving_way else 1))
                return False
        started = time.perf_counter()
        failure = _advance(job)
        self._spent[job] = self.spent(job) + time.perf_counter() - started
        if not (job.done or failure) and self.spent(job) > self._job_seconds:
            # On a server that is less busy it may end in time.
            failure = (
                f"Stopped after {self._job_seconds:.0f} s, the most the app gives one task. "
                "Choose smaller data or a lower limit, or run it from Python."
            )
        with self._changed:
            del self._busy[job]
            if failure:
                job.fail(failure)
                self._leave_to_its_leases(job)
            self.jobs_ended += job.done
        return True

    def _leave_to_its_leases(self, job: J) -> None:
        """Those who were waiting see the failure. Whoever asks next gets a new attempt."""
        [key] = [key for key, each in self._jobs.items() if each is job]
        del self._jobs[key]
        for lease in self._leases.values():
            if key in lease.keys:
                lease.failed_jobs.setdefault(key, job)

    def _wanted(self) -> dict[Lease[J], list[J]]:
        now = time.monotonic()
        live = [lease for lease in self._leases.values() if lease.expires > now]
        return {t: [self._jobs[key] for key in t.keys if key in self._jobs] for t in live}

    def _place(self, lease: Lease[J], jobs: list[J]) -> tuple[float, ...]:
        """In the queue: visitors take turns, newcomers first."""
        return (lease.last_turn,)

    def _claim(self, wanted: dict[Lease[J], list[J]], new_only: bool) -> J | None:
        """The next job in the queue. No visitor holds two threads at once."""
        under_way = {j for jobs in wanted.values() for j in jobs if self.spent(j) and not j.done}
        in_use = sum(job.nbytes for job in under_way | self._busy.keys())
        occupied = set(map(id, self._busy.values()))
        for lease in sorted(wanted, key=lambda lease: self._place(lease, wanted[lease])):
            if id(lease.owner) in occupied:
                continue
            ready = [
                job
                for job in wanted[lease]
                if not job.done and job not in self._busy and not (new_only and self.spent(job))
                if self.spent(job) or not in_use or in_use + job.nbytes <= self._working_bytes
            ]
            if ready:
                job = min(ready, key=self.spent)
                lease.last_turn, self._busy[job] = time.monotonic(), lease.owner
                if self.spent(job):
                    self._give_way_until = lease.last_turn + GIVE_WAY_SECONDS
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
