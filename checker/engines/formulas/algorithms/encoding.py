"""What an algorithm returns on a symbolic table, as formulas."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeVar

from checker.engines.formulas.algorithms.path_explorer import End, Paths
from checker.engines.formulas.arithmetic import Ratio
from checker.engines.formulas.formulas import TRUE, Formula
from checker.engines.formulas.members import Members
from checker.kernel.evaluation import Scope
from checker.kernel.values import Table
from checker.language.models import GOODS
from checker.language.tree import Node

if TYPE_CHECKING:
    from checker.engines.formulas.encoder import Encoder

Part = TypeVar("Part")


def _ends(encoder: "Encoder", algorithm: Node, table: Table) -> list[tuple[Formula, End]]:
    f = encoder.formulas
    if not table.m:  # as in the kernel, it is not called
        return [(TRUE, End((((), f.one, f.one),), ()))]
    rows, model = table.alone(algorithm.model or GOODS)
    if (key := (algorithm.data, rows, model)) not in encoder._memory:
        encoder._memory[key] = Paths(f, algorithm.data, rows, model, f.asserted(encoder.known))
    paths: Paths = encoder._memory[key]
    ends, fault = paths.explore(encoder.budget)
    encoder.fail(fault)
    return ends


def _united(encoder: "Encoder", parts: Iterable[tuple[Formula, Part]]) -> dict[Part, Formula]:
    """Where each part holds."""
    guards: dict[Part, list[Formula]] = {}
    for guard, part in parts:
        guards.setdefault(part, []).append(guard)
    return {part: encoder.formulas.any(some) for part, some in guards.items()}


def outcomes(encoder: "Encoder", node: Node, scope: Scope) -> Any:
    table = encoder.encode(node.args[0], scope)
    lotteries = _united(encoder, ((guard, end.odds) for guard, end in _ends(encoder, node, table)))
    guards = _united(encoder, ((guard, owners) for odds, guard in lotteries.items() for owners, *_ in odds))
    guarded = tuple((guard, table.placed(owners)) for owners, guard in guards.items())
    if all(len(odds) == 1 for odds in lotteries):
        return Members(guarded, TRUE)
    place, divide = {owners: k for k, owners in enumerate(guards)}, encoder.numbers.divide
    cases = tuple(
        (guard, tuple((place[owners], divide(Ratio(top), Ratio(bottom))) for owners, top, bottom in odds))
        for odds, guard in lotteries.items()
    )
    return Members(guarded, TRUE, cases=cases)


def payment(encoder: "Encoder", node: Node, scope: Scope) -> Any:
    algorithm = node.args[0]
    table = encoder.encode(algorithm.args[0], scope)
    ends = _ends(encoder, algorithm, table)
    agent = encoder.present(encoder.encode(node.args[1], scope), len(table.rows))
    if agent not in table.agents:
        return encoder.numbers.zero
    place = table.agents.index(agent)
    paid = _united(encoder, ((guard, end.payments[place]) for guard, end in ends if end.payments))
    return encoder.guarded_sum((guard, encoder.numbers.divide(*map(Ratio, parts))) for parts, guard in paid.items())
