"""A worker: runs the pickled calls that arrive on its input, until that input closes.

The input closes however the parent ends. This file is run by its path and imports nothing slow, so
that it is watching from the start.
"""

import os
import pickle
import queue
import sys
import threading
import traceback
from contextlib import suppress
from typing import BinaryIO

IDLE_SECONDS = 300


def _listen(requests: BinaryIO, calls: "queue.SimpleQueue[bytes]") -> None:
    try:
        while True:
            calls.put(pickle.load(requests))
    finally:
        os._exit(0)


def _answer(call: bytes) -> bytes:
    try:
        return pickle.dumps((pickle.loads(call)(), None))
    except BaseException as error:
        note = f"In a worker process:\n{traceback.format_exc()}"
        sent = error if _can_be_sent(error) else RuntimeError(f"{type(error).__name__}: {error}")
        sent.add_note(note)
        return pickle.dumps((None, sent))


def _can_be_sent(error: BaseException) -> bool:
    """Many errors pickle but do not load, such as those whose __init__ takes two arguments."""
    try:
        return isinstance(pickle.loads(pickle.dumps(error)), Exception)
    except Exception:
        return False


def main(niceness: int) -> None:
    # The pipes move off the standard streams, where a library might read or print.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, calls), daemon=True).start()
    # On Linux this leaves the listener its priority, so a busy machine does not delay the end.
    if hasattr(os, "nice"):
        os.nice(niceness)
    with suppress(queue.Empty, BrokenPipeError):
        while True:
            # Pickled twice, so that an answer which the parent cannot load leaves the pipe whole.
            pickle.dump(_answer(calls.get(timeout=IDLE_SECONDS)), answers)
            answers.flush()
    os._exit(0)


if __name__ == "__main__":
    main(int(sys.argv[1]))
