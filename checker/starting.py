"""The command while it is still loading. The package imports this first, since it loads before the command does."""

import gc
import os
import signal
import sys


def _leave(*_: object) -> None:
    try:
        os.write(2, b"Interrupted.\n")
    finally:
        os._exit(130)


def _is_the_command() -> bool:
    """Rather than a program that uses the library. The word before the arguments is the script or the module."""
    program = sys.orig_argv[-len(sys.argv) :][:1]
    return any(os.path.basename(word) in ("checker", "checker.exe", "-mchecker") for word in program)


if _is_the_command():
    gc.set_threshold(50_000)  # loading makes many objects and no garbage
    # A shell's background job ignores Ctrl-C, and must go on doing so.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _leave)
