"""What goes wrong in a user's Python, as one message with its line and a remedy."""

import os
import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from checker.language.errors import ClaimError, Location
from checker.loading.remedies import diagnosis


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
    return ClaimError(diagnosis(error), where)
