"""A child process for all open-ended work, so that a timeout or Ctrl-C can really stop it."""

import gc
import importlib
import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
import traceback
from pathlib import Path
from typing import IO, Any

from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.language.errors import ClaimError

_GRACE = 0.5  # how long a task may overrun before its process is killed
_SECONDS_TO_START = 120
_RECURSION = 20_000
_ROOT = str(Path(__file__).parents[2])
_START = f"import sys; sys.path.append({_ROOT!r}); from checker.workers.process import serve; serve()"


class DiedError(GaveUpError):
    def __init__(self, reason: str = "the worker process died, perhaps for lack of memory") -> None:
        super().__init__(reason)


class Worker:
    """Runs one task at a time."""

    def __init__(self, solver: str = "z3") -> None:
        self._solver = solver
        self._scratch = tempfile.TemporaryDirectory(prefix="checker-", ignore_cleanup_errors=True)
        self._process: subprocess.Popen[bytes] | None = None
        self._start()

    def _start(self) -> None:
        # Its own session keeps Ctrl-C from Z3, which would take it for "unknown". Hypothesis writes to the scratch.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
            env={
                **os.environ,
                "HYPOTHESIS_STORAGE_DIRECTORY": self._scratch.name,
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
            self._reply(_SECONDS_TO_START)
            self._ready = True

    def run(self, call: bytes, seconds: float) -> object:
        """The result of a pickled task and its arguments. Raises GaveUpError if it is late or its process dies."""
        self.wait_until_ready()
        if (process := self._process) is None or process.stdin is None:
            raise DiedError
        try:
            process.stdin.write(pickle.dumps((call, seconds)))
            process.stdin.flush()
        except (OSError, ValueError):
            pass  # it has died, which the missing reply shows
        result, error = self._reply(seconds + _GRACE)
        if error is not None:
            raise error
        return result

    def _reply(self, seconds: float) -> Any:
        try:
            reply = self._replies.get(timeout=min(seconds, threading.TIMEOUT_MAX))
        except queue.Empty:
            self.stop()
            raise GaveUpError(OUT_OF_TIME) from None
        if reply is None:
            self.stop()
            raise DiedError
        return reply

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
        self.stop()
        self._scratch.cleanup()


def _read_all(stream: IO[bytes], messages: queue.Queue[Any]) -> None:
    """Queue each message, then None when the other side has gone."""
    with stream:
        try:
            while True:
                messages.put(pickle.load(stream))
        except (EOFError, OSError, pickle.UnpicklingError):
            pass
        finally:
            messages.put(None)


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not mix with the replies
    sys.setrecursionlimit(_RECURSION)
    requests: queue.Queue[Any] = queue.Queue()

    def listen() -> None:
        try:
            _read_all(sys.stdin.buffer, requests)
        finally:
            os._exit(0)  # the parent has gone, even by kill -9, so stop in mid-task

    importlib.import_module("checker.engines.bounds")  # most tasks need it, and starting up is on no task's clock
    threading.Thread(target=listen, daemon=True).start()
    reply: tuple[Any, Exception | None] = None, None
    while True:
        try:
            replies.write(pickle.dumps(reply))
            replies.flush()
        except OSError:
            os._exit(0)
        if (request := requests.get()) is None:
            os._exit(0)
        call, seconds = request
        gc.set_threshold(700)  # a task may raise it for itself
        try:
            task, arguments = pickle.loads(call)
            reply = task(*arguments, Deadline(seconds)), None
        except (GaveUpError, ClaimError) as error:
            reply = None, error
        except (MemoryError, RecursionError):
            reply = None, GaveUpError("out of memory")
        except Exception as error:
            if os.environ.get("CHECKER_DEBUG"):
                traceback.print_exc()
            reply = None, GaveUpError(f"an internal error, please report it: {error!r}")
