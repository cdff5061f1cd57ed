"""A copy of a function that escapes as soon as it uses anything that is not known, and whose state can be checked.

A run gets its values from its variables, from attributes, from imports and from operators. Each of these is vetted, so
by induction it holds only known values, and can call only known functions and its own.
"""

import builtins
import dis
import operator
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from types import CodeType, FunctionType, ModuleType
from typing import Any

from checker.language.errors import Location
from checker.programs import known, ordering, sets, texts
from checker.programs.contents import ABSENT, ATOMS, HOLDERS, WRAPPERS, Cached, content, contents
from checker.programs.copying import Copier, Scope
from checker.programs.packing import GLOBAL_READS, global_names
from checker.programs.rewriting import IS_SUPPORTED, Added, Global, Hook, Part, Plan, rewritten
from checker.programs.sorted_ends import ends_read
from checker.programs.standins import StandIn
from checker.programs.watching import Notice, escape, passing

_INERT = ("member_descriptor", "getset_descriptor", "_tuplegetter", "itemgetter", "_HAS_DEFAULT_FACTORY_CLASS")
_SET_OPERATORS = {"-": "sub", "|": "or", "&": "and", "^": "xor"}


class _WatchingCopier(Copier):
    def __init__(self) -> None:
        super().__init__()
        self._sets: dict[int, sets.WatchedSet] = {}

    def adopted(self, copied_set: Any) -> Any:
        return self._sets.setdefault(id(copied_set), sets.WatchedSet(copied_set))


def with_its_way_noted(function: Any, name: str) -> Any:
    """A copy that notes each branch that it takes, as the guarded one does. Nothing else about it is changed."""
    copy = (copier := Copier()).copy(function, name)
    for each in copier.functions if IS_SUPPORTED else ():
        if not known.is_generated(each):
            each.__code__ = rewritten(each.__code__, lambda code: lambda step: _noted(code, step, [step]))
    return copy


def _noted(code: CodeType, step: dis.Instruction, parts: list[Part]) -> list[Part]:
    note = Hook(partial(passing, hash((code.co_name, code.co_firstlineno, step.offset))))
    if step.opname.startswith("RETURN_") and step.opname != "RETURN_GENERATOR":
        return [note, *parts]
    return [*parts, note] if "_IF_" in step.opname or step.opname == "FOR_ITER" else parts


class Guarded:
    def __init__(self, function: Any, name: str, where: Location) -> None:
        copier = _WatchingCopier()
        self.function = copier.copy(function, name)
        self._own = {id(each) for each in copier.functions}
        self._reasons: dict[int, tuple[Any, str]] = {}
        self._state: list[tuple[Any, list[Any], Notice]] = []
        self._cached: set[int] = set()  # functions
        self._remembered: list[tuple[Any, list[Any]]] = []  # what they returned in this call, as it was then
        self._where = where
        self._variables: list[tuple[Scope, str, Any, Notice]] = []
        functions = [each for each in copier.functions if not known.is_generated(each)]
        for each in copier.functions:
            _use_models(each)
        reason = self._vet(self.function, _keeps_state(name, where)) if IS_SUPPORTED else "runs on too new a Python"
        self.refusal = Notice(where, reason) if reason else None
        for each in functions if IS_SUPPORTED else ():
            for variable, line in global_names(each.__code__).items():
                self._vet_variable(each.__globals__, variable, Location(each.__code__.co_filename, line))
        for each in functions if IS_SUPPORTED else ():
            results = {each.__code__: self._remember} if id(each) in self._cached else {}
            each.__code__ = rewritten(each.__code__, partial(_plan, each.__globals__, results))

    def _remember(self, result: Any) -> Any:
        """A cache outlives a call, and with it any change to what it holds."""
        seen, left = dict[int, Any](), [result]
        while left:
            kind = type(value := left.pop())
            if kind not in (*ATOMS, StandIn) and id(value) not in seen:
                if kind not in HOLDERS and not known.is_own(kind):
                    escape(f"keeps a {kind.__name__} in a cache from one call to the next")
                seen[id(value)] = value
                self._remembered.append((value, parts := contents(value)))
                left += parts
        return result

    def change(self) -> Notice | None:
        """Whether anything that outlives a call is not as it was at first."""
        remembered, self._remembered = self._remembered, []
        if not all(_same(contents(value), before) for value, before in remembered):
            return _keeps_state("a cache", self._where)
        for scope, name, value, notice in self._variables:
            if (now := scope.get(name, ABSENT)) is not value and not _same([now], [value]):
                return notice
        return next((notice for value, before, notice in self._state if not _same(contents(value), before)), None)

    def _vet_variable(self, scope: Scope, name: str, where: Location) -> None:
        reasons, notice = scope.setdefault("__unknown__", {}), _keeps_state(name, where)
        value = scope.get(name, vars(builtins).get(name, ABSENT))
        if any(scope is other and name == seen for other, seen, *_ in self._variables):
            return
        if value is not ABSENT and (model := known.model(value)) is not ABSENT:
            scope[name] = model
        elif reason := self._vet(value, notice):
            reasons[name] = reason
        self._variables.append((scope, name, scope.get(name, ABSENT), notice))

    def _vet(self, root: Any, notice: Notice) -> str:
        """Why a run may not hold this value, if so. What it may hold is remembered as state."""
        seen, left = dict[int, Any](), [root]
        while left:
            value = left.pop()
            if id(value) in seen or type(value) in ATOMS or known.is_model(value):
                continue
            if type(value).__name__ in _INERT and not known.is_own(type(value)):
                continue
            seen[id(value)] = value
            if isinstance(value, ModuleType) and known.is_own_module(value):
                if id(value) not in self._reasons:
                    self._reasons[id(value)] = value, ""
                    for name in [name for name in vars(value) if not name.startswith("__")]:
                        self._vet_variable(vars(value), name, notice.where or Location(value.__name__))
                continue
            if id(value) not in self._reasons:
                self._reasons[id(value)] = value, self._reason(value)
                if not self._reasons[id(value)][1]:
                    self._state.append((value, contents(value), notice))
            if reason := self._reasons[id(value)][1]:
                return reason
            left += self._reachable(value)
        return ""

    def _reachable(self, value: Any) -> Iterable[Any]:
        if isinstance(value, FunctionType) and known.is_generated(value):
            is_dataclass_init = value.__name__ == "__init__"  # which calls its factories
            wrapped = [x for x in contents(value) if id(x) in self._own]
            return contents(value) if is_dataclass_init else [*wrapped, *(value.__defaults__ or ())]
        kinds = [*value.__bases__, type(value)] if isinstance(value, type) else [type(value)]
        own = [kind for kind in kinds if known.is_own(kind) or (isinstance(value, type) and kind is not type)]
        return [*contents(value), *own]

    def _reason(self, value: Any) -> str:
        kind = type(value)
        if isinstance(value, type) and known.is_own(value):
            return known.prepare_class(value)
        if kind is partial and (model := known.model(value.func)) is not ABSENT:
            value.__setstate__((model, value.args, value.keywords, None))
        if kind is Cached:
            self._cached.add(id(value.__wrapped__))
            return "" if id(value.__wrapped__) in self._own else known.unknown("a cache of a library's function")
        if isinstance(value, FunctionType):
            if id(value) in self._own or known.is_method_of_the_library(value):
                return ""
        elif not isinstance(value, type) and (kind in HOLDERS or kind in WRAPPERS or known.is_own(kind)):
            return ""
        if isinstance(value, ModuleType):
            return known.unknown(value.__name__)
        named = value if hasattr(value, "__qualname__") else kind
        return known.unknown(
            f"{getattr(named, '__module__', None) or 'builtins'}.{named.__qualname__}".removeprefix("builtins.")
        )


def _keeps_state(name: str, where: Location) -> Notice:
    return Notice(where, f"keeps state in {name} from one call to the next")


def _same(now: list[Any], before: list[Any]) -> bool:
    if len(now) != len(before):
        return False
    return all(map(operator.is_, now, before)) or all(
        x is y or (type(x) is type(y) and type(x) in (int, str) and x == y) for x, y in zip(now, before, strict=True)
    )


def _use_models(function: FunctionType) -> None:
    def model(value: Any) -> Any:
        return value if (found := known.model(value)) is ABSENT else found

    if known.is_generated(function) and function.__name__ != "__init__":
        return
    for cell in function.__closure__ or ():
        if content(cell) is not ABSENT:
            cell.cell_contents = model(cell.cell_contents)
    function.__defaults__ = function.__defaults__ and tuple(map(model, function.__defaults__))
    function.__kwdefaults__ = {name: model(value) for name, value in (function.__kwdefaults__ or {}).items()}


def _plan(scope: Scope, results: Mapping[CodeType, Callable[[Any], Any]], code: CodeType) -> Plan:
    handles = any(step.opname == "PUSH_EXC_INFO" for step in dis.get_instructions(code))
    ends = ends_read(code) if scope.get("sorted") is known.model(sorted) else {}

    def plan(step: dis.Instruction) -> list[Part]:
        name, argument, value = step.opname, step.arg or 0, step.argval
        if reason := _refusal(step, scope, handles):
            return [Hook(partial(escape, reason)), step]
        match name:
            case "LOAD_GLOBAL" if step.offset in ends:
                end = ends[step.offset]
                scope[hidden := f"__sorted_at_{end}__"] = partial(_sorted_at, scope, end)
                return [Global(hidden)]
            case "LOAD_ATTR" | "LOAD_METHOD" | "IMPORT_FROM":
                return [Hook(partial(known.reading, value), 1), step]
            case "LOAD_SUPER_ATTR":
                return [Hook(partial(known.check_super, value)), step]
            case "STORE_ATTR" | "DELETE_ATTR":
                return [Hook(partial(known.writing, value), 1), step]
            case "LOAD_BUILD_CLASS":
                return [step, Hook(known.class_builder, 1)]
            case "PUSH_EXC_INFO":
                return [step, Hook(known.handling, 1)]
            case "RETURN_VALUE" if code in results:
                return [Hook(results[code], 1), step]
            case "IS_OP":
                return [Hook(partial(known.identical, bool(argument)), 2)]
            case "BUILD_SET":
                return [step, Hook(sets.WatchedSet, 1)]
            case "LOAD_CONST" if isinstance(value, frozenset):
                return [step, Hook(sets.WatchedSet, 1)]
            case "SET_ADD" | "SET_UPDATE":  # the set lies that far below the operand
                method = sets.method(set, name.removeprefix("SET_").lower())
                return [Added("COPY", argument + 1), Added("SWAP", 2), Hook(method, 2), Added("POP_TOP")]
            case "BINARY_OP" if word := _SET_OPERATORS.get(step.argrepr.removesuffix("=")):
                return [Hook(partial(sets.combined, getattr(operator, f"__{'i' * ('=' in step.argrepr)}{word}__")), 2)]
            case "BINARY_OP" if step.argrepr in ("%", "%="):
                return [
                    Hook(partial(texts.modulo, operation=operator.imod if "=" in step.argrepr else operator.mod), 2)
                ]
            case "FORMAT_VALUE":
                return [Hook(partial(texts.formatted, argument & 3), 2 if argument & 4 else 1)]
            case "FORMAT_SIMPLE" | "FORMAT_WITH_SPEC":
                return [Hook(partial(texts.formatted, 0), 1 if name == "FORMAT_SIMPLE" else 2)]
            case "CONVERT_VALUE":
                return [Hook(partial(texts.converted, argument), 1)]
            case "BUILD_STRING" if argument:
                return [Hook(lambda *parts: texts.joined("", parts), argument)]
        return [step]

    return lambda step: _noted(code, step, plan(step))


def _sorted_at(scope: Scope, end: int, /, *arguments: Any, **options: Any) -> list[Any]:
    if scope.get("sorted") is not known.model(sorted):
        escape("gives the name sorted a new meaning as it runs")
    return ordering.in_order_at(end, *arguments, **options)


def _refusal(step: dis.Instruction, scope: Scope, handles: bool) -> str:
    if step.opname in GLOBAL_READS:
        return str(scope["__unknown__"].get(step.argval, ""))
    if step.opname == "IMPORT_NAME" and step.argval not in {*known.MODULES, "numpy"} - {"builtins"}:
        return f"imports {step.argval} as it runs, which is not known to be pure; import a module of yours at the top"
    if step.opname == "MATCH_CLASS":
        return "matches a class pattern, which is not modelled; use isinstance"
    if step.opname == "YIELD_VALUE" and handles:
        return "yields in a function with a try or with, whose handlers may run at no fixed time"
    return ""
