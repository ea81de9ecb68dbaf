"""What a pool needs of its work, and a visitor's lease on it."""

import logging
import secrets
import time
import weakref
from collections.abc import Callable, Hashable, Sequence
from typing import Generic, Protocol, TypeVar

from gimspg.experiments.workers import WorkerLostError
from gimspg.ui.server import blas_limit

LONGEST_ERROR = 200
"""Characters of an error's message that the page shows. The log has all of it."""


class Job(Protocol):
    """Work that can be done a little at a time. A job knows nothing of the pool."""

    done: bool
    nbytes: int
    """Memory held now or, before the first turn, about to be."""

    def advance(self) -> None:
        """Do a short stretch of the work. A refused setting ends the job, and is not raised."""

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
        if not isinstance(other, Key) or self._hash != other._hash:
            return False
        return (self.owner, self.request) == (other.owner, other.request)


class Lease(Generic[J]):
    """One visitor's interest in some jobs. The token is the browser's only key to them."""

    def __init__(self, owner: object, requests: Sequence[JobRequest[J]]) -> None:
        self.token = secrets.token_urlsafe(16)
        self.owner = weakref.ref(owner)
        self.requests = tuple(requests)
        self.keys = [Key(self.owner, request) for request in requests]
        self.opened = time.monotonic()
        self.expires = self.last_turn = 0.0
        self.closed = self.for_presenter = False
        self.can_wait = False
        """Whether the work is asked for ahead of need, so that no one is waiting for it yet."""
        self.listeners: list[Callable[[], object]] = []
        """Called after each turn of one of its jobs, and when it is closed."""
        self.failed_jobs: dict[Key[J], J] = {}
        """Jobs that failed by no fault of their request. The pool itself keeps none of these."""
        self.finished: list[J] | None = None
        """Held here, so that a result on someone's screen outlives the pool's memory of it."""


def advance(job: Job) -> str | None:
    """One turn. Returns what went wrong, if anything, in words for the visitor."""
    try:
        blas_limit.for_this_thread()
        job.advance()
    # Nothing may end a pool's thread, since no other would take its place.
    except BaseException as error:
        logging.getLogger("gimspg").exception("A job failed.")
        if isinstance(error, WorkerLostError):
            return str(error)
        if isinstance(error, MemoryError):
            return "The server ran out of memory. Reload to try again, or use smaller data."
        named = f"{type(error).__name__}: {error}"[:LONGEST_ERROR].rstrip(": .")
        return f"The computation raised {named}. The server's log has the traceback."
    return None
