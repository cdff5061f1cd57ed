"""Taking a question apart: "there is an allocation such that" becomes one branch for each allocation, up to renaming.

Sound because a renaming that the symmetry allows turns a witness into a witness, with the allocation renamed alike.
So if any allocation serves, a representative does. Agents and items are pinned in the same way, and each pin leaves
only the renamings that keep it. "There is a report" pins a table of new unknowns, which is renamed with the truth.
"""

from checker.engines.analysis.branches import Branch, by_alternatives, by_members, split
from checker.engines.analysis.facts import as_some, conjuncts, disjuncts
from checker.engines.analysis.symmetry import Symmetry
from checker.language.models import GOODS
from checker.language.tree import AGENT, ALLOCATION, PROBLEM, Node

_MOST_BRANCHES = 100


def branches(whole: Branch) -> list[Branch]:
    return split(whole, _options, _MOST_BRANCHES)


def _options(fact: Node, symmetry: Symmetry, most: int) -> list[Branch]:
    if (some := as_some(fact)) is None:
        alternatives = disjuncts(fact)
        return by_alternatives(alternatives, _options, symmetry, most) if len(alternatives) > 1 else []
    if (sort := some.variable.sort) == PROBLEM:
        is_free = (some.domain.model or GOODS).additive  # or else its unknowns are bound by the signs of their gaps
        pays = is_free and any(_options(inner, symmetry, most) for inner in conjuncts(some.condition))
        return by_members(some, [(None, symmetry)], most) if pays else []
    if sort == ALLOCATION:
        allocations = symmetry.allocations(partial=some.domain.op == "partial_allocations") or []
        return by_members(some, [(owners, symmetry.allocating(owners)) for owners in allocations], most)
    if all(len(peers) == 1 for peers in (symmetry.agents if sort == AGENT else symmetry.items)):
        return []
    return by_members(some, symmetry.representatives(sort), most)
