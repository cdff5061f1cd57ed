"""checker solve"""

import os
from typing import Any

import click

from checker.cli import options
from checker.cli.exits import AS_EXPECTED, DIFFERS, INTERRUPTED, UNDECIDED
from checker.cli.tables import load_table, noting_unused_weights, table_parameters
from checker.language.errors import ClaimError
from checker.notions import catalog, money, rules

_NUMBERS = catalog.INDICES | catalog.WELFARES
_CONDITIONS = catalog.PROPERTIES | catalog.WITH_REALS
_SUBSIDY = ["subsidy", "subsidies", "total_subsidy", "least_subsidy", "least_subsidies", "least_total_subsidy"]


@click.command(short_help="Find an optimal allocation of a table.")
@click.option(
    "--minimize", multiple=True, metavar="NOTION", help=f"One of {', '.join(_NUMBERS)}, weighted_nash, subsidy."
)
@click.option("--maximize", multiple=True, metavar="NOTION", help="The same, with leximin in place of subsidy.")
@click.option("--subject-to", multiple=True, metavar="NOTION", help="Such as ef1 or pareto_efficient. May be repeated.")
@click.option(
    "--then",
    multiple=True,
    metavar="NOTION",
    help="Break ties by a low index or subsidy, a high welfare or a property. May be repeated.",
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
    from checker.tables.solving import interruption, optimum
    from checker.tables.solving.aims import aims_for, weighted_nash
    from checker.tables.subsidies import total_subsidy

    if len(minimize + maximize) != 1:
        raise ClaimError("give one --minimize NOTION or one --maximize NOTION, and any further aim with --then")
    numbers: catalog.Notions = {**_NUMBERS, "weighted_nash": weighted_nash, "leximin": rules.leximin}
    numbers |= dict.fromkeys(_SUBSIDY, total_subsidy)
    later = [catalog.look_up(name, numbers | _CONDITIONS) for name in then]
    first = catalog.look_up((minimize + maximize)[0], numbers)
    if first is (rules.leximin if minimize else total_subsidy):
        raise ClaimError("that aim goes the other way; write --maximize leximin or --minimize subsidy")
    conditions = [catalog.look_up(name.strip(), _CONDITIONS) for names in subject_to for name in names.split(",")]
    if first is total_subsidy and money.envy_freeable not in conditions:
        conditions.append(money.envy_freeable)
    table = load_table(**reading)
    aims = aims_for(first, 1 if minimize else -1, table, one_each)
    for notion in later:
        if notion is total_subsidy and money.envy_freeable not in conditions:
            aims.append(optimum.Aim(money.envy_freeable, -1))
        aims += aims_for(notion, 1 if notion.__name__ in catalog.INDICES else -1, table, one_each)
    table = noting_unused_weights(table, [*(aim.notion for aim in aims), *conditions])
    with Progress("solving") as progress:
        solution = optimum.solve(table, aims, conditions, one_each, timeout, progress.update)
    wanted = [notion.__name__ for notion in conditions]
    if one_each:
        wanted.append("one item each" if len(table.agents) <= len(table.items) else "at most one item each")
    if table.forbidden is not None:
        wanted.append("free of forbidden pairs")
    arguments = table, solution, wanted
    click.echo(allocations.solution_json(*arguments) if as_json else "\n".join(allocations.solution_lines(*arguments)))
    code = UNDECIDED if not solution.is_settled else DIFFERS if solution.owners is None else AS_EXPECTED
    code = INTERRUPTED if solution.obstacle == interruption.INTERRUPTED else code
    if interruption.a_solver_still_runs():
        os._exit(code)  # click has flushed the output
    return code
