"""Lets the visitors' scripts run one after another.

Python runs one thread at a time anyway. A hundred at once only pass the interpreter to and fro,
which wastes time and makes everyone finish last.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from gimspg.ui.server import presenter

LONGEST_TURN_SECONDS = 0.15
"""A few times what Explore takes. Then the next one starts too, so a slow page holds no one up."""
CROWD = 3
"""A shorter queue can come of one visitor dragging a slider."""


class ScriptQueue:
    def __init__(self) -> None:
        self._front, self._mine = threading.Lock(), threading.local()
        self._waiting: set[threading.Event] = set()
        self._last_ended, self._last_due = threading.Event(), 0.0

    def crowded(self) -> bool:
        return len(self._waiting) >= CROWD

    def busy(self) -> bool:
        """Whether some script has its turn now."""
        return not self._last_ended.is_set() and time.monotonic() < self._last_due

    @contextmanager
    def turn(self, is_presenter: bool = False) -> Iterator[None]:
        ended = self._mine.ended = threading.Event()
        if is_presenter:
            presenter.pause_others()
        else:
            self._queue_up(ended)
        try:
            yield
        finally:
            ended.set()

    def _queue_up(self, ended: threading.Event) -> None:
        self._waiting.add(ended)
        with self._front:
            self._last_ended.wait(self._last_due - time.monotonic())
            deadline = time.monotonic() + presenter.LONGEST_WAIT_SECONDS
            while (pause := min(presenter.pause_left(), deadline - time.monotonic())) > 0:
                time.sleep(pause)
            self._last_ended, self._last_due = ended, time.monotonic() + LONGEST_TURN_SECONDS
        self._waiting.remove(ended)

    def sleep(self, seconds: float) -> None:
        """Gives up this thread's turn, if it has one, since it has nothing to do."""
        if ended := getattr(self._mine, "ended", None):
            ended.set()
        time.sleep(seconds)


SCRIPTS = ScriptQueue()
