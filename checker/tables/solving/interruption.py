"""What Ctrl-C leaves of a search."""

import threading
from abc import ABC, abstractmethod
from fractions import Fraction

from checker.language.runs import Owners

INTERRUPTED = "interrupted"


class Interrupted(KeyboardInterrupt):
    """With the allocations that the solver had found, the best last, and its bound on the objective."""

    def __init__(self, found: list[Owners], bound: Fraction | None) -> None:
        super().__init__()
        self.found, self.bound = found, bound


class SolverThread(threading.Thread, ABC):
    """Wait on `ended`: on Python 3.11, a `join` that Ctrl-C interrupts marks a running thread as finished."""

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.ended = threading.Event()

    @abstractmethod
    def work(self) -> None: ...

    def run(self) -> None:
        try:
            self.work()
        finally:
            self.ended.set()


def a_solver_still_runs() -> bool:
    """Then Python's usual exit would abort the process, by ending that thread inside C++."""
    return any(isinstance(thread, SolverThread) and not thread.ended.is_set() for thread in threading.enumerate())
