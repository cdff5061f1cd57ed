"""Reading a file up to a limit, and writing one whole or not at all."""

import os
import secrets
from contextlib import suppress
from pathlib import Path

from checker.language.errors import ClaimError, Location


def read_at_most(path: Path, limit: int) -> bytes:
    where = Location(str(path))
    try:
        with path.open("rb") as stream:
            raw = stream.read(limit + 1)
    except FileNotFoundError:
        raise ClaimError("no such file or folder; check the path", where) from None
    except OSError as error:
        raise ClaimError(f"cannot be read: {error.strerror}", where) from None
    if len(raw) > limit:
        raise ClaimError(f"larger than the limit of {limit:,} bytes for such a file", where)
    return raw


def write_atomically(path: Path, content: str | bytes) -> None:
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".checker-{secrets.token_hex(8)}.tmp")
    try:
        if path.exists() and not path.is_file():  # such as /dev/stdout, which must not be replaced
            path.write_bytes(data)
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    except OSError as error:
        raise ClaimError(f"cannot be written: {error.strerror}", Location(str(path))) from None
    finally:
        with suppress(OSError):
            draft.unlink()
