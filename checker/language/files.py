"""Reading a file up to a limit, writing one whole or not at all, and taking turns at one."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from checker.language.errors import ClaimError, Location

_SECONDS_TO_LOCK = 60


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
    draft = target.with_name(f".checker-{os.urandom(8).hex()}.tmp")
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


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Keep other processes that ask from changing the file. The lock is beside it, as writing replaces the file."""
    from filelock import FileLock, Timeout

    target, where = Path(os.path.realpath(path)), Location(str(path))
    with ExitStack() as held:
        try:
            if path.is_file() or not path.exists():
                target.parent.mkdir(parents=True, exist_ok=True)
                held.enter_context(FileLock(target.with_name(f".{target.name[:60]}.lock"), timeout=_SECONDS_TO_LOCK))
        except Timeout:
            raise ClaimError(f"another process has kept it locked for {_SECONDS_TO_LOCK} s; end that", where) from None
        except (OSError, NotImplementedError) as error:
            raise ClaimError(f"cannot be written: {getattr(error, 'strerror', None) or error}", where) from None
        yield
