"""Making a family simple. A change is made in all the tables that share what it changes, so that they stay related."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from fractions import Fraction

from checker.engines.budget import Budget, GaveUpError
from checker.engines.mechanisms.solving import accepted, irreducible
from checker.findings.shrinking import Cell, Tables, changed, height, rescalings, selected, signed, simpler_numbers
from checker.language.demands import Demand
from checker.language.errors import ClaimError
from checker.language.rows import bundles_of, numbers_of, values_of, weight_of, weighted
from checker.language.scope import Size

_WORK_ON_NUMBERS = 3.0
Key = Callable[[int, int, int], Hashable]  # of a cell


def shrink(demand: Demand, tables: Tables, budget: Budget) -> tuple[Tables, bool]:
    """The simplest family found by the budget, and whether it is known that no table of it can be dropped."""
    best, is_irreducible = tables, len(tables) == 1
    with suppress(GaveUpError):
        fewest = _fewest(demand, tables, budget)
        if len(fewest) == len(tables) and not accepted(demand, tables, budget):  # it was proved in another way
            return best, is_irreducible
        best, is_irreducible = fewest, True
        for_numbers = Budget(min(_WORK_ON_NUMBERS, budget.left / 2), budget.deadline.sooner(budget.deadline.left / 2))
        tried = {best}
        while (simpler := _simpler(demand, best, tried, for_numbers)) != best:
            best = _fewest(demand, simpler, budget)
    return best, is_irreducible


def _fewest(demand: Demand, tables: Tables, budget: Budget) -> Tables:
    return tuple(sorted(irreducible(demand, tables, budget).tables, key=_reading_order))  # type: ignore[arg-type]


def _reading_order(table: tuple[tuple[Fraction, ...], ...]) -> object:
    return len(table), [list(map(abs, column)) for column in zip(*table, strict=True)]


def _complexity(tables: Tables) -> tuple[int, ...]:
    entries = [x for table in tables for row in table for x in numbers_of(row)]
    heights = list(map(height, entries))
    return len(tables), len(entries), sum(x.denominator > 1 for x in entries), max(heights), sum(heights)


def _simpler(demand: Demand, best: Tables, tried: set[Tables], budget: Budget) -> Tables:
    """After one round of each kind of change, or as much of it as the budget allows."""

    def is_better(candidate: Tables) -> bool:
        budget.tick()
        if candidate in tried or _complexity(candidate) >= _complexity(best):
            return False
        tried.add(candidate)
        with suppress(GaveUpError, ClaimError):  # it may be out of scope, or make a term undefined
            return accepted(demand, candidate, budget) is not None
        return False

    with suppress(GaveUpError):
        for changes in (_smaller, _rescaled, _merged, _lowered, _reweighted):
            while better := next(filter(is_better, (tuple(dict.fromkeys(x)) for x in changes(demand, best))), None):
                best = better
    return best


def _smaller(demand: Demand, tables: Tables) -> Iterator[Tables]:
    """Without one item, or one agent, in each table that has it."""
    most = Size(max(map(len, tables)), max(len(table[0]) for table in tables))
    for agent, item in [*((None, o) for o in range(most.items)), *((i, None) for i in range(most.agents))]:
        kept = [([i for i in range(len(t)) if i != agent], [o for o in range(len(t[0])) if o != item]) for t in tables]
        if all(agents and items and demand.covers(Size(len(agents), len(items))) for agents, items in kept):
            yield tuple(selected((table,), *own)[0] for table, own in zip(tables, kept, strict=True))


def _parts(demand: Demand, tables: Tables) -> Iterator[dict[Cell, Fraction]]:
    """Cells that may change together, the largest sets first."""
    keys: list[Key] = [lambda t, i, o: None, lambda t, i, o: i, lambda t, i, o: o]
    if demand.online:
        keys += [lambda t, i, o: _arrived(tables, t, o), lambda t, i, o: (i, _arrived(tables, t, o))]
    else:
        keys += [lambda t, i, o: tables[t][i], lambda t, i, o: (i, tables[t][i])]
        keys += [lambda t, i, o: (i, o), lambda t, i, o: (i, o, tables[t][i])]
    for key in keys:
        parts: dict[Hashable, dict[Cell, Fraction]] = {}
        for t, table in enumerate(tables):
            for i, row in enumerate(table):
                for o, x in enumerate(values_of(row)):
                    parts.setdefault(key(t, i, o), {})[t, i, o] = x
        yield from parts.values()


def _arrived(tables: Tables, t: int, place: int) -> Hashable:
    """All that is known when the value at this place of a row is."""
    end = 1 << place.bit_length() if bundles_of(tables[t][0]) else place + 1
    return tuple(values_of(row)[:end] for row in tables[t])


def _rescaled(demand: Demand, tables: Tables) -> Iterator[Tables]:
    for part in _parts(demand, tables):
        numbers = set(map(abs, part.values()))
        for new in {tuple(new.values()): new for new in rescalings(numbers) if numbers - {0, 1}}.values():
            if sum(height(new[x]) for x in numbers) < sum(map(height, numbers)):
                yield changed(tables, {cell: signed(new[abs(x)], x) for cell, x in part.items()})


def _lowered(demand: Demand, tables: Tables) -> Iterator[Tables]:
    for part in _parts(demand, tables):
        for old in sorted(set(part.values()), key=height, reverse=True):
            for new in simpler_numbers(old):
                if height(new) < height(old):
                    yield changed(tables, {cell: new for cell, x in part.items() if x == old})


def _merged(demand: Demand, tables: Tables) -> Iterator[Tables]:
    """One of an agent's rows in the place of another."""
    rows = list(dict.fromkeys(pair for table in tables for pair in enumerate(table)))
    for i, old in () if demand.online else rows:
        for new in (row for j, row in rows if j == i and len(row) == len(old)):
            yield tuple((*t[:i], new, *t[i + 1 :]) if t[i : i + 1] == (old,) else t for t in tables)


def _reweighted(demand: Demand, tables: Tables) -> Iterator[Tables]:
    weights = {weight_of(row) for table in tables for row in table}
    if None not in weights:
        one = ({x: x for x in weights} | {old: new} for old in sorted(weights) for new in simpler_numbers(old))
        for new in (*rescalings(weights), *one):
            if all(new[x] > 0 for x in weights):
                yield tuple(tuple(weighted(row, new[weight_of(row)]) for row in table) for table in tables)
