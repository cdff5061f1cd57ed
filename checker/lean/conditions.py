"""When a term is defined, and when a number is infinite, as truths of the language.

Lean's rationals have no infinity, and its functions are total: there x / 0 is 0. So statements spell both out. Each
condition here is exact wherever the parts before it are defined.
"""

from functools import reduce

from checker.engines.budget import GaveUpError
from checker.language.operations import operation
from checker.language.terms import number_node
from checker.language.tree import AGENT, ALLOCATIONS, NUMBER, TRUTH, Node, guards_its_division, never_empty

TRUE, FALSE = Node("truth", TRUTH, data=True), Node("truth", TRUTH, data=False)
MAY_BE_NOBODY = ("owner", "nobody")
_ZERO = number_node(0)
_AGENT_ARGUMENTS = {"swap": (1, 2), "position": (0,), "pick": (0,), "heaviest_walk": (3,)} | dict.fromkeys(
    ["utility", "value", "bundle", "weight", "entitlement", "paid"], (1,)
)


def _joined(op: str, parts: tuple[Node, ...], neutral: Node, deciding: Node) -> Node:
    kept = tuple(dict.fromkeys(part for part in parts if part is not neutral))
    if deciding in kept:
        return deciding
    return Node(op, TRUTH, kept) if len(kept) > 1 else kept[0] if kept else neutral


def _all(*parts: Node) -> Node:
    return _joined("and", parts, TRUE, FALSE)


def _any(*parts: Node) -> Node:
    return _joined("or", parts, FALSE, TRUE)


def _not(truth: Node) -> Node:
    return {TRUE: FALSE, FALSE: TRUE}.get(truth) or Node("not", TRUTH, (truth,))


def _implies(condition: Node, consequence: Node) -> Node:
    if condition is TRUE or consequence is TRUE:
        return consequence
    if condition is FALSE or consequence is FALSE:
        return _not(condition)
    return Node("implies", TRUTH, (condition, consequence))


def _when(condition: Node, then: Node, otherwise: Node) -> Node:
    if condition is TRUE or then is otherwise:
        return then
    if condition is FALSE:
        return otherwise
    if otherwise is FALSE:
        return _all(condition, then)
    if then is FALSE:
        return _all(_not(condition), otherwise)
    return Node("when", then.sort, (condition, then, otherwise))


def _compared(left: Node, sign: str, right: Node) -> Node:
    return Node("compare", TRUTH, (left, right), sign)


def _for_each(binder: Node, body: Node) -> Node:
    return TRUE if body is TRUE else Node("forall", TRUTH, (*binder.args[:2], body))


def _for_some(binder: Node, body: Node) -> Node:
    if body is FALSE or (body is TRUE and never_empty(binder.args[0])):
        return body
    return Node("exists", TRUTH, (*binder.args[:2], body))


def _renamed(named: Node, ending: str, truth: Node) -> Node:
    if truth.op == "truth":
        return truth
    name, slots = named.data
    return Node("named", TRUTH, (truth, *named.args[1:]), (name, (*slots, ending)))


class Conditions:
    """Each answer is made once, so that what a tree shares stays shared."""

    def __init__(self, problem: Node) -> None:
        self._counts = {"agent": Node("n", NUMBER, (problem,)), "item": Node("m", NUMBER, (problem,))}
        self._present: dict[tuple[str, int], Node] = {}
        self._defined: dict[Node, Node] = {}
        self._infinite: dict[Node, Node] = {}
        self._finite: dict[Node, Node] = {}

    def defined(self, node: Node) -> Node:
        """That the kernel gives the node a value. It is TRUE itself if nothing needs to be asked."""
        if node.may_fail and node not in self._defined:
            self._defined[node] = self._find_defined(node)
        return self._defined.get(node, TRUE)

    def infinite(self, number: Node) -> Node:
        if number.may_be_infinite and number not in self._infinite:
            self._infinite[number] = self._find_infinite(number)
        return self._infinite.get(number, FALSE)

    def finite(self, number: Node) -> Node:
        """A number that is never infinite, and equals this one wherever this one is finite."""
        if number.may_be_infinite and number not in self._finite:
            self._finite[number] = self._find_finite(number)
        return self._finite.get(number, number)

    def by_cases(self, left: Node, sign: str, right: Node) -> Node:
        """A comparison in which infinity is equal to itself, and above every other number."""
        if sign in (">", ">="):
            return self.by_cases(right, sign.replace(">", "<"), left)
        if sign == "!=":
            return _not(self.by_cases(left, "==", right))
        plain = _compared(self.finite(left), sign, self.finite(right))
        is_left, is_right = self.infinite(left), self.infinite(right)
        if sign == "<=":
            return _any(is_right, _all(_not(is_left), plain))
        if sign == "<":
            return _all(_not(is_left), _any(is_right, plain))
        return _when(is_left, is_right, _all(_not(is_right), plain))

    def _find_defined(self, node: Node) -> Node:
        defined, args = self.defined, node.args
        match node.op:
            case "named":
                return _renamed(node, "is defined", defined(args[0]))
            case "and" | "or":
                rest = defined(args[-1])
                for part in reversed(args[:-1]):
                    rest = _all(defined(part), _implies(part if node.op == "and" else _not(part), rest))
                return rest
            case "implies":
                return _all(defined(args[0]), _implies(args[0], defined(args[1])))
            case "when" if guards_its_division(node) and not any(part.may_be_infinite for part in args[2].args):
                return self._defined_branch(args[0], defined(args[1]), defined(args[2].args[0]))
            case "when":
                return self._defined_branch(args[0], defined(args[1]), defined(args[2]))
            case "states" | "runs":
                reached = Node("states", ALLOCATIONS, args)
                return _all(defined(args[0]), _for_each(node.with_args(reached, *args[1:]), defined(args[2])))
            case "smallest" | "largest" | "expected":
                default = defined(args[3]) if args[3:] else FALSE
                return _all(defined(args[0]), _for_each(node, defined(args[2])), _any(_for_some(node, TRUE), default))
        if operation(node.op).binds:
            parts = [defined(args[0]), _for_each(node, defined(args[2])), *map(defined, args[3:])]
        else:
            parts = list(map(defined, args[:1] if node.op == "pick" else node.operands))
        owners = [args[place] for place in _AGENT_ARGUMENTS.get(node.op, ()) if args[place].bare.op in MAY_BE_NOBODY]
        somebody = [_not(Node("same", TRUTH, (owner, Node("nobody", AGENT)))) for owner in owners]
        return _all(*parts, *somebody, self._own_condition(node))

    def _defined_branch(self, condition: Node, then: Node, otherwise: Node) -> Node:
        return _all(self.defined(condition), _implies(condition, then), _implies(_not(condition), otherwise))

    def _own_condition(self, node: Node) -> Node:
        """What the operation asks of arguments that are defined."""
        args, infinite = node.args, self.infinite
        match node.op:
            case "agent" | "item":
                return self._is_present(node.op, node.data)
            case "allocate":
                last = max((item for items in node.data for item in items), default=0)
                one_each = _compared(self._counts["agent"], "==", number_node(len(node.data)))
                return _all(one_each, self._is_present("item", last))
            case "pick":
                place = Node("position", NUMBER, args[:1])
                chosen = (
                    _implies(_compared(place, "==", number_node(number)), self.defined(option))
                    for number, option in enumerate(args[1:])
                )
                return _all(_compared(place, "<", number_node(len(args) - 1)), *chosen)
            case "subtract" | "negate" | "floor":
                return _not(infinite(args[-1]))
            case "multiply":
                return _implies(infinite(node), _all(*(_compared(factor, ">", _ZERO) for factor in args)))
            case "divide":
                by_positive = _all(_not(infinite(args[1])), _compared(args[1], ">", _ZERO))
                return _all(_is_not_zero(args[1]), _implies(infinite(args[0]), by_positive))
            case "power":
                base, exponent = args
                no_division = _any(_is_not_zero(base), _compared(exponent, ">=", _ZERO))
                return _all(*(_not(infinite(x)) for x in args), Node("is_whole", TRUTH, (exponent,)), no_division)
        return TRUE

    def _is_present(self, sort: str, number: int) -> Node:
        if number == 0:
            return TRUE
        return self._present.setdefault((sort, number), _compared(number_node(number), "<", self._counts[sort]))

    def _find_infinite(self, node: Node) -> Node:
        infinite, args = self.infinite, node.args
        match node.op:
            case "infinity":
                return TRUE
            case "negate" | "power" | "floor":
                return FALSE
            case "named":
                return _renamed(node, "is infinite", infinite(args[0]))
            case "when":
                return _when(args[0], infinite(args[1]), infinite(args[2]))
            case "add" | "multiply" | "maximum":
                return _any(*map(infinite, args))
            case "minimum":
                return _all(*map(infinite, args))
            case "subtract" | "divide" | "abs":
                return infinite(args[0])
            case "total" | "expected":
                return _for_some(node, infinite(args[2]))
            case "smallest" | "largest":
                of_members = (_for_each if node.op == "smallest" else _for_some)(node, infinite(args[2]))
                return _when(_for_some(node, TRUE), of_members, infinite(args[3])) if args[3:] else of_members
        raise GaveUpError(f"`{node.op}` of numbers that may be infinite cannot be stated in Lean")

    def _find_finite(self, node: Node) -> Node:
        infinite, args = self.infinite, tuple(map(self.finite, node.args))
        infinite(node)  # refuses what has no rule
        match node.op:
            case "infinity":
                return _ZERO
            case "named":
                name, slots = node.data
                return Node("named", NUMBER, args, (name, (*slots, "if finite")))
            case "divide":
                return _when(infinite(node.args[1]), _ZERO, node.with_args(*args))
            case "minimum" if len(args) > 2:
                return self.finite(reduce(node.with_args, node.args))
            case "minimum" if len(args) == 2:
                left, right = map(infinite, node.args)
                return _when(left, args[1], _when(right, args[0], node.with_args(*args)))
            case "smallest":
                among = Node("where", args[0].sort, (*args[:2], _not(infinite(node.args[2]))))
                return node.with_args(among, *args[1:])
        return node.with_args(*args)


def _is_not_zero(number: Node) -> Node:
    if number.op in ("n", "m", "weight", "entitlement") or (number.op == "number" and number.data != 0):
        return TRUE
    return _compared(number, "!=", _ZERO)
