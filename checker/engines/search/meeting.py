"""A few allocations that meet a condition on one table, without going through them all."""

from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import islice
from random import Random

from checker.engines.analysis.facts import Some, conjuncts, loops_for_each
from checker.engines.budget import Budget
from checker.engines.vector.assisted import AssistedKernel
from checker.kernel.values import Table
from checker.language.runs import Owners
from checker.language.tree import TRUTH, Node, repeated


@lru_cache(maxsize=16)
def _stages(some: Some) -> tuple[Node, list[Node], frozenset[Node]]:
    """The domain narrowed by what is cheap, and the conjuncts that loop over allocations for each member."""
    domain, variable, condition = some
    is_dear = partial(loops_for_each, variable=variable)
    parts = list(conjuncts(condition))
    # A part that may be undefined keeps its place behind those that guard it.
    first_dear = next((k for k, part in enumerate(parts) if is_dear(part)), len(parts))
    late = [part for part in parts[first_dear:] if is_dear(part) or part.may_fail]
    cheap = Node("and", TRUTH, tuple(part for part in parts if part not in late) or (Node("truth", TRUTH, data=True),))
    narrowed = Node("where", domain.sort, (domain, variable, cheap))
    return narrowed, late, repeated(Node("where", domain.sort, (narrowed, variable, Node("and", TRUTH, tuple(late)))))


def allocations_meeting(some: Some, table: Table, most: int, random: Random, budget: Budget) -> list[Owners]:
    """At most so many, and none only if there is none. Where checking one is dear, one is enough."""
    narrowed, late, remember = _stages(some)
    kernel = AssistedKernel(table, remember=remember, tick=budget.tick)

    def meeting() -> Iterator[Owners]:
        for member in kernel.shuffled(narrowed, random):
            budget.tick()
            if all(kernel.evaluate(part, {some.variable: member}) for part in late):
                yield member.owners

    return list(islice(meeting(), 1 if late else most))
