"""Linear inequalities in unknowns that are not negative. The search is untrusted: either answer is checked."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple


class Inequality(NamedTuple):
    """The sum of the coefficients times the unknowns is at least 0, or above 0 if it is strict."""

    coefficients: tuple[Any, ...]
    strict: bool
    origin: Any = None  # for an explanation

    def holds(self, point: Sequence[Any]) -> bool:
        total = sum(c * x for c, x in zip(self.coefficients, point, strict=True) if x != 0)
        return bool(total > 0 if self.strict else total >= 0)


class Refutation(NamedTuple):
    """Inequalities with positive multipliers, one of them strict, whose sum has no positive coefficient.

    Unknowns that an inequality without an origin holds at 0 by itself are `absent`, and are left out of the sum.
    """

    parts: tuple[tuple[Any, Inequality], ...]
    absent: frozenset[int]

    @property
    def coefficients(self) -> list[Any]:
        return [
            sum(column) for column in zip(*([k * c for c in each.coefficients] for k, each in self.parts), strict=True)
        ]


def decide(rows: Sequence[Inequality], one: Any, tick: Callable[[], None]) -> tuple[Any, ...] | Refutation:
    """A point that meets them all, or a proof that none does."""
    width = len(rows[0].coefficients)
    bars = [row for row in rows if not (row.strict or row.origin) and all(c <= 0 for c in row.coefficients)]
    absent = frozenset(k for row in bars for k, c in enumerate(row.coefficients) if c < 0)
    present = [k for k in range(width) if k not in absent]
    others = [row for row in rows if row.strict or any(row.coefficients[k] < 0 for k in present)]
    found, numbers = _pivot(
        [[row.coefficients[k] for k in present] for row in others], [row.strict for row in others], one, tick
    )
    if found:
        values = dict(zip(present, numbers, strict=False))
        point = tuple(values.get(k, 0 * one) for k in range(width))
        assert all(x >= 0 for x in point) and all(row.holds(point) for row in rows)
        return point
    refutation = Refutation(tuple((k, row) for k, row in zip(numbers, others, strict=True) if k > 0), absent)
    assert any(row.strict for _, row in refutation.parts)
    assert all(c <= 0 for k, c in enumerate(refutation.coefficients) if k not in absent)
    return refutation


def greatest(
    objective: Sequence[Any], rows: Sequence[Inequality], unit: Sequence[Any], one: Any, tick: Callable[[], None]
) -> Any:
    """Its most where the rows hold, even with equality, and the unit is 1. That must be above 0. None if it has no end.

    The program and its dual are solved as one system, in the unknowns, a multiplier for each row, and the bound.
    """
    zeros = (0 * one,) * (len(rows) + 1)
    system = [Inequality((*unit, *zeros), True), Inequality((*objective, *zeros[1:], -one), False)]
    system += [Inequality((*row.coefficients, *zeros), False) for row in rows]
    for k, gain in enumerate(objective):
        dual = (*(-gain * c for c in unit), *(-row.coefficients[k] for row in rows), unit[k])
        system.append(Inequality(dual, False))
    if isinstance(found := decide(system, one, tick), Refutation):
        return None
    return found[-1] / sum(c * x for c, x in zip(unit, found, strict=False))


def _pivot(matrix: list[list[Any]], strict: list[bool], one: Any, tick: Callable[[], None]) -> tuple[bool, list[Any]]:
    """The dual simplex method with Bland's rule: the unknowns, or else a multiplier for each row.

    The system is homogeneous, so "above 0" may be read as "at least 1". Row k's surplus is variable width + k.
    """
    zero, width = 0 * one, len(matrix[0]) if matrix else 0
    free, basic = list(range(width)), [width + k for k in range(len(matrix))]
    table = [[*row, -one if is_strict else zero] for row, is_strict in zip(matrix, strict, strict=True)]
    while short := [k for k, row in enumerate(table) if row[-1] < 0]:
        tick()
        row = table[leaving := min(short, key=basic.__getitem__)]
        if not (helpful := [k for k in range(width) if row[k] > 0]):
            weights = {basic[leaving]: one, **{variable: -c for variable, c in zip(free, row, strict=False)}}
            return False, [weights.get(width + k, zero) for k in range(len(matrix))]
        pivot = row[entering := min(helpful, key=free.__getitem__)]
        solved = [one / pivot if k == entering else -c / pivot for k, c in enumerate(row)]
        for k, other in enumerate(table):
            if k != leaving and (factor := other[entering]) != 0:
                other[entering] = zero
                table[k] = [c + factor * d for c, d in zip(other, solved, strict=True)]
        table[leaving], basic[leaving], free[entering] = solved, free[entering], basic[leaving]
    values = {variable: row[-1] for variable, row in zip(basic, table, strict=True)}
    return True, [values.get(k, zero) for k in range(width)]
