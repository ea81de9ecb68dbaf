"""The pool's rules, with its turns taken by hand so that no test depends on timing."""

import gc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import pytest

from gimspg.experiments.trial import blas
from gimspg.ui.server import pool as pool_module
from gimspg.ui.server.pool import Pool


class Counting:
    done, failure = False, None

    def __init__(self, request):
        self.request, self.turns, self.nbytes = request, 0, request.size

    def fail(self, reason):
        self.failure, self.done = reason, True

    def advance(self):
        if self.request.name == "broken":
            raise ValueError("Use less.")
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
    return Pool(threads=0, job_seconds=1000, working_bytes=100, kept_bytes=35, kept_jobs=10)


def turns(pool, count):
    for _ in range(count):
        pool._take_turn()


def test_equal_requests_share_a_job_but_private_ones_never_do(pool):
    people = Person(), Person()
    for private in (False, True):
        [a], [b] = (pool.renew(pool.open(who, [Ask("x", private=private)])) for who in people)
        assert (a is b) != private


def test_many_jobs_of_one_visitor_do_not_crowd_out_another(pool):
    greedy, modest = Person(), Person()
    leases = pool.open(greedy, [Ask(i) for i in range(5)]), pool.open(modest, [Ask("one")])
    many, [one] = map(pool.renew, leases)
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
    assert sorted(job.turns for job in jobs) == [1, 2, 2]
    pool._crowded = lambda: False
    turns(pool, 4)
    assert [job.turns for job in jobs] == [3, 3, 3]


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


def test_a_failure_and_the_time_limit_end_a_job_with_a_reason(pool):
    person = Person()
    lease = pool.open(person, [Ask("broken"), Ask("long")])
    broken, long = pool.renew(lease)
    pool._spent[long] = 2000
    turns(pool, 2)
    assert (broken.done, broken.failure) == (True, "Use less.")
    assert long.done
    assert "Stopped after 1000 s" in long.failure


@pytest.mark.parametrize(
    "accident", [ChildProcessError("Died."), MemoryError(), OSError(), KeyboardInterrupt()]
)
def test_an_accident_is_shown_to_those_waiting_and_to_no_one_after(pool, accident):
    people = Person(), Person()
    waiting = pool.open(people[0], [Ask(accident), Ask("other")])
    failed, _ = pool.renew(waiting)
    turns(pool, 2)
    assert failed.done and failed.failure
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
