"""The term tree that every interpreter walks. It does not depend on the number of agents or items."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import count
from operator import itemgetter
from typing import Any

from checker.language.errors import Location, mistake
from checker.language.limits import MAX_DEPTH
from checker.language.models import Model
from checker.language.operations import OPERATIONS, operation

# Sorts. A domain's sort is its members' sort and a star, so the subsets of some items are "item**".
TRUTH, NUMBER, AGENT, ITEM, ALLOCATION, PROBLEM = "truth", "number", "agent", "item", "allocation", "problem"
AGENTS, ITEMS, ALLOCATIONS, PROBLEMS = "agent*", "item*", "allocation*", "problem*"

PAYMENTS, LOTTERY = "payments", "lottery"
UNKNOWNS = "reals"  # prices, fractions, or a number of an interval
BINDERS = frozenset(name for name, declared in OPERATIONS.items() if declared.binds)
ENDLESS = frozenset({"misreports", "reports"})
REALS = frozenset({"reals", "payments", "lotteries"})
VIEWS = frozenset({"without", "with_weight"})
PROCEDURAL = frozenset({"unassigned", "give", "swap", "only", "join", "choose", "rotations", "states", "runs", "ends"})
_INPUTS = frozenset({"problem", "bids", "eps"})
_QUICK = frozenset({"problem_of", "n", "m", "utility", "owner", "same"})
_TAKE_INFINITY = frozenset(
    {"add", "total", "expected", "abs", "minimum", "maximum", "smallest", "largest", "when", "named", "infinity"}
)
_NO_VIEWS = frozenset[str]()
_serials = count()


class Node:
    """One operation on its arguments. Nodes never change, and compare by identity, as variables must."""

    def __init__(
        self,
        op: str,
        sort: str,
        args: tuple[Node, ...] = (),
        data: Any = None,
        where: Location | None = None,
        model: Model | None = None,
    ) -> None:
        self.op, self.sort, self.args, self.data, self.where = op, sort, args, data, where
        # That of its problem. A tree in the default model need not say so.
        self.model: Model | None = model or next((arg.model for arg in args if arg.model), None)
        self.serial = next(_serials)  # the order in which nodes were made
        self.depth: int = 1 + max((arg.depth for arg in args), default=0)
        if self.depth > MAX_DEPTH:
            raise mistake(f"this term is nested beyond the limit of {MAX_DEPTH} levels; use a binder such as total")
        self.free: tuple[Node, ...] = (self,) if op == "variable" else _free_variables(op, args)
        # The free variables that matter in full. The others are allocations of which only the problem matters.
        self.whole: tuple[Node, ...] = self.free
        if op != "variable" and self.free:
            inner = () if op == "problem_of" and args[0].op == "variable" else args
            self.whole = tuple(variable for variable in self.free if any(variable in arg.whole for arg in inner))
        self._values_in = itemgetter(*self.free) if self.free and len(self.whole) == len(self.free) else None
        self.on_input: bool = op in _INPUTS or any(arg.on_input for arg in args)
        self.may_be_infinite: bool = sort == NUMBER and (
            op == "infinity" or op not in OPERATIONS or any(arg.may_be_infinite for arg in self.operands)
        )
        # The operations that may have made its problem a view of another.
        self.views: frozenset[str] = VIEWS & {op} if op in VIEWS else _NO_VIEWS
        self._inherit_views()
        if self.views and op in BINDERS and not self.views <= args[1].views:
            _mark_variable(self)

    def _inherit_views(self) -> None:
        for arg in self.args:
            if arg.views:
                self.views |= arg.views
        self.may_fail: bool = _may_fail(self)

    @cached_property
    def ops(self) -> frozenset[str]:
        """Its own operation, and all within it."""
        return frozenset(node.op for node in walk(self))

    @property
    def on_view(self) -> bool:
        return bool(self.views)

    @property
    def operands(self) -> tuple[Node, ...]:
        """The arguments that carry meaning. After the first, those of `named` are for display, and of `ends` hints."""
        return self.args[:1] if self.op in ("named", "ends") else self.args

    @property
    def closed(self) -> bool:
        return not self.free and not self.on_input

    @property
    def bare(self) -> Node:
        """This node without the names around it."""
        return self.args[0].bare if self.op == "named" else self

    def key(self, scope: dict[Node, Any]) -> tuple[Any, ...]:
        """All that its value depends on."""
        if self._values_in:
            return self, self._values_in(scope)
        return self, *[scope[variable] if variable in self.whole else scope[variable].table for variable in self.free]

    def with_args(self, *args: Node) -> Node:
        return Node(self.op, self.sort, args, self.data, self.where, self.model)

    def __reduce__(self) -> tuple[Any, ...]:
        return Node, (self.op, self.sort, self.args, self.data, self.where, self.model)


def _mark_variable(binder: Node) -> None:
    """A body is made before its binder, so it learns only now that its variable may be about a view."""
    variable = binder.args[1]
    variable.views |= binder.views
    for node in walk(binder.args[2]):
        if variable in node.free:
            node._inherit_views()
            if node.op in BINDERS and not node.views <= node.args[1].views:
                _mark_variable(node)
    binder._inherit_views()


def _free_variables(op: str, args: tuple[Node, ...]) -> tuple[Node, ...]:
    found: dict[Node, None] = {}
    for position, arg in enumerate(args):
        in_scope = op in BINDERS and position in (1, 2)
        found.update((variable, None) for variable in arg.free if not (in_scope and variable is args[1]))
    return tuple(found)


def _may_fail(node: Node) -> bool:
    """False only when no problem can make this node undefined, so that an interpreter may stop early."""
    op, args = node.op, node.args
    if op == "when" and guards_its_division(node):
        return any(part.may_fail or part.may_be_infinite for part in args[2].args) or args[1].may_fail
    if any(arg.may_fail for arg in node.operands):
        return True
    if node.may_be_infinite and op not in _TAKE_INFINITY:
        return True
    if op == "divide":
        if args[1].op == "m" and "without" in args[1].views:
            return True
        return not (args[1].op in ("n", "m", "weight", "entitlement") or (args[1].op == "number" and args[1].data != 0))
    if op in ("smallest", "largest", "expected"):
        return optimises_over_reals(node) or (len(args) == 3 and not never_empty(args[0]))
    if op in ("utility", "value", "bundle", "misreports", "weight", "entitlement", "paid", "payment"):
        return args[1].op != "variable"  # the owner of an item may be nobody
    if op in ("swap", "real"):
        return any(member.op != "variable" for member in args[1:])
    if op in ("position", "heaviest_walk"):
        return args[-1].op != "variable"
    return not operation(op).total


def guards_its_division(when: Node) -> bool:
    """Whether this is `when(y == 0, _, x / y)`."""
    condition, _, quotient = when.args
    if condition.op != "compare" or condition.data != "==" or quotient.op != "divide":
        return False
    divisor, zero = condition.args
    return divisor is quotient.args[1] and zero.op == "number" and zero.data == 0


def never_empty(domain: Node) -> bool:
    domain = domain.bare
    if domain.op in ("argmin", "argmax", "states"):
        return never_empty(domain.args[0])
    if domain.op == "items" and "without" in domain.views:
        return False
    return operation(domain.op).inhabited


def walk(*roots: Node) -> Iterator[Node]:
    """Each node once, after its arguments."""
    seen: dict[Node, None] = {}

    def visit(nodes: tuple[Node, ...]) -> None:
        for node in nodes:
            if node not in seen:
                visit(node.args)
                seen[node] = None

    visit(roots)
    return iter(seen)


def mentions(root: Node, *ops: str) -> bool:
    return not root.ops.isdisjoint(ops)


def repeated(*roots: Node) -> frozenset[Node]:
    """The nodes worth remembering: those used twice, or that ignore a variable of the loop around them."""
    uses: Counter[Node] = Counter()
    for parent in walk(*roots):
        for position, arg in enumerate(parent.operands):
            around = len(parent.whole) + (parent.op in BINDERS and position == 2)
            uses[arg] += 2 if len(arg.whole) < around else 1
    return frozenset(node for node, times in uses.items() if times > 1 and node.args and node.op not in _QUICK)


def ranges_over_reports(node: Node) -> bool:
    """Whether this is a `forall` or `exists` over infinitely many tables."""
    return node.op in ("forall", "exists") and node.args[0].op in ENDLESS


def ranges_over_reals(node: Node) -> bool:
    """Whether this is a `forall` or `exists` over real unknowns."""
    return node.op in ("forall", "exists") and node.args[0].op in REALS


def is_of_reals(domain: Node) -> bool:
    """Whether this is a domain of real unknowns, or those of them that meet a condition."""
    return (domain.args[0] if domain.op == "where" else domain).op in REALS


def optimises_over_reals(node: Node) -> bool:
    return node.op in ("smallest", "largest") and is_of_reals(node.args[0])
