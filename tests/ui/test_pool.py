"""The pool's rules, with its turns taken by hand so that no test depends on timing."""

import asyncio
import gc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import pytest

from gimspg.experiments.trial import blas
from gimspg.experiments.workers import WorkerLostError
from gimspg.ui.server import pool as pool_module
from gimspg.ui.server import presenter
from gimspg.ui.server.background import BackgroundPool
from gimspg.ui.server.pool import Pool

LIMITS = {"job_seconds": 1000, "working_bytes": 100, "kept_bytes": 35, "kept_jobs": 10}


class Counting:
    done, failure = False, None

    def __init__(self, request):
        self.request, self.turns, self.nbytes = request, 0, request.size

    def fail(self, reason):
        self.failure, self.done = reason, True

    def advance(self):
        if isinstance(self.request.name, BaseException):
            raise self.request.name
        self.blas_threads = {library["num_threads"] for library in blas().info()}
        self.turns += 1
        self.done = self.turns >= self.request.turns


@dataclass(frozen=True)
class Ask:
    name: object
    turns: int = 100
    size: int = 10
    private: bool = False

    def job(self):
        return Counting(self)


class Person:
    pass


@pytest.fixture
def pool(monkeypatch):
    monkeypatch.setattr(pool_module, "IDLE_CHECK_SECONDS", 0)
    monkeypatch.setattr(pool_module, "LEASE_SECONDS", 1000)
    monkeypatch.setattr(pool_module, "SHORT_JOB_SECONDS", 100)
    monkeypatch.setattr(presenter, "PAUSE_SECONDS", 1000)
    monkeypatch.setattr(presenter, "_pause_ends", 0)
    return Pool(threads=0, is_live=True, **LIMITS)


@pytest.fixture
def ask():
    """Opens a lease for a new visitor, and gives its one job."""
    held = []

    def asked(pool, request, **marks):
        person = Person()
        lease = pool.open(person, [request])
        vars(lease).update(marks)
        held.append((person, lease))
        return pool.renew(lease)[0]

    return asked


def turns(pool, count):
    for _ in range(count):
        pool._take_turn()


def test_equal_requests_share_a_job_but_private_ones_never_do(pool):
    people = Person(), Person()
    for private in (False, True):
        [a], [b] = (pool.renew(pool.open(who, [Ask("x", private=private)])) for who in people)
        assert (a is b) != private


def test_all_get_a_first_turn_and_then_short_jobs_are_finished_in_order(pool, ask):
    jobs = [ask(pool, Ask(name, turns=4)) for name in "abc"]
    turns(pool, 3)
    assert [job.turns for job in jobs] == [1, 1, 1]
    turns(pool, 5)
    assert [job.turns for job in jobs] == [4, 3, 1]


def test_small_jobs_run_one_at_a_time_which_leaves_the_presenter_a_thread(pool, ask, monkeypatch):
    def claimed():
        return pool._claim(pool._wanted(), presenter_only=False, new_only=False)

    monkeypatch.setattr(pool_module, "SMALL_JOB_BYTES", 20)
    first, _, large = (ask(pool, Ask(size, size=size)) for size in (10, 11, 30))
    assert [claimed(), claimed(), claimed()] == [first, large, None]
    assert ask(pool, Ask("teacher"), for_presenter=True) is claimed()


def test_a_long_job_lets_a_later_short_one_by(pool, ask):
    long, short = ask(pool, Ask("long")), ask(pool, Ask("short", turns=4))
    pool._spent[long] = 101
    turns(pool, 4)
    assert (long.turns, short.done) == (0, True)


def test_the_presenter_goes_first_whatever_the_memory_and_the_others_pause(pool, ask):
    student = ask(pool, Ask("student", size=100))
    turns(pool, 1)
    newcomer = ask(pool, Ask("newcomer", size=0))
    teacher = ask(pool, Ask("teacher", turns=3), for_presenter=True)
    turns(pool, 9)
    assert (teacher.done, student.turns, newcomer.turns) == (True, 1, 0)
    presenter._pause_ends = 0
    turns(pool, 2)
    assert (student.turns, newcomer.turns) == (2, 1)


def test_a_long_job_of_the_presenter_pauses_no_one(pool, ask):
    teacher = ask(pool, Ask("teacher"), for_presenter=True)
    pool._spent[teacher] = 101
    turns(pool, 2)
    assert (teacher.turns, presenter.pause_left()) == (2, 0)


def test_a_busy_server_makes_the_previews_that_are_waited_for_and_no_others(pool, ask):
    spare = [0]
    previews = BackgroundPool(lambda: spare[0], threads=0, **LIMITS)
    ahead = ask(previews, Ask("ahead", turns=2), can_wait=True)
    held = ask(previews, Ask("held", turns=2))
    turns(previews, 4)
    assert (held.done, ahead.turns) == (True, 0)
    spare[0] = 1
    turns(previews, 2)
    assert ahead.done


@pytest.mark.parametrize("event", ["turn", "closed"])
def test_a_waiting_request_is_woken_by_its_job(pool, event):
    person = Person()
    lease = pool.open(person, [Ask("x")])
    [job] = pool.renew(lease)

    async def wait():
        waiting = asyncio.create_task(pool.until(lease, lambda: job.turns > 0, 1000))
        await asyncio.sleep(0)
        assert not waiting.done()
        turns(pool, 1) if event == "turn" else pool.close(lease)
        await asyncio.wait_for(waiting, 30)

    asyncio.run(wait())
    assert not lease.listeners


def test_many_long_jobs_of_one_visitor_do_not_crowd_out_another(pool):
    greedy, modest = Person(), Person()
    leases = pool.open(greedy, [Ask(i) for i in range(5)]), pool.open(modest, [Ask("one")])
    many, [one] = map(pool.renew, leases)
    pool._spent.update(dict.fromkeys([*many, one], 101))
    turns(pool, 20)
    assert one.turns == sum(job.turns for job in many) == 10


@pytest.mark.parametrize("way", ["closed", "lapsed"])
def test_work_stops_when_no_one_wants_it(pool, way):
    person = Person()
    lease = pool.open(person, [Ask("x")])
    [job] = pool.renew(lease)
    turns(pool, 3)
    if way == "closed":
        pool.close(lease)
    else:
        lease.expires = 0
    turns(pool, 3)
    assert job.turns == 3


def test_in_a_crowd_first_turns_go_ahead_and_the_others_slow_down(pool, monkeypatch):
    monkeypatch.setattr(pool_module, "GIVE_WAY_SECONDS", 1000)
    pool._crowded = lambda: True
    people = [Person() for _ in range(3)]
    leases = [pool.open(who, [Ask(who)]) for who in people]
    jobs = [job for lease in leases for job in pool.renew(lease)]
    turns(pool, 9)
    assert sorted(job.turns for job in jobs) == [1, 1, 2]
    pool._give_way_until = 0
    turns(pool, 9)
    assert sorted(job.turns for job in jobs) == [1, 1, 3]
    pool._crowded = lambda: False
    turns(pool, 4)
    assert [job.turns for job in jobs] == [7, 1, 1]


def test_a_job_waits_while_memory_is_taken(pool):
    people = Person(), Person()
    leases = [pool.open(who, [Ask(who, turns=3, size=80)]) for who in people]
    [first], [second] = map(pool.renew, leases)
    turns(pool, 3)
    assert (first.done, second.turns) == (True, 0)
    turns(pool, 3)
    assert second.done


def test_what_is_kept_is_bounded_in_bytes(pool):
    person = Person()
    for name in range(8):
        lease = pool.open(person, [Ask(name, turns=1)])
        pool.renew(lease)
        turns(pool, 1)
        pool.close(lease)
    turns(pool, 1)
    assert [job.request.name for job in pool._jobs.values()] == [5, 6, 7]


def test_a_finished_result_stays_with_its_lease(pool):
    person = Person()
    lease = pool.open(person, [Ask("large", turns=1, size=90)])
    pool.renew(lease)
    turns(pool, 1)
    [job] = pool.renew(lease)
    lease.expires = 0
    turns(pool, 1)
    assert not pool._jobs
    assert pool.renew(lease) == [job]


def test_a_private_job_leaves_with_its_visitor(pool):
    person = Person()
    pool.renew(pool.open(person, [Ask("mine", private=True)]))
    turns(pool, 1)
    assert len(pool._jobs) == 1
    del person
    gc.collect()
    turns(pool, 1)
    assert not pool._jobs


def test_the_time_limit_ends_a_job_with_a_reason(pool, ask):
    long = ask(pool, Ask("long"))
    pool._spent[long] = 2000
    turns(pool, 1)
    assert long.done
    assert "Stopped after 1000 s" in long.failure


@pytest.mark.parametrize(
    ("accident", "words"),
    [
        (WorkerLostError("Died."), "Died."),
        (MemoryError(), "out of memory"),
        (ValueError("shapes differ"), "raised ValueError: shapes differ."),
        (KeyboardInterrupt(), "raised KeyboardInterrupt."),
    ],
)
def test_an_error_is_logged_and_named_to_those_waiting_alone(pool, accident, words, caplog):
    people = Person(), Person()
    waiting = pool.open(people[0], [Ask(accident), Ask("other")])
    failed, _ = pool.renew(waiting)
    turns(pool, 2)
    assert failed.done and words in failed.failure
    assert "Traceback" in caplog.text
    [fresh] = pool.renew(pool.open(people[1], [Ask(accident)]))
    assert not fresh.done
    assert pool.renew(waiting)[0] is failed


def test_blas_is_limited_in_the_thread_that_takes_the_turn(pool):
    pytest.importorskip("sklearn.cluster")  # brings OpenMP, which keeps a limit for each thread
    blas.cache_clear()
    person = Person()
    lease = pool.open(person, [Ask("x")])
    [job] = pool.renew(lease)

    def in_a_new_thread():
        with blas().limit(limits=3):
            turns(pool, 1)

    with ThreadPoolExecutor(1) as thread:
        thread.submit(in_a_new_thread).result()
    assert job.blas_threads == {1}
