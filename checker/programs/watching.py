"""Where and why a run has left what is known to be pure, ordered and modelled."""

import sys
from contextvars import ContextVar
from types import FrameType
from typing import Any, NamedTuple, NoReturn, Self

from checker.language.errors import Location


class Escape(BaseException):  # noqa: N818
    """The watched run cannot go on."""


class Proxy:
    """What a watched run holds in place of one of Python's own objects."""

    __slots__ = ("_real",)
    _real: Any


def real(value: Any) -> Any:
    return value._real if issubclass(type(value), Proxy) else value


class Notice(NamedTuple):
    where: Location | None
    what: str

    def __str__(self) -> str:
        return f"{self.where or 'the function'} {self.what}"


def _is_users(frame: FrameType) -> bool:
    package = str(frame.f_globals.get("__name__")).partition(".")[0]
    return package != "checker" and package not in sys.stdlib_module_names


def users_line(frame: FrameType | None, file: str) -> Location | None:
    """The innermost one outside Python's own code, in this file if any is."""
    lines = []
    while frame is not None:
        lines += [Location(frame.f_code.co_filename, frame.f_lineno)] * _is_users(frame)
        frame = frame.f_back
    return next((line for line in lines if line.file == file), lines[0] if lines else None)


class Watch:
    """Keeps the first thing that it notices, in case the function catches the Escape."""

    def __init__(self, file: str, *, on_symbols: bool = True, is_guarded: bool = True) -> None:
        self.file, self.on_symbols, self.is_guarded = file, on_symbols, is_guarded
        self.notice: Notice | None = None
        self.way = 0  # a digest of the branches that the run has taken

    def __enter__(self) -> Self:
        self._token = _current.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)


_current: ContextVar[Watch] = ContextVar("watch")


def note(what: str) -> None:
    if (watch := _current.get(None)) and watch.notice is None:
        watch.notice = Notice(users_line(sys._getframe(), watch.file), what)


def passing(place: int) -> None:
    if watch := _current.get(None):
        watch.way = hash((watch.way, place))


def on_symbols() -> bool:
    return _current.get().on_symbols


def is_guarded() -> bool:
    return (watch := _current.get(None)) is None or watch.is_guarded


def escape(what: str) -> NoReturn:
    note(what)
    raise Escape
