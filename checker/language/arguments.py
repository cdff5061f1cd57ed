"""Checking the arguments of a notion against its annotations, so that a mistake is named where it is made."""

import inspect
from collections.abc import Callable, Mapping
from typing import get_args, get_origin

from checker.language.errors import mistake
from checker.language.exact import describe

_MEASURE, _MECHANISM = "a function of an allocation", "a mechanism"
_LOTTERY = "a lottery"
_FROM_A_LOTTERY = "use forall(lottery.outcomes, ...) for after the draw, or lottery.expected(...) for before it"
_WHERE_FROM = {
    "an allocation": "allocations come from p.allocations, p.allocate(...) or a mechanism's .outcomes(p), "
    "as in forall(p.allocations, lambda a: ...)",
    "a problem": "give it p, or a.problem for an allocation a",
    _MECHANISM: "put @algorithm above a plain function of a table, or make one from an index, as in greedy(gini) or "
    "minimizing(gini)",
    _MEASURE: "give it one such as gini or utilitarian, without quotes or parentheses",
}


def _wanted(parameter: inspect.Parameter) -> str | None:
    if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
        return None
    if get_origin(parameter.annotation) is Callable:
        takes = [getattr(kind, "noun", None) for kind in getattr(parameter.annotation, "__args__", ())[:-1]]
        return _MEASURE if takes == ["an allocation"] else None
    return next((noun for noun in _nouns(parameter)[:1] if noun in _WHERE_FROM), None)


def _nouns(parameter: inspect.Parameter) -> list[str]:
    """Of its annotation, or of each part of a union of terms."""
    kinds = get_args(parameter.annotation) or [parameter.annotation]
    nouns = [getattr(kind, "noun", None) for kind in kinds]
    return [str(noun) for noun in nouns] if all(isinstance(noun, str) for noun in nouns) else []


def _fits(argument: object, wanted: str) -> bool:
    is_mechanism = hasattr(argument, "outcomes") or hasattr(argument, "expected")  # a user's own class will do
    is_mechanism &= getattr(argument, "noun", None) != _LOTTERY
    if wanted == _MEASURE:
        return callable(argument) and not is_mechanism
    if isinstance(argument, type):
        return False
    return is_mechanism if wanted == _MECHANISM else getattr(argument, "noun", None) == wanted


def check_arguments(name: str, signature: inspect.Signature, given: Mapping[str, object], usage: str) -> None:
    """Only allocations, problems, mechanisms and functions of an allocation are checked."""
    wanted = {key: noun for key in given if (noun := _wanted(signature.parameters[key]))}
    wrong = [
        key
        for key, noun in wanted.items()
        if not any(_fits(given[key], each) for each in [noun, *_nouns(signature.parameters[key])])
        and given[key] is not signature.parameters[key].default
    ]
    if not wrong:
        return
    noun, argument = wanted[wrong[0]], given[wrong[0]]
    misplaced = any(_fits(value, noun) for key, value in given.items() if key in wrong or key not in wanted)
    got = _MECHANISM if _fits(argument, _MECHANISM) else describe(argument).removesuffix(" (call it)")
    remedy = f"check the order, and {usage}" if misplaced else _WHERE_FROM[noun]
    if (noun, got) == ("an allocation", _LOTTERY):
        remedy = _FROM_A_LOTTERY
    if (noun, got) == ("an allocation", "a fractional allocation"):
        remedy = "it has no bundles, but envy_free, proportional, equitable, fpo, the indices and the welfares take one"
    which = f" for `{wrong[0]}`" if len(given) > 1 and wrong[0] not in noun.split() else ""
    raise mistake(f"{name} needs {noun}{which}, but got {got}; {remedy}")
