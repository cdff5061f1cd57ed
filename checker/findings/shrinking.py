"""Making a witness simple. Every step is put to the kernel, so nothing is assumed of the claim, not even scale."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, product
from math import gcd, lcm
from typing import Any

from checker.engines.budget import Deadline, GaveUpError
from checker.engines.question import Question
from checker.kernel.values import Table
from checker.kernel.witness import Witness
from checker.language.exact import Rows
from checker.language.scope import Size

Tables = tuple[Rows, ...]  # the utilities, then the lies
Cell = tuple[int, int, int]
_WHOLE_GRID_UP_TO = 1500


def complexity(tables: Tables) -> tuple[Any, ...]:
    """Simpler is: fewer agents and items, fewer lies, fewer fractions, a smaller largest entry, a smaller sum."""
    entries = [entry for table in tables for row in table for entry in row]
    heights = [entry.numerator + entry.denominator - 1 for entry in entries]
    agents, items = len(tables[0]), len(tables[0][0])
    fractions = sum(entry.denominator > 1 for entry in entries)
    return agents + items, agents, len(tables), fractions, max(heights), sum(heights), entries


def shrink(
    question: Question, witness: Witness, smaller: Collection[Size], deadline: Deadline, keep_utilities: bool = False
) -> Witness:
    """The simplest witness found by the deadline. It may move to one of the `smaller` sizes."""
    best, tried = witness, set()

    def improves(tables: Tables) -> bool:
        nonlocal best
        deadline.tick()
        if tables in tried or (keep_utilities and tables[0] != witness.utilities):
            return False
        tried.add(tables)
        found = question.witness(Table.of(tables[0]), map(Table.of, tables[1:]), deadline)
        if found is None or complexity(_tables(found)) >= complexity(_tables(best)):
            return False
        best = found
        return True

    with suppress(GaveUpError):
        while any(improves(candidate) for candidate in _candidates(_tables(best), smaller)):
            pass
    return best


def _tables(witness: Witness) -> Tables:
    return witness.utilities, *witness.lies


def _candidates(tables: Tables, smaller: Collection[Size]) -> Iterator[Tables]:
    yield from _with_less(tables, smaller)
    now = complexity(tables)
    for moves in (_rescaled, _one_lowered, _reordered, _two_changed, _whole_grid):
        yield from (candidate for candidate in moves(tables) if complexity(candidate) < now)


def _with_less(tables: Tables, smaller: Collection[Size]) -> Iterator[Tables]:
    n, m = len(tables[0]), len(tables[0][0])
    for size in smaller:
        if size != (n, m) and size.within(Size(n, m)):
            choices = product(_some(n, size.agents), _some(m, size.items))
            for agents, items in choices:
                yield tuple(tuple(tuple(table[i][o] for o in items) for i in agents) for table in tables)
    for dropped in range(1, len(tables)):
        yield tables[:dropped] + tables[dropped + 1 :]


def _some(available: int, wanted: int) -> list[tuple[int, ...]]:
    return [choice for choice, _ in zip(combinations(range(available), wanted), range(20), strict=False)]


def _groups(tables: Tables) -> list[list[Cell]]:
    """Cells that move together: a lie's honest rows follow the utilities."""
    groups = []
    for i, row in enumerate(tables[0]):
        honest = [t for t, table in enumerate(tables) if table[i] == row]
        groups += [[(t, i, o) for t in honest] for o in range(len(row))]
        groups += [[(t, i, o)] for t in range(len(tables)) if t not in honest for o in range(len(row))]
    return groups


def _at(tables: Tables, cell: Cell) -> Fraction:
    return tables[cell[0]][cell[1]][cell[2]]


def _changed(tables: Tables, values: dict[Cell, Fraction]) -> Tables:
    return tuple(
        tuple(tuple(values.get((t, i, o), entry) for o, entry in enumerate(row)) for i, row in enumerate(table))
        for t, table in enumerate(tables)
    )


def _rescaled(tables: Tables) -> Iterator[Tables]:
    groups = _groups(tables)
    cells = [cell for group in groups for cell in group]
    rows = {group[0][:2]: [c for g in groups if g[0][:2] == group[0][:2] for c in g] for group in groups}
    columns = [[cell for cell in cells if cell[2] == o] for o in range(len(tables[0][0]))]
    for part in (cells, *rows.values(), *columns):
        values = {cell: _at(tables, cell) for cell in part}
        if (largest := max(values.values())) == 0:
            continue
        ranks = {value: rank for rank, value in enumerate(sorted({Fraction(0), *values.values()}))}
        yield _changed(tables, {cell: Fraction(ranks[value]) for cell, value in values.items()})
        for top in (1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 30, 50, 100, 1000, 10**6, largest / 2, largest):
            rounded = {cell: Fraction(round(value * top / largest)) for cell, value in values.items()}
            yield _changed(tables, rounded)
            yield _changed(tables, {cell: value or Fraction(bool(values[cell])) for cell, value in rounded.items()})
        unit = Fraction(gcd(*(x.numerator for x in values.values())), lcm(*(x.denominator for x in values.values())))
        yield _changed(tables, {cell: value / unit for cell, value in values.items()})
        for shift in _lower(min(values.values())):
            yield _changed(tables, {cell: value - min(values.values()) + shift for cell, value in values.items()})


def _lower(value: Fraction) -> list[Fraction]:
    """Simpler numbers to try in the place of one, the boldest first."""
    whole = value.numerator // value.denominator
    steps = [whole - (whole >> k) for k in range(1, whole.bit_length() + 1)]
    near = [value.limit_denominator(most) for most in (2, 3, 4, 10, 100, 10**4, 10**8)]
    return [x for x in dict.fromkeys([*map(Fraction, [0, 1, 2, 3, *steps, whole + 1]), *near]) if x != value]


def _one_lowered(tables: Tables) -> Iterator[Tables]:
    groups = _groups(tables)
    ties: dict[Fraction, list[Cell]] = {}
    for group in groups:
        ties.setdefault(_at(tables, group[0]), []).extend(group)
    columns = [[cell for cell in tie if cell[2] == o] for tie in ties.values() for o in range(len(tables[0][0]))]
    for group in sorted(filter(None, [*ties.values(), *groups, *columns]), key=lambda g: -_at(tables, g[0])):
        for value in _lower(_at(tables, group[0])):
            yield _changed(tables, dict.fromkeys(group, value))


def _reordered(tables: Tables) -> Iterator[Tables]:
    n, m = len(tables[0]), len(tables[0][0])
    for first, second in combinations(range(n), 2):
        swap = {first: second, second: first}
        yield tuple(tuple(table[swap.get(i, i)] for i in range(n)) for table in tables)
    for first, second in combinations(range(m), 2):
        swap = {first: second, second: first}
        yield tuple(tuple(tuple(row[swap.get(o, o)] for o in range(m)) for row in table) for table in tables)


def _two_changed(tables: Tables) -> Iterator[Tables]:
    for first, second in combinations(_groups(tables), 2):
        x, y = _at(tables, first[0]), _at(tables, second[0])
        step = min(x, y) // 2
        for new_x, new_y in ((x - 1, y - 1), (x - step, y - step), (x - 1, y + 1), (x + 1, y - 1)):
            if min(new_x, new_y) >= 0:
                yield _changed(tables, dict.fromkeys(first, new_x) | dict.fromkeys(second, new_y))


def _whole_grid(tables: Tables) -> Iterator[Tables]:
    """Every table of small integers, which makes a witness with few entries the very simplest."""
    groups = _groups(tables)
    most = min(int(_WHOLE_GRID_UP_TO ** (1 / len(groups))) - 1, complexity(tables)[4] + 12 * complexity(tables)[3])
    for values in sorted(product(range(most + 1), repeat=len(groups)), key=lambda values: (max(values), sum(values))):
        yield _changed(tables, {cell: Fraction(x) for group, x in zip(groups, values, strict=True) for cell in group})
