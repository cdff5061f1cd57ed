"""The arguments of `verify` and `hunt`, checked before any work starts."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral, Real
from os import PathLike

from checker.language.claims import Claim
from checker.language.errors import ClaimError
from checker.language.exact import describe
from checker.language.limits import MAX_WORKERS

_ENGINES = ("auto", "z3", "hypothesis")


def check_claim(function: str, claim: object) -> None:
    if isinstance(claim, Claim):
        return
    remedy = "put a decorator such as @always or @example above a function of p, and pass it uncalled"
    if isinstance(claim, str | PathLike):
        remedy = f"for a file run `checker {function} FILE`, and for a name use claim_named(name)"
    elif isinstance(claim, list | tuple):
        remedy = f"call {function} for each"
    raise ClaimError(f"{function} needs one claim, but got {describe(claim).removesuffix(' (call it)')}; {remedy}")


def check_engine(engine: object) -> None:
    if not isinstance(engine, str) or engine not in _ENGINES:
        raise ClaimError(f"engine= is one of {', '.join(map(repr, _ENGINES))}, but got {_shown(engine)}")


def seconds(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or value <= 0 or not value <= sys.float_info.max:
        raise ClaimError(f"{name}= is a finite number of seconds above 0, but got {_shown(value)}")
    return float(value)


def workers(value: object) -> int | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Integral) or not 1 <= int(value) <= MAX_WORKERS:
        raise ClaimError(f"workers= is a whole number from 1 to {MAX_WORKERS}, but got {_shown(value)}")
    return int(value)


def seed(value: object) -> int:
    if not isinstance(value, Integral):
        raise ClaimError(f"seed= is a whole number, but got {_shown(value)}")
    return int(value)


def _shown(value: object) -> str:
    return "None" if value is None else describe(value)


@contextmanager
def without_a_line() -> Iterator[None]:
    """The language would name a line of this package as the place of the mistake."""
    try:
        yield
    except ClaimError as error:
        raise ClaimError(error.message) from None
