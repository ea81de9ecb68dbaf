import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from gimspg.ui.server import presenter, script_queue


@pytest.fixture
def queue(monkeypatch):
    monkeypatch.setattr(script_queue, "LONGEST_TURN_SECONDS", 30)
    return script_queue.ScriptQueue()


def another_gets_in(queue, seconds=10, is_presenter=False):
    def enter():
        with queue.turn(is_presenter):
            inside.set()

    inside = threading.Event()
    threading.Thread(target=enter, daemon=True).start()
    return inside.wait(seconds)


def test_scripts_run_one_at_a_time_and_their_queue_is_a_crowd(queue):
    inside = []

    def script(name):
        with queue.turn():
            inside.append(name)
            time.sleep(0.005)
            inside.append(name)

    with ThreadPoolExecutor(script_queue.CROWD) as threads, queue.turn():
        threads.map(script, range(script_queue.CROWD))
        deadline = time.monotonic() + 10
        while not queue.crowded():
            assert time.monotonic() < deadline
            time.sleep(0.001)
        assert not inside
    assert len(inside) == 2 * script_queue.CROWD and inside[::2] == inside[1::2]
    assert not queue.crowded()


def test_a_script_that_is_stopped_or_sleeps_lets_the_next_one_in(queue):
    with suppress(KeyboardInterrupt), queue.turn():
        raise KeyboardInterrupt
    assert another_gets_in(queue)
    with queue.turn():
        assert not another_gets_in(queue, seconds=0.02)
        queue.sleep(0)
        assert another_gets_in(queue)


def test_a_slow_script_holds_no_one_up():
    with (queue := script_queue.ScriptQueue()).turn():
        assert another_gets_in(queue)


def test_the_presenter_does_not_queue(queue, monkeypatch):
    monkeypatch.setattr(presenter, "_pause_ends", 0)
    monkeypatch.setattr(presenter, "PAUSE_SECONDS", 1000)
    monkeypatch.setattr(script_queue, "LONGEST_TURN_SECONDS", 1000)
    with queue.turn():
        assert another_gets_in(queue, is_presenter=True)
    assert presenter.pause_left()
