"""Whether a lottery dominates an allocation of an additive table, without listing allocations.

Expected utilities depend only on each agent's chance of each item, and any such chances come from a lottery.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from checker.engines.budget import GaveUpError
from checker.kernel.simplex import Inequality, Refutation, decide
from checker.kernel.values import plain, rational
from checker.language.runs import Owners
from checker.tables.table import NamedTable

_MOST_COEFFICIENTS = 8_000_000  # about 1 GB


class Transfer(NamedTuple):
    item: int
    taker: int
    part: Fraction


def improvement(table: NamedTable, owners: Owners, tick: Callable[[], None]) -> list[Transfer] | None:
    """Parts of items that change hands so that someone gains and nobody loses. The simplex checks either answer."""
    rows, agents, zero, one = table.integers, range(len(table.rows)), rational(0), rational(1)
    moves = [(o, j) for o, owner in enumerate(owners) for j in agents if j != owner]
    # Transfers can be scaled down until they fit, unless a chore is left over, which a lottery has to give out.
    has_spare_chores = table.model.sign < 1 and None in owners
    if len(moves) * (len(rows) + len(owners) * has_spare_chores) > _MOST_COEFFICIENTS:
        raise GaveUpError("the table is too large for its linear programme")

    def row(numbers: list[Any], whole: int = 0, strict: bool = False) -> Inequality:
        """The last unknown stands for a whole item."""
        tick()
        return Inequality(tuple(one * int(x) if x else zero for x in [*numbers, whole]), strict)

    system = [row([rows[i][o] * ((j == i) - (owners[o] == i)) for o, j in moves]) for i in agents]
    system.append(row([rows[j][o] - (0 if (i := owners[o]) is None else rows[i][o]) for o, j in moves], strict=True))
    if has_spare_chores:
        for item, owner in enumerate(owners):
            system.append(row([-(o == item) for o, _ in moves], 1))
            system += [row([o == item for o, _ in moves], -1)] * (owner is None)
    if isinstance(found := decide(system, one, tick), Refutation):
        return None
    made = [Transfer(*move, Fraction(plain(x))) for move, x in zip(moves, found, strict=False) if x > 0]
    most = max(sum(x.part for x in made if x.item == each.item) for each in made)
    return [x._replace(part=x.part / most) for x in made]
