"""Workers on a Dask cluster. Each runs its tasks in a child process there, which a timeout can stop.

Tasks and results travel as pickles, so both sides must trust each other. The statement travels with each task.
"""

import hashlib
import logging
import pickle
import secrets
import sys
import threading
import time
from collections import Counter
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from checker.engines.budget import Deadline, GaveUpError
from checker.language.errors import ClaimError
from checker.workers.crew import Crew
from checker.workers.failures import CutShortError, DiedError, MachineError
from checker.workers.process import Worker

_SECONDS_TO_CONNECT, _SECONDS_IN_TRANSIT, _SECONDS_IDLE, _GLANCE = 10, 20.0, 3.0, 0.2
_SECONDS_BETWEEN_CHECKS = 1.0


def connect(address: str, most: int | None = None) -> Crew:
    """A crew with a worker for each thread of the cluster, or `most` of them."""
    try:
        from distributed import Client
        from distributed.comm.addressing import resolve_address
    except ImportError:
        raise ClaimError(
            '--cluster needs Dask; install checker with its extra, as in pip install ".[cluster]"'
        ) from None
    for library in ("distributed", "tornado"):  # each would log a lost scheduler with its own tracebacks
        logging.getLogger(library).setLevel(logging.CRITICAL)
    try:
        resolve_address(address)  # a client that is given a malformed one cannot even be closed
        client: Any = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError, AssertionError) as error:
        raise ClaimError(f"no Dask scheduler answers at {address} ({error}); check the address") from None
    try:
        threads = _checked_threads(client, address)
    except BaseException:
        client.close()
        raise
    hosts = [host for turn in range(max(threads.values())) for host, count in threads.items() if turn < count]
    seats = Counter(hosts[:most])
    return Crew([RemoteWorker(client, host, seats) for host in hosts[:most]])


def _checked_threads(client: Any, address: str) -> dict[str, int]:
    try:
        client.wait_for_workers(1, timeout=_SECONDS_TO_CONNECT)
    except TimeoutError:
        raise ClaimError(f"the cluster at {address} has no workers; start some with dask worker") from None
    try:
        releases = set(client.run(release).values())
    except Exception:
        releases = set()
    if releases != {release()}:
        raise ClaimError(
            f"the cluster at {address} does not run this release of checker and Python; install both on every machine"
        )
    threads: dict[str, int] = client.nthreads()
    return threads


@cache
def release() -> str:
    """The names of cases must mean the same on every machine, so the code must be the same, and Python's too."""
    package = Path(__file__).parents[1]
    files = sorted(file for file in package.rglob("*.py") if "bundled" not in file.relative_to(package).parts)
    code = "".join(file.read_text("utf-8") for file in files)
    return hashlib.sha256(f"{sys.version_info[:2]}{code}".encode()).hexdigest()


class RemoteWorker:
    """Its tasks are tied to one host. If Dask moved one from a lost host, it would start its whole time again."""

    def __init__(self, client: Any, host: str, seats: Counter[str]) -> None:
        """`seats` counts the crew's workers on each host."""
        self._client, self._host, self._seats, self._name = client, host, seats, secrets.token_hex()
        self._address = client.scheduler.address
        self._future: Any = None

    def wait_until_ready(self) -> None:
        """Its process starts with its first task, whose time does not run until then."""

    def run(self, call: bytes, seconds: float) -> object:
        request = pickle.dumps((call, seconds))
        try:
            self._future = self._client.submit(serve, self._name, request, pure=False, workers=[self._host])
            result, error = pickle.loads(self._answer(Deadline(seconds + _SECONDS_IN_TRANSIT)))
        except (MachineError, CutShortError, DiedError):
            raise
        except (Exception, CancelledError) as lost:
            self._check_the_cluster()
            raise DiedError(f"the cluster lost the task or its worker ({type(lost).__name__})") from None
        if error is not None:
            raise error
        return result

    def _answer(self, deadline: Deadline) -> bytes:
        """A task that runs out of time says so itself, so silence has another cause."""
        while deadline.left:
            with suppress(TimeoutError):
                answer: bytes = self._future.result(timeout=_SECONDS_BETWEEN_CHECKS)
                return answer
            self._check_the_cluster()
        self.interrupt()
        raise CutShortError("the cluster did not answer, as a worker was lost or busy with other work")

    def _check_the_cluster(self) -> None:
        """If its host is lost, it moves to the one with most room. One that is being restarted gets time to return."""
        patience = Deadline(_SECONDS_TO_CONNECT)
        while not (threads := self._threads_by_host()):
            if not patience.left:
                raise MachineError(f"the cluster at {self._address} has lost all its workers; start some again")
            time.sleep(_GLANCE)
        if self._host not in threads:
            self.interrupt()
            self._host = max(threads, key=lambda host: threads[host] - self._seats[host])
            self._seats[self._host] += 1
            raise DiedError("the cluster lost a worker")

    def _threads_by_host(self) -> dict[str, int]:
        with suppress(Exception, CancelledError):
            if self._client.status == "running":
                return dict(self._client.sync(self._client.scheduler.ncores, callback_timeout=_SECONDS_IN_TRANSIT))
        raise MachineError(f"the Dask scheduler at {self._address} was lost; start it again")

    def interrupt(self) -> None:
        if future := self._future:
            with suppress(Exception):  # the scheduler may have gone
                future.cancel()

    def close(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=5)


_resting: dict[str, tuple[Worker, threading.Timer]] = {}  # on a machine of the cluster, between two tasks


def serve(name: str, request: bytes) -> bytes:
    """Runs on the cluster. The child stops when the task is cancelled, or soon after its last one."""
    from distributed import get_worker

    host, finished = get_worker(), threading.Event()
    key = host.get_current_task()
    try:
        worker, timer = _resting.pop(name, None) or (Worker(), None)
    except MachineError as error:
        return pickle.dumps((None, MachineError(f"on the cluster, {error}")))
    if timer:
        timer.cancel()

    def watch() -> None:
        while not finished.wait(_GLANCE):
            if getattr(host.state.tasks.get(key), "state", "cancelled") == "cancelled":
                worker.interrupt()

    threading.Thread(target=watch, daemon=True).start()
    call, seconds = pickle.loads(request)
    try:
        return pickle.dumps((worker.run(call, seconds), None))
    except (GaveUpError, ClaimError, MachineError) as error:
        return pickle.dumps((None, error))
    finally:
        finished.set()
        timer = threading.Timer(_SECONDS_IDLE, _dismiss, [name])
        timer.daemon = True
        _resting[name] = worker, timer
        timer.start()


def _dismiss(name: str) -> None:
    if resting := _resting.pop(name, None):
        resting[0].close()
