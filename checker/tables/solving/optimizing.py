"""The best allocation by one goal after another, and which engine looks for it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.kernel.values import plain
from checker.language.binders import count, forall, when
from checker.language.errors import ClaimError
from checker.language.runs import Owners
from checker.language.tree import BINDERS, TRUTH, Node, walk
from checker.tables.solving import assignment, climbing
from checker.tables.solving.judge import THE_ALLOCATION, Judge, traced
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

    @property
    def goal(self) -> Goal:
        number = traced(self.notion)
        number = traced(lambda a: when(self.notion(a), 1, 0)) if number.sort == TRUTH else number
        return Goal(self.notion.__name__, number, self.sign, self.limit)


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
    """Each later aim decides among the allocations that are best by the earlier ones."""
    n, m, deadline = len(table.rows), len(table.rows[0]), Deadline(seconds)
    if one_each and n != m:
        raise ClaimError(f"--one-each needs as many items as agents, but there are {n} agents and {m} items")
    judge, conditions = Judge(table, deadline), sorted(map(traced, subject_to), key=_is_nested)
    if one_each:
        conditions.insert(0, traced(lambda a: forall(a.problem.agents, lambda i: count(a.bundle(i)) == 1)))
    stages: list[Stage] = []
    for aim in aims:
        judge.deadline = deadline.sooner(deadline.left * (1 if aim is aims[-1] else 0.75))
        stage = Stage(judge, aim.goal, conditions, progress)
        if stages and stages[-1].best:  # it is known to meet the conditions
            stage.best, stage.value = stages[-1].best, _value(judge, stage.goal, stages[-1].best)
            stage.tried[stage.best] = None
            stage.tighten(aim.limit)
        elif one_each and not subject_to and (cost := assignment.COSTS.get(aim.notion)):
            _assign(stage, cost)
        try:
            _work(stage)
        except GaveUpError as error:
            stage.obstacle = str(error)
        stages.append(stage)
        if stage.value is None:
            return Solution(None, [Result(aim, None, None, False) for aim in aims], stage.is_settled, stage.obstacle)
        conditions = [stage.goal.as_good_as(stage.value), *conditions]
    owners, results, settled = stages[-1].best, [], True
    assert owners is not None
    for aim, stage in zip(aims, stages, strict=True):
        value = _value(judge, stage.goal, owners)
        bound = stage.bound if settled else aim.limit  # a later bound holds only for the true best of the earlier aims
        settled = settled and value == bound
        results.append(Result(aim, value, bound, settled))
    return Solution(owners, results, settled, next((s.obstacle for s in stages if s.obstacle), ""))


def _value(judge: Judge, goal: Goal, owners: Owners) -> Fraction:
    with judge.overtime():
        return Fraction(plain(judge.value(goal.number, owners)))


def _assign(stage: Stage, cost: Callable[[int], int]) -> None:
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
        stage.offer_all(climbing.simple_allocations(judge.named.integers))
    allocations = judge.table.n**judge.table.m
    nested = any(map(_is_nested, [stage.goal.number, *stage.conditions]))
    if allocations == 1:
        stage.settle()
    if stage.is_settled or (allocations <= (_MOST_NESTED if nested else MOST_ENUMERATED) and _enumerated(stage)):
        return
    from checker.tables.solving import improving, linear

    with suppress(linear.UnsupportedError):
        improving.improve(stage)
        return
    judge.tick()
    if allocations <= MOST_ENUMERATED and _enumerated(stage):
        return
    improving.propose_starts(stage)
    climbing.climb(stage)
    if not stage.is_settled:
        raise GaveUpError(f"on a table like this {stage.goal.name} is only searched, with no proof")


def _enumerated(stage: Stage) -> bool:
    from checker.tables.solving.enumerating import enumerate_all

    try:
        enumerate_all(stage)
    except GaveUpError as error:
        if str(error) == OUT_OF_TIME:
            raise
    return stage.is_settled
