"""Case splitting: what is said to exist at the top of a question is pinned, and an "or" there becomes branches."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

from checker.engines.analysis.facts import Some, conjuncts
from checker.engines.analysis.symmetry import Symmetry
from checker.language.tree import Node


class Pin(NamedTuple):
    """An allocation is given by its owners. None stands for any member: new unknowns, or a Skolem constant."""

    variable: Node
    domain: Node
    member: Any


Rule = Literal["member", "unfolded", "attained", "sides", "alternatives", "completeness"]


class Split(NamedTuple):
    """A step towards a branch. The rule gave several ways for the fact to hold, and the branch took this one."""

    rule: Rule
    fact: Node
    way: int
    outcome: Node
    pin: Pin | None = None


class Branch(NamedTuple):
    """The facts all hold, with the pinned variables as given."""

    facts: tuple[Node, ...]
    pins: tuple[Pin, ...]
    symmetry: Symmetry
    name: str = ""
    splits: tuple[Split, ...] = ()  # where a proof is to be retraced


# The ways for one fact to hold, if it pays to tell them apart and they are at most so many.
Options = Callable[[Node, Symmetry, int], list[Branch]]


def split(whole: Branch, options: Options, most: int) -> list[Branch]:
    """Some problem meets the whole if and only if some problem meets one of these."""
    done, pending = list[Branch](), [whole]
    while pending:
        branch = pending.pop(0)
        if parts := _parts(branch, options, most - len(done) - len(pending)):
            pending += parts
        else:
            done.append(branch)
    return done


def _parts(branch: Branch, options: Options, most: int) -> list[Branch]:
    for position, fact in enumerate(branch.facts):
        if ways := options(fact, branch.symmetry, most):
            before, after = branch.facts[:position], branch.facts[position + 1 :]
            return [
                Branch(
                    before + way.facts + after,
                    branch.pins + way.pins,
                    way.symmetry,
                    f"{branch.name}/{position}:{way.name}",
                    branch.splits + way.splits,
                )
                for way in ways
            ]
    return []


def by_alternatives(alternatives: list[Node], options: Options, symmetry: Symmetry, most: int) -> list[Branch]:
    """A branch for each. That pays only if a fact within one of them can be taken apart further."""
    ways = [tuple(conjuncts(alternative)) for alternative in alternatives]
    if len(ways) > most or not any(options(inner, symmetry, most) for facts in ways for inner in facts):
        return []
    return [Branch(facts, (), symmetry, f"or{number}") for number, facts in enumerate(ways)]


def by_members(some: Some, members: Sequence[tuple[Any, Symmetry]], most: int) -> list[Branch]:
    """A branch for each member, which comes with the symmetry that is left once it is pinned."""
    if len(members) > most:
        return []
    facts = tuple(conjuncts(some.condition))
    return [Branch(facts, (Pin(some.variable, some.domain, x),), left, str(x)) for x, left in members]
