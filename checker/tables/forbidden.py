"""Pairs of an agent and an item that no allocation may have."""

from dataclasses import replace
from fractions import Fraction
from math import ceil

from checker.language.binders import forall
from checker.language.problems import Allocation
from checker.language.terms import Truth
from checker.tables.table import NamedTable

FORBIDDEN = Fraction(0)  # the reader's mark for such a pair. It is told by identity, and adds nothing to a total
# These use what an agent would get from a forbidden item: in a share of all the items, or in a small part of that one.
UNDEFINED_NOTIONS = frozenset(
    {"proportional", "prop1", "propx", "mms", "pmms", "fpo", "sd_envy_free", "aps", "competitive_equilibrium"}
)


def with_penalties(table: NamedTable) -> NamedTable:
    """Each mark becomes a utility so low that the other notions cannot tell it from minus infinity.

    Nobody envies a bundle with such an item, or gains by getting one, and a chain of envy through it adds up to less
    than 0: its other terms come to at most twice all the other entries, over the least weight.
    """
    if not any(x is FORBIDDEN for row in table.rows for x in row):
        return table
    entries = sum(abs(x) for row in table.rows for x in row) + table.unit
    penalty = -2 * entries * ceil(max(table.weights) / min(table.weights))
    rows = tuple(tuple(penalty if x is FORBIDDEN else x for x in row) for row in table.rows)
    return replace(table, rows=rows, forbidden=penalty)


def avoids(a: Allocation, penalty: Fraction) -> Truth:
    p = a.problem
    return forall(p.agents, lambda i: forall(a.bundle(i), lambda o: p.utility(i, o) > penalty))
