"""Text and floats made from utilities. They are sealed: a function can pass them on and print them, but not read them.

So is text that may differ between runs, such as that of an object with its address.
"""

import operator
import re
import sys
from collections import deque
from collections.abc import Callable
from fractions import Fraction
from types import FrameType
from typing import Any, NoReturn

from checker.programs.rewriting import is_rewritten
from checker.programs.watching import escape, is_guarded, real

_PLAIN = frozenset({int, bool, float, str, Fraction, range, type(None)})
_READS_TEXT = "reads text made from a utility or an object, other than to print it"
_AS_CHARACTER = re.compile(r"%[^a-zA-Z%]*c|\{[^}]*:[^}]*[c{]")  # which fails for some values only
_LOOKS_INSIDE = re.compile(r"\{[^}:]*\.")
_MODERATE = 10**6
_LAYOUT = frozenset({"ljust", "rjust", "center", "strip", "lstrip", "rstrip", "upper", "lower"})


class Sealed:
    """Compiled code that is given one raises TypeError, and a run that handles that error escapes.

    Each operation is tried on a sample of the true type, so that it fails just where it would on the true value.
    """

    __slots__ = ("_sample", "_what")

    def __init__(self, sample: Any = "?", what: str = _READS_TEXT) -> None:
        self._sample, self._what = sample, what

    def refuse(self, *_: object) -> NoReturn:
        escape(self._what)

    def __format__(self, specification: str = "") -> str:
        return format(self._sample, specification) if is_rendering() else self.refuse()

    def __float__(self) -> float:
        return 0.0 if type(self) is Rounded and is_rendering() else self.refuse()

    def __int__(self) -> int:
        return int(float(self))

    __str__ = __repr__ = __format__
    __class__ = property(refuse)  # isinstance asks for it


for _name in (
    *"bool len iter hash contains getitem index neg pos abs round floor ceil trunc reduce_ex eq ne lt le gt ge".split(),  # noqa: SIM905
    "array",  # numpy would hold it as an object, where it holds the true value as a float or a string
    *(side + name for side in ("", "r") for name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow")),
):
    setattr(Sealed, f"__{_name}__", Sealed.refuse)


class Text(Sealed):
    __slots__ = ()

    def __add__(self, other: Any) -> "Text":
        return Text() if type(other) in (str, Text) else self.refuse()

    __radd__ = __add__

    def __getattr__(self, name: str) -> Callable[..., "Text"]:
        return (lambda *arguments: Text(getattr("?", name)(*arguments))) if name in _LAYOUT else self.refuse()


class Rounded(Sealed):
    """It has only the arithmetic that fails for no value of a moderate size."""

    __slots__ = ()

    def __add__(self, other: Any) -> "Rounded":
        if type(other) is not Rounded and not (type(other) in (int, float) and abs(other) <= _MODERATE):
            self.refuse()
        return Rounded(self._sample + getattr(other, "_sample", other), self._what)

    def __truediv__(self, other: Any) -> "Rounded":
        if type(other) not in (int, float) or not abs(other) * _MODERATE >= 1:
            self.refuse()
        return Rounded(self._sample / other, self._what)

    def __round__(self, digits: Any = None) -> "Rounded":
        return Rounded(round(self._sample, digits), self._what)

    __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __add__  # each gives the same type


def members(value: Any) -> list[Any]:
    """What a built-in collection holds, whatever a subclass says."""
    value = real(value)
    kinds: tuple[Any, ...] = (list, tuple, set, frozenset, deque)
    return [member for kind in kinds if issubclass(type(value), kind) for member in kind.__iter__(value)]


def _parts(value: Any, depth: int = 8) -> list[Any]:
    if type(value) not in (list, tuple, dict, deque) or not depth:
        return [value]
    return [part for x in (value.items() if type(value) is dict else value) for part in _parts(x, depth - 1)]


def render(operation: Callable[..., Any], /, *values: Any, **options: Any) -> Any:
    """The operation only turns the values into text."""
    is_plain = all(type(part) in _PLAIN for part in _parts((values, options)))
    text = operation(*values, **options)
    return text if is_plain else Text()


def is_rendering() -> bool:
    """Whether the text that is asked for goes to `render`, with none of the function's own code on the way.

    A run without guards only shows which way it takes, so it may have any text.
    """
    if not is_guarded():
        return True
    frame: FrameType | None = sys._getframe(1)
    while frame is not None and frame.f_code is not render.__code__ and not is_rewritten(frame.f_code):
        frame = frame.f_back
    return frame is not None and frame.f_code is render.__code__


def sealing_result(method: Callable[..., Any]) -> Callable[..., Any]:
    """For a `__repr__` or its like, which Python wants a true string from."""

    def show(self: Any, *arguments: Any) -> Any:
        text = method.__get__(self)(*arguments)
        return repr(text) if type(text) is Text else text

    return show


def formatted(conversion: int, value: Any, specification: Any = "") -> Any:
    """One field of an f-string."""
    value = converted(conversion, value) if conversion else value
    if type(value) not in _PLAIN and str.endswith(specification, "c"):
        escape(_READS_TEXT)
    return render(format, value, specification)


def converted(conversion: int, value: Any) -> Any:
    return render((str, repr, ascii)[conversion - 1], value)


def joined(separator: str, parts: Any) -> Any:
    parts = list(parts)
    return Text() if Text in map(type, parts) else separator.join(parts)


def filled(operation: Callable[..., Any], template: str, /, *values: Any, **options: Any) -> Any:
    text = render(operation, template, *values, **options)
    if _LOOKS_INSIDE.search(template) or (type(text) is Text and _AS_CHARACTER.search(template)):
        escape("uses a format that does more than show its values")
    return text


def modulo(left: Any, right: Any, operation: Callable[[Any, Any], Any] = operator.mod) -> Any:
    if type(left) is bytes:
        escape("formats bytes, which is not modelled")
    return filled(operator.mod, left, right) if type(left) is str else operation(left, right)


def show(*values: Any, sep: Any = "", end: Any = "", file: Any = None, flush: Any = False) -> None:
    """`print`."""
    if file is not None and type(file) is not Stream:
        escape("prints to a file")
    if not {type(sep), type(end)} <= {str, Text, type(None)} or type(flush) not in (bool, int):
        escape("prints with options that are not modelled")
    for value in values:
        render(str, value)


def log(*values: Any, **options: Any) -> None:
    """Whether and how often these become text depends on settings, so none of the user's code may hang on that."""
    seen, left = dict[int, Any](), list[Any]([values, options])
    while left:
        if id(value := left.pop()) in seen or type(value) in _PLAIN or issubclass(type(value), Sealed | Fraction):
            continue
        seen[id(value)] = value
        if any(getattr(getattr(type(value), x), "__code__", None) is SEALING for x in ("__repr__", "__str__")):
            escape("logs an object with a __repr__ or __str__ of its own; log str() of it")
        left += dict.items(value) if isinstance(value, dict) else members(value)
        left += [getattr(value, name, None) for name in getattr(type(value), "__dataclass_fields__", ())]


SEALING = sealing_result(repr).__code__


class Stream:
    """`sys.stdout` and `sys.stderr`."""

    write = staticmethod(lambda text: Rounded(len(text if type(text) is not Text else "?")))
    flush = staticmethod(lambda: None)


class Logger:
    debug = info = warning = error = critical = exception = log = setLevel = staticmethod(log)
