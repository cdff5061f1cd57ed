"""The online game on small whole values, by minimax. It reaches more items than one query, and only proposes.

Its tables add up and have equal weights, unless the claim lists others. They are of every model.
"""

from bisect import bisect
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from math import lcm
from typing import NamedTuple

from checker.engines.budget import Budget, GaveUpError, spend
from checker.engines.mechanisms.online_rules import Rules
from checker.engines.outcomes import Impossible, NotApplicable, OutOfBudget, gave_up
from checker.kernel.values import Table, rational
from checker.language.demands import Demand
from checker.language.families import Entries
from checker.language.runs import Owners
from checker.language.scope import Size

_LEVELS = 1, 2, 3, 4, 6, 8, 10, 12, 16, 20, 24, 30, 40, 60  # each is the largest value, or the parts of a known total
_MOST_COLUMNS, _MOST_HELD = 50_000, 500_000
_WORK_FOR_A_TERM, _WORK_FOR_A_PLAY = 1e-6, 2e-5

Column = tuple[int, ...]  # a value for each agent
Arrival = tuple[int, Column]  # with the item's number, or 0 where the order of the items does not matter
Position = tuple[tuple[Arrival, ...], ...]  # each agent's items, and last those that are left over


def search(
    demand: Demand, sizes: Sequence[Size], start: int, budget: Budget
) -> tuple[Impossible | OutOfBudget | NotApplicable, int]:
    """With values up to one level after another. It also says from which level to go on."""
    rules = Rules(demand, sizes, budget)
    for level in _LEVELS[bisect(_LEVELS, start - 1) :]:
        try:
            if tables := Minimax(rules, level).family():
                return rules.outcome(tables), level
        except GaveUpError as error:
            return gave_up(error), level
    return NotApplicable("no adversary with small whole values wins"), _LEVELS[-1] + 1


class Equation(NamedTuple):
    """The sum of the table's entries, each times its factor, is `total`."""

    factors: list[list[int]]  # by item and agent
    total: Fraction


def _equations(rules: Rules, items: int) -> Iterator[Equation]:
    """Those that the assumption sets outright on single items' values, such as a known total."""
    problem = rules.stops[items]
    f, unknowns, sign = problem.formulas, problem.unknowns, rules.model.sign or 1
    for literal in sorted(f.asserted(problem.assumed)):
        if literal > 0 and f.nodes[literal][0] == "zero":
            polynomial = f.nodes[literal][1]
            whole = lcm(*(int(c.denominator) for c in polynomial.terms.values()))
            terms = {monomial: int(c * whole) for monomial, c in polynomial.terms.items()}
            total = Fraction(-terms.pop((), 0))
            factors = [[sign * terms.pop((row[item],), 0) for row in unknowns] for item in range(items)]
            if not terms:
                yield Equation(factors, total)


class Minimax:
    def __init__(self, rules: Rules, level: int) -> None:
        self.rules, sign = rules, rules.model.sign
        self.values = [x for k in range(1, level + 1) for x in (k, -k) if x * sign >= 0] + [0]
        self.equations = {items: list(_equations(rules, items)) for items in rules.stops}
        # Where the assumption fixes a total, the values are whole parts of it.
        totals = (
            abs(each.total) / max(max(map(abs, x)) for x in each.factors) for each in self.equations[rules.size.items]
        )
        self.unit = max(totals, default=Fraction(0)) / level or Fraction(1)
        self.is_ordered = len(rules.symmetry.items) > 1
        self._classes = [[i for i, peer in enumerate(rules.peers) if peer == first] for first in set(rules.peers)]
        self.columns = list(map(self._columns, rules.columns))
        self._moves: dict[tuple[Arrival, ...], list[tuple[Arrival, Table | None]]] = {}
        self._moves_held, self._sorted_table = 0, cache(self._table)
        self._wins: dict[Position, Arrival | None] = {}

    def _columns(self, pattern: list[list[int]]) -> list[Column]:
        numbers = [own[0] for own in pattern]
        distinct = sorted(set(numbers))
        if len(self.values) ** len(distinct) > _MOST_COLUMNS:
            raise GaveUpError("the adversary has too many items to choose from")
        return [tuple(each[distinct.index(k)] for k in numbers) for each in product(self.values, repeat=len(distinct))]

    def family(self) -> list[Entries] | None:
        return self.rules.family(self._strategy) if self.winning(self._position((), ())) else None

    def _strategy(self, owners: Owners) -> Table:
        arrivals: list[Arrival] = []
        for item in range(len(owners) + 1):
            if (arrival := self.winning(self._position(arrivals, owners[:item]))) is None:
                raise GaveUpError("the kernel could not confirm the adversary that minimax found")
            arrivals.append(arrival)
        return self._table(arrivals)

    def _table(self, arrivals: Sequence[Arrival]) -> Table:
        unit, rows = rational(self.unit), zip(*(column for _, column in arrivals), strict=True)
        return Table(self.rules.model.completed([unit * x for x in row]) for row in rows)

    def _position(self, arrivals: Sequence[Arrival], owners: Owners) -> Position:
        """The same for plays that differ only by the order of the items, or by the names of peers."""
        held = sorted(zip(arrivals, owners, strict=True), key=lambda pair: pair[0])
        bundles = [tuple(x for x, owner in held if owner == i) for i in (*range(self.rules.size.agents), None)]
        for agents in self._classes:
            for agent, bundle in zip(agents, sorted(bundles[agent] for agent in agents), strict=True):
                bundles[agent] = bundle
        return tuple(bundles)

    def winning(self, position: Position) -> Arrival | None:
        """An item with which the adversary wins from here."""
        if position in self._wins:
            return self._wins[position]
        if len(self._wins) + self._moves_held > _MOST_HELD:
            raise GaveUpError("the game has too many positions")
        takers = (*range(self.rules.size.agents), None)
        held = sorted((arrival, k) for k, bundle in enumerate(position) for arrival in bundle)
        arrivals, owners = tuple(arrival for arrival, _ in held), tuple(takers[k] for _, k in held)
        # An agent who has little is the likeliest good reply, and one good reply dismisses an item.
        has = {i: sum(abs(column[i]) for _, column in bundle) for i, bundle in enumerate(position[:-1])}
        replies = sorted(self.rules.replies(owners), key=lambda i: -1 if i is None else has[i])

        def beats(new: Arrival, table: Table | None, reply: int | None) -> bool:
            spend(_WORK_FOR_A_PLAY)
            self.rules.budget.tick()
            place = bisect(arrivals, new)
            if table and self.rules.is_lost(table, (*owners[:place], reply, *owners[place:])):
                return True
            is_last = len(owners) + 1 == self.rules.size.items
            return not is_last and self.winning(self._position((*arrivals, new), (*owners, reply))) is not None

        wins = (new for new, table in self.moves(arrivals) if all(beats(new, table, reply) for reply in replies))
        self._wins[position] = next(wins, None)
        return self._wins[position]

    def moves(self, arrivals: tuple[Arrival, ...]) -> list[tuple[Arrival, Table | None]]:
        """The items that may come next, each with the sorted table if he might stop there."""
        if arrivals not in self._moves:
            item, found = len(arrivals), []
            for column in self.columns[item]:
                self.rules.budget.tick()
                after = tuple(sorted([*arrivals, new := (item if self.is_ordered else 0, column)]))
                ends = (items for items, each in self.equations.items() if items > item and self._may_meet(each, after))
                if end := min(ends, default=0):
                    found.append((new, self._sorted_table(after) if end == item + 1 else None))
            self._moves[arrivals] = found
            self._moves_held += len(found)
        return self._moves[arrivals]

    def _may_meet(self, equations: list[Equation], arrivals: Sequence[Arrival]) -> bool:
        """Whether the items that are still to come leave room for each."""
        ends = min(self.values), max(self.values)
        for factors, total in equations:
            spend(_WORK_FOR_A_TERM * len(factors) * len(factors[0]))
            so_far = sum(
                c * x
                for each, (_, column) in zip(factors, arrivals, strict=False)
                for c, x in zip(each, column, strict=True)
            )
            rest = [sorted(c * x for x in ends) for each in factors[len(arrivals) :] for c in each]
            if not sum(low for low, _ in rest) <= total / self.unit - so_far <= sum(high for _, high in rest):
                return False
        return True
