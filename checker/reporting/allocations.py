"""One allocation of a user's table, measured or solved for, as text and as JSON."""

import json
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import click
from rich.cells import cell_len

from checker.engines.budget import OUT_OF_TIME
from checker.language.models import GOODS
from checker.language.runs import Owners
from checker.notions import catalog
from checker.reporting import reasons
from checker.reporting.terminal import one_line, wrapped
from checker.tables.measuring import Measurement
from checker.tables.solving.optimum import Result, Solution
from checker.tables.table import NamedTable

FORMAT = 1
_PROPERTIES = catalog.PROPERTIES | catalog.WITH_REALS
_WIDTH = 100


def number(value: Fraction) -> str:
    exact, rough = str(value), f"{Decimal(value.numerator) / value.denominator:.4g}"
    if len(exact) > _WIDTH:
        return f"about {rough}"
    if value.denominator == 1:
        return exact
    return f"{exact} ({rough})" if Fraction(rough) == value else f"{exact} (about {rough})"


def _text(value: object) -> Any:
    return str(value) if isinstance(value, Fraction) else value


def aligned(rows: Sequence[Sequence[str]], left: int = 1) -> Iterator[str]:
    """The first columns flush left, and the others flush right."""
    rows = [list(map(one_line, row)) for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        pads = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        yield (
            "  "
            + "  ".join(
                x + pad if k < left else pad + x for k, (x, pad) in enumerate(zip(row, pads, strict=True))
            ).rstrip()
        )


def _entries(table: NamedTable) -> list[list[str | None]]:
    """None for a forbidden pair."""
    return [[None if table.forbids(i, o) else str(x) for o, x in enumerate(row)] for i, row in enumerate(table.rows)]


def _allocation(table: NamedTable, owners: Owners) -> Iterator[str]:
    cells = [["", *(f"{name} " for name in table.items)]]
    for i, (name, row) in enumerate(zip(table.agents, _entries(table), strict=True)):
        cells.append([name, *(f"[{x}]" if owners[o] == i else f"{x or '-'} " for o, x in enumerate(row))])
    if len(owners) < _WIDTH and max(map(cell_len, lines := list(aligned(cells)))) <= _WIDTH:
        yield from [*lines, ""]
    for i, bundle in enumerate(table.bundles(owners)):
        yield from wrapped(
            f"{table.agents[i]} gets {reasons.listed(table, bundle)}, worth {table.worth(i, bundle)}", 2, 6
        )
    if left := [item for item, owner in enumerate(owners) if owner is None]:
        yield from wrapped(f"Nobody gets {reasons.listed(table, left)}", 2, 6)
    yield ""


def _document(table: NamedTable, owners: Owners | None, notices: list[str], **more: Any) -> str:
    shared = {
        "agents": table.agents,
        "items": table.items,
        "utilities": _entries(table),
        "bundles": owners and table.bundles(owners),
    }
    model = {} if table.model == GOODS else {"model": table.model.stored()}
    document = {"format": FORMAT, **shared, **model, **more, "notices": [*table.notices, *notices]}
    return (
        "{\n"
        + ",\n".join(f"  {json.dumps(key)}: {json.dumps(x, default=_text)}" for key, x in document.items())
        + "\n}"
    )


def _hollow(table: NamedTable, owners: Owners | None, values: dict[str, Any]) -> list[str]:
    zeros = [name for name in catalog.INDICES if values.get(name) == 0]
    if not (owners and zeros) or any(i is not None and table.rows[i][o] for o, i in enumerate(owners)):
        return []
    return [
        f"Here {', '.join(zeros)} {'are' if zeros[1:] else 'is'} 0 only because nobody gets anything that they value."
    ]


def measurement_notices(table: NamedTable, owners: Owners, found: Measurement) -> list[str]:
    by_reason: dict[str, list[str]] = {}
    for name, reason in found.skipped.items():
        by_reason.setdefault(reason + "; raise --timeout" * (reason == OUT_OF_TIME), []).append(name)
    skipped = [f"Skipped {', '.join(names)}: {reason}." for reason, names in by_reason.items()]
    left_out = [f"Left out, with no agreed meaning in this model: {', '.join(found.left_out)}."] * bool(found.left_out)
    return _hollow(table, owners, found.values) + skipped + left_out


def measurement_json(table: NamedTable, owners: Owners, found: Measurement) -> str:
    return _document(
        table,
        owners,
        measurement_notices(table, owners, found),
        measures=found.values,
        maximin_shares=found.shares,
        anyprice_shares=found.anyprice_shares,
        equilibrium_prices=found.prices,
        least_subsidies=found.subsidies,
        reasons={name: reasons.why(name, failure, table, owners) for name, failure in found.failures.items()},
        skipped=list(found.skipped),
    )


def _each(heading: str, names: Sequence[str], numbers: Sequence[Fraction | None]) -> Iterator[str]:
    pairs = (f"{name} {'skipped' if x is None else x}" for name, x in zip(names, numbers, strict=True))
    yield from wrapped(f"{heading}: {', '.join(pairs)}", 2, 6)


def measurement_lines(table: NamedTable, owners: Owners, found: Measurement) -> Iterator[str]:
    yield from _allocation(table, owners)
    usual = max(len(name) for name in found.values if name not in catalog.MARKETS) + 2
    for name, value in found.values.items():
        width = max(usual, len(name) + 2)
        yield from [""] * (name == next(iter(catalog.PROPERTIES)))
        if isinstance(value, Fraction):
            yield f"  {name:{width}}{number(value)}"
        elif value is False:
            first, *rest = wrapped(reasons.why(name, found.failures[name], table, owners), width + 7, width + 7)
            yield from [f"  {name:{width}}{click.style('no', fg='red')}   {first.lstrip()}", *rest]
        else:
            yield f"  {name:{width}}" + (
                click.style("yes", fg="green") if value else click.style("skipped", fg="yellow")
            )
    yield ""
    if "mms" in found.values:
        yield from _each("Maximin shares", table.agents, found.shares)
    if any(share is not None for share in found.anyprice_shares):
        yield from _each("AnyPrice shares", table.agents, found.anyprice_shares)
    if found.prices is not None:
        noun = "prices" if table.model.sign > 0 else "wages"
        budgets = "the weights, scaled to sum to 1" if table.model.weights else f"1/{len(table.agents)} each"
        yield from _each(f"Equilibrium {noun}, for budgets of {budgets}", table.items, found.prices)
    if found.subsidies is not None:
        paid = ", ".join(f"{name} {x}" for name, x in zip(table.agents, found.subsidies, strict=True))
        yield from wrapped(f"Least subsidies: {paid} ({sum(found.subsidies)} in all)", 2, 6)
    yield from (line for notice in measurement_notices(table, owners, found) for line in ["", *wrapped(notice, 2, 2)])


def _wider_rivals(conditions: list[str]) -> list[str]:
    if "pareto_efficient" not in conditions or not any(x.endswith("one item each") for x in conditions):
        return []
    return ["pareto_efficient compares with every allocation, also those that give an agent several items."]


def solution_notices(table: NamedTable, solution: Solution, conditions: list[str]) -> list[str]:
    wanted, why = " and ".join(conditions), solution.obstacle or OUT_OF_TIME
    why += "; raise --timeout" * (why == OUT_OF_TIME)
    if solution.owners is None:
        if solution.is_settled:
            return [f"No allocation meets the constraint: none is {wanted}.", *_wider_rivals(conditions)]
        return [f"No allocation {f'that is {wanted} ' * bool(wanted)}was found, and none was ruled out: {why}."]
    hollow = _hollow(table, solution.owners, {result.aim.notion.__name__: result.value for result in solution.results})
    advice = " Try --subject-to responsive, or --then utilitarian." * any(map(any, table.rows))
    return [notice + advice for notice in hollow] + [f"Not proved optimal: {why}."] * (not solution.is_settled)


def _shown(result: Result, value: Fraction | None) -> Fraction | bool | None:
    return value if value is None or result.aim.notion.__name__ not in _PROPERTIES else bool(value)


def solution_json(table: NamedTable, solution: Solution, conditions: list[str]) -> str:
    first, *later = solution.results
    return _document(
        table,
        solution.owners,
        solution_notices(table, solution, conditions),
        value=first.value,
        optimal=solution.owners is not None and solution.is_settled,
        bound=first.bound,
        feasible=True if solution.owners else False if solution.is_settled else None,
        then=[
            {
                "notion": x.aim.notion.__name__,
                "value": _shown(x, x.value),
                "bound": _shown(x, x.bound),
                "optimal": x.optimal,
            }
            for x in later
        ],
    )


def solution_lines(table: NamedTable, solution: Solution, conditions: list[str]) -> Iterator[str]:
    yield from _allocation(table, solution.owners) if solution.owners else ()
    among = f" among the allocations that are {' and '.join(conditions)}" if conditions else " of any allocation"
    for result in solution.results if solution.owners else ():
        name, least = result.aim.notion.__name__, result.aim.sign > 0
        if result.value is None:
            yield f"  {name}: not decided"
        elif name in _PROPERTIES:
            standing = "yes" if result.value else "no" + ", and none of those is" * result.optimal
            yield f"  {name}: {standing}"
        elif result.optimal:
            yield from wrapped(
                f"{name} = {number(result.value)}, proved the {'least' if least else 'greatest'}{among}", 2, 6
            )
        else:
            bound = (
                "no bound is known"
                if result.bound is None
                else f"the optimum is at {'least' if least else 'most'} {number(result.bound)}"
            )
            yield from wrapped(f"{name} = {number(result.value)}, the best found; {bound}", 2, 6)
        among = " among those"
    yield from (line for notice in solution_notices(table, solution, conditions) for line in wrapped(notice, 2, 2))
