"""The plain library: closed terms, evaluated by the kernel and handed back as Python values."""

from typing import Any

from checker.language.errors import ClaimError, mistake
from checker.language.models import GOODS, Model
from checker.language.problems import Allocation, Domain, Problem
from checker.language.scope import check_table
from checker.language.surds import Surd
from checker.language.terms import Answer, Exact, Infinite, Irrational, Term, UndefinedError
from checker.language.tree import ALLOCATION, ENDLESS, ITEMS, NUMBER, PROBLEM, TRUTH, Node, mentions, repeated, walk


def settle(term: Term) -> Any:
    """The value of a closed term. A domain's members come lazily."""
    # Imported here because gmpy2 is slow to load, and `import checker` should not be.
    from checker.kernel.evaluation import Kernel, UndecidedError

    node = term.node
    tables = [part for part in walk(node) if part.op == "table"]
    if len({(len(table.data), len(table.data[0])) for table in tables}) > 1:
        raise mistake("this term mixes problems of different sizes; evaluate each on its own")
    if len({table.model or GOODS for table in tables}) > 1:
        raise mistake("this term mixes problems of different models; give them one values=, additive= and weights=")
    if tables:
        check_table(node, tables[0].data)
    try:
        value = Kernel(None, remember=repeated(node)).evaluate(node, {})
    except UndecidedError as error:
        subject = "a question about every misreport" if mentions(node, *ENDLESS) else f"{error}, so this"
        raise mistake(f"{subject} needs a solver; state it as an @example claim") from None
    except UndefinedError as error:
        if node.sort in (NUMBER, TRUTH):
            raise
        raise ClaimError(error.message, error.where) from None  # no guard can discard it later
    if node.sort.endswith("*"):
        return (_python(member, node.sort[:-1], node.model) for member in value)
    return _python(value, node.sort, node.model)


def _python(value: Any, sort: str, model: Model | None) -> Any:
    from checker.kernel.values import INFINITY, plain

    if sort == TRUTH:
        return Answer(value)
    if sort == PROBLEM:
        return _problem(value, model)
    if sort == ALLOCATION:
        bundles = tuple(map(value.bundle, range(len(value.table.rows))))
        return Allocation.around(Node("allocate", ALLOCATION, (_problem(value.table, model).node,), bundles))
    if isinstance(value, Surd):
        return Irrational(value)
    if sort == ITEMS:
        return Domain.around(Node("listed", ITEMS, tuple(Node("item", "item", data=item) for item in value)))
    if sort.endswith("*"):
        return [_python(member, sort[:-1], model) for member in value]
    return value if value is None else Infinite("inf") if value is INFINITY else Exact(plain(value))


def _problem(table: Any, model: Model | None) -> Problem:
    from checker.kernel.values import Table, plain, rational

    problem = Problem.around(Node("table", PROBLEM, data=table.fractions(), model=model))
    given = Table(table.rows).entitlements(model, rational)
    for agent, weight in enumerate(table.weights or ()):
        problem = problem.with_weight(agent, times=plain(weight / given[agent]))
    for agent in sorted(set(range(len(table.rows))) - set(table.agents)):
        problem = problem.without(agent=agent)
    for item in sorted(set(range(table.columns)) - set(table.items)):
        problem = problem.without(item=item)
    return problem


Term.settle = staticmethod(settle)
