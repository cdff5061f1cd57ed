"""Reading a statement as a list of facts, and a fact as "some member does" or "no allocation does"."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from checker.language.scope import Size, enumerated
from checker.language.tree import ALLOCATION, BINDERS, ENDLESS, TRUTH, Node, repeated, walk

_DEEPEST = 40  # unfolding deepens a tree, which must stay within the language's limit
_PLAIN_DOMAINS = ("agents", "items", "allocations", "partial_allocations", *ENDLESS)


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
        if node.op == "not":
            denied = not denied
        node = node.args[0]
    if node.op == ("or" if denied else "and"):
        for arg in node.args:
            yield from conjuncts(negation(arg) if denied else arg)
    elif node.op == "implies" and denied:
        yield from (*conjuncts(node.args[0]), *conjuncts(negation(node.args[1])))
    else:
        yield negation(node) if denied else node


def disjuncts(node: Node) -> list[Node]:
    return [negation(part) for part in conjuncts(negation(node))]


def as_some(fact: Node) -> Some | None:
    """The fact as an `exists` over a plain domain, with `where`, `argmin` and `argmax` moved into its condition."""
    denied = fact.op == "not"
    binder = fact.args[0] if denied else fact
    if binder.op != ("forall" if denied else "exists") or binder.depth > _DEEPEST:
        return None
    domain, variable = binder.args[0].bare, Node("variable", binder.args[1].sort, data=binder.args[1].data)
    conditions = [substituted(negation(binder.args[2]) if denied else binder.args[2], binder.args[1], variable)]
    while domain.op in ("where", "argmin", "argmax"):
        wider, other, body = domain.args
        own = substituted(body, other, variable)
        if domain.op != "where":
            no_worse = Node("compare", TRUTH, (own, body), "<=" if domain.op == "argmin" else ">=")
            own = Node("forall", TRUTH, (wider, other, no_worse))
        domain, conditions = wider.bare, [own, *conditions]
    if domain.op not in _PLAIN_DOMAINS or domain.on_view:  # its users take the members from the whole problem
        return None
    return Some(domain, variable, Node("and", TRUTH, tuple(conditions)))


def substituted(root: Node, old: Node, new: Node) -> Node:
    @cache
    def rename(node: Node) -> Node:
        if node is old:
            return new
        return node.with_args(*map(rename, node.args)) if old in node.free else node

    return rename(root)


class Prohibition(NamedTuple):
    """No allocation meets the condition."""

    some: Some
    breaches: Node  # the domain of those that do
    remember: frozenset[Node]

    @property
    def is_nested(self) -> bool:
        """Whether its condition goes through allocations anew for each allocation."""
        return loops_for_each(self.some.condition, self.some.variable)

    def length(self, size: Size) -> int:
        """How many allocations, or pairs of them, a whole encoding goes through."""
        allocations = int(enumerated(self.some.domain, size))
        return allocations * allocations if self.is_nested else allocations


def as_prohibition(fact: Node) -> Prohibition | None:
    if (some := as_some(negation(fact))) is None or some.variable.sort != ALLOCATION:
        return None
    breaches = Node("where", some.domain.sort, tuple(some))
    return Prohibition(some, breaches, repeated(breaches))


def loops_for_each(part: Node, variable: Node) -> bool:
    """Whether it goes through allocations anew for each value of the variable."""
    return any(x.op in BINDERS and x.args[1].sort == ALLOCATION and variable in x.whole for x in walk(part))
