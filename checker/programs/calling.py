"""One call of a function in a worker: silent, seeded, and stopped if it runs too long."""

import io
import random
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from checker.language.errors import Location
from checker.programs.watching import users_line

_BEAT = 0.05


class OverrunError(Exception):
    def __init__(self, where: Location | None) -> None:
        self.where = where


class _Interruption(BaseException):  # noqa: N818
    """Gets past most of the function's own handlers."""


class Nowhere(io.StringIO):
    def write(self, text: str) -> int:
        return len(text)


def seed(number: int) -> None:
    random.seed(number)
    if "numpy.random" in sys.modules:
        sys.modules["numpy.random"].seed(number)


@contextmanager
def contained(file: str, seconds: float, tick: Callable[[], None]) -> Iterator[None]:
    """`seconds` are of this process's own time, so a busy machine changes nothing. Imports are not counted."""
    used, raised = 0.0, list[BaseException]()

    def _alarm(number: int, frame: FrameType | None) -> None:
        nonlocal used
        used += _BEAT * (not _is_importing(frame))
        try:
            tick()
        except Exception as error:
            raised.append(error)
        if used > seconds:
            raised.append(OverrunError(users_line(frame, file)))
        if raised:
            raise _Interruption

    timed = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    streams, sys.stdin = (sys.stdin, sys.stdout, sys.stderr), io.StringIO()
    sys.stdout = sys.stderr = Nowhere()
    if timed:
        signal.signal(signal.SIGVTALRM, _alarm)
        signal.setitimer(signal.ITIMER_VIRTUAL, _BEAT, _BEAT)
    try:
        yield
    finally:
        if timed:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        sys.stdin, sys.stdout, sys.stderr = streams
        if raised:  # also if the function caught the interruption, since its result would then be our doing
            raise raised[0] from None


def _is_importing(frame: FrameType | None) -> bool:
    while frame is not None and frame.f_code.co_name != "_find_and_load":
        frame = frame.f_back
    return frame is not None
