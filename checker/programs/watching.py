"""Noticing, while a function runs, that it leaves plain deterministic Python."""

import dis
import gc
import logging
import random
import sys
from collections.abc import Iterator
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from itertools import islice
from types import CodeType, FrameType, FunctionType, ModuleType
from typing import Any, NamedTuple, Self

from checker.language.errors import Location
from checker.programs import variation

_CHANCE = frozenset({"random", "_random", "secrets", "uuid"})
_OUTSIDE = frozenset(
    """os posix nt time datetime _datetime pathlib shutil tempfile subprocess socket urllib http threading
    multiprocessing concurrent asyncio sqlite3 shelve""".split()  # noqa: SIM905
)
_BUILT_IN = {
    **dict.fromkeys(["open", "input"], "reads from outside"),
    **dict.fromkeys(["type", "id", "__class__", "eval", "exec", "globals", "__import__"], "looks behind its values"),
}
_ASIDE = frozenset(
    {"logging", "warnings", "importlib", "_frozen_importlib", "checker.programs.standins", "checker.programs.calling"}
)
_UNORDERED = "uses sets together with strings or objects, whose order in a set differs between runs"
_DEEPEST, _WIDEST = 3, 200  # how far a global is searched for something foreign


class Notice(NamedTuple):
    where: Location | None
    what: str
    varies: bool  # whether two calls on one table might differ

    def __str__(self) -> str:
        return f"{self.where or 'the function'} {self.what}"


def _package(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]


def is_users(frame: FrameType) -> bool:
    """Whether it runs the function's own code, or a library's other than Python's own."""
    package = _package(frame)
    return package != "checker" and package not in sys.stdlib_module_names


def users_frame(frame: FrameType | None, file: str = "") -> FrameType | None:
    """The innermost one, in this file if any is."""
    frames = []
    while frame is not None:
        frames += [frame] * is_users(frame)
        frame = frame.f_back
    return next((each for each in frames if each.f_code.co_filename == file), frames[0] if frames else None)


def location(frame: FrameType | None) -> Location | None:
    return Location(frame.f_code.co_filename, frame.f_lineno) if frame else None


class Watch:
    """Keeps the first thing that it notices, or the first that makes the result vary."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.notice: Notice | None = None
        self._seen: set[CodeType] = set()
        self._ignored: FrameType | None = None
        self._outside: list[tuple[Any, str, object]] = []  # a library's globals, each with its first fingerprint
        self._with_sets: set[CodeType] = set()
        self._has_objects = False

    @property
    def library_changed(self) -> bool:
        return any(variation.fingerprint(scope.get(name)) != before for scope, name, before in self._outside)

    def __enter__(self) -> Self:
        self._before = sys.getprofile(), gc.isenabled()
        gc.disable()  # a collection would run other people's code in the function's name
        self._ignored = None
        sys.setprofile(self._event)
        return self

    def __exit__(self, *_: object) -> None:
        sys.setprofile(self._before[0])
        if self._before[1]:
            gc.enable()

    def note(self, frame: FrameType | None, what: str, varies: bool = False, line: int | None = None) -> None:
        if self.notice is None or varies > self.notice.varies:
            own = users_frame(frame, self.file)
            where = location(own)
            self.notice = Notice(where._replace(line=line) if where and line and own is frame else where, what, varies)

    def _event(self, frame: FrameType, event: str, argument: Any) -> None:
        if self._ignored:
            if event == "return" and frame is self._ignored:
                self._ignored = None
        elif event == "call" and frame.f_code not in self._seen:
            self._entering(frame)
        elif event == "c_call":
            if isinstance(argument.__self__, random.Random) or argument.__module__ in _OUTSIDE:
                self.note(frame, *_use_of(argument.__module__ or "random") or ("", False))
        elif event == "return" and frame.f_code in self._with_sets:
            for _ in filter(variation.has_no_fixed_order, [argument, *frame.f_locals.values()]):
                self.note(frame, _UNORDERED, True)

    def _entering(self, frame: FrameType) -> None:
        package = _package(frame)
        if package in _ASIDE or frame.f_globals.get("__name__") in _ASIDE:
            self._ignored = frame  # what these do on the side never reaches the result
        elif package in _CHANCE:
            self.note(frame, "uses randomness", True)
        else:
            self._seen.add(frame.f_code)
            if is_users(frame):
                self._inspect(frame)

    def _inspect(self, frame: FrameType) -> None:
        code, scope = frame.f_code, frame.f_globals
        for line, what, varies in _foreign_uses(frame):
            self.note(frame, what, varies, line)
        used = [name for name in (*code.co_names, code.co_name) if name in scope]
        for name in used:
            origin = (
                scope[name].__name__
                if isinstance(scope[name], ModuleType)
                else getattr(scope[name], "__module__", None)
            )
            if variation.is_library(scope.get("__name__")) or variation.is_library(origin):
                self._outside.append((scope, name, variation.fingerprint(scope[name])))
        values = [*(scope[name] for name in used), *frame.f_locals.values()]
        self._has_objects |= any(variation.hashes_by_address(x if isinstance(x, type) else type(x)) for x in values)
        self._with_sets |= {code} if variation.builds_sets(code) else set()
        if self._has_objects and self._with_sets:
            self.note(frame, _UNORDERED, True)


def _foreign_uses(frame: FrameType) -> Iterator[tuple[int | None, str, bool]]:
    """Calls into compiled code raise no event, so they are read off the names that the code uses."""
    is_foreign = False
    for line, operation, name in _names(frame.f_code):
        scope = frame.f_globals if operation in ("LOAD_GLOBAL", "LOAD_NAME") else frame.f_locals
        found = None
        if operation == "IMPORT_NAME":
            own = name.partition(".")[0] not in sys.stdlib_module_names
            found = _use_of(name) or (
                (f"imports {name} as it runs, out of sight; import it at the top", False) if own else None
            )
        elif operation in ("LOAD_ATTR", "LOAD_METHOD", "IMPORT_FROM"):
            if name == "__class__" and frame.f_code.co_filename != "<string>":  # a dataclass's own methods may
                found = _BUILT_IN[name], False
            elif name in ("random", "default_rng", "rvs") and is_foreign:
                found = "uses randomness", True
        elif name in scope:
            found = _use_in(scope[name], _DEEPEST)
        elif name in _BUILT_IN and scope is frame.f_globals:
            found = f"{_BUILT_IN[name]} with {name}", name in ("open", "input", "id")
        if found:
            is_foreign = True
            yield line, *found


@cache
def _names(code: CodeType) -> list[tuple[int | None, str, str]]:
    found: dict[tuple[str, str], int | None] = {}
    for step in dis.get_instructions(code):
        if step.opname.startswith(("LOAD_", "IMPORT_")) and step.opname != "LOAD_CONST":
            for name in step.argval if isinstance(step.argval, tuple) else [step.argval]:
                if isinstance(name, str):
                    found.setdefault((step.opname, name), step.positions and step.positions.lineno)
    return [(line, *use) for use, line in found.items()]


def _use_in(value: Any, depth: int) -> tuple[str, bool] | None:
    if isinstance(value, ModuleType):
        return _use_of(value.__name__)
    named = value if isinstance(value, type | FunctionType | type(len)) else type(value)
    package = str(named.__module__)
    if (found := _use_of(package)) or not depth or named is value or package.partition(".")[0] == "checker":
        return found
    if isinstance(value, logging.Logger):
        return None
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list | tuple) else ()
    own = [*islice(parts, _WIDEST), *getattr(value, "__dict__", {}).values()]
    uses = filter(None, (_use_in(part, depth - 1) for part in own))
    return max(uses, key=lambda use: use[1], default=None)


def _use_of(module: str) -> tuple[str, bool] | None:
    package = module.partition(".")[0]
    if package in _CHANCE or module.startswith("numpy.random"):
        return "uses randomness", True
    if package in _OUTSIDE:
        return f"uses {package}, which reaches outside the function", True
    if package == "ctypes" or (package not in sys.stdlib_module_names and _is_compiled(package, len(sys.modules))):
        return f"uses {package}, which runs compiled code", False
    return None


@cache
def _is_compiled(package: str, modules_loaded: int) -> bool:
    own = (module for name, module in list(sys.modules.items()) if name.partition(".")[0] == package)
    return any(str(vars(module).get("__file__")).endswith(tuple(EXTENSION_SUFFIXES)) for module in own)
