"""Witnesses. Engines propose tables; only `accept` makes a witness of one."""

from dataclasses import dataclass

from checker.kernel.evaluation import Kernel
from checker.language.exact import Rows
from checker.language.models import GOODS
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
    model = goal.model or GOODS
    if model.violation(kernel.problem.rows) or not kernel.evaluate(goal, {}):
        return None
    lies = [kernel.bids] * (kernel.bids is not None) + kernel.lies
    truth, *told = (tuple(map(model.completed, table.fractions())) for table in (kernel.problem, *lies) if table)
    return Witness(truth, tuple(dict.fromkeys(told)), kernel.trusted_a_proof, kernel.trusted_numpy)
