"""Sorting the items by the first agent's utilities, and putting first the agent with the greatest of them.

Sound because any witness can be renamed into this form: choose the first agent among her peers, then reorder each
class of items. The other agents can still be reordered after that, which `splitting` uses.
"""

from collections.abc import Sequence
from itertools import pairwise

from checker.engines.analysis.symmetry import Symmetry
from checker.engines.formulas.formulas import Formula, Formulas

Order = list[tuple[int, int]]  # pairs of unknowns, the first at least the second
Unknowns = Sequence[Sequence[int]]


def sorted_items(unknowns: Unknowns, symmetry: Symmetry) -> Order:
    return [(unknowns[0][first], unknowns[0][second]) for peers in symmetry.items for first, second in pairwise(peers)]


def leading_agent(unknowns: Unknowns, symmetry: Symmetry) -> Order:
    """Of use only if the statement compares different agents' utilities."""
    return [(unknowns[0][0], unknowns[agent][item]) for agent in symmetry.agents[0][1:] for item in symmetry.items[0]]


def holds(formulas: Formulas, order: Order) -> Formula:
    return formulas.all(-exceeds(formulas, small, large) for large, small in order)


def exceeds(formulas: Formulas, first: int, second: int) -> Formula:
    return formulas.greater(formulas.variable(first), formulas.variable(second))
