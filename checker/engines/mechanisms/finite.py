"""A scope with finitely many tables, such as the binary ones, solved in full.

The solver proves that every marginal value in scope is one of a few numbers. The kernel picks the tables in scope from
all that those numbers make, and then evaluates the whole statement on each, with the mechanism that was found.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice, product
from typing import Any

import numpy as np

from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.formulas import FALSE
from checker.engines.formulas.solvers.models import rational_models, solve
from checker.engines.mechanisms.families import Choices, Family, Profile, any_table
from checker.engines.mechanisms.grids import Row
from checker.engines.mechanisms.growing import Growth, core
from checker.engines.mechanisms.lotteries import Program
from checker.engines.mechanisms.menus import Menus
from checker.engines.mechanisms.solving import accepted, choices_on
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.outcomes import Impossible, Possible
from checker.engines.question import Question
from checker.kernel.evaluation import UndecidedError
from checker.kernel.values import Table, plain, rational
from checker.language.demands import Demand
from checker.language.families import Entries
from checker.language.models import ANY
from checker.language.rows import make_row, values_of
from checker.language.runs import Run
from checker.language.scope import Size
from checker.language.tree import ENDLESS, mentions

_MOST_VALUES, _MOST_CANDIDATES, _MOST_TABLES = 12, 70_000, 10_000
_TOO_MANY = "the tables in scope are too many to list"


def solve_in_full(demand: Demand, sizes: tuple[Size, ...], budget: Budget) -> Impossible | Possible:
    """Raises GaveUpError if it is neither."""
    if demand.assumption and mentions(demand.assumption, *ENDLESS):
        raise GaveUpError("the assumption ranges over reports, which need not be in scope")
    tables = [table for size in sizes for table in tables_in_scope(demand, size, budget)]
    if len(tables) > _MOST_TABLES:
        raise GaveUpError(_TOO_MANY)
    family = Family(demand, tables, budget, is_whole=True)
    choices, suspects = _solved(family) if len(sizes) == 1 and tables else (choices_on(family), tables)
    if choices is None and demand.randomized and (lotteries := Program(family).mechanism()):
        _check_one_name_each(family)
        return Possible(sizes=sizes, how="finite", shown=tuple(zip(tables, lotteries, strict=True)))
    if choices is None:
        if impossible := accepted(demand, tables if demand.randomized else suspects, budget):
            return impossible
    elif family.is_met_by(choices):
        _check_one_name_each(family)
        runs = (Run((family.owners(table, choices),)) for table in family.tables)
        return Possible(sizes=sizes, how="finite", shown=tuple(zip(tables, runs, strict=True)))
    raise GaveUpError("the tables in scope were listed, but that did not settle it")


def _check_one_name_each(family: Family) -> None:
    """A family tells tables apart by how their weights came about. A mechanism cannot, if they come out the same."""
    model, names = family.demand.model, dict[Any, Profile]()
    for table in (*family.tables, *family.seen.values()):
        weights = table.entitlements(model, rational)
        whole = sum(weights[i] for i in table.agents)
        problem = tuple(map(values_of, table.alone(model)[0])), tuple(weights[i] / whole for i in table.agents)
        if names.setdefault(problem, family.profile(table)) != family.profile(table):
            raise GaveUpError("the statement reaches one problem in two ways")


def _solved(family: Family) -> tuple[Choices | None, Sequence[Entries]]:
    """A mechanism, or else tables without one. It goes through menus where it can, which is far quicker."""
    rows = {row: None for table in family.entries for row in table}
    numbers = {row: number for number, row in enumerate(rows)}
    grid = np.array([[numbers[row] for row in table] for table in family.entries])
    try:
        menus = Menus(family.demand, list(rows), grid, family.budget)
    except GaveUpError:
        return choices_on(family), family.entries
    everything = list(range(len(menus.tables)))
    if (options := Growth(menus, everything).mechanism(family.budget)) is None:
        return None, list(map(menus.entries, core(menus, everything, family.budget)))
    if not menus.is_complete:
        return choices_on(family), family.entries
    choices: Choices = {}
    for place, option in enumerate(options):
        owners = menus.options[option]
        choices |= {x: owners if x.item is None else owners[x.item] for x in family.decisions(family.tables[place])}
    return choices, ()


def tables_in_scope(demand: Demand, size: Size, budget: Budget) -> list[Entries]:
    """All of them, or it gives up."""
    if demand.assumption is None or demand.model.weights is ANY:
        raise GaveUpError(_TOO_MANY)
    question = any_table(demand)
    values = _marginal_values(question, size, budget)
    every = product(values, repeat=size.items) if demand.model.additive else _by_bundle([Fraction(0)], size, values)
    most = int(_MOST_CANDIDATES ** (1 / size.agents))
    if len(rows := list(islice(every, most + 1))) > most:
        raise GaveUpError(_TOO_MANY)

    def is_in_scope(table: Entries) -> bool:
        budget.tick()
        try:
            return bool(question.kernel(Table.of(table), [], budget, thorough=True).evaluate(question.goal, {}))
        except UndecidedError as error:
            raise GaveUpError(str(error)) from None

    candidates = (table for table in product(rows, repeat=size.agents) if not demand.model.violation(table))
    return list(filter(is_in_scope, candidates))


def _marginal_values(question: Question, size: Size, budget: Budget) -> list[Fraction]:
    problem = SymbolicProblem(question, size, budget)
    problem.check_defined(FALSE)
    f, numbers, table = problem.formulas, problem.encoder.numbers, problem.encoder.problem

    def steps(rows: Sequence[Row], zero: Any) -> list[tuple[Any, Any]]:
        pairs = (pair for row in rows for pair in question.model.marginals(row))
        return [(more, zero if question.model.additive else less) for _, _, more, less in pairs]

    unknown, values = steps(table.rows, numbers.zero), set[Fraction]()
    while len(values) <= _MOST_VALUES:
        known = [numbers.constant(rational(value)) for value in sorted(values)]
        listed = (f.any(numbers.equal(more, numbers.add([less, x])) for x in known) for more, less in unknown)
        root = f.both(problem.assumed, -f.all(listed))
        if (model := solve(f, root, budget)) is None:
            return sorted(values)
        if (model := next(iter(rational_models(f, root, model, budget)), None)) is None:
            break
        found = {Fraction(plain(more - less)) for more, less in steps(model.table(table).rows, rational(0))}
        if found <= values:
            break
        values |= found
    raise GaveUpError(_TOO_MANY)


def _by_bundle(known: list[Fraction], size: Size, values: list[Fraction]) -> Iterator[Row]:
    """The rows that begin with these values for bundles, and have no other marginal values."""
    if (mask := len(known)) == 2**size.items:
        yield make_row(known, by_bundle=True)
        return
    smaller = [known[mask ^ 1 << item] for item in range(size.items) if mask >> item & 1]
    for worth in (smaller[0] + value for value in values):
        if all(worth - less in values for less in smaller):
            yield from _by_bundle([*known, worth], size, values)
