"""Ending the command when something other than the input fails, with the true cause and no verdict's exit code."""

import os
import signal
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import Any, NoReturn, TextIO

import click

from checker.cli.exits import FAILED, INTERRUPTED
from checker.workers.failures import MachineError, under_the_cap, unforeseen


class _ShieldedError(Exception):
    """Carries an error past click, which would exit with 1 on a closed pipe, and take an EOFError for Ctrl-C."""


@contextmanager
def _shielded() -> Iterator[None]:
    try:
        yield
    except (BrokenPipeError, EOFError) as error:
        raise _ShieldedError from error


class Commands(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _shielded():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with _shielded():
            return super().invoke(ctx)


def complain(message: str) -> None:
    with suppress(OSError):  # the exit code must be right even if nobody can be told
        click.echo(message, err=True)


def flush(stream: TextIO | None) -> OSError | None:
    """If it fails, what is left is dropped, or Python would try again on leaving and change the exit code."""
    try:
        if stream and not stream.closed:
            stream.flush()
    except OSError as error:
        assert stream is not None
        with suppress(OSError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        return error
    return None


def failed(error: BaseException) -> int:
    """Name the cause, and give the exit code."""
    if os.environ.get("CHECKER_DEBUG"):
        traceback.print_exception(error)
    error = (error.__cause__ or error) if isinstance(error, _ShieldedError) else error
    unwritten = flush(sys.stdout)
    if isinstance(error, BrokenPipeError):  # as with `| head`: the reader has had enough
        return INTERRUPTED
    if _began_with_ctrl_c(error):
        complain("Interrupted.")
        return INTERRUPTED
    if isinstance(error, OSError) and (unwritten or _was_printing(error)):
        cause = f"the output cannot be written: {error.strerror}"
    else:
        cause = str(error) if isinstance(error, MachineError) else unforeseen(error)
    complain("checker: error: " + "".join(c if c.isprintable() else " " for c in cause))
    return FAILED


def _began_with_ctrl_c(error: BaseException | None) -> bool:
    """A library that is interrupted while it loads may raise an error of its own instead."""
    while error and not isinstance(error, click.Abort | KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None


def _was_printing(error: OSError) -> bool:
    frames = [frame.f_code for frame, _ in traceback.walk_tb(error.__traceback__)]
    return click.echo.__code__ in frames or flush.__code__ in frames


def guarded_exit() -> Callable[[int], NoReturn]:
    """The way to leave. Under a memory cap, numpy's OpenBLAS may call C's exit(1), which is then turned into FAILED."""
    if sys.platform == "linux" and under_the_cap():
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # it raises SIGINT if it cannot start a thread
        with suppress(ImportError, OSError, AttributeError, MemoryError):
            import ctypes

            c = ctypes.CDLL(None)
            c["__cxa_atexit"](c["_exit"], ctypes.c_void_p(FAILED), None)
            return os._exit
    return sys.exit


@contextmanager
def tidy_on_signals() -> Iterator[None]:
    """TERM and HUP unwind the work as Ctrl-C does. Then the process dies of the signal, as its sender expects."""
    received: list[int] = []
    numbers = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGHUP")]
    numbers = [number for number in numbers if signal.getsignal(number) != signal.SIG_IGN]  # as under nohup

    def unwind(number: int, frame: FrameType | None) -> None:
        received.append(number)
        raise KeyboardInterrupt

    for number in numbers:
        signal.signal(number, signal.default_int_handler if number == signal.SIGINT else unwind)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_IGN)
        if processes := sys.modules.get("checker.workers.process"):
            processes.close_all()
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)
        if received:
            flush(sys.stdout)
            signal.raise_signal(received[0])
