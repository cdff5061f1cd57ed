"""What goes wrong in a user's Python, as one message with its line and a remedy."""

import os
import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches

import checker
from checker.language.errors import ClaimError, Location


@contextmanager
def user_errors(name: str) -> Iterator[None]:
    """Turn what goes wrong in a user's file into one message."""
    try:
        yield
    except ClaimError:
        raise
    except SyntaxError as error:
        remedy = (
            "save it as UTF-8 text" if re.search("decod|encod|null bytes", error.msg) else "correct the Python here"
        )
        raise ClaimError(
            f"syntax error: {error.msg}; {remedy}", Location(error.filename or name, error.lineno)
        ) from None
    except (Exception, SystemExit) as error:
        raise _explained(error, name) from None


def _explained(error: BaseException, name: str) -> ClaimError:
    folder = os.path.dirname(os.path.realpath(name))
    frames = traceback.extract_tb(error.__traceback__)
    own = [f for f in frames if f.filename == name or os.path.dirname(f.filename) == folder]
    where = Location(own[-1].filename, own[-1].lineno) if own else Location(name)
    unknown = getattr(error, "name_from", None) or getattr(error, "name", None)
    if match := re.match(r"cannot import name '(\w+)' from 'checker'", str(error)):
        near = get_close_matches(match[1], checker.__all__)
        return ClaimError(f"checker has no {match[1]}; try {' or '.join(near) or 'the language reference'}", where)
    if isinstance(error, NameError) and unknown in checker.__all__:
        return ClaimError(f"{unknown} is not imported; add `from checker import {unknown}`", where)
    if isinstance(error, AttributeError) and unknown and hasattr(error.obj, "noun"):
        offered = [word for word in dir(error.obj) if word[0] != "_"]
        near = get_close_matches(unknown, offered)
        return ClaimError(
            f"{error.obj.noun} has no .{unknown}; try {' or '.join(near) or 'the language reference'}", where
        )
    remedy = "correct this line"
    if isinstance(error, SystemExit):
        remedy = "a claim file must run to its end"
    elif isinstance(error, TypeError) and "Rational instance" in str(error):
        remedy = "divide terms with /, as in 1 / p.n"
    elif isinstance(error, TypeError) and "not callable" in str(error):
        remedy = "p.n, p.agents, p.allocations and the like take no parentheses"
    return ClaimError(f"{type(error).__name__}: {error}; {remedy}", where)
