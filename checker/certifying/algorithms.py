"""An algorithm at one size as a tree of comparisons, from the paths that the prover follows."""

import inspect
import linecache
import textwrap
from collections import Counter
from collections.abc import Mapping
from functools import cache
from itertools import zip_longest
from tokenize import TokenError
from typing import Any

from checker.certifying import check
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.algorithms.path_explorer import End, Odds, Paths
from checker.engines.formulas.arithmetic import Ratio
from checker.engines.formulas.formulas import FALSE, POSITIVE, TRUE, Formula, Formulas, Polynomial
from checker.engines.formulas.unknown_rows import new_unknowns, row_of
from checker.language.models import ANY, Model
from checker.language.runs import Recorded
from checker.language.tree import Node, walk
from checker.programs.program import Program

Programs = Mapping[str, Recorded]
Tree = list[Any]
_Ways = tuple[tuple[Formula, End | None], ...]  # what is still to hold on each path, and its result


def programs_in(*roots: Node | None) -> dict[str, Recorded]:
    """By name. A certificate cannot tell apart two of one name, so those are left out."""
    found = {node.data.token: node.data for node in walk(*filter(None, roots)) if node.op == "algorithm"}
    names = Counter(program.name for program in found.values())
    return {program.name: program for program in found.values() if names[program.name] == 1}


def source_of(program: Recorded) -> str:
    """The text of the function, without its helpers. It is empty if no file has it."""
    if not isinstance(program, Program) or not program.where.line:
        return ""
    try:
        return textwrap.dedent(
            "".join(inspect.getblock(linecache.getlines(program.where.file)[program.where.line - 1 :]))
        )
    except (TokenError, SyntaxError):
        return ""


def trees_of(obligation: check.Obligation, model: check.Model, programs: Programs, budget: Budget) -> dict[str, Tree]:
    names = {node.data[0] for node in check.walk(obligation.bad, {}) if node.op == "algorithm"}
    if missing := names - programs.keys():
        raise GaveUpError(f"the function {min(missing)} is not at hand, or shares its name with another")
    weights = ANY if isinstance(model.weights, str) else model.weights
    own = Model(("mixed", "goods", "chores")[model.sign], model.is_additive, weights)
    return {name: _tree(programs[name], own, *obligation.size, budget) for name in sorted(names)}


def _tree(program: Recorded, model: Model, agents: int, items: int, budget: Budget) -> Tree:
    f = Formulas()
    values = [new_unknowns(f, model, items) for _ in range(agents)]
    weights = [f.unknown(POSITIVE) for _ in range(agents)] if model.weights is ANY else []
    rows = [row_of(f, model, *row) for row in zip_longest(values, [Ratio(f.variable(x)) for x in weights])]
    entries = [*(x for row in values for x in [None] * (not model.additive) + row), *weights]
    numbered = {unknown: k for k, unknown in enumerate(entries)}
    lotteries, fault = Paths(f, program, rows, model, ()).explore(budget)
    tree: Tree = []

    @cache
    def atoms(formula: Formula) -> tuple[Formula, ...]:
        if formula < 0 or f.nodes[formula][0] != "and":
            return atoms(-formula) if formula < 0 else (formula,)
        return tuple(dict.fromkeys(atom for part in sorted(f.nodes[formula][1], key=abs) for atom in atoms(part)))

    @cache
    def given(formula: Formula, literal: Formula) -> Formula:
        if abs(formula) == abs(literal):
            return TRUE if formula == literal else FALSE
        if abs(literal) not in atoms(formula):
            return formula
        return -given(-formula, literal) if formula < 0 else f.all(given(part, literal) for part in f.nodes[formula][1])

    def added(entry: Any) -> int:
        tree.append(entry)
        return len(tree) - 1

    def terms(polynomial: Polynomial, way: int = 1) -> list[Any]:
        """The unknown of a chore is minus its entry."""
        sign, pairs = model.sign or 1, polynomial.terms.items()
        return [[str(way * c * sign ** sum(x not in weights for x in xs)), *map(numbered.get, xs)] for xs, c in pairs]

    def fork(atom: Formula, way: int, then: int, otherwise: int) -> int:
        return added([terms(f.nodes[atom][1], way), then, otherwise])

    @cache
    def leaf(end: End | None) -> int:
        paid = {"payments": [list(map(terms, each)) for each in end.payments]} if end and end.payments else {}
        return added({"outcomes": _outcomes(end.odds) if end else None, **paid})

    @cache
    def place(ways: _Ways) -> int:
        """The paths cover every table, so a side that none takes need not be asked about."""
        budget.tick()
        certain = [end for guard, end in ways if guard == TRUE]
        if certain or len({end for _, end in ways}) == 1:
            return leaf(certain[0] if certain else ways[0][1])
        ((atom, _),) = Counter(atom for guard, _ in ways for atom in atoms(guard)).most_common(1)
        sides = [tuple((x, end) for guard, end in ways if (x := given(guard, y)) != FALSE) for y in (atom, -atom)]
        then, otherwise = (place(side or other) for side, other in (sides, sides[::-1]))
        if then == otherwise:
            return then
        if f.nodes[atom][0] == "zero":
            return fork(atom, 1, otherwise, fork(atom, -1, otherwise, then))
        return fork(atom, 1, then, otherwise)

    ends: list[tuple[Formula, End | None]] = [(fault, None), *lotteries]
    root = place(tuple((-path, end) for guard, end in ends for path in sorted(f.asserted(-guard)) if path != TRUE))
    return tree[: root + 1]


def _outcomes(odds: Odds) -> list[Any]:
    if len(odds) == 1:
        return [list(odds[0][0])]
    if any(part.constant is None for _, *parts in odds for part in parts):
        raise GaveUpError("the chances in the algorithm's lottery depend on the table")
    return [{"chance": str(top.constant / bottom.constant), "owners": list(x)} for x, top, bottom in odds]
