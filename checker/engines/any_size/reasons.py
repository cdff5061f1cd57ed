"""Why a fact is true of the counterexample. Every fact that the solver is given has one of these."""

from enum import Enum
from typing import Any, NamedTuple

from checker.engines.formulas.formulas import Formula


class Reason(Enum):
    # What was given
    QUESTION = "the claim fails"
    LEMMA = "a lemma"
    SIZE = "the number of items is given"
    FEWEST_ITEMS = "no counterexample has fewer items"
    # Logic
    WITNESS = "what is said to exist has a name"
    INSTANCE = "what holds of every member holds of this one"
    EQUAL_NAMES = "equal names can stand for each other"
    # Allocations
    ONE_OWNER = "an item has at most one owner"
    AN_OWNER = "an item that is allocated has an owner"
    COMPLETE = "a partial allocation that leaves nothing over is an allocation"
    BEST = "among finitely many members, one is best"
    EVENEST_CUT = "some allocation has the least sum of squares of its bundles' values"
    NEXT_ON_CYCLE = "on a cycle, each agent has one next agent"
    CYCLE = "if every agent wants another, or every agent is wanted by another, there is a cycle"
    # Numbers
    POSITIVE = "weights, and sums of positive terms, are positive"
    NUMBERING = "agents and items are numbered from 0, each with a number of its own"
    WHOLE = "a whole number above 0 is at least 1"
    SIGNS = "the sign of a product is the product of the signs"
    INCLUSION = "equal sets have one value, and a larger set of goods is worth no less"
    # Sums and products
    REST = "a sum of terms that are not negative is at least the sum of some of them"
    CELLS = "a sum is the sum of its parts"
    SUMMED = "a sum with no positive term is not positive"
    POSITIVE_TERM = "a positive sum has a positive term"
    BEST_RATIO = "some item of a set has at least the set's own ratio of two values"
    AVERAGE = "some bundle is worth at least the mean, and some at most"
    SWAPPED_SUMS = "the order of two finite sums can be swapped"
    FEW_TERMS = "two sums differ by no more than these terms, if no other term is larger"
    PRODUCT_SIGN = "a product of positive factors is positive, and one with a factor 0 is 0"
    FEW_FACTORS = "two products compare as these factors do, if no other factor is larger"


class Fact(NamedTuple):
    formula: Formula
    reason: Reason
    about: tuple[Any, ...] = ()  # what the law was applied to
