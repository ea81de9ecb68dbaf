"""Worker processes: they are replaced when they die, and they never outlive their parent."""

import os
import subprocess
import sys

import psutil
import pytest
from joblib import Parallel, delayed

from gimspg.experiments.workers import WorkerLostError, worker_processes


def in_workers(function, *arguments):
    with worker_processes():
        return Parallel(2)(delayed(function)(argument) for argument in arguments)


def test_a_call_whose_worker_dies_is_run_again(tmp_path):
    mark = str(tmp_path / "died")
    once = f"import os\nif not os.path.exists({mark!r}): os.mkdir({mark!r}); os._exit(1)"
    assert in_workers(exec, once, "print('kept out of the pipe')") == [None, None]
    assert (tmp_path / "died").exists()


def test_a_call_that_kills_every_worker_is_given_up_and_the_next_one_runs():
    with pytest.raises(WorkerLostError, match=r"died 3 times.*exited with status 1"):
        in_workers(os._exit, 1)
    assert in_workers(abs, -1, -2) == [1, 2]


def test_an_error_in_a_worker_is_raised_as_it_is():
    with pytest.raises(ValueError, match="invalid literal"):
        in_workers(int, "one")


@pytest.mark.parametrize(
    ("code", "named"),
    [
        ("import threading; raise KeyError(threading.Lock())", "KeyError: <unlocked"),
        ("class Mine(Exception): pass\nraise Mine('lost')", "Mine: lost"),
        ("import sys; sys.exit('enough')", "SystemExit: enough"),
    ],
)
def test_an_error_that_cannot_be_sent_is_named_with_its_traceback(code, named):
    with pytest.raises(RuntimeError, match=named) as raised:
        in_workers(exec, code)
    assert "Traceback" in raised.value.__notes__[0]


def test_busy_workers_end_when_their_parent_is_killed():
    program = """
from joblib import Parallel, delayed
from gimspg.experiments.workers import worker_processes
with worker_processes():
    Parallel(2)([delayed(exec)("import time; print(flush=True); time.sleep(100)")] * 2)
"""
    with psutil.Popen([sys.executable, "-c", program], stderr=subprocess.PIPE) as parent:
        assert [parent.stderr.readline().strip() for _ in range(2)] == [b"", b""]
        assert len(parent.children(recursive=True)) >= 2
        parent.kill()
        # The workers share this pipe, so it closes when the last of them has gone.
        parent.communicate(timeout=3)


def test_the_blas_limit_reaches_a_library_that_is_first_used_under_it():
    program = """
import threadpoolctl
from gimspg.experiments.trial import blas
with blas().limit(limits=1):
    import scipy.linalg
    assert all(library["num_threads"] == 1 for library in threadpoolctl.threadpool_info())
"""
    unlimited = {name: text for name, text in os.environ.items() if "NUM_THREADS" not in name}
    subprocess.run([sys.executable, "-c", program], env=unlimited, check=True)
