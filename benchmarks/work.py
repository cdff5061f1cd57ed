"""How near a unit of work is to a second, for each method. Usage: python benchmarks/work.py

The baseline is the second itself. Target: within a factor of three, so that shares mean what they say.
"""

import time
from contextlib import suppress

import checker as c
from checker.deciding import tasks
from checker.engines.budget import Budget, GaveUpError
from checker.engines.question import Question
from checker.engines.search.shapes.shape import Cycle, Shape
from checker.language.scope import Size, Span

WORK = 3


def none_is(condition, **keywords):
    claim = c.sometimes(agents=2, items=2, **keywords)(lambda p: ~c.exists(p.allocations, condition))
    return Question(claim.statement, claim.assumption)


def efficient(a):
    return c.efx(a) & c.pareto_efficient(a)


def prove(question, size, budget):
    pending = list(tasks.plan(question, str(id(question)), size, budget).parts)
    while pending and budget.left:
        pending += getattr(tasks.prove(question, str(id(question)), size, pending.pop(), budget), "parts", ())


ROTATED = Shape((1,) * 4, (Cycle(4, 1), Cycle(2, 1), Cycle(2, 1)), 4)
METHODS = {
    "one size, in pure logic": (prove, none_is(c.efx0), Size(4, 7)),
    "one size, linear": (prove, none_is(c.mms), Size(3, 8)),
    "one size, with products": (prove, none_is(lambda a: c.ef1(a) & c.fpo(a)), Size(3, 4)),
    "any size": (tasks.prove_in_general, none_is(c.efx), Span(3, None), ()),
    "grids": (tasks.scan, none_is(c.pmms), Size(3, 7), (1, 0), 1),
    "testing": (tasks.test, none_is(c.efx), Size(3, 5), 1),
    "shapes": (tasks.try_shape, none_is(efficient, assume=c.positive), ROTATED, [], 1),
    "small tables": (tasks.small_tables, none_is(efficient, assume=c.positive), ROTATED, (20, 0), 1),
}

if __name__ == "__main__":
    for name, (task, *arguments) in METHODS.items():
        budget, started = Budget(WORK), time.process_time()
        with suppress(GaveUpError):
            task(*arguments, budget)
        print(f"{name}: {(time.process_time() - started) / budget.spent:.2f} s of processor time a unit", flush=True)
