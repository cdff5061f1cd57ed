"""The decorators that turn a function into a claim. Each traces the function once."""

import inspect
import math
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import islice
from types import FrameType
from typing import Any, Literal, Union

from checker.language.cases import Case, read_case, read_witness
from checker.language.copies import read_copies
from checker.language.demands import Demand
from checker.language.errors import ClaimError, Location, caller, mistake
from checker.language.exact import describe
from checker.language.families import has_roots, read_real
from checker.language.limits import MAX_ENUMERATED
from checker.language.models import ANY, GOODS, Every, Model, read_model
from checker.language.problems import Problem
from checker.language.rows import bundles_of, values_of
from checker.language.scope import (
    Size,
    Span,
    check_numbered,
    check_powers,
    check_table,
    enumerated,
    read_counts,
    read_scope,
    sizes_to_search,
    smallest_first,
)
from checker.language.specialising import in_model, model_of, specialised
from checker.language.templates import copied, fixed
from checker.language.terms import number_node, tracing, truth_node, wrap
from checker.language.tree import ENDLESS, NUMBER, PROBLEM, TRUTH, Node, mentions

VERDICTS = ("proved", "refuted", "repaired", "vacuous", "unknown")
REGISTRY = "__claims__"  # the global in which a module's claims collect
_MAX_LEMMAS = 100

Kind = Literal["always", "sometimes", "example", "worst_case", "no_mechanism", "best_possible"]
Counts = int | Iterable[int]
Lemmas = Union["Claim", Iterable["Claim"]]
Definition = Callable[[Problem], object]


@dataclass(frozen=True)
class Claim:
    """A traced statement, with its scope and its expected verdict. That of a worst case is a number."""

    __test__ = False  # pytest must not take a claim called test_... for a function

    name: str
    kind: Kind
    words: str
    where: Location
    statement: Node
    assumption: Node | None
    sizes: tuple[Size, ...]
    cases: tuple[Case, ...]
    expect: str
    source: str | None
    definition: Definition | None = field(default=None, repr=False)
    equals: Fraction | float | None = None
    spans: tuple[Span, ...] = ()  # the whole scope, if it has ANY; `sizes` are then only where to search
    using: tuple["Claim", ...] = ()  # lemmas
    written: Node | None = field(default=None, repr=False)  # the statement for any model
    demand: Demand | None = None  # of a claim about every mechanism
    # That the author's mechanism is of the kind that is demanded, and last what the statement says of it.
    of_the_witness: tuple["Claim", ...] = ()

    @property
    def model(self) -> Model:
        return self.statement.model or GOODS

    @property
    def roots(self) -> tuple[Node, ...]:
        """The statement, and the assumption if there is one."""
        return (self.statement, self.assumption) if self.assumption else (self.statement,)

    @property
    def is_a_number(self) -> bool:
        """Then a table only bounds it, while one table can decide any other claim."""
        return self.statement.sort == NUMBER

    @property
    def has_algorithm(self) -> bool:
        return any(mentions(root, "algorithm") for root in self.roots)

    @property
    def oversized(self) -> list[Size]:
        """The listed sizes that are past the limit on allocations, which only a general proof can decide."""
        if not self.sizes or self.spans or self.kind == "example":
            return []

        def is_beyond(size: Size) -> bool:
            return any(enumerated(root, size) > MAX_ENUMERATED for root in (self.statement, self.assumption) if root)

        most = Size(max(size.agents for size in self.sizes), max(size.items for size in self.sizes))
        return list(filter(is_beyond, self.sizes)) if is_beyond(most) else []

    def __call__(self, p: Problem) -> Any:
        """The statement as it was declared, about p, so that one claim can build on another."""
        if self.demand:
            raise mistake(f"the claim {self.name} is about every mechanism, so it is not true or false of a problem")
        if not isinstance(p, Problem):
            raise mistake(f"the claim {self.name} takes a problem, but got {describe(p)}; call it on p or a Problem")
        about_p = copied(self.written or self.statement, lambda node: {"problem": p.node, "eps": node}.get(node.op))
        return wrap(specialised(about_p, model_of(p.node)))


@dataclass(frozen=True)
class Unchecked:
    """A statement that a report lists as not checked."""

    words: str
    source: str | None


Decorator = Callable[[Definition], Claim]


def always(
    *misplaced: object,
    agents: Counts | Every | None = None,
    items: Counts | Every | None = None,
    assume: Definition | None = None,
    expect: str = "proved",
    source: str | None = None,
    name: str | None = None,
    using: Lemmas = (),
    values: str = "goods",
    additive: bool = True,
    weights: Iterable[object] | Every | None = None,
) -> Decorator:
    """The statement is true of every problem of these sizes that meets `assume`. `using` lists lemmas."""
    scope, model = read_sizes("always", misplaced, agents, items), read_model(values, additive, weights)
    return _registering(declaring("always", model, scope, (), assume, expect, source, name, using))


def sometimes(
    *misplaced: object,
    agents: Counts | Every | None = None,
    items: Counts | Every | None = None,
    assume: Definition | None = None,
    witness: object = None,
    bids: object = None,
    eps: object = None,
    expect: str = "proved",
    source: str | None = None,
    name: str | None = None,
    using: Lemmas = (),
    values: str = "goods",
    additive: bool = True,
    weights: Iterable[object] | Every | None = None,
) -> Decorator:
    """The statement is true of some such problem. `witness` is the author's table, and `bids` the table of her lie."""
    scope, model = read_sizes("sometimes", misplaced, agents, items), read_model(values, additive, weights)
    cases = read_witness(witness, bids, eps, scope, model)
    return _registering(declaring("sometimes", model, scope, cases, assume, expect, source, name, using))


def example(
    utilities: object = None,
    *,
    bids: object = None,
    eps: object = None,
    agents: Counts | None = None,
    expect: str = "proved",
    source: str | None = None,
    name: str | None = None,
    items: int | None = None,
    copies: Iterable[int] | None = None,
    values: str = "goods",
    additive: bool = True,
    weights: Iterable[object] | Every | None = None,
) -> Decorator:
    """The statement is true of this table, or of `utilities(n)` for each n in `agents`. `copies` repeats columns."""
    if utilities is None or (callable(utilities) and agents is None):
        raise mistake("@example needs a table, as in @example([[1, 2], [3, 1]]), or a function of n with agents=")
    model = read_model(values, additive, weights)
    if isinstance(utilities, Problem) and model == GOODS:
        model = utilities.node.model or GOODS
    counts = [None] if agents is None else read_counts("agents", agents)
    copies = None if copies is None else read_copies(copies)
    cases = [read_case(utilities, bids, eps, n, model, items, copies) for n in counts]
    sizes = smallest_first(case.size for case in cases)
    scope = tuple(Span(*size) for size in sizes)
    if model.weights is ANY:
        if bids is not None or eps is not None or len(cases) > 1:
            raise mistake("with weights=ANY, an @example is one table, without bids= or eps=; or else list the weights")
        return _registering(
            declaring("always", model, scope, (), partial(_has_the_values, cases[0]), expect, source, name)
        )
    return _registering(declaring("example", model, scope, tuple(cases), None, expect, source, name))


def _has_the_values(case: Case, p: Problem) -> Any:
    def listed(row: Any) -> list[list[int]]:
        masks = range(2 ** len(row)) if bundles_of(row) else [1 << o for o in range(len(row))]
        return [[o for o in range(len(row)) if mask >> o & 1] for mask in masks]

    rows = enumerate(case.utilities)
    facts = [p.value(i, items) == x for i, row in rows for items, x in zip(listed(row), values_of(row), strict=True)]
    return wrap(Node("and", TRUTH, tuple(map(truth_node, facts))))


def worst_case(
    *misplaced: object,
    agents: Counts | Every | None = None,
    items: Counts | Every | None = None,
    assume: Definition | None = None,
    equals: object = None,
    witness: object = None,
    eps: object = None,
    expect: str = "proved",
    source: str | None = None,
    name: str | None = None,
    using: Lemmas = (),
    values: str = "goods",
    additive: bool = True,
    weights: Iterable[object] | Every | None = None,
) -> Decorator:
    """The supremum of a number over those problems. A witness in ε is taken to its limit at the lower end."""
    scope, model = read_sizes("worst_case", misplaced, agents, items), read_model(values, additive, weights)
    cases = read_witness(witness, None, eps, scope, model)
    return _registering(
        declaring("worst_case", model, scope, cases, assume, expect, source, name, using, read_supremum(equals))
    )


def read_supremum(value: object) -> Fraction | float | None:
    if value is None:
        return None
    if str(value) in ("unbounded", "inf", "oo"):
        return math.inf
    if callable(value):
        raise mistake('equals= is one number, or "unbounded"; divide by a term in p.n, or make one claim for each n')
    return read_real(value)


def not_checked(words: str, *, source: str | None = None) -> None:
    """Have the report list a statement that this file leaves out, and why."""
    _registry().append(Unchecked(inspect.cleandoc(str(words)), None if source is None else str(source)))


def read_sizes(kind: str, misplaced: tuple[object, ...], agents: object, items: object) -> tuple[Span, ...]:
    if misplaced:
        raise mistake(f"@{kind} takes its sizes by name, as in @{kind}(agents=2, items=range(1, 4))")
    return read_scope(agents, items)


def _read_lemmas(using: object) -> tuple[Claim, ...]:
    usage = "using= lists earlier @always claims, as in using=[first, second]"
    several = using if isinstance(using, Iterable) and not isinstance(using, str) else [using]
    listed = list(islice(several, _MAX_LEMMAS + 1))
    if len(listed) > _MAX_LEMMAS:
        raise mistake(f"using= lists more than the limit of {_MAX_LEMMAS} lemmas; use fewer")
    lemmas: dict[int, Claim] = {}
    for lemma in listed:
        if not isinstance(lemma, Claim):
            remedy = "; for a name use claim_named(name)" * isinstance(lemma, str)
            raise mistake(f"{usage}, but got {describe(lemma).removesuffix(' (call it)')}{remedy}")
        if lemma.kind != "always":
            raise mistake(f"{usage}, but {lemma.name} is a @{lemma.kind}, which does not speak of every problem")
        lemmas[id(lemma)] = lemma
    return tuple(lemmas.values())


def _sizes(whole: Node, scope: tuple[Span, ...], cases: tuple[Case, ...]) -> tuple[Size, ...]:
    """All those of a bounded claim. With ANY, those to search. Only a table's size must be within the limit."""
    check_numbered(whole, scope)
    check_powers(whole)
    for case in cases:
        check_table(whole, case.utilities)
    if bounded := smallest_first(Size(n, m) for n, m in scope if n and m):
        return bounded
    return smallest_first([*sizes_to_search(whole, scope), *(case.size for case in cases)])


def _trace(function: object, role: str, where: Location, read: Callable[[object], Node] = truth_node) -> Node:
    try:
        inspect.signature(function).bind(None)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        got = "one with other arguments" if callable(function) else describe(function)
        raise ClaimError(f"{role} must be a function of one problem, as in `def f(p):`, but is {got}", where) from None
    with tracing(), in_model(None):
        node = read(function(Problem.around(Node("problem", PROBLEM))))  # type: ignore[operator]
    if node.free:
        raise ClaimError(f"`{node.free[0].data}` is used outside the binder that introduced it; keep it inside", where)
    if mentions(node, "table"):
        raise ClaimError("a claim cannot mix p with a concrete Problem; give the table to @example instead", where)
    return node


def _in_its_model(written: Node, model: Model) -> Node:
    """Engines read the model off the tree, so a tree without p is given one."""
    node = specialised(written, model)
    if (node.model or GOODS) == model:
        return node
    p = Problem.around(Node("problem", PROBLEM, model=model))
    return Node("when", node.sort, (truth_node(p.n > 0), node, node))


def _check_roots_allowed(kind: Kind, case: Case, whole: Node) -> None:
    if kind != "worst_case" or case.eps or mentions(whole, "algorithm"):
        raise mistake("a table can have sqrt only as the witness of a @worst_case with no eps= and no algorithm")


def _registering(declare: Decorator) -> Decorator:
    return lambda function: register(declare(function))


def register(claim: Claim) -> Claim:
    _registry().append(claim)
    return claim


def declaring(
    kind: Kind,
    model: Model,
    scope: tuple[Span, ...],
    cases: tuple[Case, ...],
    assume: Definition | None,
    expect: str,
    source: str | None,
    name: str | None,
    using: object = (),
    equals: Fraction | float | None = None,
) -> Decorator:
    where = caller() or Location("<unknown>")
    if expect not in VERDICTS:
        raise mistake(f"expect={expect!r} is not a verdict; use one of {', '.join(VERDICTS)}")
    for span in scope:
        model.check_size(*span)
    assume, lemmas = fixed(PROBLEM, assume), _read_lemmas(using)

    def decorate(function: Definition) -> Claim:
        written = _trace(
            function, "a claim", where, number_node if kind in ("worst_case", "best_possible") else truth_node
        )
        statement = _in_its_model(written, model)
        assumption = None if assume is None else _in_its_model(_trace(assume, "assume=", where), model)
        whole = Node("and", TRUTH, (assumption, statement)) if assumption else statement
        sizes = _sizes(whole, scope, cases)
        if mentions(whole, "eps") and not (kind == "example" and cases[0].eps):
            raise mistake("only an @example with an interval such as eps=(0, 1) can use eps in its statement")
        if any(case.bids for case in cases) and not mentions(whole, *ENDLESS):
            raise mistake("bids= is given, but the claim never uses p.misreports(i) or p.reports; use one, or drop it")
        for case in cases:
            if has_roots(case.utilities) or has_roots(case.bids):
                _check_roots_allowed(kind, case, whole)
        return Claim(
            name=str(name or getattr(function, "__name__", None) or getattr(function, "name", "claim")),
            kind=kind,
            words=inspect.cleandoc(function.__doc__ or "") if inspect.isfunction(function) else "",
            where=where,
            statement=statement,
            assumption=assumption,
            sizes=sizes,
            cases=cases,
            expect=expect,
            source=None if source is None else str(source),
            definition=function,
            equals=equals,
            spans=tuple(span for span in scope if None in span),
            using=lemmas,
            written=written,
        )

    return decorate


def claim_named(name: str) -> Claim:
    """An earlier claim of this file, also one that was made in a loop."""
    for claim in reversed(_registry()):  # a notebook's cell may have run twice
        if isinstance(claim, Claim) and claim.name == name:
            return claim
    raise mistake(f"no claim above this line is called {name!r}; check the name")


def _registry() -> list[Claim | Unchecked]:
    """The claims of the module being run. It is a list, so that a second claim of one name cannot hide the first."""
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_name != "<module>":
        frame = frame.f_back
    registry: list[Claim | Unchecked] = frame.f_globals.setdefault(REGISTRY, []) if frame else []
    return registry
