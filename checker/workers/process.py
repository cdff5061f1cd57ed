"""A child process for all open-ended work, so that a timeout or Ctrl-C can really stop it."""

import gc
import importlib
import os
import pickle
import queue
import shutil
import subprocess
import sys
import tempfile
import threading
import traceback
import weakref
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NoReturn

from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.language.errors import ClaimError
from checker.workers import failures
from checker.workers.failures import CutShortError, DiedError, MachineError, TroubleError, under_the_cap

_GRACE = 0.5  # how long a task may overrun before its process is killed
_SECONDS_TO_START, _SECONDS_TO_LOAD = 120, 5.0
_LOADING = "loading"  # a message that is no reply
_RECURSION = 20_000
_ROOT = str(Path(__file__).parents[2])
_OBJECTS_BETWEEN_COLLECTIONS = 20_000
_START = (
    "import gc, sys; gc.disable(); sys.path += sys.argv[1:]; del sys.argv[1:]; "
    "from checker.workers.process import serve; serve()"
)


_open: "weakref.WeakSet[Worker]" = weakref.WeakSet()


def close_all() -> None:
    """For a process that is about to end: a signal may have come before a crew was in charge of its workers."""
    for worker in list(_open):
        worker.close()


def _scratch_folder() -> "tempfile.TemporaryDirectory[str]":
    try:
        return tempfile.TemporaryDirectory(prefix="checker-", ignore_cleanup_errors=True)
    except OSError as error:
        raise MachineError(
            f"no temporary folder can be made ({error.strerror}); free some disk space, or set TMPDIR to a writable one"
        ) from None


class Worker:
    """Runs one task at a time."""

    def __init__(self, solver: str = "z3") -> None:
        self._solver, self._closed, self._starting = solver, False, threading.RLock()
        self._process: subprocess.Popen[bytes] | None = None
        self._scratch = _scratch_folder()
        _open.add(self)
        self._start()

    def _start(self) -> None:
        with self._starting:
            if self._closed:
                raise DiedError("the worker was closed")
            try:
                self._spawn()
            except (OSError, RuntimeError) as error:  # no more processes, open files or threads
                self.stop()
                raise MachineError(f"a worker process cannot be started{under_the_cap()}: {error}") from None

    def _spawn(self) -> None:
        # Its own session keeps Ctrl-C from Z3, which would take it for "unknown". Hypothesis writes to the scratch.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, _ROOT, *map(str, sys.path)],  # a notebook's own modules lie there
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
            env={
                # Or glibc gives each solver's memory back to the system, and the next one waits for it page by page.
                "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
                "MALLOC_TRIM_THRESHOLD_": str(64 << 20),
                **os.environ,
                "HYPOTHESIS_STORAGE_DIRECTORY": self._scratch.name,
                "CHECKER_SCRATCH": self._scratch.name,
                "PYTHONHASHSEED": "0",
                "CHECKER_SOLVER": self._solver,
                "OPENBLAS_NUM_THREADS": "1",
                "SYMPY_GROUND_TYPES": "gmpy",  # the kernel's rationals
            },
        )
        self._replies: queue.Queue[Any] = queue.Queue()
        self._ready = False
        threading.Thread(target=_read_all, args=(self._process.stdout, self._replies), daemon=True).start()

    def wait_until_ready(self) -> None:
        if self._process is None:
            self._start()
        if not self._ready:
            self._reply(_SECONDS_TO_START, f"the worker process was not ready after {_SECONDS_TO_START} s")
            self._ready = True

    def run(self, call: bytes, seconds: float) -> object:
        """The result of a pickled task and its arguments. Raises GaveUpError if it is late or its process dies."""
        self.wait_until_ready()
        if (process := self._process) is None or process.stdin is None:
            raise DiedError(failures.death(None))
        try:
            process.stdin.write(pickle.dumps((call, seconds)))
            process.stdin.flush()
        except (OSError, ValueError):
            pass  # it has died, which the missing reply shows
        return self._reply(seconds + _GRACE)

    def _reply(self, seconds: float, lateness: str = OUT_OF_TIME) -> object:
        process = self._process
        try:
            reply = self._next_reply(seconds)
        except queue.Empty:
            late = _with_its_cause(GaveUpError(lateness), process)
            self.stop()
            raise late from None
        if reply is None:
            if process:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(_GRACE)  # for its own return code
            code = process.returncode if process else None
            self.stop()
            raise DiedError(failures.death(code))
        result, error = reply
        if error is not None:
            raise _with_its_cause(error, process)
        return result

    def _next_reply(self, seconds: float) -> Any:
        """A task that is late while it loads a library is spared, or each new process would be killed in turn."""
        due, latest = Deadline(seconds), Deadline(seconds + _SECONDS_TO_LOAD)
        while True:
            patience = min(max(due.left, min(seconds, _GRACE)), threading.TIMEOUT_MAX)
            if (message := self._replies.get(timeout=patience)) != _LOADING:
                return message
            if not latest.left:
                raise queue.Empty

    def interrupt(self) -> None:
        """From another thread."""
        if process := self._process:
            process.kill()

    def stop(self) -> None:
        if process := self._process:
            self._process = None
            process.kill()
            process.wait()
            try:
                assert process.stdin is not None
                process.stdin.close()
            except OSError:
                pass

    def close(self) -> None:
        with self._starting:
            self._closed = True
        self.stop()
        self._scratch.cleanup()
        _open.discard(self)


def _with_its_cause(error: Exception, process: "subprocess.Popen[bytes] | None") -> Exception:
    """A solver that is refused memory may stall, or try other methods until its time is up."""
    if str(error) == OUT_OF_TIME and process and failures.reached_the_cap(process.pid):
        return CutShortError(f"short of memory{under_the_cap()}")
    if type(error) is GaveUpError and "out of memory" in str(error):  # in a solver's own words
        return TroubleError(f"out of memory{under_the_cap()}")
    return error


def _read_all(stream: IO[bytes], messages: queue.Queue[Any]) -> None:
    """Queue each message, then None when the other side has gone."""
    with stream:
        try:
            while True:
                messages.put(pickle.load(stream))
        except (EOFError, OSError, MemoryError, pickle.UnpicklingError):
            pass
        finally:
            messages.put(None)


def _leave() -> NoReturn:
    """The parent has gone, so nobody else will remove the scratch folder."""
    try:
        shutil.rmtree(os.environ["CHECKER_SCRATCH"], ignore_errors=True)
    finally:
        os._exit(0)


class _ImportHerald:
    """Tells the parent of each import that a task makes, and finds no module itself."""

    def __init__(self, replies: IO[bytes]) -> None:
        self._replies, self._server = replies, (os.getpid(), threading.get_ident())

    def find_spec(self, *_: object, **__: object) -> None:
        if (os.getpid(), threading.get_ident()) == self._server:  # any other would write amid a reply
            with suppress(OSError):
                self._replies.write(pickle.dumps(_LOADING))
                self._replies.flush()


def _on_a_roomy_stack(task: Callable[..., object], *arguments: object) -> object:
    """CPython maps and unmaps memory whenever a recursion crosses the end of a 16 kB piece of its stack.

    This frame is declared so large that it gets a piece with a megabyte to spare.
    """
    return task(*arguments)


_on_a_roomy_stack.__code__ = _on_a_roomy_stack.__code__.replace(co_stacksize=1 << 17)


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not mix with the replies
    sys.setrecursionlimit(_RECURSION)
    requests: queue.Queue[Any] = queue.Queue()

    def listen() -> None:
        try:
            _read_all(sys.stdin.buffer, requests)
        finally:
            _leave()  # the parent has gone, even by kill -9, so stop in mid-task

    reply: tuple[Any, Exception | None] = None, None
    try:
        # Most tasks need it, and starting up is on no task's clock.
        importlib.import_module("checker.engines.optimising.bounds")
        threading.Thread(target=listen, daemon=True).start()
    except Exception as error:
        reply = None, TroubleError(failures.unforeseen(error))
        with suppress(OSError), replies:
            replies.write(pickle.dumps(reply))
        os._exit(1)
    gc.freeze()  # what has been loaded stays
    gc.enable()
    sys.meta_path.insert(0, _ImportHerald(replies))
    while True:
        try:
            replies.write(pickle.dumps(reply))
            replies.flush()
        except OSError:
            _leave()
        if (request := requests.get()) is None:
            _leave()
        call, seconds = request
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)  # a task may raise it for itself
        try:
            task, arguments = pickle.loads(call)
            reply = _on_a_roomy_stack(task, *arguments, Deadline(seconds)), None
        except (GaveUpError, ClaimError) as error:
            reply = None, error
        except RecursionError:
            reply = None, GaveUpError("the statement is nested too deeply")
        except Exception as error:
            if os.environ.get("CHECKER_DEBUG"):
                traceback.print_exc()
            reply = None, TroubleError(failures.unforeseen(error))
