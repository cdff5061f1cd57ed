"""Sharing workers among claims, and among the sizes and cases of one claim.

Each claim and each job has a thread, but only one runs at a time: the others are waiting for their workers.
"""

import pickle
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Protocol, Self, TypeVar, TypeVarTuple, cast

from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.workers import capacity, memory
from checker.workers.failures import PAST_THE_CAP, DiedError, MachineError, RetriedError, TooLargeError
from checker.workers.process import Worker

Piece = TypeVar("Piece")
Arguments = TypeVarTuple("Arguments")
Returned = TypeVar("Returned")
_GLANCE = 0.2  # seconds between looks at whether a running job is still wanted
_SECONDS_ALONE = 2.0  # about what a new worker takes to start and to load its engines


class Hand(Protocol):
    """A worker, here or on a cluster."""

    def wait_until_ready(self) -> None: ...
    def run(self, call: bytes, seconds: float) -> object: ...
    def interrupt(self) -> None: ...
    def close(self) -> None: ...


class Job(NamedTuple):
    run: Callable[[], object]
    wanted: Callable[[], bool] = lambda: True


@dataclass(eq=False)
class _Seat:
    worker: Hand
    since: float = 0.0
    cancelled: bool = False


class _AbandonedError(BaseException):
    """Unwinds a thread whose work is no longer wanted."""


def _wait_until_ready(worker: Hand) -> None:
    try:
        try:
            worker.wait_until_ready()
        except DiedError:
            worker.wait_until_ready()
    except GaveUpError as error:
        raise MachineError(f"no worker can be started: {error}") from None


class Crew:
    def __init__(self, workers: Sequence[Hand]) -> None:
        self.workers = list(workers)
        self._idle, self._queued, self._closed = self.workers[::-1], 0, False
        self._turn, self._local = threading.Condition(threading.Lock()), threading.local()
        self._spreading = 0  # the threads that could give an idle worker a job
        self._take_from_the_queue: Callable[[], None] = lambda: None
        self._begun, self._hiring = threading.Event(), threading.Lock()
        self.memory_cap: int | None = None  # bytes for each worker

    @classmethod
    def local(cls, count: int | None = 1, solver: str = "z3") -> "Crew":
        """With None it has one worker at first, and as many as the machine has room for once the work proves long."""
        crew = cls([Worker(solver) for _ in range(count or 1)])
        if count is None:
            crew.grow(partial(Worker, solver), capacity.most_workers)
        return crew

    def grow(self, hire: Callable[[], Hand], most: Callable[[], int], after: float = _SECONDS_ALONE) -> None:
        """From so many seconds after the first task, double the workers whenever all are busy and more could help."""

        def watch() -> None:
            self._begun.wait()
            time.sleep(0 if self._closed else after)
            limit = most()
            with suppress(MachineError, RuntimeError):  # the work goes on with those that could be started
                while not self._closed and (room := limit - len(self.workers)) > 0:
                    if not self._idle and (self._queued or self._spreading):
                        self._add(hire, min(room, len(self.workers)))
                    time.sleep(_GLANCE)

        with suppress(RuntimeError):  # no thread can be started, which the first task will report
            threading.Thread(target=watch, daemon=True).start()

    def _add(self, hire: Callable[[], Hand], count: int) -> None:
        """They get work only once they have started, which is on no claim's clock."""
        before = len(self.workers)
        for _ in range(count):
            with self._hiring:
                if not self._closed:
                    self.workers.append(hire())
        for worker in self.workers[before:]:
            _wait_until_ready(worker)
            with self._turn:
                self._idle.insert(0, worker)
                self._turn.notify_all()
            if self._queued:
                self._take_from_the_queue()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._hiring:
            self._closed = True
        self._begun.set()
        for worker in self.workers:
            worker.close()

    @contextmanager
    def seat(self) -> Iterator[_Seat]:
        """Hold a started worker. A claim does so throughout, so that its time never goes on waiting for one."""
        if held := getattr(self._local, "seat", None):
            yield held
            return
        with self._turn:
            self._turn.wait_for(lambda: self._idle)
            seat = self._local.seat = _Seat(self._idle.pop())
            try:
                with self._waiting():
                    _wait_until_ready(seat.worker)
                yield seat
            finally:
                self._local.seat = None
                self._idle.append(seat.worker)
                self._turn.notify_all()

    @contextmanager
    def _waiting(self) -> Iterator[None]:
        self._turn.release()
        try:
            yield
        finally:
            self._turn.acquire()

    @contextmanager
    def capped(self, most: int) -> Iterator[None]:
        """Meanwhile a worker that holds more bytes is replaced. What earlier tasks left in it may be the cause."""
        before, self.memory_cap = self.memory_cap, most
        try:
            yield
        finally:
            self.memory_cap = before

    def wait_for(self, future: Future[Returned]) -> Returned:
        """The result of another seated thread, which may run meanwhile."""
        with self.seat(), self._waiting():
            return future.result()

    def run(self, task: Callable[[*Arguments, Deadline], Returned], *arguments: *Arguments, seconds: float) -> Returned:
        """Call a module's function in a worker, with a deadline added. If the worker dies, it is tried once more."""
        with self.seat() as seat:
            deadline = Deadline(seconds)
            call = (memory.capped, (self.memory_cap, task, arguments)) if self.memory_cap else (task, arguments)
            try:
                return cast(Returned, self._run_once(seat, call, seconds))
            except DiedError as death:
                try:
                    return cast(Returned, self._run_once(seat, call, deadline.left))
                except GaveUpError as error:
                    if str(error) == PAST_THE_CAP:
                        raise TooLargeError(PAST_THE_CAP) from None
                    if str(error) == OUT_OF_TIME and str(death) != PAST_THE_CAP:
                        raise RetriedError(f"{death}, and a second try did not finish") from None
                    raise

    def _run_once(self, seat: _Seat, call: object, seconds: float) -> object:
        if self._closed or seat.cancelled:
            raise _AbandonedError
        if seconds <= 0:
            raise GaveUpError(OUT_OF_TIME)
        pickled = pickle.dumps(call)
        self._begun.set()
        with self._waiting():
            return seat.worker.run(pickled, seconds)

    def each(self, function: Callable[[Piece], Returned], tasks: Sequence[Piece]) -> list[Future[Returned]]:
        """Start on the tasks in order, as many at once as there are workers."""
        futures = [Future[Returned]() for _ in tasks]
        pending = list(zip(tasks, futures, strict=True))[::-1]
        self._queued = len(pending)

        def work() -> None:
            with self.seat():
                while pending and not self._closed:
                    task, future = pending.pop()
                    self._queued -= 1
                    try:
                        future.set_result(function(task))
                    except BaseException as error:
                        future.set_exception(error)

        def guarded() -> None:
            try:
                work()
            except Exception as error:  # the worker did not start
                while pending:
                    pending.pop()[1].set_exception(error)

        self._take_from_the_queue = lambda: threading.Thread(target=guarded, daemon=True).start()
        for _ in range(min(len(tasks), len(self.workers))):
            self._take_from_the_queue()
        return futures

    def spread(self, next_job: Callable[[], Job | None]) -> None:
        """Run jobs on this thread's worker and on any idle ones, until none is running and none is offered."""
        with self.seat() as own:
            spare, running, errors = [own.worker], dict[_Seat, Job](), list[BaseException]()

            def work(seat: _Seat) -> None:
                with self._turn:
                    self._local.seat = seat
                    try:
                        running[seat].run()
                    except _AbandonedError:
                        pass
                    except BaseException as error:
                        errors.append(error)
                    del running[seat]
                    (spare if seat.worker is own.worker else self._idle).append(seat.worker)
                    self._turn.notify_all()

            while True:
                while not (errors or self._closed) and (spare or (self._idle and not self._queued)):
                    if (job := next_job()) is None:
                        break
                    running[seat := _Seat((spare or self._idle).pop(), time.monotonic())] = job
                    threading.Thread(target=work, args=(seat,), daemon=True).start()
                if not running:
                    break
                for seat, job in running.items():
                    if (errors or not job.wanted()) and not seat.cancelled and time.monotonic() > seat.since + _GLANCE:
                        seat.cancelled = True
                        seat.worker.interrupt()
                self._spreading += 1
                self._turn.wait(_GLANCE)
                self._spreading -= 1
            if errors or self._closed:
                raise errors[0] if errors else _AbandonedError
