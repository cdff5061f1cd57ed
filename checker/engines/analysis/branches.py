"""Taking a question apart: "there is an allocation such that" becomes one branch for each allocation, up to renaming.

Sound because a renaming that the symmetry allows turns a witness into a witness, with the allocation renamed alike.
So if any allocation serves, a representative does. Agents and items are pinned in the same way, and each pin leaves
only the renamings that keep it. "There is a report" pins a table of new unknowns, which is renamed with the truth.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from checker.engines.analysis.symmetry import Symmetry
from checker.language.models import GOODS
from checker.language.tree import ALLOCATION, ENDLESS, PROBLEM, TRUTH, Node

_MOST_BRANCHES = 100
_DEEPEST = 40  # unfolding deepens a tree, which must stay within the language's limit
_PLAIN_DOMAINS = ("agents", "items", "allocations", "partial_allocations", *ENDLESS)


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


class Some(NamedTuple):
    """Some member of a plain domain meets the condition."""

    domain: Node
    variable: Node
    condition: Node


def negation(node: Node) -> Node:
    return node.args[0] if node.op == "not" else Node("not", TRUTH, (node,))


def conjuncts(node: Node) -> Iterator[Node]:
    denied = False
    while node.op in ("named", "not"):
        node, denied = node.args[0], denied != (node.op == "not")
    if node.op == ("or" if denied else "and"):
        for arg in node.args:
            yield from conjuncts(negation(arg) if denied else arg)
    elif node.op == "implies" and denied:
        yield from (*conjuncts(node.args[0]), *conjuncts(negation(node.args[1])))
    else:
        yield negation(node) if denied else node


def as_some(fact: Node) -> Some | None:
    """The fact as an `exists` over a plain domain, with `where`, `argmin` and `argmax` moved into its condition."""
    denied = fact.op == "not"
    binder = fact.args[0] if denied else fact
    if binder.op != ("forall" if denied else "exists") or binder.depth > _DEEPEST:
        return None
    domain, variable = binder.args[0].bare, Node("variable", binder.args[1].sort, data="x")
    conditions = [_renamed(negation(binder.args[2]) if denied else binder.args[2], binder.args[1], variable)]
    while domain.op in ("where", "argmin", "argmax"):
        wider, other, body = domain.args
        own = _renamed(body, other, variable)
        if domain.op != "where":
            no_worse = Node("compare", TRUTH, (own, body), "<=" if domain.op == "argmin" else ">=")
            own = Node("forall", TRUTH, (wider, other, no_worse))
        domain, conditions = wider.bare, [own, *conditions]
    if domain.op not in _PLAIN_DOMAINS:
        return None
    return Some(domain, variable, Node("and", TRUTH, tuple(conditions)))


def _renamed(root: Node, old: Node, new: Node) -> Node:
    @cache
    def rename(node: Node) -> Node:
        return new if node is old else node.with_args(*map(rename, node.args)) if old in node.free else node

    return rename(root)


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
