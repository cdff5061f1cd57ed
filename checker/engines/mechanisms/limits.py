"""Families in ε, for a value that no finite family forces. They are guessed from a family that comes near it."""

import math
import operator
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import chain, product
from typing import Any

from checker.engines.budget import Budget, GaveUpError, spend
from checker.engines.epsilon import sweep
from checker.engines.epsilon.numbers import Place
from checker.engines.epsilon.roots import Root
from checker.engines.mechanisms.families import Family, Requirement, TrialKernel
from checker.engines.mechanisms.lotteries import weighted_sum
from checker.engines.mechanisms.solving import accepted, choices_on, irreducible
from checker.engines.mechanisms.values import forced, least_worst
from checker.engines.optimising.bounds import Extended, Forced
from checker.kernel.values import Table, UndecidedError
from checker.language import families
from checker.language.demands import Demand
from checker.language.exact import simplest_between
from checker.language.families import Entries, Entry, InEps, quotient
from checker.language.rows import mapped, numbers_of
from checker.language.scope import Size
from checker.language.terms import UndefinedError, number_node
from checker.language.tree import Node

_TINY, _NEAR = Fraction(1, 10**6), Fraction(1, 10**3)  # an ε to try, and how near to its limit the value is then
_WORK_FOR_A_SIGN = 4e-5
_DENOMINATORS = (1, 2, 3, 4, 5, 6, 12)
_SLOPES = (1, 2, 3, 4, 10, 100, 1000)


class _Metered(Place):
    def sign(self, polynomial: list[Any]) -> int:
        spend(_WORK_FOR_A_SIGN)
        return super().sign(polynomial)


class NearZero(Family):
    """The demand that the number stay below a bound, on tables in ε, where ε is above 0 and below every fraction."""

    def __init__(
        self, demand: Demand, tables: Iterable[Entries], bound: Entry | float, budget: Budget, is_whole: bool = False
    ) -> None:
        self.place = _Metered(Root.of(Fraction(0)), just_above=True)
        limit = _as_a_term(bound) if isinstance(bound, InEps) else bound
        super().__init__(demand.bounded("<", limit), tables, budget, is_whole)

    def table_of(self, rows: Entries) -> Table:
        return Table(map(self.demand.model.completed, Table.of(rows, self.place.eps).rows))

    def kernel_on(self, table: Table) -> TrialKernel:
        kernel = super().kernel_on(table)
        kernel.eps = self.place.eps
        return kernel

    def _is_in_scope(self, table: Table) -> bool:
        demand = self.demand
        if not demand.covers(Size(table.n, table.m)) or demand.model.violation(table.rows):
            return False
        with suppress(UndecidedError, UndefinedError):
            return not demand.assumption or bool(self.kernel_on(table).evaluate(demand.assumption, {}))
        return False

    def meets(self, requirement: Requirement) -> bool | None:
        with suppress(UndecidedError, UndefinedError):
            kernel = self.kernels[requirement.table]
            return bool(kernel.evaluate(requirement.node, requirement.scope)) == requirement.wanted
        return None

    def impossible_below(self) -> Fraction | None:
        """An ε below which each member has no mechanism, as every comparison comes out as it did here."""
        if not (weighted_sum(self) if self.demand.randomized else choices_on(self) is None):
            return None
        end = self.place.next_change(Root.of(Fraction(1)))
        return end.fraction or self.place.root.rational_below(end)


def _as_a_term(entry: InEps) -> Node:
    """As a person would write it, since explanations show it."""

    def polynomial(coefficients: tuple[int, ...]) -> Any:
        total: Any = None
        for k, c in enumerate(coefficients):
            if c:
                term: Any = reduce(operator.mul, [*[abs(c)] * (abs(c) != 1 or k == 0), *[families.eps] * k])
                total = (term if c > 0 else -term) if total is None else total + term if c > 0 else total - term
        return total

    return number_node(
        polynomial(entry.top) / polynomial(entry.bottom) if entry.bottom != (1,) else polynomial(entry.top)
    )


def extended(demand: Demand, near: Forced, floor: Extended, aim: Extended, budget: Budget) -> Forced | None:
    """A family like this one whose value tends to more than the floor. The search stops at the aim."""
    tables, best = irreducible(demand.bounded("<", near.value), near.tables, budget).tables, None
    for guess in dict.fromkeys(_guesses(tables)):
        try:
            is_promising = accepted(demand.bounded("<=", floor), _at(guess, _TINY), budget)
            found = limit_of(demand, guess, floor, budget) if is_promising else None
        except (GaveUpError, UndecidedError):
            budget.tick()  # unless the work is spent, it was only this guess that failed
            continue
        if found and found.value > floor:
            best, floor = found, found.value
        if floor >= aim:
            break
    return best


def _guesses(tables: Sequence[Entries]) -> Iterator[tuple[Entries, ...]]:
    """Each number is rounded, what is left of it is magnified to be the coefficient of ε, and so on."""
    numbers: set[Any] = {x for rows in tables for row in rows for x in numbers_of(row)}
    if not all(isinstance(x, Fraction) for x in numbers):
        return
    units = dict.fromkeys([max(map(abs, numbers)) or 1, 1])
    for rounds_the_last, degree, denominator, unit in product((True, False), (1, 2, 3), _DENOMINATORS, units):
        left, series = {x: x / unit for x in numbers}, {x: list[Fraction]() for x in numbers}
        for power in range(degree + 1):
            for x, rest in left.items():
                is_rounded = rounds_the_last or power < degree
                series[x].append(Fraction(round(rest * denominator), denominator) if is_rounded else rest)
            largest = max(abs(rest - series[x][-1]) for x, rest in left.items()) or 1
            left = {x: (rest - series[x][-1]) / largest for x, rest in left.items()}
        entry = {x: _polynomial(*terms) for x, terms in series.items()}
        yield tuple(dict.fromkeys(tuple(mapped(row, entry.__getitem__) for row in rows) for rows in tables))


def _polynomial(*terms: Fraction) -> Entry:
    while len(terms) > 1 and not terms[-1]:
        terms = terms[:-1]
    unit = math.lcm(*(term.denominator for term in terms))
    return InEps(tuple(int(term * unit) for term in terms), (unit,)) if len(terms) > 1 else terms[0]


def _at(tables: Sequence[Entries], eps: Fraction) -> list[Entries]:
    return [families.at(rows, eps) for rows in tables]


def limit_of(demand: Demand, tables: Sequence[Entries], floor: Extended, budget: Budget) -> Forced | None:
    """What the family forces as ε falls to 0, if that is more than the floor."""
    bound = (_estimated if demand.randomized else _exact)(demand, tables, budget)
    if not isinstance(bound, InEps) or (value := sweep.limit(bound, Fraction(0))) <= bound.at(_TINY):
        return forced(demand, _at(tables, Fraction(1, 10)), floor, budget)  # a smaller ε gains nothing
    return _confirmed(demand, tables, bound, budget) if value > floor else None


def _exact(demand: Demand, tables: Sequence[Entries], budget: Budget) -> Entry | float:
    def below(bound: Any) -> Family:
        return NearZero(demand, tables, sweep.entry(bound), budget, is_whole=True)

    return sweep.entry(least_worst(demand.statement, below))


def _estimated(demand: Demand, tables: Sequence[Entries], budget: Budget) -> Entry | None:
    """A plain bound that one member bears out, with the simplest limit that is just above the member's value."""
    member = _at(tables, _TINY)
    if (near := forced(demand, member, 1 / _NEAR, budget, _NEAR)) is None or near.value == math.inf:
        return None
    low = Fraction(near.value)
    limit = None if low >= 1 / _NEAR else simplest_between(low, low + 2 * _NEAR)
    weaker = (quotient([1], [0, slope]) if limit is None else quotient([limit, -slope]) for slope in _SLOPES)
    for bound in chain(_fitted(demand, tables, limit, budget), weaker):
        if isinstance(bound, InEps) and accepted(demand.bounded("<", bound.at(_TINY)), member, budget):
            return bound
    return None


def _fitted(demand: Demand, tables: Sequence[Entries], limit: Fraction | None, budget: Budget) -> Iterator[Entry]:
    """The quotient of linear functions with that limit and the values of two members. Often it is the exact value."""
    x, y = Fraction(1, 10), Fraction(1, 20)
    found = [forced(demand, _at(tables, eps), Fraction(1), budget) for eps in (x, y)]
    u, v = (each and each.value for each in found)
    if not (isinstance(u, Fraction) and isinstance(v, Fraction)) or u == v:
        return
    if limit is None:
        slope = (u * x - v * y) / (x - y)
        yield quotient([u * x - slope * x, slope], [0, 1])
    else:
        below = ((v - limit) / y - (u - limit) / x) / (u - v)
        yield quotient([limit, (u - limit) / x + below * u], [1, below])


def _confirmed(demand: Demand, tables: Sequence[Entries], bound: InEps, budget: Budget) -> Forced | None:
    """Only here does a family in ε become evidence. None of the tables that are left can be dropped."""
    if (end := NearZero(demand, tables, bound, budget).impossible_below()) is None:
        return None
    for table in reversed(tables):
        rest = [other for other in tables if other != table]
        if rest and (shorter := NearZero(demand, rest, bound, budget).impossible_below()):
            tables, end = rest, shorter
    if not accepted(demand.bounded("<", bound.at(end / 2)), _at(tables, end / 2), budget):
        return None
    return Forced(sweep.limit(bound, Fraction(0)), tuple(tables), bound, (Fraction(0), end))
