"""A term that reads only a few bundles of an allocation is encoded once for all the allocations that share them."""

from functools import lru_cache
from typing import Any, NamedTuple

from checker.kernel.evaluation import Scope
from checker.language.runs import Owners
from checker.language.tree import ALLOCATION, BINDERS, ENDLESS, REALS, Node, mentions, walk


class Reading(NamedTuple):
    term: Node
    allocation: Node
    holders: tuple[Node, ...]  # the variables for the agents whose bundles it reads
    others: tuple[Node, ...]  # all its free variables but the allocation

    def key(self, scope: Scope) -> tuple[Any, ...]:
        """All that its value depends on."""
        allocation = scope[self.allocation]
        masks = _masks(allocation.owners)
        held = [masks.get(scope[holder]) for holder in self.holders]
        return "reading", self.term, allocation.table, *held, *[scope[variable] for variable in self.others]


def reading(term: Node, agents: int) -> Reading | None:
    """None if it may read more of the allocation, or so many bundles that they determine it."""
    allocations = [variable for variable in term.free if variable.sort == ALLOCATION]
    if len(allocations) != 1 or term is allocations[0] or mentions(term, *ENDLESS, *REALS):
        return None
    holders: dict[Node, None] = {}
    for node in walk(term):
        if node.op in BINDERS and node.args[1] in term.free:  # the name then has two meanings
            return None
        if allocations[0] in node.args and node.op != "problem_of":
            if node.op != "bundle" or node.args[1] not in term.free:
                return None
            holders[node.args[1]] = None
    others = tuple(variable for variable in term.free if variable is not allocations[0])
    return Reading(term, allocations[0], tuple(holders), others) if len(holders) < agents - 1 else None


@lru_cache(1)
def _masks(owners: Owners) -> dict[int | None, int]:
    masks: dict[int | None, int] = {}
    for item, owner in enumerate(owners):
        masks[owner] = masks.get(owner, 0) | 1 << item
    return masks
