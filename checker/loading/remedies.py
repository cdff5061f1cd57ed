"""What a Python error in a claim file most likely means, and what to write instead."""

import inspect
import re
import sys
from collections.abc import Iterable
from difflib import get_close_matches

import checker

_MECHANISMS = "put @algorithm above a plain function of a table, or use one such as greedy(gini)"
_OUTCOMES = "an algorithm or a mechanism runs on p through its outcomes, as in forall(f.outcomes(p), ef1)"
_INTERNAL = ("around", "node", "noun", "of_sort", "quantify", "settle")
_FUNCTION = "'(function|method)'"
# The first pattern that a TypeError's or an AttributeError's text matches gives the remedy.
_BY_TEXT = {
    "Rational instance": "divide terms with /, as in 1 / p.n",
    "'function' object has no attribute '(outcomes|expected)'": f"that function is no mechanism; {_MECHANISMS}",
    "'Mechanism' object is not callable": _OUTCOMES,
    "'(Domain|Number|Truth|Problem)' object is not callable": (
        "p.n, p.agents, p.allocations and the like take no parentheses"
    ),
    "'Problem' object is not (subscriptable|iterable)|'Problem' has no len": (
        f"p is no list, so use p.utility(i, o), p.n and p.m; {_OUTCOMES}"
    ),
    "'Allocation' object is not (subscriptable|iterable)|'Allocation' has no len": (
        "an allocation is no list, so use a.bundle(i), a.owner(o) and a.value(i)"
    ),
    f"{_FUNCTION} object is not subscriptable": "call it with parentheses, as in p.utility(i, o)",
    f"operand type.* for (unary )?[&|~]:.*{_FUNCTION}": (
        "combine what notions return, as in `lambda a: ef1(a) & ~efx(a)` or `lambda p: positive(p) & binary(p)`"
    ),
    f"(operand type|not supported between).*{_FUNCTION}": "call the function first, as in gini(a) or a.value(i)",
    r"operand type.* for \^:.*'Number'": "write a power with **",
    r"operand type.* for \^:.*'Truth'": "write exclusive or as ~iff(x, y)",
    r"operand type.* for divmod\(\):.*'Number'|Number doesn't define __(round|trunc)__": (
        "round a term with floor(x) or ceil(x), and divide with // and %"
    ),
}
_CALLS = {
    "algorithm": "write @algorithm without parentheses, above a function of one table",
    "notion": "write @notion without parentheses, above a function",
    "count": "call it as count(domain), or count(domain.where(condition))",
    "example": "give it one table, a list of rows, as in @example([[1, 2], [3, 1]])",
    "Problem.__init__": "give it one table, a list of rows, as in Problem([[1, 2], [3, 1]])",
}


def diagnosis(error: BaseException) -> str:
    """The cause and the remedy, in one line."""
    if message := _unknown_name(error):
        return message
    return f"{type(error).__name__}: {error}; {_remedy(error) or 'correct this line'}"


def _nearest(word: str, offered: Iterable[str]) -> str:
    by_lower = {name.lower(): name for name in sorted(offered) if name[0] != "_"}
    near = [word.lower()] if word.lower() in by_lower else get_close_matches(word.lower(), by_lower)
    return " or ".join(by_lower[name] for name in near)


def _unknown_name(error: BaseException) -> str | None:
    lacking = r"cannot import name '(\w+)' from 'checker'|module 'checker' has no attribute '(\w+)'"
    if match := re.match(lacking, str(error)):
        name = match[1] or match[2]
        return f"checker has no {name}; try {_nearest(name, checker.__all__) or 'the language reference'}"
    if not (name := getattr(error, "name", None)):
        return None
    if isinstance(error, NameError):
        return _undefined(name)
    if isinstance(error, AttributeError) and hasattr(error.obj, "noun"):
        offered = [word for word in dir(error.obj) if word[0] != "_" and word not in _INTERNAL]
        if name in checker.__all__:
            return f"{error.obj.noun} has no .{name}; it is a function, so {_usage(name) or 'import it from checker'}"
        for kind in (checker.Problem, checker.Allocation):
            if hasattr(kind, name):
                return f"{error.obj.noun} has no .{name}; use {kind.noun} here, and check the order of the arguments"
        near = _nearest(name, offered)
        return f"{error.obj.noun} has no .{name}; " + (f"try {near}" if near else f"it has {', '.join(offered)}")
    return None


def _undefined(name: str) -> str | None:
    if name in checker.__all__:
        return f"{name} is not imported; add `from checker import {name}`"
    if name == "Fraction":
        return "Fraction is not imported; add `from fractions import Fraction`"
    if name in sys.stdlib_module_names or name == "checker":
        return f"{name} is not imported; add `import {name}`"
    if len(name) == 1:
        return f"{name} is not defined here; introduce it with `lambda {name}: ...`, or pass the function uncalled"
    near = _nearest(name, checker.__all__)
    return f"{name} is not defined; define it above this line" + f", or import {near} from checker" * bool(near)


def _remedy(error: BaseException) -> str | None:
    if isinstance(error, SystemExit):
        return "a claim file must run to its end"
    if isinstance(error, ModuleNotFoundError):
        if str(error.name).startswith("checker."):
            return "everything comes from checker itself, as in `from checker import ef1`"
        return "install it where checker is installed, or put it beside this file"
    if not isinstance(error, TypeError | AttributeError):
        return None
    if call := re.match(r"([\w.]+)\(\) (?:missing|takes|got)(?: an unexpected keyword argument '(\w+)')?", str(error)):
        return _CALLS.get(call[1]) or _usage(call[1], call[2])
    return next((remedy for pattern, remedy in _BY_TEXT.items() if re.search(pattern, str(error))), None)


def _usage(qualified: str, keyword: str | None = None) -> str | None:
    """How to call one of checker's functions or methods."""
    owner, _, method = qualified.partition(".")
    found = getattr(checker, owner) if owner in checker.__all__ else None
    if not inspect.isfunction(function := getattr(found, method, None) if method else found):
        return None
    parameters = [x for x in inspect.signature(function).parameters.values() if x.name != "self"]
    if keyword:
        names = [x.name for x in parameters if x.kind is not x.VAR_POSITIONAL]
        return f"it takes {', '.join(names)}"
    names = [x.name for x in parameters if x.kind is not x.KEYWORD_ONLY]
    nested = ", and nest one in another for two variables" * (names[:1] == ["domain"])
    return f"call it as {'.' * bool(method)}{method or owner}({', '.join(names)}){nested}"
