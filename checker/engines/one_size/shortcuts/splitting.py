"""Splitting a hard question by the favourite items of the agents other than the first, then by their next favourites.

The solver proves that the cases cover what they replace. Among agents who can be swapped, the favourites are taken to
be in order, which is sound because swapping them does not disturb the first agent's sorted row.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from math import comb, prod

from checker.engines.analysis.symmetry import Symmetry
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.formulas import Formula, Formulas
from checker.engines.formulas.solvers.models import solve
from checker.engines.one_size.shortcuts.sorting import Order, Unknowns, exceeds, holds

Rankings = tuple[tuple[int, ...], ...]  # for each agent after the first, her best items in order; empty if unsplit
_MOST_CASES, _MOST_CHOICES = 400, 10_000


def order_of(unknowns: Unknowns, rankings: Rankings) -> Order:
    order: Order = []
    for row, best in zip(unknowns[1:], rankings, strict=False):
        order += [(row[first], row[second]) for first, second in pairwise(best)]
        order += [(row[best[-1]], row[item]) for item in range(len(row)) if item not in best]
    return order


def can_split(unknowns: Unknowns, symmetry: Symmetry, rankings: Rankings) -> bool:
    agents, items = len(unknowns), len(unknowns[0])
    distinct = len({unknown for row in unknowns for unknown in row}) == agents * items
    ranked = min(map(len, rankings), default=0)
    alike = [len([agent for agent in peers if agent]) for peers in symmetry.agents]
    cases = prod(comb(items + count - 1, count) for count in alike)  # the multisets of favourites
    few = cases <= _MOST_CASES and items ** (agents - 1) <= _MOST_CHOICES
    return distinct and agents > 1 and ranked < items - 1 and few


def split(f: Formulas, unknowns: Unknowns, symmetry: Symmetry, rankings: Rankings, limit: Budget) -> list[Rankings]:
    swaps = [pair for peers in symmetry.agents for pair in pairwise(agent for agent in peers if agent)]
    cases = list(_finer(unknowns, swaps, rankings))
    whole = holds(f, order_of(unknowns, rankings))
    if not rankings:
        whole = f.all(_favours_no_later(f, unknowns[first], unknowns[second]) for first, second in swaps)
    if solve(f, f.both(whole, -f.any(holds(f, order_of(unknowns, case)) for case in cases)), limit):
        raise GaveUpError("an internal error, please report it: the cases do not cover the question")
    return cases


def _finer(unknowns: Unknowns, swaps: list[tuple[int, int]], rankings: Rankings) -> Iterator[Rankings]:
    items = range(len(unknowns[0]))
    if not rankings:
        for favourites in product(items, repeat=len(unknowns) - 1):
            if all(favourites[first - 1] <= favourites[second - 1] for first, second in swaps):
                yield tuple((item,) for item in favourites)
        return
    k = min(range(len(rankings)), key=lambda position: len(rankings[position]))
    yield from ((*rankings[:k], (*rankings[k], item), *rankings[k + 1 :]) for item in items if item not in rankings[k])


def _favours_no_later(f: Formulas, first: Sequence[int], second: Sequence[int]) -> Formula:
    """The earliest favourite of the first row comes no later than that of the second."""
    tops = [[f.all(-exceeds(f, other, own) for other in row) for own in row] for row in (first, second)]
    return f.all(f.either(-top, f.any(tops[0][: item + 1])) for item, top in enumerate(tops[1]))
