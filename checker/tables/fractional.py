"""Whether a lottery dominates an allocation of an additive table, without listing allocations.

Expected utilities depend only on each agent's chance of each item, and any such chances come from a lottery.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from checker.kernel.simplex import Inequality, Refutation, decide
from checker.kernel.values import plain, rational
from checker.language.runs import Owners
from checker.tables.table import NamedTable


class Transfer(NamedTuple):
    item: int
    taker: int
    part: Fraction


def improvement(table: NamedTable, owners: Owners, tick: Callable[[], None]) -> list[Transfer] | None:
    """Parts of items that change hands so that someone gains and nobody loses. The simplex checks either answer."""
    rows, agents, one = table.integers, range(len(table.rows)), rational(Fraction(1))
    moves = [(o, j) for o, owner in enumerate(owners) for j in agents if j != owner]

    def row(numbers: list[Any], whole: int = 0, strict: bool = False) -> Inequality:
        """The last unknown stands for a whole item."""
        return Inequality(tuple(one * int(x) for x in [*numbers, whole]), strict)

    gains = [[rows[i][o] * ((j == i) - (owners[o] == i)) for o, j in moves] for i in agents]
    system = [*map(row, gains), row(list(map(sum, zip(*gains, strict=True))), strict=True)]
    # Transfers can be scaled down until they fit, unless a chore is left over, which a lottery has to give out.
    if table.model.sign < 1 and None in owners:
        for item, owner in enumerate(owners):
            system.append(row([-(o == item) for o, _ in moves], 1))
            system += [row([o == item for o, _ in moves], -1)] * (owner is None)
    if isinstance(found := decide(system, one, tick), Refutation):
        return None
    made = [Transfer(*move, Fraction(plain(x))) for move, x in zip(moves, found, strict=False) if x > 0]
    most = max(sum(x.part for x in made if x.item == each.item) for each in made)
    return [x._replace(part=x.part / most) for x in made]
