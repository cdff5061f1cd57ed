"""Ctrl-C while the command is still loading. The package imports this first, since it loads before the command does."""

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


# A shell's background job ignores Ctrl-C, and must go on doing so.
if _is_the_command() and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
    signal.signal(signal.SIGINT, _leave)
