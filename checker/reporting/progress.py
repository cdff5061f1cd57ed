"""Signs of life on standard error: a live line on a terminal, and an occasional plain one elsewhere."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from checker.reporting.wording import printable

_QUIET_SECONDS = 10  # between lines, when piped


@contextmanager
def progress(title: str) -> Iterator[Callable[[str], None]]:
    """Yields a function that is told the current activity."""
    started, activity, done = time.monotonic(), "starting", threading.Event()

    def update(new: str) -> None:
        nonlocal activity
        activity = new

    def line() -> str:
        return printable(f"{title}: {activity} ({time.monotonic() - started:.0f} s)")

    def show() -> None:
        if not sys.stderr.isatty():
            while not done.wait(_QUIET_SECONDS):
                print(line(), file=sys.stderr, flush=True)
        elif not done.wait(0.3):
            _animate(line, done)

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield update
    finally:
        done.set()
        thread.join()


def _animate(line: Callable[[], str], done: threading.Event) -> None:
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status(Text(line())) as status:
        while not done.wait(0.2):
            status.update(Text(line()))
