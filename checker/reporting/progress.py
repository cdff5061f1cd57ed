"""Signs of life on standard error: a live display on a terminal, and an occasional plain line elsewhere."""

import sys
import threading
import time
from collections.abc import Callable
from typing import Self

from checker.reporting.wording import printable

_QUIET_SECONDS = 10  # between lines, when piped


class Progress:
    def __init__(self, title: str) -> None:
        self.title, self.activity = title, "starting"
        self.below: Callable[[], list[str]] = list  # more lines for the live display
        self._started, self._done = time.monotonic(), threading.Event()
        self._thread = threading.Thread(target=self._show, daemon=True)

    def update(self, activity: str) -> None:
        self.activity = activity

    def __enter__(self) -> Self:
        self._started = time.monotonic()
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()

    def _line(self) -> str:
        return printable(f"{self.title}: {self.activity} ({time.monotonic() - self._started:.0f} s)")

    def _show(self) -> None:
        if not sys.stderr.isatty():
            while not self._done.wait(_QUIET_SECONDS):
                print(self._line(), file=sys.stderr, flush=True)
        elif not self._done.wait(0.3):
            self._animate()

    def _animate(self) -> None:
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        with Live(
            console=Console(stderr=True),
            transient=True,
            auto_refresh=False,
            redirect_stdout=False,
            redirect_stderr=False,
        ) as live:
            while not self._done.wait(0.2):
                live.update(Text.from_ansi("\n".join([self._line(), *self.below()])), refresh=True)
