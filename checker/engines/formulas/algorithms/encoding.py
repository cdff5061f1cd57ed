"""What an algorithm returns on a symbolic table, as formulas."""

from typing import TYPE_CHECKING, Any

from checker.engines.budget import GaveUpError
from checker.engines.formulas.algorithms.path_explorer import Paths
from checker.engines.formulas.arithmetic import Ratio
from checker.engines.formulas.formulas import TRUE, Formula
from checker.engines.formulas.members import Members
from checker.kernel.evaluation import Scope
from checker.language.models import GOODS
from checker.language.tree import Node

if TYPE_CHECKING:
    from checker.engines.formulas.encoder import Encoder


def outcomes(encoder: "Encoder", node: Node, scope: Scope) -> Any:
    table = encoder.encode(node.args[0], scope)
    if (key := (node.data, table.rows, table.m)) not in encoder._memory:
        encoder._memory[key] = Paths(
            encoder.formulas, node.data, table, node.model or GOODS, encoder.formulas.asserted(encoder.known)
        )
    lotteries, fault = encoder._memory[key].explore(encoder.budget)
    encoder.fail(fault)
    guards: dict[tuple[int | None, ...], list[Formula]] = {}
    for guard, odds in lotteries:
        for owners, *_ in odds:
            guards.setdefault(owners, []).append(guard)
    guarded = tuple((encoder.formulas.any(some), table.assign(owners)) for owners, some in guards.items())
    if all(len(odds) == 1 for _, odds in lotteries):
        return Members(guarded, TRUE)
    place, divide = {owners: k for k, owners in enumerate(guards)}, encoder.numbers.divide
    cases = tuple(
        (guard, tuple((place[owners], divide(Ratio(top), Ratio(bottom))) for owners, top, bottom in odds))
        for guard, odds in lotteries
    )
    return Members(guarded, TRUE, cases=cases)


def payment(encoder: "Encoder", node: Node, scope: Scope) -> Any:
    raise GaveUpError("the prover does not handle `payment`")
