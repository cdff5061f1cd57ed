"""Reading what a function returned as a lottery over allocations, with payments.

The checks compare stand-ins as the function does, so a proof covers every way that they can come out.
"""

import math
import numbers
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from itertools import chain, islice, product
from typing import Any, NamedTuple

from checker.language.runs import Owners
from checker.programs.bundles import BadResultError, for_each_agent, is_listing, kind, read_owners
from checker.programs.draws import Draws
from checker.programs.standins import StandIn

_MOST_PAIRS = 1_000_000
_KEYS = {"bundles"}, {"shares"}, {"bundles", "payments"}, {"shares", "payments"}


class Result(NamedTuple):
    chances: dict[Owners, Fraction]  # each is above 0
    payments: tuple[Fraction, ...] = ()  # in expectation; empty if it names none


def read_result(result: Any, agents: int, items: int) -> Result:
    if not is_listing(result):
        return _entry(result, agents, items)
    first = list(islice(rest := iter(result), 1))
    if not (first and _is_pair(first[0])):
        return _entry(chain(first, rest), agents, items)
    parts = []
    for count, pair in enumerate(chain(first, rest)):
        if count == _MOST_PAIRS:
            raise BadResultError(f"returned a lottery of over {_MOST_PAIRS:,} pairs; merge equal allocations")
        if not _is_pair(pair):
            raise BadResultError(f"returned {kind(pair)} in a lottery; each entry is a pair (probability, bundles)")
        chance, entry = _part(pair[0], "probability"), _entry(pair[1], agents, items)
        if chance > 0:
            parts.append((chance, entry))
    if (whole := sum((chance for chance, _ in parts), Fraction(0))) != 1:
        raise BadResultError(f"returned probabilities that add up to {_shown(whole)}; make them add up to 1")
    return _mixed(parts)


def over_all_draws(call: Callable[[Draws], Result | None]) -> Result | None:
    """None as soon as one call gives None."""
    draws, parts = Draws(), []
    while (result := call(draws)) is not None:
        parts.append((draws.chance, result))
        if not draws.advance():
            return _mixed(parts)
    return None


def _mixed(parts: list[tuple[Fraction, Result]]) -> Result:
    """Their chances add up to 1."""
    if len(parts) == 1:
        return parts[0][1]
    chances: dict[Owners, Fraction] = {}
    for chance, part in parts:
        for owners, within in part.chances.items():
            chances[owners] = chances[owners] + chance * within if owners in chances else chance * within
    paid = [[chance * payment for payment in part.payments] for chance, part in parts if part.payments]
    payments = tuple(sum(hers, Fraction(0)) for hers in zip(*paid, strict=True))
    return Result(chances if len(chances) > 1 else dict.fromkeys(chances, Fraction(1)), payments)


def _entry(entry: Any, agents: int, items: int) -> Result:
    if not isinstance(entry, Mapping) or not any(isinstance(key, str) for key in entry):
        return Result({read_owners(entry, agents, items): Fraction(1)})
    if set(entry) not in _KEYS:
        keys = ", ".join(sorted(ascii(key)[:20] for key in entry if isinstance(key, str))[:4])
        raise BadResultError(f"returned a dict with {keys}; its keys are 'bundles' or 'shares', and perhaps 'payments'")
    paid = for_each_agent(entry["payments"], agents, "payments", 0) if "payments" in entry else []
    payments = tuple(_exact(payment, "payment") for payment in paid)
    if "shares" in entry:
        return Result(_drawn_by_shares(entry["shares"], agents, items), payments)
    return Result({read_owners(entry["bundles"], agents, items): Fraction(1)}, payments)


def _drawn_by_shares(shares: Any, agents: int, items: int) -> dict[Owners, Fraction]:
    """Each item's owner is drawn on its own. What the shares leave is the chance that it has none."""
    rows = for_each_agent(shares, agents, "rows of shares", [0] * items)
    rows = [list(islice(row, items + 1)) if is_listing(row) else None for row in rows]
    if any(row is None or len(row) != items for row in rows):
        raise BadResultError(f"returned a row of shares that is not a list of {items} numbers, one for each item")
    options = []
    for item in range(items):
        column = [_part(row[item], "share") for row in rows]
        if (whole := sum(column, Fraction(0))) > 1:
            raise BadResultError(f"returned shares of item {item} that add up to {_shown(whole)}; 1 is the most")
        options.append({owner: x for owner, x in [*enumerate(column), (None, 1 - whole)] if x > 0})
    if math.prod(map(len, options)) > _MOST_PAIRS:
        raise BadResultError(f"returned shares that make over {_MOST_PAIRS:,} allocations; use fewer items")
    split = [(item, some) for item, some in enumerate(options) if len(some) > 1]
    return {x: math.prod((some[x[item]] for item, some in split), start=Fraction(1)) for x in product(*options)}


def _is_pair(entry: Any) -> bool:
    """No bundle looks like this, since its second member would be an item."""
    is_two = isinstance(entry, tuple | list) and len(entry) == 2
    return is_two and isinstance(entry[0], numbers.Number) and isinstance(entry[1], Iterable)


def _exact(value: Any, noun: str) -> Fraction:
    if isinstance(value, bool) or not isinstance(value, numbers.Rational):
        raise BadResultError(f"returned {kind(value)} as a {noun}; use an exact one, such as Fraction(1, 2)")
    return value if type(value) is StandIn else Fraction(int(value.numerator), int(value.denominator))


def _part(value: Any, noun: str) -> Fraction:
    if (part := _exact(value, noun)) < 0:
        raise BadResultError(f"returned a negative {noun}, {_shown(part)}; correct the function")
    return part


def _shown(number: Fraction) -> str:
    return "a number that depends on the table" if type(number) is StandIn else str(number)
