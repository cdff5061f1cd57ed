"""Instantiating "for every allocation" on demand: only for allocations at which a model so far has failed.

Sound because each instance is a conjunct of the question, so leaving some out can only add models, and a model counts
only once the kernel has accepted it against them all.
"""

from random import Random
from typing import NamedTuple

from checker.engines.analysis.branches import Branch, Some, as_some, negation
from checker.engines.budget import Deadline, GaveUpError
from checker.kernel.evaluation import Kernel, UndecidedError
from checker.kernel.values import Table
from checker.language.runs import Owners
from checker.language.scope import Size, effort, enumerated
from checker.language.terms import UndefinedError
from checker.language.tree import ALLOCATION, BINDERS, Node, repeated, walk

_STEPS_UNAIDED = 3000
_AT_ONCE = 2


class Prohibition(NamedTuple):
    """No allocation meets the condition."""

    some: Some
    breaches: Node  # the domain of those that do
    remember: frozenset[Node]


def as_prohibition(fact: Node) -> Prohibition | None:
    if (some := as_some(negation(fact))) is None or some.variable.sort != ALLOCATION:
        return None
    breaches = Node("where", some.domain.sort, tuple(some))
    return Prohibition(some, breaches, repeated(breaches))


def is_nested(prohibition: Prohibition) -> bool:
    """Whether its condition goes through allocations anew for each allocation."""
    _, variable, condition = prohibition.some
    return loops_for_each(condition, variable)


def loops_for_each(part: Node, variable: Node) -> bool:
    """Whether it goes through allocations anew for each value of the variable."""
    return any(x.op in BINDERS and x.args[1].sort == ALLOCATION and variable in x.whole for x in walk(part))


def length(prohibition: Prohibition, size: Size) -> int:
    """How many allocations, or pairs of them, a whole encoding goes through."""
    return int(enumerated(prohibition.some.domain, size) ** (1 + is_nested(prohibition)))


def breaches(prohibition: Prohibition, branch: Branch, table: Table, random: Random, limit: Deadline) -> list[Owners]:
    """A few allocations that break it on this table. Those near a pinned allocation make the simplest instances."""
    scope = {variable: table.assign(x) if variable.sort == ALLOCATION else x for variable, _, x in branch.pins}
    make = Kernel
    if effort(prohibition.breaches, Size(table.n, table.m)) > _STEPS_UNAIDED:
        from checker.engines.vector.assisted import AssistedKernel as make
    try:
        kernel = make(table, remember=prohibition.remember, tick=limit.tick)
        found = [allocation.owners for allocation in kernel.evaluate(prohibition.breaches, scope)]
    except UndecidedError as error:
        raise GaveUpError(str(error)) from None
    except UndefinedError:  # what guards it may not have been instantiated yet
        raise GaveUpError("a term was undefined out of its place") from None
    random.shuffle(found)
    pinned = [owners for variable, _, owners in branch.pins if variable.sort == ALLOCATION]
    found.sort(key=lambda owners: sum(x != y for near in pinned for x, y in zip(owners, near, strict=True)))
    return found[:_AT_ONCE]
