"""checker solve"""

import os
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import click

from checker.cli import options
from checker.cli.exits import AS_EXPECTED, DIFFERS, INTERRUPTED, UNDECIDED
from checker.cli.tables import load_table, table_parameters
from checker.language.errors import ClaimError
from checker.notions import catalog, indices, money, rules, welfare

if TYPE_CHECKING:
    from checker.tables.table import NamedTable

_NUMBERS = catalog.INDICES | catalog.WELFARES
_CONDITIONS = catalog.PROPERTIES | catalog.WITH_REALS
_LEXIMIN = {"leximin": rules.leximin}
_SUBSIDY = dict.fromkeys(
    ["subsidy", "subsidies", "total_subsidy", "least_subsidy", "least_subsidies", "least_total_subsidy"],
    money.least_subsidy,
)


@click.command(short_help="Find an optimal allocation of a table.")
@click.option("--minimize", multiple=True, metavar="NOTION", help=f"One of {', '.join(_NUMBERS)}, subsidy.")
@click.option("--maximize", multiple=True, metavar="NOTION", help="The same, with leximin in place of subsidy.")
@click.option("--subject-to", multiple=True, metavar="NOTION", help="Such as ef1 or pareto_efficient. May be repeated.")
@click.option(
    "--then",
    multiple=True,
    metavar="NOTION",
    help="Break ties by a low index, a high welfare or a property. May be repeated.",
)
@click.option("--one-each", is_flag=True, help="Give each agent one item, until agents or items run out.")
@table_parameters
@options.time_limit(60, "After this, show the best allocation found and the bound.")
@options.as_json
def solve(
    minimize: tuple[str, ...],
    maximize: tuple[str, ...],
    subject_to: tuple[str, ...],
    then: tuple[str, ...],
    one_each: bool,
    timeout: float,
    as_json: bool,
    **reading: Any,
) -> int:
    """Allocate the items of TABLE, a CSV, TSV, xlsx, ods, JSON, .instance or LaTeX file, or - for standard input.

    Exits with 0 if the allocation is proved optimal, 1 if none meets the constraint, 2 on a mistake in the input, and
    3 if it is not proved optimal. Ctrl-C shows the best allocation so far, and exits with 130.
    """
    from checker.reporting import allocations
    from checker.reporting.progress import Progress
    from checker.tables.solving import interruption, optimum, unrolled

    if len(minimize + maximize) != 1:
        raise ClaimError("give one --minimize NOTION or one --maximize NOTION, and any further aim with --then")
    later = [catalog.look_up(name, _NUMBERS | _LEXIMIN | catalog.PROPERTIES) for name in then]
    first = catalog.look_up((minimize + maximize)[0], _NUMBERS | _LEXIMIN | _SUBSIDY)
    if first is (rules.leximin if minimize else money.least_subsidy):
        raise ClaimError("that aim goes the other way; write --maximize leximin or --minimize subsidy")
    signed = [(first, 1 if minimize else -1)]
    signed += [(notion, 1 if notion.__name__ in catalog.INDICES else -1) for notion in later]
    conditions = [catalog.look_up(name.strip(), _CONDITIONS) for names in subject_to for name in names.split(",")]
    table = load_table(**reading)
    n, m = len(table.agents), len(table.items)
    aims: list[optimum.Aim] = []
    for notion, sign in signed:
        if notion is rules.leximin:
            aims += unrolled.leximin_aims(n)
        elif notion is money.least_subsidy:
            aims.append(unrolled.total_subsidy(table))
            conditions += [money.envy_freeable] * (money.envy_freeable not in conditions)
        else:
            aims.append(optimum.Aim(notion, sign, _limit(notion, sign, table, one_each and m > n)))
    conditions = [unrolled.envy_freeable(table) if x is money.envy_freeable else x for x in conditions]
    with Progress("solving") as progress:
        solution = optimum.solve(table, aims, conditions, one_each, timeout, progress.update)
    pairing = ["one item each" if n <= m else "at most one item each"] * one_each
    arguments = table, solution, [notion.__name__ for notion in conditions] + pairing
    click.echo(allocations.solution_json(*arguments) if as_json else "\n".join(allocations.solution_lines(*arguments)))
    code = UNDECIDED if not solution.is_settled else DIFFERS if solution.owners is None else AS_EXPECTED
    code = INTERRUPTED if solution.obstacle == interruption.INTERRUPTED else code
    if interruption.a_solver_still_runs():
        os._exit(code)  # click has flushed the output
    return code


def _limit(notion: Callable[..., Any], sign: int, table: "NamedTable", leaves_items: bool) -> Fraction | None:
    """Each item adds its part to the utilitarian sum. With goods no notion is below 0, nor Atkinson's above 1."""
    if notion is welfare.utilitarian:
        nobody = [[Fraction(0)] * len(table.items)] * leaves_items
        return sum(map(min if sign > 0 else max, zip(*table.rows, *nobody, strict=True)), Fraction(0))
    if table.model.sign < 1:
        return None
    return Fraction(0) if sign > 0 else Fraction(1) if notion is indices.atkinson else None
