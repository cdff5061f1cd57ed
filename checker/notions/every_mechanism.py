"""The decorators for claims about every mechanism."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, reduce
from typing import Any

from checker.language.binders import count, exists, forall, implies, subsets, when
from checker.language.claims import (
    Claim,
    Counts,
    Definition,
    Kind,
    Lemmas,
    declaring,
    read_sizes,
    read_supremum,
    register,
)
from checker.language.demands import Demand
from checker.language.errors import mistake
from checker.language.exact import describe
from checker.language.models import Every, read_model
from checker.language.problems import Allocation, Domain, Item, Problem
from checker.language.scope import Span
from checker.language.specialising import by_model, in_model
from checker.language.templates import fixed
from checker.language.terms import Term, Truth, build, tracing, truth_node, wrap
from checker.language.tree import ALLOCATIONS, ENDLESS, PROBLEM, TRUTH, Node, mentions, ranges_over_reports
from checker.notions.mechanisms import Mechanism
from checker.notions.witnesses import Watched, check_ignores_numbers, runs_on_views, wherever_it_runs

Statement = Callable[[Mechanism, Problem], object]


def no_mechanism(
    *misplaced: object,
    agents: Counts | Every | None = None,
    items: Counts | Every | None = None,
    assume: Definition | None = None,
    randomized: bool = False,
    online: bool = False,
    partial: bool = False,
    witness: Mechanism | None = None,
    expect: str = "proved",
    source: str | None = None,
    name: str | None = None,
    using: Lemmas = (),
    values: str = "goods",
    additive: bool = True,
    weights: Iterable[object] | Every | None = None,
) -> Callable[[Statement], Claim]:
    """No mechanism f makes the statement true of every problem of these sizes that meets `assume`."""
    return _decorator("no_mechanism", equals=None, **locals())


def best_possible(
    *misplaced: object,
    agents: Counts | Every | None = None,
    items: Counts | Every | None = None,
    assume: Definition | None = None,
    equals: object = None,
    randomized: bool = False,
    online: bool = False,
    partial: bool = False,
    witness: Mechanism | None = None,
    expect: str = "proved",
    source: str | None = None,
    name: str | None = None,
    using: Lemmas = (),
    values: str = "goods",
    additive: bool = True,
    weights: Iterable[object] | Every | None = None,
) -> Callable[[Statement], Claim]:
    """The least, over all mechanisms f, of the supremum of a number over those problems."""
    return _decorator("best_possible", **locals())


def _decorator(kind: Kind, **given: Any) -> Callable[[Statement], Claim]:
    scope = read_sizes(kind, given["misplaced"], given["agents"], given["items"])
    model, witness = read_model(given["values"], given["additive"], given["weights"]), given["witness"]
    assume, source = fixed(PROBLEM, given["assume"]), given["source"]
    powers = {key: given[key] for key in ("randomized", "online", "partial")}
    for key, value in powers.items():
        if not isinstance(value, bool):
            raise mistake(f"{key}= is True or False, but got {describe(value)}")
    if witness is not None and not isinstance(witness, Mechanism):
        raise mistake(f"witness= is a mechanism here, such as an @algorithm or a rule, but got {describe(witness)}")
    equals = read_supremum(given["equals"])
    declare = declaring(kind, model, scope, (), assume, given["expect"], source, given["name"], given["using"], equals)

    def about_the_witness(kind: Kind, name: str, sizes: tuple[Span, ...], definition: Definition) -> Claim:
        return declaring(kind, model, sizes, (), assume, "proved", source, name, given["using"])(definition)

    def decorate(function: Statement) -> Claim:
        try:
            inspect.signature(function).bind(None, None)
        except (TypeError, ValueError):
            raise mistake(f"@{kind} goes above a function of a mechanism and a problem, `def name(f, p):`") from None
        claim = declare(lambda p: _confined(function(Mechanism("f", _unknown), p), assume))
        name = str(given["name"] or getattr(function, "__name__", "claim"))
        demand = Demand(claim.statement, claim.assumption, scope, **powers)
        checks = []
        if witness is not None:
            checks = [about_the_witness("always", *each) for each in _requirements(witness, demand, assume, function)]
            definition = _traced(lambda p: witness.outcomes(p).node)
            check_ignores_numbers(definition, claim.statement)
            if assume is not None and mentions(definition, *ENDLESS):
                raise mistake("with assume=, a witness cannot itself range over reports; write it without them")
            own: Kind = "worst_case" if claim.is_a_number else "always"
            checks.append(about_the_witness(own, name, scope, lambda p: _confined(function(witness, p), assume)))
        words = inspect.cleandoc(function.__doc__ or "") if inspect.isfunction(function) else ""
        given_as: Any = function
        return register(
            replace(claim, name=name, words=words, definition=given_as, demand=demand, of_the_witness=tuple(checks))
        )

    return decorate


def _unknown(p: Problem) -> Domain[Allocation]:
    return build("mechanism", ALLOCATIONS, p.node)


def _confined(statement: object, assume: Definition | None) -> object:
    """With each report kept to the tables for which the mechanism is meant."""
    if assume is None or not isinstance(statement, Term):
        return statement

    @cache
    def confine(node: Node) -> Node:
        args = tuple(map(confine, node.args))
        if ranges_over_reports(node):
            guarded = truth_node(assume(wrap(args[1]))), args[2]
            args = (*args[:2], Node("implies" if node.op == "forall" else "and", TRUTH, guarded))
        return node if args == node.args else node.with_args(*args)

    return wrap(confine(statement.node))


def _on_one_problem(f: Mechanism, demand: Demand) -> Iterable[tuple[str, Callable[[Problem], Truth]]]:
    if demand.randomized:
        yield "has an outcome", lambda p: exists(f.outcomes(p)) & (f.expected(p, lambda a: 1) == 1)
    else:
        yield "is deterministic", lambda p: count(f.outcomes(p)) == 1
    if type(f).payment is not Mechanism.payment:
        yield "makes no payment", lambda p: forall(p.agents, lambda i: f.payment(p, i) == 0)
    if _traced(lambda p: f.outcomes(p).node).views:
        yield "allocates the problem that it is given", lambda p: forall(f.outcomes(p), lambda a: _is_of(a, p))
    if not demand.partial:
        yield "allocates every item", lambda p: forall(f.outcomes(p), lambda a: ~exists(a.unallocated))


def _is_of(a: Allocation, p: Problem) -> Truth:
    """And not of a view of it, by whose items and weights the notions would then go."""
    q = a.problem
    same_weights = forall(p.agents, lambda i: q.entitlement(i) == p.entitlement(i))
    return (q.agents == p.agents) & (q.items == p.items) & same_weights


def _traced(function: Callable[[Problem], Node]) -> Node:
    with tracing(), in_model(None):
        return function(Problem.around(Node("problem", PROBLEM)))


def _requirements(
    f: Mechanism, demand: Demand, assume: Definition | None, function: Statement
) -> Iterable[tuple[str, tuple[Span, ...], Definition]]:
    """What makes f a mechanism of the kind that is demanded: in words, at which sizes, and as a statement."""
    scope, conditions = demand.scope, dict(_on_one_problem(f, demand))
    yield from ((words, scope, condition) for words, condition in conditions.items())

    def watched(p: Problem) -> Node:
        statement = _confined(function(Watched("f", _unknown), p), assume)
        return statement.node if isinstance(statement, Term) else truth_node(True)

    def meets_all(p: Problem) -> Truth:
        return reduce(Truth.__and__, [condition(p) for condition in conditions.values()])

    if runs_on_views(_traced(watched)):
        yield "is such a mechanism on related problems", scope, lambda p: wherever_it_runs(watched(p), f, meets_all)
    if not demand.online:
        return
    if any(span.items is None for span in scope):
        raise mistake("a witness can be checked to be online only for listed numbers of items; use items=range(...)")
    for items in sorted({span.items or 0 for span in scope}):
        fewer = sorted({span.items for span in scope if span.items and span.items <= items})
        sizes = tuple(span for span in scope if span.items == items)
        yield "is online", sizes, _is_online(f, demand.randomized, assume, fewer)


def _is_online(f: Mechanism, randomized: bool, assume: Definition | None, lengths: list[int]) -> Definition:
    """On a table of the last length, against every table in scope of any of these lengths."""

    def agree(p: Problem, q: Problem, last: Item) -> Truth:
        arrived: Domain[Item] = q.items.where(lambda o: o <= last)
        look_alike = by_model(
            p,
            "additive",
            lambda: forall(p.agents, lambda i: forall(arrived, lambda o: p.utility(i, o) == q.utility(i, o))),
            lambda: forall(p.agents, lambda i: forall(subsets(arrived), lambda s: p.value(i, s) == q.value(i, s))),
        )

        def begins_like(a: Allocation) -> Callable[[Allocation], Truth]:
            return lambda b: forall(arrived, lambda o: a.owner(o) == b.owner(o))

        def is_as_likely(a: Allocation) -> Truth:
            if not randomized:
                return forall(f.outcomes(q), begins_like(a))
            here, there = (f.expected(table, lambda b: when(begins_like(a)(b), 1, 0)) for table in (p, q))
            same: Truth = here == there
            return same

        return implies(look_alike, forall(f.outcomes(p), is_as_likely))

    def against(p: Problem, length: int) -> Truth:
        shorter = reduce(lambda q, o: q.without(item=o), range(length, lengths[-1]), p)
        others = shorter.reports if assume is None else shorter.reports.where(assume)
        return forall(others, lambda q: forall(q.items, lambda last: agree(p, q, last)))

    return lambda p: reduce(Truth.__and__, [against(p, length) for length in lengths])
