"""Problems, allocations, agents, items and the domains that they form."""

from __future__ import annotations

import inspect
import operator
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from functools import partialmethod
from typing import Any, Generic, NoReturn, Self, TypeVar, cast

from checker.language.errors import caller, mistake
from checker.language.exact import describe, exact
from checker.language.models import ANY, GOODS, Model, read_model
from checker.language.rows import values_of
from checker.language.specialising import by_model, in_model, model_of
from checker.language.templates import Template, fixed
from checker.language.terms import (
    COMPARISONS,
    Answer,
    Built,
    Number,
    Term,
    Truth,
    build,
    number_node,
    tracing,
    truth_node,
    wrap,
)
from checker.language.tree import (
    AGENT,
    AGENTS,
    ALLOCATION,
    ALLOCATIONS,
    ITEM,
    ITEMS,
    LOTTERY,
    NUMBER,
    PAYMENTS,
    PROBLEM,
    PROBLEMS,
    TRUTH,
    UNKNOWNS,
    VIEWS,
    Node,
)
from checker.language.valuations import read_table

Member = TypeVar("Member")
_PLURALS = {PROBLEM: "reports", PAYMENTS: "payments", LOTTERY: "lotteries", UNKNOWNS: "real numbers"}


def member_node(value: Any, sort: str) -> Node:
    """An agent or an item, for which an int may stand."""
    if isinstance(value, Term):
        if value.node.sort == sort:
            return value.node
    elif hasattr(value, "__index__") and not isinstance(value, bool | Answer):
        if operator.index(value) < 0:
            raise mistake(f"there is no {sort} {value}; {sort}s count from 0")
        return Node(sort, sort, data=operator.index(value), where=caller())
    raise mistake(f"expected an {sort}, but got {describe(value)}; give a member of p.{sort}s, or an int from 0")


def _owner_node(value: object) -> Node:
    return Node("nobody", AGENT) if value is None else member_node(value, AGENT)


def items_node(value: Any) -> Node:
    """A domain of items, for which a list of them may stand."""
    if isinstance(value, Domain) and value.node.sort == ITEMS:
        return value.node
    if isinstance(value, Term | str) or not isinstance(value, Iterable):
        raise mistake(f"expected items, such as a.bundle(i) or [0, 2], but got {describe(value)}")
    return Node("listed", ITEMS, tuple(member_node(item, ITEM) for item in value))


def allocations_node(value: object, wanted_by: str) -> Node:
    """A domain of allocations, for which one allocation may stand."""
    if isinstance(value, Allocation):
        return Node("only", ALLOCATIONS, (value.node,))
    if isinstance(value, Domain) and value.node.sort == ALLOCATIONS:
        return value.node
    remedy = "write one such as a.give(o, i) or choose(domain, ...), and unite several with |"
    if value is None:
        remedy = "is a `return` missing? A run stops where the domain is empty"
    raise mistake(f"{wanted_by} an allocation or a domain of them, but got {describe(value)}; {remedy}")


def _joined(left: object, right: object) -> Domain[Allocation]:
    sides = (allocations_node(side, "| unites allocations with") for side in (left, right))
    return build("join", ALLOCATIONS, *sides)


def bind(sort: str, function: Any, read: Callable[[object], Node], domain: Node) -> tuple[Node, Node]:
    """Trace a function of one argument: its variable and its body. The variable is in the domain's model."""
    try:
        signature = inspect.signature(function)
        signature.bind(None)
    except (TypeError, ValueError):
        raise mistake(
            f"expected a function of one {sort.rstrip('*')}, such as `lambda x: ...`, but got "
            + ("one with other arguments" if callable(function) else describe(function))
        ) from None
    variable = Node("variable", sort, data=next(iter(signature.parameters)))
    variable.views = domain.views
    with tracing(), in_model(model_of(domain)):
        return variable, read(function(wrap(variable)))


class _Comparable(Term):
    """A term that compares with == and != only."""

    def _same(self, other: Any) -> Truth:
        raise NotImplementedError

    def __eq__(self, other: object) -> Truth:  # type: ignore[override]
        return self._same(other)

    def __ne__(self, other: object) -> Truth:  # type: ignore[override]
        return ~self._same(other)

    __hash__ = Term.__hash__

    def _not_a_number(self, *_: object) -> NoReturn:
        raise mistake(f"{self.noun} is not a number; it compares with == and != only")

    __lt__ = __le__ = __gt__ = __ge__ = _not_a_number
    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = __rtruediv__ = _not_a_number

    def _of_my_sort(self, other: Any) -> Any:
        if not isinstance(other, Term) or other.node.sort != self.node.sort:
            raise mistake(f"{self.noun} cannot be compared with {describe(other)}; compare like with like")
        return other


class _Numbered(_Comparable):
    """An agent or an item. They are in the order of their numbers."""

    @property
    def number(self) -> Number:
        """Counting from 0."""
        return build("position", NUMBER, self.node)

    def _not_a_number(self, *_: object) -> NoReturn:
        raise mistake(f"{self.noun} is not a number; compute with its .number, which counts from 0")

    def _ordered(self, relation: str, other: Any) -> Truth:
        is_plain = hasattr(other, "__index__") and not isinstance(other, Term | bool | Answer)
        result: Truth = COMPARISONS[relation](self.number, other if is_plain else self._of_my_sort(other).number)
        return result

    __lt__: Any = partialmethod(_ordered, "<")
    __le__: Any = partialmethod(_ordered, "<=")
    __gt__: Any = partialmethod(_ordered, ">")
    __ge__: Any = partialmethod(_ordered, ">=")
    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = __rtruediv__ = _not_a_number


class Agent(_Numbered):
    noun = "an agent"

    def _same(self, other: Any) -> Truth:
        return build("same", TRUTH, self.node, _owner_node(other))


class Item(_Numbered):
    noun = "an item"

    def _as_a_set(self, op: str, other: Any) -> Any:
        if not isinstance(other, Domain | Item):
            return self._not_a_number() if op == "difference" else self._not_a_truth()
        return Domain.around(items_node([self]))._combined(op, other)

    __or__: Any = partialmethod(_as_a_set, "union")
    __and__: Any = partialmethod(_as_a_set, "intersection")
    __sub__: Any = partialmethod(_as_a_set, "difference")

    def _same(self, other: Any) -> Truth:
        return build("same", TRUTH, self.node, member_node(other, ITEM))


class Domain(_Comparable, Generic[Member]):
    """What a binder ranges over. On concrete input it is a plain collection too."""

    @property
    def noun(self) -> str:  # type: ignore[override]
        member = self.node.sort.rstrip("*")
        return "a domain of " + "sets of " * (self.node.sort.count("*") - 1) + _PLURALS.get(member, f"{member}s")

    def where(self, condition: Callable[[Member], object]) -> Domain[Member]:
        """The members that meet the condition."""
        bound = bind(self.node.sort[:-1], condition, truth_node, self.node)
        return build("where", self.node.sort, self.node, *bound)

    def contains(self, member: object) -> Truth:
        """Whether this is one of the members."""
        return self.quantify("exists", lambda x: x == member)

    def quantify(self, op: str, condition: Callable[[Member], object]) -> Truth:
        return build(op, TRUTH, self.node, *bind(self.node.sort[:-1], condition, truth_node, self.node))

    def _same(self, other: Any) -> Truth:
        if self.node.sort == ITEMS:
            other = wrap(items_node(other))
        others: Domain[Member] = self._of_my_sort(other)
        return self.quantify("forall", others.contains) & others.quantify("forall", self.contains)

    def _combined(self, op: str, other: Any, reflected: bool = False) -> Domain[Member]:
        if self.node.sort == ALLOCATIONS and op == "union":
            return cast(Domain[Member], _joined(self, other))
        if self.node.sort != ITEMS:
            raise mistake("|, & and - combine sets of items, and | allocations; narrow other domains with .where(...)")
        is_one = isinstance(other, Item) or not isinstance(other, Term | Iterable)
        nodes = self.node, items_node([other] if is_one else other)
        return build(op, ITEMS, *(nodes[::-1] if reflected else nodes))

    __or__: Any = partialmethod(_combined, "union")
    __and__: Any = partialmethod(_combined, "intersection")
    __sub__: Any = partialmethod(_combined, "difference")
    __ror__, __rand__ = __or__, __and__
    __rsub__: Any = partialmethod(_combined, "difference", reflected=True)

    def _members(self) -> Iterator[Member]:
        if not self.node.closed:
            raise mistake(
                "a domain has no members while the claim is being read, so it cannot be used with `for`, `in`, "
                "`len` or an index; use forall, exists, total, count(domain) or domain.contains(x)"
            )
        members: Iterator[Member] = Term.settle(self)
        return members

    def __iter__(self) -> Iterator[Member]:
        return self._members()

    def __len__(self) -> int:
        return sum(1 for _ in self._members())

    def __getitem__(self, position: int) -> Member:
        return list(self)[position]

    def __bool__(self) -> bool:
        return any(True for _ in self) if self.node.closed else super().__bool__()

    def __repr__(self) -> str:
        return repr(list(self)) if self.node.closed else super().__repr__()


def _all_of(truths: tuple[Node, ...]) -> Node:
    return Node("and", TRUTH, truths) if truths[1:] else truths[0]


class Endless(Domain[Member]):
    """Infinitely many reports or real unknowns. Conditions on them become part of the quantifier's body."""

    _conditions: tuple[Template, ...] = ()

    @property
    def plural(self) -> str:
        return _PLURALS[self.node.sort[:-1]]

    def reading(self, function: Any) -> Any:
        """A user's function of a member, as a function of the bound variable."""
        return function

    def where(self, condition: Callable[[Member], object]) -> Self:
        if not isinstance(guard := fixed(self.node.sort[:-1], self.reading(condition)), Template):
            bind(self.node.sort[:-1], condition, truth_node, self.node)  # which says what is wrong with it
        narrowed = copy(self)
        narrowed._conditions = (*self._conditions, guard)
        return narrowed

    def _guards(self, variable: Node) -> tuple[Node, ...]:
        with in_model(model_of(self.node)):
            return tuple(truth_node(guard(wrap(variable))) for guard in self._conditions)

    def quantify(self, op: str, condition: Callable[[Member], object]) -> Truth:
        variable, body = bind(self.node.sort[:-1], self.reading(condition), truth_node, self.node)
        if (guards := self._guards(variable)) and op == "exists":
            body = Node("and", TRUTH, (*guards, *(body.args if body.op == "and" else (body,))))
        elif guards:
            body = Node("implies", TRUTH, (_all_of(guards), body))
        return build(op, TRUTH, self.node, variable, body)

    def narrowed(self, function: object) -> Node:
        """With its conditions, as the domain of an extreme of this function."""
        variable, _ = bind(self.node.sort[:-1], self.reading(function), number_node, self.node)
        guards = self._guards(variable)
        return Node("where", self.node.sort, (self.node, variable, _all_of(guards))) if guards else self.node

    def _members(self) -> NoReturn:
        raise mistake(f"there are infinitely many {self.plural}, so they cannot be listed; use forall or exists")

    def __repr__(self) -> str:
        return f"<{self.plural}>"


class Reports(Endless["Problem"]):
    """Infinitely many tables of bids."""


class Problem(_Comparable):
    """A table of utilities, with a row for each agent and a column for each item, or for each bundle.

    >>> Problem([[1, 2], [3, "1/2"]]).value(1, [0, 1])
    7/2
    """

    noun = "a problem"

    def __init__(
        self,
        utilities: Iterable[Iterable[object] | Callable[[frozenset[int]], object]],
        *,
        values: str = "goods",
        additive: bool = True,
        weights: Iterable[object] | None = None,
        items: int | None = None,
        copies: Iterable[int] | None = None,
    ) -> None:
        if (model := read_model(values, additive, weights)).weights is ANY:
            raise mistake("a Problem is one table, so its weights are a list; weights=ANY is for a claim")
        self.node = Node("table", PROBLEM, data=read_table(utilities, exact, model, items, copies), model=model)

    def _stamped(self, op: str, sort: str, *args: Node) -> Node:
        model = model_of(self.node)
        return Node(op, sort, (self.node, *args), where=caller(), model=None if model == GOODS else model)

    def weight(self, i: Agent | int) -> Number:
        """Agent i's entitlement, scaled so that all of them sum to 1."""
        return wrap(self._stamped("weight", NUMBER, member_node(i, AGENT)))  # type: ignore[no-any-return]

    def entitlement(self, i: Agent | int) -> Number:
        """Her weight as it was given, or 1. Ratios of these are those of the weights, and simpler to prove with."""
        return wrap(self._stamped("entitlement", NUMBER, member_node(i, AGENT)))  # type: ignore[no-any-return]

    def _ask(self, op: str, sort: str, *args: Node) -> Built:  # type: ignore[type-var]
        return build(op, sort, self.node, *args)

    @property
    def n(self) -> Number:
        """The number of agents."""
        return self._ask("n", NUMBER)

    @property
    def m(self) -> Number:
        """The number of items."""
        return self._ask("m", NUMBER)

    @property
    def agents(self) -> Domain[Agent]:
        return Domain.around(Node("agents", AGENTS, (self.node,)))

    @property
    def items(self) -> Domain[Item]:
        return Domain.around(Node("items", ITEMS, (self.node,)))

    @property
    def allocations(self) -> Domain[Allocation]:
        """The allocations in which every item has an owner."""
        return Domain.around(Node("allocations", ALLOCATIONS, (self.node,), where=caller()))

    @property
    def partial_allocations(self) -> Domain[Allocation]:
        """The allocations in which any items may be left over."""
        return Domain.around(Node("partial_allocations", ALLOCATIONS, (self.node,), where=caller()))

    @property
    def reports(self) -> Reports:
        """Every table of this size."""
        return Reports.around(self._stamped("reports", PROBLEMS))

    @property
    def payments(self) -> Endless[Any]:
        """Every way to give each agent a real number of 0 or more."""
        return Endless.around(Node("payments", PAYMENTS + "*", (self.node,)))

    @property
    def prices(self) -> Endless[Any]:
        """Every way to give each item a real number of 0 or more."""
        from checker.language.reals import prices_of

        return prices_of(self)

    @property
    def fractional_allocations(self) -> Endless[Any]:
        """Every way to share out each item in full."""
        from checker.language.reals import fractional_allocations_of

        return fractional_allocations_of(self)

    def without(self, *misplaced: object, item: Item | int | None = None, agent: Agent | int | None = None) -> Problem:
        """The problem that lacks this item or agent. The others keep their numbers."""
        if misplaced or (item is None and agent is None):
            raise mistake("say what the problem is to lack, as in p.without(item=o) or p.without(agent=i)")
        node = self.node
        for member, sort in ((item, ITEM), (agent, AGENT)):
            if member is not None:
                node = Node("without", PROBLEM, (node, member_node(member, sort)), where=caller())
        return Problem.around(node)

    def with_weight(self, i: Agent | int, *, times: object) -> Problem:
        """The problem in which agent i's entitlement is multiplied by a number above 0."""
        if (factor := number_node(times)).op == "number" and factor.data <= 0:
            raise mistake(f"with_weight needs times= above 0, but got {factor.data}; or use p.without(agent=i)")
        return Problem.around(Node("with_weight", PROBLEM, (self.node, member_node(i, AGENT), factor), where=caller()))

    def misreports(self, i: Agent | int) -> Reports:
        """The tables that differ from this one in row i at most."""
        return Reports.around(self._stamped("misreports", PROBLEMS, member_node(i, AGENT)))

    def utility(self, i: Agent | int, o: Item | int) -> Number:
        """What item o alone is worth to agent i."""
        return self._ask("utility", NUMBER, member_node(i, AGENT), member_node(o, ITEM))

    def value(self, i: Agent | int, items: Domain[Item] | Iterable[Item | int]) -> Number:
        """What these items are worth to agent i."""
        return self._ask("value", NUMBER, member_node(i, AGENT), items_node(items))

    def allocate(self, bundles: Iterable[Iterable[int]]) -> Allocation:
        """The allocation with these bundles, one list of item numbers for each agent."""
        try:
            listed = tuple(tuple(sorted(map(operator.index, bundle))) for bundle in bundles)
        except TypeError:
            raise mistake("give one list of item numbers for each agent, as in p.allocate([[1], [0, 2]])") from None
        given = sorted(item for bundle in listed for item in bundle)
        if given and given[0] < 0:
            raise mistake(f"there is no item {given[0]}; items count from 0")
        for item, following in zip(given, given[1:], strict=False):
            if item == following:
                raise mistake(f"item {item} is given twice; put each item in one bundle at most")
        return build("allocate", ALLOCATION, self.node, data=listed)

    def _same(self, other: Any) -> Truth:
        if self.node.op == "table" and not (isinstance(other, Problem) and other.node.op != "table"):
            return Answer(isinstance(other, Problem) and repr(self) == repr(other))  # type: ignore[return-value]
        self._of_my_sort(other)

        def same_row(i: Agent) -> Any:
            return by_model(
                self,
                "additive",
                lambda: self.items.quantify("forall", lambda o: self.utility(i, o) == other.utility(i, o)),
                lambda: bundles.quantify("forall", lambda s: self.value(i, s) == other.value(i, s)),
            )

        bundles: Domain[Domain[Item]] = build("subsets", ITEMS + "*", self.items.node)
        same = self.agents.quantify("forall", same_row)
        if self.node.views or other.node.views:
            same &= (self.agents == other.agents) & (self.items == other.items)
            same &= self.agents.quantify("forall", lambda i: self.weight(i) == other.weight(i))
        return same

    def __hash__(self) -> int:
        return hash(self.node.data) if self.node.op == "table" else super().__hash__()

    def __repr__(self) -> str:
        if self.node.closed and self.node.op in VIEWS:
            whole, member, *factor = self.node.args
            how = f"{member.data}, times='{wrap(factor[0])}'" if factor else f"{member.sort}={member.data}"
            return f"{Problem.around(whole)!r}.{self.node.op}({how})"
        if self.node.op != "table":
            return super().__repr__()
        model: Model = self.node.model or GOODS
        *rows, weights = (
            [int(x) if x.denominator == 1 else str(x) for x in values_of(row)]
            for row in (*self.node.data, model.listed_weights)
        )
        options = [f"values={model.values!r}"] * (model.sign < 1) + ["additive=False"] * (not model.additive)
        return f"Problem({', '.join([str(rows), *options, *[f'weights={weights}'] * bool(weights)])})"


class Allocation(_Comparable):
    """Who has which items of a problem. Two allocations are equal when their bundles are."""

    noun = "an allocation"

    @property
    def problem(self) -> Problem:
        if self.node.op == "allocate" and self.node.closed:
            return Problem.around(self.node.args[0])
        return build("problem_of", PROBLEM, self.node)

    @property
    def bundles(self) -> list[list[int]]:
        """The item numbers of each agent, for a concrete allocation."""
        if not self.node.closed:
            raise mistake("only a concrete allocation has a list of bundles; in a claim use a.bundle(i)")
        return [list(bundle) for bundle in self.node.data]

    def owner(self, o: Item | int) -> Agent:
        """Who has item o. The owner of an unallocated item equals no agent."""
        return build("owner", AGENT, self.node, member_node(o, ITEM))

    def bundle(self, i: Agent | int) -> Domain[Item]:
        return Domain.around(Node("bundle", ITEMS, (self.node, member_node(i, AGENT)), where=caller()))

    def value(self, i: Agent | int, j: Agent | int | None = None) -> Number:
        """What agent j's bundle is worth to agent i; her own bundle if j is left out."""
        return self.problem.value(i, self.bundle(i if j is None else j))

    @property
    def unallocated(self) -> Domain[Item]:
        """The items with no owner."""
        left = self.problem.items.where(lambda o: self.owner(o)._same(None))
        return left if self.node.closed else build("named", ITEMS, left.node, self.node, data=("unallocated", (None,)))

    def give(self, o: Item | int, i: Agent | int | None) -> Allocation:
        """The same, but item o is now agent i's, whoever had it. With None it has no owner."""
        return build("give", ALLOCATION, self.node, member_node(o, ITEM), _owner_node(i))

    def swap(self, i: Agent | int, j: Agent | int) -> Allocation:
        """The same, with these two agents' bundles exchanged."""
        return build("swap", ALLOCATION, self.node, member_node(i, AGENT), member_node(j, AGENT))

    def rotations(self, wants: Callable[[Agent, Agent], object]) -> Domain[Allocation]:
        """For each cycle of two or more agents in which each wants the next: each takes the next one's bundle."""
        try:
            inspect.signature(wants).bind(None, None)
        except (TypeError, ValueError):
            got = "one with other arguments" if callable(wants) else describe(wants)
            raise mistake(
                f"rotations needs a function of two agents, as in `lambda i, j: ...`, but got {got}"
            ) from None
        agents = self.problem.agents
        wanted = bind(AGENT, lambda i: agents.where(lambda j: wants(i, j)), operator.attrgetter("node"), self.node)
        return build("rotations", ALLOCATIONS, agents.node, *wanted, self.node)

    __or__: Any = _joined

    def valued_by(self, p: Problem) -> Allocation:
        """The same bundles as an allocation of p: what an outcome of some bids is truly worth."""
        if not isinstance(p, Problem):
            raise mistake(f"valued_by needs a problem, but got {describe(p)}")
        return build("valued_by", ALLOCATION, self.node, p.node)

    def _same(self, other: Any) -> Truth:
        if self.node.closed and not (isinstance(other, Allocation) and not other.node.closed):
            return Answer(isinstance(other, Allocation) and self.bundles == other.bundles)  # type: ignore[return-value]
        self._of_my_sort(other)
        items = self.problem.items | other.problem.items if self.node.views or other.node.views else self.problem.items
        same = items.quantify("forall", lambda o: self.owner(o) == other.owner(o))
        return build("named", TRUTH, truth_node(same), self.node, other.node, data=("==", (None, None)))

    def __hash__(self) -> int:
        return hash(self.node.data) if self.node.closed else super().__hash__()

    def __repr__(self) -> str:
        return f"{self.problem!r}.allocate({self.bundles})" if self.node.closed else super().__repr__()


Term.of_sort.update({AGENT: Agent, ITEM: Item, ALLOCATION: Allocation, PROBLEM: Problem, "*": Domain})
