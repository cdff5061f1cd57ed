"""Witnesses. Engines propose tables; only `accept` makes a witness of one."""

from dataclasses import dataclass

from checker.kernel.evaluation import Kernel
from checker.language.exact import Rows
from checker.language.scope import Size
from checker.language.tree import Node


@dataclass(frozen=True)
class Witness:
    """A rational table on which the kernel found a goal true."""

    utilities: Rows
    lies: tuple[Rows, ...]  # the reports that the goal's truth rests on, outermost first
    by_proof: bool  # whether it also rests on a solver's proof about every misreport
    by_numpy: bool = False  # whether numpy did the long loops, which only an author's own table allows

    @property
    def size(self) -> Size:
        return Size(len(self.utilities), len(self.utilities[0]))


def accept(goal: Node, kernel: Kernel) -> Witness | None:
    """The kernel's problem as a witness, or None if the goal is false there."""
    assert kernel.problem is not None
    if any(entry < 0 for row in kernel.problem.rows for entry in row) or not kernel.evaluate(goal, {}):
        return None
    lies = [kernel.bids] * (kernel.bids is not None) + kernel.lies
    distinct = dict.fromkeys(lie.fractions() for lie in lies if lie)
    return Witness(kernel.problem.fractions(), tuple(distinct), kernel.trusted_a_proof, kernel.trusted_numpy)
