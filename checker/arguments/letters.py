"""A letter for each thing in an argument: the claim's own where that is free, and never one for two things."""

import re
from collections.abc import Iterable
from itertools import count

from checker.engines.any_size.logic import CYCLE, PARTIAL, PAYMENTS, SUBSET
from checker.language import printing
from checker.language.printing import Math
from checker.language.tree import AGENT, ALLOCATION, ITEM

NOUNS = {
    AGENT: "agent",
    ITEM: "item",
    ALLOCATION: "allocation",
    PARTIAL: "partial allocation",
    SUBSET: "set",
    CYCLE: "cycle",
    PAYMENTS: "payment vector",
}
_USUAL = {
    AGENT: "ijklhrst",
    ITEM: "ogqxyz",
    ALLOCATION: "ABCD",
    PARTIAL: "ABCD",
    SUBSET: "STR",
    CYCLE: "στ",
    PAYMENTS: "de",
}
_GREEK = {"σ": r"\sigma", "τ": r"\tau"}
_OF_THE_NOTATION = frozenset("nmvcwpNM")


def free_letter(sort: str, wanted: str, taken: Iterable[str]) -> str:
    if len(wanted) == 1 and sort in (ALLOCATION, PARTIAL, SUBSET):
        wanted = wanted.upper()
    own = [wanted] if re.fullmatch(r"[A-Za-z][A-Za-z0-9]*", wanted) else []
    used = _OF_THE_NOTATION.union(taken)
    options = (letter + "'" * primes for primes in count() for letter in [*own, *_USUAL[sort]])
    return next(option for option in options if option not in used)


def shown(letter: str) -> Math:
    return Math(letter, _GREEK[letter[0]] + letter[1:]) if letter[0] in _GREEK else printing.name(letter)


def a_or_an(sort: str) -> str:
    return f"{'an' if NOUNS[sort][0] in 'aeiou' else 'a'} {NOUNS[sort]}"
