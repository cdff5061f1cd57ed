"""The linear program that every randomized mechanism on a family meets.

It takes only what follows from a requirement. So whatever it leaves out can lose a proof, and never make one.
"""

from collections.abc import Iterable
from itertools import product
from typing import Any

from checker.engines.mechanisms.chances import ChanceReader, Drawn, Form, Positive
from checker.engines.mechanisms.families import Family, Profile, Requirement
from checker.engines.mechanisms.mixtures import Mixtures
from checker.engines.mechanisms.weighted_sums import Chance, Constraint, WeightedSum
from checker.kernel.reals import Joined, NotLinearError, either
from checker.kernel.values import Distribution, Table, UndecidedError, plain
from checker.language.families import Entries
from checker.language.runs import Owners, Run
from checker.language.tree import Node, walk

_MOST_CASES = 64


def weighted_sum(family: Family) -> WeightedSum | None:
    """None unless it is proved that no randomized mechanism exists on the family."""
    return Program(family).refutation()


def tables_needed(family: Family) -> list[Entries]:
    """A proposal: those that a weighted sum draws on. Empty if there is no such sum."""
    if (found := weighted_sum(family)) is None:
        return []
    places = {chance.table for _, each in found.parts for chance in each.coefficients} | {x.table for x in found.barred}
    for requirement in [*found.barred.values(), *(each.requirement for _, each in found.parts)]:
        places |= family.places(requirement)
    return [table for place, table in enumerate(family.entries) if place in places]


class Program:
    """For all the requirements of the family, unless some are given."""

    def __init__(self, family: Family, requirements: Iterable[Requirement] | None = None) -> None:
        self.family, self.tables = family, list(family.tables)
        self.constraints: list[Constraint] = []
        self.barred: dict[Chance, Requirement] = {}
        self.dropped: list[Requirement] = []  # those that it may not hold in full
        self._places: dict[Profile, int] = dict(family.members)
        self._lotteries: dict[int, list[Chance]] = {}
        self._zero, self._one = family.kernels[0].zero, family.kernels[0].one
        unknown: set[Node] = set()
        for node in walk(family.demand.statement):
            if node.op == "mechanism" or not unknown.isdisjoint(node.operands):
                unknown.add(node)
        readers = [ChanceReader(kernel, unknown, self.lottery) for kernel in family.kernels]
        for requirement in family.requirements if requirements is None else requirements:
            try:
                if requirement.node not in unknown:
                    is_whole = self._take(family.meets(requirement) is not False, requirement)
                else:
                    condition, faults = readers[requirement.table].read(*requirement[1:])
                    # Where it is undefined it forbids nothing.
                    is_whole = self._take(either(condition, *filter(self._may_hold, faults)), requirement)
            except (NotLinearError, UndecidedError):
                is_whole = False
            if not is_whole:
                self.dropped.append(requirement)

    def lottery(self, table: Table) -> list[Chance]:
        place = self._places.setdefault(self.family.profile(table), len(self.tables))
        if place == len(self.tables):
            self.tables.append(table)
        if place not in self._lotteries:
            owners = [*range(table.n), *[None] * self.family.demand.partial]
            self._lotteries[place] = [Chance(place, each) for each in product(owners, repeat=table.m)]
        return self._lotteries[place]

    def _whole(self) -> tuple[Mixtures, list[Positive]]:
        decisions = [(self.family.decisions(table), self.lottery(table)) for table in list(self.tables)]
        rows = [Positive(Form(each.coefficients, each.constant), each.strict) for each in self.constraints]
        return Mixtures(decisions, self.barred, self._one, self.family.budget), rows

    def refutation(self) -> WeightedSum | None:
        mixtures, rows = self._whole()
        if (weights := mixtures.refutation(rows)) is None:
            return None
        parts = tuple((k, each) for k, each in zip(weights, self.constraints, strict=True) if k > 0)
        bars = set(mixtures.bars_behind(chance for _, each in parts for chance in each.coefficients))
        barred = {chance: requirement for chance, requirement in self.barred.items() if chance in bars}
        return WeightedSum(tuple(self.tables), parts, barred, mixtures.most(rows, weights))

    def mechanism(self) -> list[Run] | None:
        """A lottery for each table of the family, with which the kernel finds the whole statement true of each."""
        mixtures, rows = self._whole()
        if (chances := mixtures.solution(rows)) is None:
            return None

        def drawn(table: Table) -> dict[Owners, Any]:
            if self.family.profile(table) not in self._places:
                raise UndecidedError("no lottery was chosen for it")
            return {x.owners: chances[x] for x in self.lottery(table) if x in chances}

        def outcomes(table: Table) -> Distribution:
            lottery = drawn(table)
            return Distribution.of(map(table.placed, lottery), lottery.values())

        for place, kernel in enumerate(self.family.kernels):
            kernel.mechanism = outcomes
            if not self.family.meets(Requirement(place, self.family.demand.statement, {}, True)):
                return None
        return [Run(tuple(each), chances=tuple(map(plain, each.values()))) for each in map(drawn, self.family.tables)]

    def _take(self, condition: Any, requirement: Requirement) -> bool:
        """Add what follows from the condition. Whether that is known to be all of it."""
        if isinstance(condition, Joined) and condition.every:
            return all([self._take(part, requirement) for part in condition.parts])  # noqa: C419
        if condition is False:
            self.constraints.append(Constraint({}, -self._one, False, requirement))
        elif isinstance(condition, Positive):
            self.constraints.append(Constraint(*condition.form, condition.strict, requirement, condition.comparison))
        elif condition is not True:
            for chance in sorted(_barred(condition), key=str):
                self.barred.setdefault(chance, requirement)
            if needed := _needed(condition):
                self._take(self._as_inequality(Drawn(needed, True)), requirement)
            if _compares(condition):
                return self._take_common(condition, requirement)
            return all(isinstance(part, Drawn) and part.some for part in getattr(condition, "parts", ()))
        return True

    def _take_common(self, condition: Joined, requirement: Requirement) -> bool:
        """Those inequalities that hold in every case, as do all the pieces of a bound on a maximum."""
        try:
            systems = self._systems(condition)
        except NotLinearError:
            return False
        candidates = {_key(row): row for system in systems for row in system}
        for key, row in candidates.items():
            if all(key in map(_key, system) or not self._can_hold([*system, row.opposite()]) for system in systems):
                self._take(row, requirement)
        self._take(bool(systems), requirement)
        return len(systems) <= 1

    def _may_hold(self, condition: Any) -> bool:
        if isinstance(condition, Joined) and condition.every:
            barred = _barred(condition)
            if any(needed and needed <= barred for needed in map(_needed, condition.parts)):
                return False
        return bool(self._systems(condition))

    def _systems(self, condition: Any) -> list[list[Positive]]:
        """The condition holds just if all the inequalities of one of them do."""
        return list(filter(self._can_hold, self._cases(condition)))

    def _cases(self, condition: Any) -> list[list[Positive]]:
        if isinstance(condition, bool):
            return [[]] * condition
        if not isinstance(condition, Joined):
            return [[self._as_inequality(condition) if isinstance(condition, Drawn) else condition]]
        cases: list[list[Positive]] = [[]] * condition.every
        for more in map(self._cases, condition.parts):
            cases = [case + other for case in cases for other in more] if condition.every else cases + more
            if len(cases) > _MOST_CASES:
                raise NotLinearError
        return cases

    def _as_inequality(self, drawn: Drawn) -> Positive:
        some = Positive(Form(dict.fromkeys(sorted(drawn.chances, key=str), self._one), self._zero), True)
        return some if drawn.some else some.opposite()

    def _can_hold(self, system: list[Positive]) -> bool:
        if not {_key(row.opposite()) for row in system}.isdisjoint(map(_key, system)):
            return False
        places = sorted({chance.table for row in system for chance in row.form.coefficients})
        apart = [([place], self._lotteries[place]) for place in places]
        return Mixtures(apart, (), self._one, self.family.budget).refutation(system) is None


def _key(row: Positive) -> Any:
    return frozenset(row.form.coefficients.items()), row.form.constant, row.strict


def _compares(condition: Any) -> bool:
    return any(map(_compares, condition.parts)) if isinstance(condition, Joined) else isinstance(condition, Positive)


def _barred(condition: Any) -> frozenset[Chance]:
    """Allocations that have no chance wherever the condition holds."""
    if isinstance(condition, Joined):
        first, *others = map(_barred, condition.parts)
        return first.union(*others) if condition.every else first.intersection(*others)
    return condition.chances if isinstance(condition, Drawn) and not condition.some else frozenset()


def _needed(condition: Any) -> frozenset[Chance]:
    """Allocations of which one has a chance wherever the condition holds. Empty if no such set is known."""
    if not isinstance(condition, Joined):
        return condition.chances if isinstance(condition, Drawn) and condition.some else frozenset()
    parts = list(map(_needed, condition.parts))
    if condition.every:
        return min(filter(None, parts), key=len, default=frozenset())
    return frozenset[Chance]().union(*parts) if all(parts) else frozenset()
