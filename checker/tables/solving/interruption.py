"""Stopping a search from outside, by Ctrl-C or at the limits of time and memory, and what is left of it then."""

import ctypes
import sys
import threading
import time
from collections.abc import Callable
from fractions import Fraction

from checker.engines.budget import OUT_OF_TIME
from checker.language.runs import Owners

INTERRUPTED = "interrupted"
OUT_OF_MEMORY = "it needs more than the limit of 1.5 GB of memory"
_MOST_BYTES = 1_500_000_000
_SECONDS_BETWEEN_LOOKS = 0.05
running_solvers: set[threading.Thread] = set()


class Interrupted(KeyboardInterrupt):
    """With the allocations that the solver had found, the best last, and its bound on the objective."""

    def __init__(self, found: list[Owners] | None = None, bound: Fraction | None = None) -> None:
        super().__init__()
        self.found, self.bound = found or [], bound


def run_within_limits(job: Callable[[], None], seconds: float) -> str | None:
    """Stop the job as Ctrl-C would, wherever it is, once it passes a limit. Returns that limit, if any.

    Searches share out their time by deadlines, which they look at only now and then. This is the clock behind them.
    """
    end, most_bytes = time.monotonic() + seconds, max(_MOST_BYTES, _peak_bytes() + _MOST_BYTES // 3)
    worker, ended, lock, passed = threading.get_ident(), threading.Event(), threading.Lock(), list[str]()

    def watch() -> None:
        while not passed and not ended.wait(_SECONDS_BETWEEN_LOOKS):
            with lock:
                if not ended.is_set() and (time.monotonic() > end or _peak_bytes() > most_bytes):
                    passed.append(OUT_OF_TIME if time.monotonic() > end else OUT_OF_MEMORY)
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(worker), ctypes.py_object(Interrupted))

    try:
        threading.Thread(target=watch, daemon=True).start()
        try:
            job()
        finally:
            with lock:
                ended.set()
    except BaseException:
        if not passed:  # else it may be any error, as from a library that was stopped while it loaded
            raise
    return passed[0] if passed else None


def _peak_bytes() -> int:
    if sys.platform == "win32":
        return 0
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def a_solver_still_runs() -> bool:
    """Then Python's usual exit would abort the process, by ending that thread inside C++."""
    return bool(running_solvers)
