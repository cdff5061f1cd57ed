"""Instantiating "for every allocation" on demand. `instantiation` says why that is sound."""

from random import Random

from checker.engines.analysis.branches import Branch
from checker.engines.analysis.facts import Prohibition
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.solvers.models import Solution
from checker.engines.one_size.encoded_branch import EncodedBranch
from checker.engines.one_size.growing_query import Query
from checker.engines.one_size.instantiation import Instantiation
from checker.engines.one_size.shortcuts.sorting import Order
from checker.kernel.evaluation import Kernel, UndecidedError
from checker.kernel.values import Table
from checker.kernel.witness import Witness
from checker.language.runs import Owners
from checker.language.scope import Size, effort
from checker.language.terms import UndefinedError
from checker.language.tree import ALLOCATION

_STEPS_UNAIDED = 3000
_AT_ONCE = 2


class OnDemand(Instantiation):
    def __init__(self, encoded: EncodedBranch, order: Order) -> None:
        self.encoded, self.problem = encoded, encoded.problem
        self._query, self._random = Query(self.problem, order), Random(0)
        for fact in encoded.branch.facts:
            if fact not in encoded.prohibitions:
                self._query.add(encoded.encode(fact))

    def candidate(self, budget: Budget) -> Solution | None:
        return self._query.check(budget)

    def refine(self, model: Solution, budget: Budget) -> bool:
        encoded, table = self.encoded, model.table(self.problem.encoder.problem)
        instances = {
            encoded.instance(prohibition, owners)
            for prohibition in encoded.prohibitions.values()
            for owners in _breaches(prohibition, encoded.branch, table, self._random, budget)
        }
        new = sorted(instances.difference(self._query.parts))
        for instance in new:
            self._query.add(instance)
        return bool(new)

    def confirm(self, model: Solution) -> Witness:
        problem = self.problem
        return problem.confirm(self._query.root, model, problem.question.assisted_at(problem.size, 10**6))


def _breaches(prohibition: Prohibition, branch: Branch, table: Table, random: Random, limit: Budget) -> list[Owners]:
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
