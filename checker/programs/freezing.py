"""A function as it was when it was declared.

Only a name that has no meaning yet, such as a helper further down, is read later: at the next declaration or use.
"""

import builtins
import inspect
import io
import sys
import weakref
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from types import CellType, CodeType, FrameType
from typing import Any, NamedTuple

from checker.language.errors import ClaimError, Location
from checker.programs.contents import ABSENT, content, is_alike
from checker.programs.copying import Copier, Scope
from checker.programs.packing import Unpacker, global_names, pack

_unsettled: weakref.WeakSet["Frozen"] = weakref.WeakSet()


class _Variable(NamedTuple):
    name: str
    first: Any  # its value at the declaration
    read: Callable[[], Any]
    write: Callable[[Any], None]


def _definitions_below() -> tuple[list[CodeType], Scope]:
    """Each def and class that follows the declaration in its own block, and the local variables that they read."""
    frame: FrameType | None = sys._getframe()
    while frame is not None and str(frame.f_globals.get("__name__")).startswith("checker."):
        frame = frame.f_back
    if frame is None:
        return [], {}
    blocks = [x for x in frame.f_code.co_consts if isinstance(x, CodeType) and x.co_firstlineno > frame.f_lineno]
    return blocks, {x: frame.f_locals[x] for block in blocks for x in block.co_freevars if x in frame.f_locals}


def _origin(value: Any) -> Location | None:
    """Of a function, or of a method of a class."""
    if isinstance(value, type):
        return next(filter(None, map(_origin, filter(inspect.isfunction, vars(value).values()))), None)
    code = getattr(inspect.unwrap(value), "__code__", None) if callable(value) else None
    return Location(code.co_filename, code.co_firstlineno) if isinstance(code, CodeType) else None


class Frozen(Copier):
    def __init__(self, function: Any, name: str, where: Location) -> None:
        super().__init__()
        for earlier in list(_unsettled):  # before a loop defines their helpers anew
            earlier._settle()
        self.name, self.where = name, where
        self.edition = 0  # how many names it has taken since
        self.unlike = ""  # a variable whose copy differs from it
        self._compared: dict[int, Any] = {}
        self._blocks, self._locals = _definitions_below()
        self._below = {(name, where.file, where.line)} | {
            (block.co_name, code.co_filename, code.co_firstlineno)
            for block in self._blocks
            for code in (block, *block.co_consts)
            if isinstance(code, CodeType)
        }
        self._promised: Scope = {}  # the locals that a helper further down will read, as they were
        self._open: list[_Variable] = []
        self._late: list[_Variable] = []
        self._declared: dict[int, Scope] = {}  # each module's variables as they were, for a later helper to read
        self._is_used, self._changed = False, ""
        self._is_declared = False
        self._scope: Scope = getattr(inspect.unwrap(function), "__globals__", {})
        self._root = self.copy(function, name)
        self._is_declared = True
        _unsettled.add(self)

    def function(self) -> Any:
        """It is only ever copied, and never called."""
        if self in _unsettled:
            self._settle()
        self._is_used = True
        if self._changed:
            raise self._error(self._changed)
        return self._root

    def enter_a_statement(self) -> None:
        """Data that was set below the function has no one meaning if it is set again, as by a loop around claims."""
        self.function()
        for variable in self._late:
            if variable.read() is not variable.first:
                raise self._error(variable.name)

    def _error(self, name: str) -> ClaimError:
        return ClaimError(f"{name} changed after {self.name} was declared; define it above {self.name}", self.where)

    def _copied(self, value: Any, name: str) -> Any:
        copy = super()._copied(value, name)
        as_sent = copy
        if name in self.failures:
            with suppress(Exception):  # then it cannot be sent at all, which is reported when that is tried
                as_sent = Unpacker(io.BytesIO(pack(value))).load()
        if not is_alike(value, as_sent, self._compared):
            self.unlike = name
        return copy

    def bind(self, scope: Scope, name: str, copy: Scope) -> None:
        if id(scope) not in self._declared:
            self._declared[id(scope)] = dict(scope)
        first = self._declared[id(scope)].get(name, ABSENT)
        self._take(_Variable(name, first, partial(scope.get, name, ABSENT), partial(copy.__setitem__, name)))
        self._anticipate(name, first, scope)

    def fill(self, cell: CellType, name: str, copy: CellType) -> None:
        first = content(cell)
        if self._is_declared and self._promised.get(name, first) is not first:
            self._changed = name
        self._take(_Variable(name, first, partial(content, cell), partial(setattr, copy, "cell_contents")))
        self._anticipate(name, first, self._scope)

    def _anticipate(self, name: str, first: Any, scope: Scope) -> None:
        """Copy now what a helper further down will read. Copying it again gives this same copy."""
        if (origin := _origin(first)) and origin.file == self.where.file and (name, *origin) not in self._below:
            return
        while block := next((block for block in self._blocks if block.co_name == name), None):
            self._blocks.remove(block)
            self._bind_later(scope, list(global_names(block)))
            for local in block.co_freevars:
                if (value := self._locals.get(local, ABSENT)) is not ABSENT and not _origin(value):
                    self._promised[local] = value
                    self._copied(value, local)
                self._anticipate(local, value, scope)

    def replacement(self, value: Any) -> Any:
        """One algorithm that calls another needs only its function, as that was frozen."""
        inner = getattr(value, "frozen", None) if type(value).__module__ == "checker.notions.algorithms" else None
        if not isinstance(inner, Frozen):
            return super().replacement(value)
        self._compared[id(value)] = value  # when it was declared itself
        self.unlike = self.unlike or inner.unlike
        return inner._root

    def _take(self, variable: _Variable) -> None:
        if variable.first is not ABSENT:
            variable.write(self._copied(variable.first, variable.name))
        if variable.first is ABSENT or callable(variable.first):
            self._open.append(variable)

    def _settle(self) -> None:
        _unsettled.discard(self)
        still_open = []
        while self._open:
            variable = self._open.pop()
            if (value := variable.read()) is variable.first:
                still_open.append(variable)
            elif value is not ABSENT and self._is_meant(value, variable):
                variable.write(self.copy(value, variable.name))
                self._late += [] if _origin(value) else [variable._replace(first=value)]
                self.edition += 1
        self._open = still_open
        _unsettled.add(self)

    def _is_meant(self, value: Any, variable: _Variable) -> bool:
        """Whether the function meant this new value all along."""
        name, first = variable.name, variable.first
        if first is ABSENT and name not in vars(builtins):
            return True
        old, new = _origin(first), _origin(value)
        if old and old == new and (name, *old) in self._below:  # what it saw was left by a loop's last round
            return True
        is_helper = new and new.file == self.where.file and (new.line or 0) >= (self.where.line or 0)
        if not is_helper or getattr(value, "__name__", name) != name or (old and old.file == self.where.file):
            return False
        if str(getattr(first, "__module__", "")).startswith("checker.") or (first is ABSENT and not self._is_used):
            return True  # its name was taken by `from checker import *`, or by a built-in
        self._changed = name
        return False
