"""Instantiating "for every allocation" on demand: only for allocations at which a model so far has failed.

Sound because each instance is a conjunct of the question, so leaving some out can only add models, and a model counts
only once the kernel has accepted it against them all.
"""

from random import Random

from checker.engines.analysis.branches import Branch
from checker.engines.analysis.facts import Prohibition
from checker.engines.budget import Budget, GaveUpError
from checker.kernel.evaluation import Kernel, UndecidedError
from checker.kernel.values import Table
from checker.language.runs import Owners
from checker.language.scope import Size, effort
from checker.language.terms import UndefinedError
from checker.language.tree import ALLOCATION

_STEPS_UNAIDED = 3000
_AT_ONCE = 2


def breaches(prohibition: Prohibition, branch: Branch, table: Table, random: Random, limit: Budget) -> list[Owners]:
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
