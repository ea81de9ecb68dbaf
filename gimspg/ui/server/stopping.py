"""Ctrl-C and SIGTERM end the server at once.

It saves nothing, and its workers end with it, so there is nothing to wait for. An orderly shutdown
would wait for every stalled upload and for the step under way, however long they took.
"""

import os
import signal
import threading

from gimspg.ui.server import internals


def at_once() -> None:
    if threading.current_thread() is not threading.main_thread():
        return
    for number in (signal.SIGINT, signal.SIGTERM):
        # The system's own action needs no turn in the interpreter, but spares a container's PID 1.
        earlier = signal.signal(number, _exit if os.getpid() == 1 else signal.SIG_DFL)
        if internals.was_told_to_stop(earlier):
            _exit(number, None)


def _exit(number: int, frame: object) -> None:
    os._exit(128 + number)
