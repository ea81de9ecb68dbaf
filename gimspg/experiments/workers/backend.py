"""A joblib backend in which each worker has a pipe of its own, and shares no lock or queue.

joblib's own processes outlive a parent that is killed, are hit by its Ctrl-C, and all fail when one
of them dies.
"""

import os
import pickle
import signal
import subprocess
import sys
from collections import defaultdict, deque
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from joblib import parallel_config
from joblib.parallel import ThreadingBackend

ATTEMPTS = 3
EXIT_SECONDS = 2
"""A worker's pipe closes a moment before its exit status can be read."""
NICENESS = 10
"""Of low-priority workers. Small live runs keep to one core, so they are left the others."""


class WorkerLostError(ChildProcessError):
    pass


class _Worker:
    def __init__(self, niceness: int) -> None:
        environment = os.environ | dict.fromkeys(ThreadingBackend.MAX_NUM_THREADS_VARS, "1")
        self._process = subprocess.Popen(
            [sys.executable, "-P", Path(__file__).with_name("child.py"), str(niceness)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            # A group of its own keeps it out of reach of the terminal's Ctrl-C.
            process_group=0 if os.name == "posix" else None,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def run(self, call: bytes) -> bytes:
        assert self._process.stdin and self._process.stdout
        pickle.dump(call, self._process.stdin)
        self._process.stdin.flush()
        answer: bytes = pickle.load(self._process.stdout)
        return answer

    def cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(EXIT_SECONDS)
        status = self._process.returncode
        if status is None:
            return "its answer was garbled"
        if status >= 0:
            return f"it exited with status {status}"
        if status == -signal.SIGKILL:
            return "it was killed, most likely for lack of memory, so try smaller data"
        return f"it crashed ({signal.strsignal(-status)})"

    def end(self) -> None:
        self._process.kill()
        # Leaving the block closes the pipes and reaps the process.
        with suppress(OSError), self._process:
            pass


_IDLE: defaultdict[int, deque[_Worker]] = defaultdict(deque)


def _take(niceness: int) -> _Worker:
    with suppress(IndexError):
        while not (worker := _IDLE[niceness].pop()).alive:
            worker.end()
        return worker
    return _Worker(niceness)


def _run_in_worker(call: Callable[[], Any], niceness: int) -> Any:
    pickled = pickle.dumps(call)
    for _ in range(ATTEMPTS):
        worker = _take(niceness)
        try:
            answer = worker.run(pickled)
        except (OSError, EOFError, pickle.UnpicklingError):
            cause = worker.cause_of_death()
            worker.end()
            continue
        _IDLE[niceness].append(worker)
        result, error = pickle.loads(answer)
        if error is not None:
            raise error
        return result
    raise WorkerLostError(f"A worker process died {ATTEMPTS} times on the same run: {cause}.")


class _Backend(ThreadingBackend):
    """Each of joblib's threads waits on one process."""

    uses_threads = supports_sharedmem = False

    def __init__(self, niceness: int) -> None:
        super().__init__(nesting_level=0)
        self._niceness = niceness

    def submit(self, func: Callable[[], Any], callback: Any = None) -> Any:
        return super().submit(partial(_run_in_worker, func, self._niceness), callback)


def worker_processes(low_priority: bool = False) -> AbstractContextManager[Any]:
    """Within it, joblib sends this thread's work to processes with one BLAS thread each.

    The work must pickle. The processes are kept for later calls, until idle for five minutes.
    """
    return parallel_config(_Backend(niceness=NICENESS if low_priority else 0))
