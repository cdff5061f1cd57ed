"""The best allocation by one goal after another, and which engine looks for it."""

import math
import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.kernel.values import plain
from checker.language.binders import count, forall, when
from checker.language.models import GOODS, Model
from checker.language.runs import Owners
from checker.language.tree import BINDERS, TRUTH, Node, mentions, walk
from checker.tables.solving import assignment, local_search
from checker.tables.solving.interruption import INTERRUPTED, Interrupted
from checker.tables.solving.judge import THE_ALLOCATION, Judge, traced
from checker.tables.solving.rivals import find_rival
from checker.tables.solving.stage import Goal, Stage
from checker.tables.table import NamedTable

MOST_ENUMERATED = 5_000_000
_MOST_NESTED = 5_000  # if a condition loops over allocations or subsets for each of them
Notion = Callable[..., Any]


class Aim(NamedTuple):
    """A notion to minimize (sign 1) or maximize. One that is true or false counts as 1 or 0."""

    notion: Notion
    sign: int
    limit: Fraction | None = None

    def goal(self, model: Model) -> Goal:
        if (node := traced(self.notion, model)).sort != TRUTH:
            return Goal(self.notion.__name__, node, self.sign, self.limit)
        return Goal(self.notion.__name__, traced(lambda a: when(self.notion(a), 1, 0), model), -1, Fraction(1), node)


class Result(NamedTuple):
    aim: Aim
    value: Fraction | None
    bound: Fraction | None
    optimal: bool


class Solution(NamedTuple):
    owners: Owners | None
    results: list[Result]
    is_settled: bool  # optimal, or provably impossible
    obstacle: str = ""


def solve(
    table: NamedTable,
    aims: Sequence[Aim],
    subject_to: Sequence[Notion],
    one_each: bool,
    seconds: float,
    progress: Callable[[str], None] = lambda activity: None,
) -> Solution:
    """Each later aim decides among the allocations that are best by the earlier ones.

    Every item gets an owner, except that `one_each` pairs agents with items until one side runs out. After Ctrl-C
    it returns the best so far, with INTERRUPTED as the obstacle.
    """
    n, m, deadline = len(table.rows), len(table.rows[0]), Deadline(seconds)
    judge, conditions = (
        Judge(table, deadline, find_rival),
        sorted((traced(x, table.model) for x in subject_to), key=_is_nested),
    )
    goals = [aim.goal(table.model) for aim in aims]
    if one_each:
        conditions.insert(0, _one_each(n, m))
    stages: list[Stage] = []
    owners: Owners | None = None
    interrupted = False
    for aim, goal in zip(aims, goals, strict=True):
        judge.deadline = deadline.sooner(deadline.left * (1 if aim is aims[-1] else 0.75))
        stage = Stage(judge, goal, conditions, progress, one_each)
        stages.append(stage)
        if interrupted:
            stage.tighten(stage.goal.limit)
            continue
        try:
            if owners:  # it is known to meet the conditions
                stage.best, stage.value, stage.tried = owners, _value(judge, stage.goal, owners), {owners: None}
                stage.tighten(stage.goal.limit)
            elif one_each and not subject_to and (cost := assignment.cost_of(aim.notion, n, m)):
                _assign(stage, cost)
            _work(stage)
        except GaveUpError as error:
            stage.obstacle = str(error)
        except (KeyboardInterrupt, ImportError) as error:
            if isinstance(error, ImportError) and not isinstance(error.__cause__, KeyboardInterrupt):
                raise  # a compiled library that is interrupted as it loads raises this instead
            interrupted, deadline = True, Deadline(0)
            _salvage(stage, error.found if isinstance(error, Interrupted) else [])
        if (owners := stage.best or owners) is None:
            results = [Result(aim, None, None, False) for aim in aims]
            return Solution(None, results, stage.is_settled, INTERRUPTED if interrupted else stage.obstacle)
        conditions = [stage.goal.as_good_as(stage.value), *conditions] if stage.value is not None else conditions
    assert owners is not None
    results, settled = [], True
    for aim, stage in zip(aims, stages, strict=True):
        value = stage.value if stage.best == owners else None
        try:
            value = _value(judge, stage.goal, owners) if value is None else value
        except (GaveUpError, KeyboardInterrupt) as error:
            interrupted |= isinstance(error, KeyboardInterrupt)
        bound = stage.bound if settled else aim.limit  # a later bound holds only for the true best of the earlier aims
        settled = settled and value is not None and value == bound
        results.append(Result(aim, value, bound, settled))
    obstacle = INTERRUPTED if interrupted else next((s.obstacle for s in stages if s.obstacle), "")
    return Solution(owners, results, settled, obstacle)


def _salvage(stage: Stage, found: list[Owners]) -> None:
    """The kernel still checks what the solver had found, for a few seconds or until the next Ctrl-C."""
    stage.judge.deadline = Deadline(0)
    with suppress(GaveUpError, KeyboardInterrupt), stage.judge.overtime():
        any(map(stage.offer, reversed(found)))


def _one_each(agents: int, items: int) -> Node:
    """With too few items, "at most one" makes the most pairs, since the searches then give every item an owner."""
    fits = operator.eq if agents <= items else operator.le
    return traced(lambda a: forall(a.problem.agents, lambda i: fits(count(a.bundle(i)), 1)))


def _value(judge: Judge, goal: Goal, owners: Owners) -> Fraction:
    with judge.overtime():
        return Fraction(plain(judge.value(goal.number, owners)))


def _assign(stage: Stage, cost: assignment.Cost) -> None:
    if owners := assignment.best_assignment(stage.judge.named.integers, cost, stage.goal.sign):
        with stage.judge.overtime():
            stage.offer(owners)
        stage.settle()


def _is_nested(condition: Node) -> bool:
    loops = (node for node in walk(condition) if node.op in BINDERS and node.args[0].op in ("allocations", "subsets"))
    return any(THE_ALLOCATION in loop.whole for loop in loops)


def _work(stage: Stage) -> None:
    judge = stage.judge
    with judge.overtime():
        stage.offer_all(local_search.simple_allocations(judge.named.integers, stage.one_each))
    n, m = judge.table.n, judge.table.m
    nested = any(map(_is_nested, [stage.goal.number, *stage.conditions]))
    allocations = math.perm(max(n, m), min(n, m)) if stage.one_each and not nested else n**m
    if stage.is_settled or (allocations <= (_MOST_NESTED if nested else MOST_ENUMERATED) and _enumerated(stage)):
        return
    from checker.tables.solving.cpsat import improvement, linear_forms

    with suppress(linear_forms.UnsupportedError):
        improvement.improve(stage)
        return
    judge.tick()
    if allocations <= MOST_ENUMERATED and _enumerated(stage):
        return
    improvement.propose_starts(stage)
    local_search.climb(stage)
    if not stage.is_settled:
        raise GaveUpError(f"on a table like this {stage.goal.name} is only searched, with no proof")


def _enumerated(stage: Stage) -> bool:
    has_lotteries = any(mentions(node, "lotteries") for node in [stage.goal.number, *stage.conditions])
    if stage.judge.named.model != GOODS or has_lotteries:  # the kernel itself, on few allocations
        n, m = stage.judge.table.n, stage.judge.table.m
        if n**m <= _MOST_NESTED and not stage.leaves_items:
            for owners in product(range(n), repeat=m):
                stage.offer(owners)
            stage.settle()
        return stage.is_settled
    from checker.tables.solving.enumeration import enumerate_all

    try:
        enumerate_all(stage)
    except GaveUpError as error:
        if str(error) == OUT_OF_TIME:
            raise
    return stage.is_settled
