"""A private copy of a function, and of all that it uses of the user's: globals, closures, defaults and helpers."""

import builtins
import io
from collections.abc import Callable
from types import CellType, FunctionType, ModuleType
from typing import Any

from checker.programs.contents import ABSENT, content
from checker.programs.packing import Packer, Unpacker, global_names, is_users_function, is_users_module

Scope = dict[str, Any]


class Copier:
    """Data is copied by pickling it. What two variables share, their copies share too."""

    def __init__(self) -> None:
        self.failures: dict[str, str] = {}  # variables whose value has no copy and is shared, each with the cause
        self.functions: list[FunctionType] = []
        self._made: dict[int, tuple[Any, Any]] = {}  # by id: the original, which keeps that id taken, and its copy
        self._left: list[Callable[[], None]] = []
        self._bound: set[tuple[int, str]] = set()
        self._connect()

    def copy(self, value: Any, name: str) -> Any:
        made = self._copied(value, name)
        self.finish()
        return made

    def finish(self) -> None:
        while self._left:
            self._left.pop()()

    def bind(self, scope: Scope, name: str, copy: Scope) -> None:
        if name in scope:
            copy[name] = self._copied(scope[name], name)

    def fill(self, cell: CellType, name: str, copy: CellType) -> None:
        if (value := content(cell)) is not ABSENT:
            copy.cell_contents = self._copied(value, name)

    def replacement(self, value: Any) -> Any:
        """The copy, if it is not made by pickling. Otherwise ABSENT."""
        if type(value) is FunctionType and is_users_function(value):
            return self._function(value)
        if isinstance(value, ModuleType) and is_users_module(value):
            module = self._module(vars(value))
            self._bind_later(vars(value), [name for name in vars(value) if not name.startswith("__")])
            return module
        return ABSENT

    def adopted(self, copied_set: Any) -> Any:
        """What stands for a set in the copy."""
        return copied_set

    def _connect(self) -> None:
        def persistent_id(packer: Packer, value: Any) -> Any:
            if id(value) not in self._made:
                if type(value) is str or (made := self.replacement(value)) is ABSENT:
                    return Packer.persistent_id(packer, value)
                self._made[id(value)] = value, made
            return None if type(value) in (dict, CellType) else id(value)

        def persistent_load(loader: Unpacker, key: Any) -> Any:
            return self._made[key][1] if type(key) is int else self.adopted(Unpacker.persistent_load(loader, key))

        self._stream = io.BytesIO()
        self._packer = type("Sender", (Packer,), {"persistent_id": persistent_id})(self._stream)
        self.loader: Unpacker = type("Receiver", (Unpacker,), {"persistent_load": persistent_load})(self._stream)

    def _copied(self, value: Any, name: str) -> Any:
        try:
            self._stream.seek(0)
            self._stream.truncate()
            self._packer.dump(value)
            self._stream.seek(0)
            return self.loader.load()
        except Exception as error:
            self.failures[name] = str(error)
            self._connect()  # the two ends no longer remember the same objects
            return value

    def _module(self, scope: Scope) -> Any:
        if id(scope) not in self._made:
            module = ModuleType(str(scope.get("__name__")))
            vars(module).update({name: scope[name] for name in ("__package__", "__file__") if name in scope})
            vars(module)["__builtins__"] = vars(builtins)  # compiled code imports through it
            self._made[id(scope)] = scope, module
        return self._made[id(scope)][1]

    def _bind_later(self, scope: Scope, names: list[str]) -> None:
        def bind() -> None:
            for name in names:
                if (id(scope), name) not in self._bound:
                    self._bound.add((id(scope), name))
                    self.bind(scope, name, vars(self._module(scope)))

        self._left.append(bind)

    def _cell(self, cell: CellType, name: str) -> Any:
        if id(cell) not in self._made:
            self._made[id(cell)] = cell, (copy := CellType())
            self._left.append(lambda: self.fill(cell, name, copy))
        return self._made[id(cell)][1]

    def _function(self, function: FunctionType) -> FunctionType:
        code, scope = function.__code__, function.__globals__
        cells = tuple(map(self._cell, function.__closure__ or (), code.co_freevars))
        made = FunctionType(code, vars(self._module(scope)), function.__name__, None, cells)
        made.__qualname__, made.__module__, made.__doc__ = function.__qualname__, function.__module__, function.__doc__

        def complete() -> None:
            parts = function.__defaults__, function.__kwdefaults__, vars(function)
            made.__defaults__, made.__kwdefaults__, made.__dict__ = self._copied(parts, f"a default of {code.co_name}")

        self._left.append(complete)
        self._bind_later(scope, list(global_names(code)))
        self.functions.append(made)
        return made
