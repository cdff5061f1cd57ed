"""Reading what a function returned as an allocation, or as a lottery over allocations."""

import numbers
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import chain, islice
from typing import Any

from checker.language.runs import Owners
from checker.programs.bundles import BadResultError, kind, read_owners
from checker.programs.standins import StandIn

_MOST_PAIRS = 1_000_000
Chances = dict[Owners, Fraction]  # two allocations or more, each with a probability above 0
Result = Owners | Chances


def read_result(result: Any, agents: int, items: int) -> Result:
    """The checks compare stand-ins as the function does, so a proof covers every way that they can come out."""
    if isinstance(result, str | Mapping | set | frozenset) or not isinstance(result, Iterable):
        return read_owners(result, agents, items)
    first = list(islice(rest := iter(result), 1))
    if not (first and _is_pair(first[0])):
        return read_owners(chain(first, rest), agents, items)
    chances: Chances = {}
    for count, pair in enumerate(chain(first, rest)):
        if count == _MOST_PAIRS:
            raise BadResultError(f"returned a lottery of over {_MOST_PAIRS:,} pairs; merge equal allocations")
        if not _is_pair(pair):
            raise BadResultError(f"returned {kind(pair)} in a lottery; each entry is a pair (probability, bundles)")
        chance, owners = _probability(pair[0]), read_owners(pair[1], agents, items)
        if chance > 0:
            chances[owners] = chances[owners] + chance if owners in chances else chance
    if (whole := sum(chances.values(), Fraction(0))) != 1:
        raise BadResultError(f"returned probabilities that add up to {_shown(whole)}; make them add up to 1")
    return chances if len(chances) > 1 else next(iter(chances))


def _is_pair(entry: Any) -> bool:
    """No bundle looks like this, since its second member would be an item."""
    is_two = isinstance(entry, tuple | list) and len(entry) == 2
    return is_two and isinstance(entry[0], numbers.Number) and isinstance(entry[1], Iterable)


def _probability(value: Any) -> Fraction:
    if isinstance(value, bool) or not isinstance(value, numbers.Rational):
        raise BadResultError(f"returned {kind(value)} as a probability; use an exact one, such as Fraction(1, 2)")
    chance = value if type(value) is StandIn else Fraction(int(value.numerator), int(value.denominator))
    if chance < 0:
        raise BadResultError(f"returned a negative probability, {_shown(chance)}; correct the function")
    return chance


def _shown(number: Fraction) -> str:
    return "a number that depends on the table" if type(number) is StandIn else str(number)
