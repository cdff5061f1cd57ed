"""What can go wrong with the machine rather than with a claim, and how to name the cause."""

import re
import signal
import sys
from contextlib import suppress
from pathlib import Path

from checker.engines.budget import OUT_OF_TIME, GaveUpError
from checker.language.scope import Size

if sys.platform != "win32":
    import resource  # now, as there may be no memory to load it when it is needed

_NEAR_THE_CAP = 0.9
EXIT_AT_THE_CAP = 75  # of a worker that has passed a hunt's cap on memory
PAST_THE_CAP = "it takes more than the 2 GB that a hunt allows each worker"


class MachineError(RuntimeError):
    """No work can go on, so there is no verdict. The message names the cause and the remedy."""


class FaultError(MachineError):
    """Two parts of checker disagree, so neither is believed."""

    def __init__(self, disagreement: str) -> None:
        super().__init__(f"{disagreement}. That is a fault in checker, and no verdict is given; please report it")


class TroubleError(GaveUpError):
    """One task failed for a reason that says nothing of how hard it is."""


class DiedError(TroubleError):
    """Its worker is gone. Another may try the task."""


class CutShortError(TroubleError):
    """Trouble took some of its time, so with more time it may yet finish."""


class RetriedError(CutShortError):
    """Its worker died once, and the next worked well until the time was up."""


class TooLargeError(GaveUpError):
    """A task passed a hunt's cap on memory, even in a fresh worker. That is its own doing, and no trouble."""


class Troubles(dict[Size, TroubleError]):
    """What went wrong with a worker at each size, which a later timeout must not hide."""

    def note(self, size: Size, error: GaveUpError) -> None:
        if isinstance(error, TroubleError) and (size not in self or isinstance(self[size], RetriedError)):
            self[size] = error

    def blame(self, size: Size, reason: str | None) -> str | None:
        """Time is blamed only where nothing else went wrong."""
        return str(self[size]) if size in self and reason in (None, "", OUT_OF_TIME) else reason


def _memory_caps() -> dict[str, int]:
    """The limits that workers inherit, in bytes, each under the name by which Linux reports its use."""
    if sys.platform == "win32":
        return {}
    limits = {"VmPeak": resource.RLIMIT_AS, "VmData": resource.RLIMIT_DATA}
    return {use: cap for use, kind in limits.items() if (cap := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY}


def under_the_cap() -> str:
    """Words to add to a failure. A library that cannot get memory fails in any number of ways."""
    caps = _memory_caps().values()
    return f" under a memory cap of {min(caps) >> 20:,} MB" if caps else ""


def reached_the_cap(pid: int) -> bool:
    for use, cap in _memory_caps().items():
        with suppress(OSError):
            used = re.search(rf"{use}:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_text())
            if used and 1024 * int(used[1]) >= _NEAR_THE_CAP * cap:
                return True
    return False


def death(code: int | None) -> str:
    """Why a worker with this return code is gone."""
    if code == EXIT_AT_THE_CAP:
        return PAST_THE_CAP
    name = next((each.name for each in signal.Signals if -each == code), None)
    guess = {"SIGKILL": ", perhaps for lack of memory", "SIGXCPU": ", at its limit of processor time"}
    how = f" of {name}" if name else f" with exit code {code}" if code else ""
    return f"the worker process died{how}{under_the_cap() or guess.get(name or '', '')}"


def unforeseen(error: BaseException) -> str:
    """The cause of an exception that no code expected."""
    if isinstance(error, MemoryError):
        return f"out of memory{under_the_cap()}"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename or 'the system'} failed{under_the_cap()}: {error.strerror}"
    if cap := under_the_cap():
        return f"probably out of memory{cap} ({type(error).__name__}: {' '.join(str(error).split())[:120]})"
    return f"an internal error, please report it: {error!r}"
