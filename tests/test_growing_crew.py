"""How many workers a run takes when it is not told."""

import os
import threading

import pytest

from checker.workers import capacity
from checker.workers.crew import Crew, Job
from checker.workers.failures import MachineError

GIGABYTE = 1 << 30


class Meeting:
    """A worker whose tasks end only when so many of them are running at once."""

    def __init__(self, barrier):
        self.barrier, self.closed = barrier, False

    def wait_until_ready(self):
        pass

    def run(self, call, seconds):
        return self.barrier.wait(seconds)

    def close(self):
        self.closed = True


def growing(together, most, after=0):
    barrier = threading.Barrier(together)
    crew = Crew([Meeting(barrier)])
    crew.grow(lambda: Meeting(barrier), lambda: most, after)
    return crew


def test_waiting_claims_get_more_workers_up_to_the_limit():
    with growing(together=3, most=3) as crew:
        futures = crew.each(lambda _: crew.run(print, seconds=30), range(6))
        assert sorted(future.result() for future in futures) == [0, 0, 1, 1, 2, 2]
    assert [worker.closed for worker in crew.workers] == [True] * 3


def test_the_jobs_of_one_claim_get_more_workers():
    with growing(together=2, most=2) as crew:
        met = []
        jobs = iter([Job(lambda: met.append(crew.run(print, seconds=30)))] * 2)
        crew.spread(lambda: next(jobs, None))
    assert sorted(met) == [0, 1]


@pytest.mark.parametrize(("tasks", "after"), [(1, 0), (2, 3600)], ids=["nothing to share", "too early"])
def test_no_worker_is_added_that_cannot_pay(tasks, after):
    with growing(together=2, most=8, after=after) as crew:
        for future in crew.each(lambda _: crew.run(print, seconds=0.5), range(tasks)):
            assert isinstance(future.exception(), threading.BrokenBarrierError)
        assert len(crew.workers) == 1


def test_the_work_goes_on_when_no_more_workers_can_start():
    barrier = threading.Barrier(2)

    def refuse():
        barrier.wait(30)
        raise MachineError("no more processes")

    with Crew([Meeting(barrier)]) as crew:
        crew.grow(refuse, lambda: 4, after=0)
        futures = crew.each(lambda k: crew.run(print, seconds=30) if k == 0 else k, range(3))
        assert [future.result() for future in futures][1:] == [1, 2]
        assert len(crew.workers) == 1


V2, V1 = {"proc/self/cgroup": "0::/a/b\n"}, {"proc/self/cgroup": "3:cpu,cpuacct:/a\n2:memory:/a\n"}


@pytest.mark.parametrize(
    ("files", "sharers", "expected"),
    [
        ({}, "", 16),
        ({}, "4", 4),
        ({}, "32", 1),
        ({"proc/meminfo": "MemAvailable: 3500000 kB"}, "", 3),
        ({"proc/meminfo": "MemAvailable: 10 kB"}, "", 1),
        (V2 | {"a/b/cpu.max": "max 100000", "a/b/memory.max": "max"}, "", 16),
        (V2 | {"a/b/cpu.max": "max 100000", "a/cpu.max": "250000 100000"}, "", 2),
        (V2 | {"cpu.max": "50000 100000"}, "", 1),
        (V2 | {"a/memory.max": 6 * GIGABYTE, "a/memory.stat": f"anon {GIGABYTE}\nfile {4 * GIGABYTE}"}, "", 5),
        (V1 | {"cpu/a/cpu.cfs_quota_us": -1, "cpu/a/cpu.cfs_period_us": 100000}, "", 16),
        (V1 | {"cpu/a/cpu.cfs_quota_us": 400000, "cpu/a/cpu.cfs_period_us": 100000}, "", 4),
        (V1 | {"memory/memory.limit_in_bytes": 2 * GIGABYTE}, "", 2),
    ],
)
def test_the_room_on_a_machine_with_16_cores(tmp_path, monkeypatch, files, sharers, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(16)), raising=False)
    monkeypatch.setenv("PYTEST_XDIST_WORKER_COUNT", sharers)
    for name, text in ({"proc/meminfo": "MemAvailable: 64000000 kB"} | files).items():
        path = tmp_path / (name if name.startswith("proc") else f"sys/fs/cgroup/{name}")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(str(text))
    assert capacity.most_workers(tmp_path) == expected
