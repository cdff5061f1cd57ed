"""Taking a question apart: "there is an allocation such that" becomes one branch for each allocation, up to renaming.

Sound because a renaming that the symmetry allows turns a witness into a witness, with the allocation renamed alike.
So if any allocation serves, a representative does. Agents and items are pinned in the same way, and each pin leaves
only the renamings that keep it. "There is a report" pins a table of new unknowns, which is renamed with the truth.
"""

from typing import Any, NamedTuple

from checker.engines.analysis.facts import as_some, conjuncts, negation
from checker.engines.analysis.symmetry import Symmetry
from checker.language.models import GOODS
from checker.language.tree import ALLOCATION, PROBLEM, Node

_MOST_BRANCHES = 100


class Pin(NamedTuple):
    """An allocation is given by its owners, and a report by None."""

    variable: Node
    domain: Node
    member: Any


class Branch(NamedTuple):
    """The facts all hold, with the pinned variables as given."""

    facts: tuple[Node, ...]
    pins: tuple[Pin, ...]
    symmetry: Symmetry
    name: str = ""


def branches(whole: Branch) -> list[Branch]:
    """Some problem meets the whole if and only if some problem meets one of these."""
    done, pending = list[Branch](), [whole]
    while pending:
        branch = pending.pop(0)
        if parts := _parts(branch, _MOST_BRANCHES - len(done) - len(pending)):
            pending += parts
        else:
            done.append(branch)
    return done


def _parts(branch: Branch, most: int) -> list[Branch]:
    for position, fact in enumerate(branch.facts):
        if options := _options(fact, branch.symmetry, most):
            return [
                Branch(
                    (*branch.facts[:position], *option.facts, *branch.facts[position + 1 :]),
                    branch.pins + option.pins,
                    option.symmetry,
                    f"{branch.name}/{position}:{option.name}",
                )
                for option in options
            ]
    return []


def _options(fact: Node, symmetry: Symmetry, most: int) -> list[Branch]:
    """The ways for one fact to hold, if it pays to tell them apart."""
    if (some := as_some(fact)) is None:
        ways = [tuple(conjuncts(negation(part))) for part in conjuncts(negation(fact))]
        if 1 < len(ways) <= most and any(_options(inner, symmetry, most) for facts in ways for inner in facts):
            return [Branch(facts, (), symmetry, f"or{number}") for number, facts in enumerate(ways)]
        return []
    pins: list[tuple[Any, Symmetry]]
    facts = tuple(conjuncts(some.condition))
    if (sort := some.variable.sort) == PROBLEM:
        is_free = (some.domain.model or GOODS).additive  # or else its unknowns are bound by the signs of their gaps
        pins = [(None, symmetry)] * (is_free and any(_options(inner, symmetry, most) for inner in facts))
    elif sort == ALLOCATION:
        allocations = symmetry.allocations(partial=some.domain.op == "partial_allocations") or []
        pins = [(owners, symmetry.allocating(owners)) for owners in allocations]
    else:
        classes = symmetry.agents if sort == "agent" else symmetry.items
        saves = any(len(peers) > 1 for peers in classes)
        pins = [(peers[0], symmetry.naming(sort, peers[0])) for peers in classes if saves]
    return [Branch(facts, (Pin(some.variable, some.domain, x),), left, str(x)) for x, left in pins if len(pins) <= most]
