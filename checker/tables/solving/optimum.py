"""The best allocation by one goal after another, and which engine looks for it."""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import permutations, product
from typing import NamedTuple

from checker.engines.budget import OUT_OF_TIME, Deadline, GaveUpError
from checker.language.binders import count, forall
from checker.language.models import GOODS, Model
from checker.language.runs import Owners
from checker.language.tree import BINDERS, NUMBER, TRUTH, Node, mentions, walk
from checker.tables import forbidden
from checker.tables.solving import local_search
from checker.tables.solving.interruption import INTERRUPTED, Interrupted, run_within_limits
from checker.tables.solving.judge import NO_CP_SAT, OVERTIME, THE_ALLOCATION, Judge, Notion, has_cp_sat, traced
from checker.tables.solving.rivals import find_rival
from checker.tables.solving.stage import Goal, Stage
from checker.tables.table import NamedTable

MOST_ENUMERATED = 5_000_000
_MOST_NESTED = 5_000  # if a condition loops over allocations or subsets for each of them, or numpy cannot be used
_MOST_AS_A_LAST_RESORT = 200_000  # for the kernel, where CP-SAT is of no help


class Aim(NamedTuple):
    """A notion to minimize (sign 1) or maximize. One that is true or false counts as 1 or 0."""

    notion: Notion
    sign: int
    limit: Fraction | None = None

    def goal(self, model: Model) -> Goal:
        if (node := traced(self.notion, model)).sort != TRUTH:
            return Goal(self.notion.__name__, node, self.sign, self.limit)
        one, zero = (Node("number", NUMBER, data=Fraction(x)) for x in (1, 0))
        return Goal(self.notion.__name__, Node("when", NUMBER, (node, one, zero)), -1, Fraction(1), node)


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
    deadline = Deadline(seconds)
    judge = Judge(table, deadline, find_rival)
    conditions = sorted((traced(notion, table.model) for notion in subject_to), key=_is_nested)
    if table.forbidden is not None:
        conditions.insert(0, traced(partial(forbidden.avoids, penalty=table.forbidden), table.model))
    if one_each:
        conditions.insert(0, _one_each(len(table.agents), len(table.items)))
    stages = [Stage(judge, aim.goal(table.model), conditions, progress, one_each, bound=aim.limit) for aim in aims]
    unchecked: list[tuple[Stage, Owners]] = []  # what the solver had found when it was stopped

    def search() -> None:
        for aim, stage, earlier in zip(aims, stages, [None, *stages], strict=False):
            judge.deadline = deadline.sooner(deadline.left * (1 if stage is stages[-1] else 0.75))
            try:
                if earlier:
                    stage.follow(earlier)
                if not earlier or stage.value is not None:  # else it is a subsidy, and none ends the envy
                    _work(stage, aim.notion)
            except GaveUpError as error:
                stage.obstacle = stage.obstacle or str(error)
            except Interrupted as interruption:
                unchecked.extend((stage, owners) for owners in reversed(interruption.found))
                raise
            if stage.best is None or not deadline.left:
                return

    def finish() -> None:
        judge.deadline = Deadline(OVERTIME)
        with suppress(GaveUpError):
            any(stage.offer(owners) for stage, owners in unchecked)
            for stage in stages:
                if (owners := _best(stages)) and stage.best != owners:
                    stage.best, stage.value = owners, stage.value_of(owners)

    stopped = _until_stopped(search, seconds + OVERTIME)
    stopped_again = _until_stopped(finish, OVERTIME)
    obstacle = stopped or stopped_again or next((stage.obstacle for stage in stages if stage.obstacle), "")
    return _solution(aims, stages, obstacle)


def _best(stages: list[Stage]) -> Owners | None:
    return next((stage.best for stage in reversed(stages) if stage.best), None)


def _solution(aims: Sequence[Aim], stages: list[Stage], obstacle: str) -> Solution:
    if (owners := _best(stages)) is None:
        return Solution(None, [Result(aim, None, None, False) for aim in aims], stages[0].is_settled, obstacle)
    results, settled = [], True
    for aim, stage in zip(aims, stages, strict=True):
        value = stage.value if stage.best == owners else None
        if value is None and stage.best == owners and settled:
            continue  # a subsidy, where it is proved that none ends the envy
        bound = stage.bound if settled else aim.limit  # a later bound holds only for the true best of the earlier aims
        settled = settled and value is not None and value == bound
        results.append(Result(aim, value, bound, settled))
    return Solution(owners, results, settled, obstacle)


def _until_stopped(job: Callable[[], None], seconds: float) -> str | None:
    """What stopped it, if anything did."""
    try:
        return run_within_limits(job, seconds)
    except (KeyboardInterrupt, ImportError) as error:
        if isinstance(error, ImportError) and not isinstance(error.__cause__, KeyboardInterrupt):
            raise  # a compiled library that is interrupted as it loads raises this instead
        return INTERRUPTED


def _one_each(agents: int, items: int) -> Node:
    """With too few items, "at most one" makes the most pairs, since the searches then give every item an owner."""
    fits = operator.eq if agents <= items else operator.le
    return traced(lambda a: forall(a.problem.agents, lambda i: fits(count(a.bundle(i)), 1)), GOODS)


def _match(stage: Stage, notion: Notion) -> None:
    """The best matching without the other conditions gives a bound, and is the answer if it meets them."""
    from checker.tables.solving.assignment import best_assignment, cost_of, most_welfare

    judge, cost = stage.judge, cost_of(notion, stage.judge.named)
    owners = best_assignment(judge.named, cost or most_welfare, stage.goal.sign if cost else 1, judge.tick)
    if owners is None:
        stage.settle()
        return
    stage.offer_all([owners])
    if cost:
        stage.tighten(stage.value_of(owners))


def _is_nested(condition: Node) -> bool:
    loops = (node for node in walk(condition) if node.op in BINDERS and node.args[0].op in ("allocations", "subsets"))
    return any(THE_ALLOCATION in loop.whole for loop in loops)


def _work(stage: Stage, notion: Notion) -> None:
    judge = stage.judge
    with judge.overtime():
        if stage.one_each and not stage.is_settled:
            _match(stage, notion)
        stage.offer_all(local_search.simple_allocations(judge.named.integers, stage.one_each))
    n, m = judge.table.n, judge.table.m
    nested = any(map(_is_nested, [stage.goal.number, *stage.conditions]))
    allocations = math.perm(max(n, m), min(n, m)) if stage.one_each else n**m
    is_small = n**m <= _MOST_NESTED if nested else allocations <= MOST_ENUMERATED
    if is_small and not stage.is_settled:
        _enumerate_in_numpy(stage)
    if is_small and allocations <= _MOST_NESTED:
        stage.try_all(_every_allocation(n, m, stage.one_each))
    if stage.is_settled:
        return
    if has_cp_sat():
        from checker.tables.solving.cpsat import improvement, linear_forms

        with suppress(linear_forms.UnsupportedError):
            improvement.improve(stage)
            return
    if not is_small and allocations <= MOST_ENUMERATED:
        _enumerate_in_numpy(stage)
    if has_cp_sat():
        improvement.propose_starts(stage)
    elif allocations > _MOST_AS_A_LAST_RESORT:
        stage.obstacle = NO_CP_SAT  # more time would bring no proof
    local_search.climb(stage)
    if allocations <= _MOST_AS_A_LAST_RESORT:
        stage.try_all(_every_allocation(n, m, stage.one_each))
    if not stage.is_settled:
        raise GaveUpError(f"on a table like this {stage.goal.name} is only searched, with no proof")


def _every_allocation(n: int, m: int, one_each: bool) -> Iterator[Owners]:
    if not one_each:
        return product(range(n), repeat=m)
    if n >= m:
        return permutations(range(n), m)
    return (tuple(items.index(o) if o in items else None for o in range(m)) for items in permutations(range(m), n))


def _enumerate_in_numpy(stage: Stage) -> None:
    """It settles the stage, unless numpy cannot take this table or these notions."""
    has_lotteries = any(mentions(node, "lotteries") for node in [stage.goal.number, *stage.conditions])
    if stage.judge.named.model != GOODS or has_lotteries:
        return
    from checker.tables.solving.enumeration import enumerate_all

    try:
        enumerate_all(stage)
    except GaveUpError as error:
        if str(error) == OUT_OF_TIME:
            raise
