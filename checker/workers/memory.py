"""A cap on a worker's memory. No solver can be trusted to keep to one, so the worker ends itself when it is passed."""

import os
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from checker.engines.budget import Deadline
from checker.workers.failures import EXIT_AT_THE_CAP

HUNT_CAP = 1_900_000_000  # bytes. It is stated as 2 GB, as a process grows on between two looks
_SECONDS_BETWEEN_LOOKS = 0.05


def in_use() -> int:
    """The bytes that this process holds, or 0 if the system does not say."""
    if sys.platform == "darwin":
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    try:
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    except OSError:
        return 0


def capped(most: int, task: Callable[..., Any], arguments: tuple[Any, ...], deadline: Deadline) -> Any:
    """Runs in the worker."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(_SECONDS_BETWEEN_LOOKS):
            if in_use() > most:
                os._exit(EXIT_AT_THE_CAP)

    threading.Thread(target=watch, daemon=True).start()
    try:
        return task(*arguments, deadline)
    finally:
        done.set()
