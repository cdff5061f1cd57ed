"""Making a witness simple. Every step is put to the kernel, so nothing is assumed of the claim, not even scale."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain, combinations, product
from math import gcd, lcm
from typing import Any

from checker.engines.budget import Budget, GaveUpError, spend
from checker.engines.question import Question
from checker.kernel.values import Table
from checker.kernel.witness import Witness
from checker.language.exact import Rows
from checker.language.rows import bundles_of, make_row, numbers_of, sums_by_bundle, values_of, weight_of, weighted
from checker.language.scope import Size, enumerated, enumerated_on

_WORK_FOR_A_CANDIDATE = 7e-5
Tables = tuple[Rows, ...]  # the utilities, then the lies
Cell = tuple[int, int, int]  # a table, an agent, and an item or the bit mask of a bundle
_FEW_ALLOCATIONS = 300_000
_WHOLE_GRID_UP_TO = 1500
_PAIRS_OF_BUNDLES_UP_TO = 48


def complexity(tables: Tables) -> tuple[Any, ...]:
    """Simpler is: fewer agents and items, lies, fractions and distinct values of bundles, and then smaller numbers."""
    entries = [entry for table in tables for row in table for entry in numbers_of(row)]
    heights = list(map(height, entries))
    agents, items = len(tables[0]), len(tables[0][0])
    fractions = sum(entry.denominator > 1 for entry in entries)
    distinct = len({x.as_integer_ratio() for table in tables for row in table for x in bundles_of(row) or ()})
    order = [(abs(entry), True) if entry.numerator < 0 else (entry, False) for entry in entries]
    return agents + items, agents, len(tables), fractions, distinct, max(heights), sum(heights), order


def height(number: Fraction) -> int:
    return abs(number.numerator) + number.denominator - 1


def shrink(
    question: Question, witness: Witness, smaller: Collection[Size], budget: Budget, keep_utilities: bool = False
) -> Witness:
    """The simplest witness found by the budget. It may move to one of the `smaller` sizes."""
    best = witness
    tried: set[Tables] = set()

    def tables_of(witness: Witness) -> Tables:
        return tuple(tuple(map(question.model.completed, table)) for table in (witness.utilities, *witness.lies))

    def improves(tables: Tables) -> bool:
        nonlocal best
        budget.tick()
        if tables in tried or (keep_utilities and tables[0] != given):
            return False
        tried.add(tables)
        if is_large and enumerated_on(question.goal, tables[0]) > most_allocations:
            return False
        found = question.witness(Table.of(tables[0]), map(Table.of, tables[1:]), budget)
        if found is None or complexity(tables_of(found)) >= complexity(tables_of(best)):
            return False
        best = found
        return True

    given = tables_of(witness)[0]
    # A large table may be within the kernel's reach only by its copies, which a step must then keep.
    is_large = enumerated(question.goal, witness.size) > _FEW_ALLOCATIONS
    most_allocations = max(_FEW_ALLOCATIONS, enumerated_on(question.goal, given)) if is_large else 0
    with suppress(GaveUpError):
        while any(map(improves, _candidates(tables_of(best), smaller, question.model.sign, budget))):
            pass
    return best


def _candidates(tables: Tables, smaller: Collection[Size], sign: int, budget: Budget) -> Iterator[Tables]:
    yield from _with_less(tables, smaller)
    now = complexity(tables)
    for candidate in chain(
        _reweighted(tables),
        _rescaled(tables),
        _merged(tables),
        _one_lowered(tables, sign),
        _reordered(tables),
        _two_changed(tables, sign),
        _whole_grid(tables, sign),
    ):
        budget.tick()
        spend(_WORK_FOR_A_CANDIDATE)
        if complexity(candidate) < now:
            yield candidate


def _with_less(tables: Tables, smaller: Collection[Size]) -> Iterator[Tables]:
    n, m = len(tables[0]), len(tables[0][0])
    for size in smaller:
        if size != (n, m) and size.within(Size(n, m)):
            for agents, items in product(_some(n, size.agents), _some(m, size.items)):
                yield selected(tables, agents, items)
    for dropped in range(1, len(tables)):
        yield tables[:dropped] + tables[dropped + 1 :]


def _some(available: int, wanted: int) -> list[tuple[int, ...]]:
    return [choice for choice, _ in zip(combinations(range(available), wanted), range(20), strict=False)]


def selected(tables: Tables, agents: Sequence[int], items: Sequence[int]) -> Tables:
    """Only these agents and items, in this order."""
    kept = sums_by_bundle([1 << o for o in items]) if _is_by_bundle(tables) else items
    return tuple(tuple(_like(table[i], map(values_of(table[i]).__getitem__, kept)) for i in agents) for table in tables)


def _is_by_bundle(tables: Tables) -> bool:
    return bool(bundles_of(tables[0][0]))


def _like(row: Sequence[Fraction], values: Iterable[Fraction]) -> tuple[Fraction, ...]:
    return make_row(values, bool(bundles_of(row)), weight_of(row))


def _groups(tables: Tables) -> list[list[Cell]]:
    """Cells that move together: a lie's honest rows follow the utilities."""
    groups = []
    for i, row in enumerate(tables[0]):
        honest = [t for t, table in enumerate(tables) if table[i] == row]
        places = range(_is_by_bundle(tables), len(values_of(row)))  # the empty bundle stays at 0
        groups += [[(t, i, o) for t in honest] for o in places]
        groups += [[(t, i, o)] for t in range(len(tables)) if t not in honest for o in places]
    return groups


def _columns(tables: Tables, cells: list[Cell]) -> list[list[Cell]]:
    items = () if _is_by_bundle(tables) else range(len(tables[0][0]))
    return [[cell for cell in cells if cell[2] == o] for o in items]


def _whole_and_rows(tables: Tables) -> list[list[Cell]]:
    cells: list[Cell] = []
    rows: dict[tuple[int, int], list[Cell]] = {}
    for group in _groups(tables):
        cells += group
        rows.setdefault(group[0][:2], []).extend(group)
    return [cells, *rows.values()]


def _at(tables: Tables, cell: Cell) -> Fraction:
    row = tables[cell[0]][cell[1]]
    return (bundles_of(row) or row)[cell[2]]


def changed(tables: Tables, values: dict[Cell, Fraction]) -> Tables:
    return tuple(
        tuple(
            _like(row, (values.get((t, i, o), x) for o, x in enumerate(values_of(row)))) for i, row in enumerate(table)
        )
        for t, table in enumerate(tables)
    )


def signed(magnitude: Fraction, like: Fraction | int) -> Fraction:
    return -magnitude if like < 0 else magnitude


def rescalings(numbers: Collection[Fraction]) -> Iterator[dict[Fraction, Fraction]]:
    """Plainer numbers in the same order, for numbers that are not negative."""
    if (largest := max(numbers)) == 0:
        return
    yield {x: Fraction(rank) for rank, x in enumerate(sorted({Fraction(0), *numbers}))}
    for top in (1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 30, 50, 100, 1000, 10**6, largest / 2, largest):
        rounded = {x: Fraction(round(x * top / largest)) for x in numbers}
        yield rounded
        yield {x: rounded[x] or Fraction(bool(x)) for x in numbers}
    unit = Fraction(gcd(*(x.numerator for x in numbers)), lcm(*(x.denominator for x in numbers)))
    yield {x: x / unit for x in numbers}
    least = min(numbers)
    for shift in simpler_numbers(least):
        yield {x: x - least + shift for x in numbers}


def _rescaled(tables: Tables) -> Iterator[Tables]:
    parts = _whole_and_rows(tables)
    for part in (*parts, *_columns(tables, parts[0])):
        values, seen = {cell: _at(tables, cell) for cell in part}, []
        for new in rescalings(set(map(abs, values.values()))):
            if new not in seen and any(x != y for x, y in new.items()):
                seen.append(new)
                yield changed(tables, {cell: signed(new[abs(x)], x) for cell, x in values.items()})


def _reweighted(tables: Tables) -> Iterator[Tables]:
    weights = [weight_of(row) for row in tables[0]]
    if None in weights:
        return
    together = ([new[x] for x in weights] for new in rescalings(set(weights)))
    alone = ([*weights[:i], x, *weights[i + 1 :]] for i, weight in enumerate(weights) for x in simpler_numbers(weight))
    for new in dict.fromkeys(map(tuple, chain(together, alone))):
        if min(new) > 0:
            yield tuple(tuple(map(weighted, table, new)) for table in tables)


def _merged(tables: Tables) -> Iterator[Tables]:
    """A run of neighbouring values of bundles made into one, which keeps a valuation monotone."""
    for part in _whole_and_rows(tables) if _is_by_bundle(tables) else ():
        values = {cell: _at(tables, cell) for cell in part}
        levels = sorted({Fraction(0), *values.values()})
        for step in (1 << k for k in reversed(range(len(levels).bit_length()))):
            for low, high in zip(levels[::step], [*levels[step::step], levels[-1]], strict=True):
                run = [cell for cell, x in values.items() if low <= x <= high]
                for value in sorted({low, high}, key=abs) if low < high else ():
                    yield changed(tables, dict.fromkeys(run, value))


def simpler_numbers(value: Fraction) -> list[Fraction]:
    """Simpler numbers to try in the place of one, the boldest first."""
    if value < 0:
        return [-x for x in simpler_numbers(-value)]
    whole = value.numerator // value.denominator
    steps = [whole - (whole >> k) for k in range(1, whole.bit_length() + 1)]
    near = [value.limit_denominator(most) for most in (2, 3, 4, 10, 100, 10**4, 10**8)]
    return [x for x in dict.fromkeys([*map(Fraction, [0, 1, 2, 3, *steps, whole + 1]), *near]) if x != value]


def _one_lowered(tables: Tables, sign: int) -> Iterator[Tables]:
    groups = _groups(tables)
    ties: dict[Fraction, list[Cell]] = {}
    for group in groups:
        ties.setdefault(_at(tables, group[0]), []).extend(group)
    columns = [column for tie in ties.values() for column in _columns(tables, tie)]
    for group in sorted(filter(None, [*ties.values(), *groups, *columns]), key=lambda g: -abs(_at(tables, g[0]))):
        now = _at(tables, group[0])
        for value in simpler_numbers(now) + [-now] * (now < 0 and not sign):
            if now.denominator > 1 or abs(value) <= abs(now) or (_is_by_bundle(tables) and len(group) == 1):
                parts = _worth_more(tables, group, value) if sign and _is_by_bundle(tables) else []
                yield changed(tables, dict.fromkeys(group + parts, value))


def _worth_more(tables: Tables, bundles: list[Cell], value: Fraction) -> list[Cell]:
    """The parts of these bundles that must come down with them, for the valuation to stay monotone."""
    found, waiting = set(), list(bundles)
    while waiting:
        t, i, mask = waiting.pop()
        for part in ((t, i, mask & ~(1 << o)) for o in range(mask.bit_length())):
            if part not in found and abs(_at(tables, part)) > abs(value):
                found.add(part)
                waiting.append(part)
    return list(found)


def _reordered(tables: Tables) -> Iterator[Tables]:
    def swaps(count: int) -> Iterator[list[int]]:
        return ([{a: b, b: a}.get(k, k) for k in range(count)] for a, b in combinations(range(count), 2))

    n, m = len(tables[0]), len(tables[0][0])
    yield from (selected(tables, agents, range(m)) for agents in swaps(n))
    yield from (selected(tables, range(n), items) for items in swaps(m))


def _two_changed(tables: Tables, sign: int) -> Iterator[Tables]:
    groups = _groups(tables)
    if _is_by_bundle(tables) and len(groups) > _PAIRS_OF_BUNDLES_UP_TO:
        return
    for first, second in combinations(groups, 2):
        old_x, old_y = _at(tables, first[0]), _at(tables, second[0])
        x, y = abs(old_x), abs(old_y)
        step = min(x, y) // 2
        for new_x, new_y in ((x - 1, y - 1), (x - step, y - step), (x - 1, y + 1), (x + 1, y - 1)):
            if min(new_x, new_y) >= 0:
                new_x, new_y = signed(new_x, old_x or sign), signed(new_y, old_y or sign)
                yield changed(tables, dict.fromkeys(first, new_x) | dict.fromkeys(second, new_y))


def _whole_grid(tables: Tables, sign: int) -> Iterator[Tables]:
    """Every table of small integers, which makes a witness with few entries the very simplest."""
    groups = _groups(tables)
    _, _, _, fractions, _, highest, *_ = complexity(tables)
    most = min((int(_WHOLE_GRID_UP_TO ** (1 / len(groups))) - 1) // (1 if sign else 2), highest + 12 * fractions)
    grid = product(range(-most * (sign <= 0), most * (sign >= 0) + 1), repeat=len(groups))
    for values in sorted(grid, key=lambda values: (max(map(abs, values)), sum(map(abs, values)))):
        yield changed(tables, {cell: Fraction(x) for group, x in zip(groups, values, strict=True) for cell in group})
