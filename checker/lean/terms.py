"""A node as a Lean term. Every problem is `p : Problem n m`, and the shapes are these.

    agent, item, allocation   Fin n, Fin m, Allocation n m. Numbered ones are `(1 : Fin n)`.
    owner, nobody             `a o`, `none`. Beside them an agent is `some i`, and as an agent they are `(a o).getD 0`.
    a set that is a variable  Fin m → Bool, or Fin n → Bool
    payments                  Fin n → Rat

A domain is a guard G on a member x. A whole type has no guard, and then `G →`, `G ∧` and `if G` are left out.

    agents, items, partial_allocations   none
    allocations, payments     `Complete x`, `∀ i, 0 ≤ x i`
    bundle, a variable        `a x = some i`, `s x = true`
    listed, only              `x = o ∨ x = o'` or `False`; `x = a`
    where, argmin, argmax     `G ∧ C`; `G ∧ ∀ y, G y → f x ≤ f y`, or with ≥
    union, join               `G ∨ H`, with `True` for no guard
    intersection, difference  `G ∧ H`, `G ∧ ¬H`, with `True` for no H
    subsets, choose           `∀ y, x y = true → G y`, or none; `∃ y, G y ∧ H x`
    rotations                 `Rotation (fun i j => H j) a x`
    states, runs, ends        `Reachable first step x`, `Outcome first step x`, `Ends first step`

    forall, exists            `∀ x : T, G → B`, `∃ x : T, G ∧ B`
    and, or                   nested to the right, while add, minimum and maximum are nested to the left
    compare, when, abs        the same sign, with ≠ ≥ >; `if C then X else Y`; `absolute X`
    total, count, product     `total (fun x : T => if G then X else 0)`, with X = 1; `product`, with `else 1`.
                              Over allocations and sets they are `totalOver` and `productOver`.
    smallest, largest         `smallest (fun x : T => G) (fun x : T => X) default`, with `True` and 0 if there is none
    expected                  total / count, over a domain whose members are equally likely
    utility, value            `p.u i o`, `p.value i (fun o : Fin m => G)`, or `p.value i (bundle a j)`
    entitlement, weight       `p.w i`, `p.w i / total p.w`. Without weights they are `1` and `1 / n`.
    position, pick, power     `(x.val : Rat)`, `if x.val = 0 then X else if … else 0`, `X ^ (Y).num`
    floor                     `((Rat.floor X : Int) : Rat)`
    give, swap, unassigned    `give a o (some i)`, `swapBundles a i j`, `unassigned`
    named                     a definition, applied to p, to some arguments and, for a domain, to x

A number that may be infinite is written as `conditions.finite` of it, and compared by `conditions.by_cases`.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import reduce

from checker.engines.budget import GaveUpError
from checker.language.models import Model
from checker.language.templates import copied
from checker.language.terms import number_node
from checker.language.tree import AGENT, ITEM, PROBLEM, VIEWS, Node, optimises_over_reals, walk
from checker.lean.conditions import MAY_BE_NOBODY, Conditions
from checker.lean.spelling import (
    Binding,
    Text,
    applied,
    conditional,
    connected,
    implication,
    negation,
    numeral,
    related,
)

Scope = Mapping[Node, str]  # the Lean term for each variable, in brackets unless it is one word

_TYPES = {
    "agent": "Fin n",
    "item": "Fin m",
    "allocation": "Allocation n m",
    "agent*": "Fin n → Bool",
    "item*": "Fin m → Bool",
    "payments": "Fin n → Rat",
    "number": "Rat",
    "truth": "Prop",
}
_SIGNS = {"<": "<", "<=": "≤", "==": "=", "!=": "≠", ">=": "≥", ">": ">"}
_USUAL_NAMES = {"agent": "i", "item": "o", "allocation": "a"}
_NOT_STATED = {
    "algorithm": "a Python algorithm",
    "eps": "a family of tables in ε",
    "greedy": "a greedy mechanism",
    "allocation*": "a set of sets of allocations",
    **dict.fromkeys(["reports", "misreports", "given", "bids", "problem"], "misreports"),
    **dict.fromkeys(["lotteries", "lottery", "outcomes"], "lotteries"),
    **dict.fromkeys(["reals", "real"], "prices, fractions or an interval"),
    "without": "a problem without an agent or an item",
    "with_weight": "a problem with other weights",
    "sqrt": "a square root",
    "payment": "a Python algorithm",
}
_TRUE = Text("True")


def _refusal(what: str) -> GaveUpError:
    return GaveUpError(f"a claim about {_NOT_STATED.get(what, f'`{what}`')} cannot be stated in Lean")


def refuse_what_would_be_misread(root: Node) -> None:
    """No shape looks at the problem that a term is about, and `smallest` and `largest` go through a finite list."""
    for node in walk(root):
        if node.op in VIEWS:
            raise _refusal(node.op)
        if optimises_over_reals(node):
            raise GaveUpError(f"a claim about the {node.op} value over real numbers cannot be stated in Lean")


def type_of(sort: str) -> str:
    if sort not in _TYPES:
        raise _refusal(sort)
    return _TYPES[sort]


def usual_name(node: Node) -> str:
    return str(node.data) if node.op == "variable" else _USUAL_NAMES.get(node.sort, "x")


def _both(guard: Text | None, truth: Text) -> Text:
    return connected("∧", guard, truth) if guard else truth


def _for_all(name: str, sort: str, guard: Text | None, body: Text) -> Text:
    return Text(f"∀ {name} : {type_of(sort)}, {implication(guard, body) if guard else body}", Binding.OPEN)


def _exists(name: str, sort: str, guard: Text | None, body: Text) -> Text:
    return Text(f"∃ {name} : {type_of(sort)}, {_both(guard, body)}", Binding.OPEN)


def _function(name: str, sort: str, body: Text) -> Text:
    return Text(f"fun {name} : {type_of(sort)} => {body}", Binding.OPEN)


def _arithmetic(left: Text, sign: str, right: Text) -> Text:
    binding = Binding.SUM if sign in "+-" else Binding.PRODUCT
    return Text(f"{left.at(binding)} {sign} {right.at(Binding(binding + 1))}", binding)


class Terms(ABC):
    def __init__(self, model: Model) -> None:
        self.model = model
        self.conditions = Conditions(Node("problem", PROBLEM, model=model))

    @abstractmethod
    def fresh(self, wanted: str, scope: Scope) -> str:
        """A name for a bound variable, which hides nothing."""

    @abstractmethod
    def call(self, named: Node, scope: Scope) -> Text | None:
        """The definition of a `named` node, applied. None if it is to be written out."""

    @abstractmethod
    def procedure(self, explored: Node, scope: Scope) -> tuple[Text, Text]:
        """`first` and `step`, for a `states` or `runs` node."""

    def term(self, node: Node, scope: Scope) -> str:
        """For any node but a domain. It is one word, or in brackets."""
        return self.written(node, scope).atom

    def member(self, domain: Node, member: str, scope: Scope) -> str | None:
        """The domain's guard on a term. It is one word, or in brackets, or None for a whole type."""
        guard = self.guard(domain, member, scope)
        return guard.atom if guard else None

    def written(self, node: Node, scope: Scope) -> Text:
        if node in scope:
            return Text(scope[node])
        if node.may_be_infinite:
            return self.written(self.conditions.finite(node), scope)
        if node.op == "named":
            return self.call(node, scope) or self.written(node.args[0], scope)
        write = {"truth": self._truth, "number": self._number}.get(node.sort, self._object)
        return write(node, scope)

    def bind(self, variable: Node, scope: Scope) -> tuple[str, Scope]:
        """A name for the variable, and the scope with it."""
        name = self.fresh(usual_name(variable), scope)
        return name, {**scope, variable: name}

    def _unnamed(self, sort: str, scope: Scope) -> tuple[str, Scope]:
        return self.bind(Node("variable", sort, data=_USUAL_NAMES.get(sort, "x")), scope)

    def _ranging(self, binder: Node, scope: Scope) -> tuple[str, str, Text | None, Scope]:
        """The variable's name, sort and guard, and the scope of the body."""
        domain, variable = binder.args[:2]
        name, inner = self.bind(variable, scope)
        return name, variable.sort, self.guard(domain, name, scope), inner

    def _truth(self, node: Node, scope: Scope) -> Text:
        args = node.args
        match node.op:
            case "truth":
                return Text(str(bool(node.data)))
            case "and" | "or":
                return connected("∧" if node.op == "and" else "∨", *(self.written(arg, scope) for arg in args))
            case "iff":  # always in brackets, since it binds less tightly even than →
                return Text(connected("↔", *(self.written(arg, scope) for arg in args)).atom)
            case "not":
                return negation(self.written(args[0], scope))
            case "implies":
                return implication(*(self.written(arg, scope) for arg in args))
            case "when":
                return conditional(*(self.written(arg, scope) for arg in args))
            case "forall" | "exists":
                name, sort, guard, inner = self._ranging(node, scope)
                return (_for_all if node.op == "forall" else _exists)(name, sort, guard, self.written(args[2], inner))
            case "compare" if any(arg.may_be_infinite for arg in args):
                return self.written(self.conditions.by_cases(args[0], node.data, args[1]), scope)
            case "compare":
                left, right = self._operands(args, scope)
                return related(left, _SIGNS[node.data], right)
            case "same":
                write = self._owner if any(arg.bare.op in MAY_BE_NOBODY for arg in args) else self.written
                return related(write(args[0], scope), "=", write(args[1], scope))
            case "is_whole":
                return related(Text(f"{self.term(args[0], scope)}.den"), "=", Text("1"))
            case "ends":
                return applied("Ends", *self.procedure(args[0].bare, scope))
        raise _refusal(node.op)

    def _operands(self, numbers: tuple[Node, ...], scope: Scope) -> list[Text]:
        """Numerals need no type beside a number that has one."""
        is_typed = any(number.op != "number" for number in numbers)
        return [numeral(x.data) if is_typed and x.op == "number" else self.written(x, scope) for x in numbers]

    def _number(self, node: Node, scope: Scope) -> Text:
        args = node.args
        match node.op:
            case "number":
                return Text(f"({node.data} : Rat)")
            case "n" | "m":
                return Text(f"({node.op} : Rat)")
            case "utility":
                return applied("p.u", self.written(args[1], scope), self.written(args[2], scope))
            case "value":
                return applied("p.value", self.written(args[1], scope), self._predicate(args[2], scope))
            case "entitlement" | "weight" if self.model.weights is None:
                return Text("(1 : Rat)" if node.op == "entitlement" else "(1 / (n : Rat))")
            case "entitlement" | "weight":
                own = applied("p.w", self.written(args[1], scope))
                return own if node.op == "entitlement" else _arithmetic(own, "/", applied("total", Text("p.w")))
            case "paid":
                return applied(self.term(args[0], scope), self.written(args[1], scope))
            case "add" | "subtract" | "multiply" | "divide":
                sign = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/"}[node.op]
                return reduce(lambda left, right: _arithmetic(left, sign, right), self._operands(args, scope))
            case "minimum" | "maximum":
                return reduce(lambda left, right: applied(node.op[:3], left, right), self._operands(args, scope))
            case "negate":
                return Text(f"(-{self.term(args[0], scope)})")
            case "abs":
                return applied("absolute", self.written(args[0], scope))
            case "floor":
                return Text(f"((Rat.floor {self.term(args[0], scope)} : Int) : Rat)")
            case "power":
                return Text(f"({self.term(args[0], scope)} ^ {self.term(args[1], scope)}.num)")
            case "when":
                return conditional(self.written(args[0], scope), *self._operands(args[1:], scope))
            case "position":
                return Text(f"({self.term(args[0], scope)}.val : Rat)")
            case "pick":
                place, chosen = Text(f"{self.term(args[0], scope)}.val"), Text("0")
                for number, option in reversed(list(enumerate(args[1:]))):
                    chosen = conditional(related(place, "=", numeral(number)), self.written(option, scope), chosen)
                return chosen
        return self._folded(node, scope)

    def _folded(self, node: Node, scope: Scope) -> Text:
        """A number that is taken over a domain."""
        args = node.args
        match node.op:
            case "count":
                variable = Node("variable", sort := args[0].sort[:-1], data=_USUAL_NAMES.get(sort, "x"))
                return self._folded(Node("total", node.sort, (args[0], variable, number_node(1))), scope)
            case "total" | "product":
                name, sort, guard, inner = self._ranging(node, scope)
                body = numeral(args[2].data) if args[2].op == "number" else self.written(args[2], inner)
                body = conditional(guard, body, numeral(int(node.op == "product"))) if guard else body
                return applied(node.op + "Over" * (sort not in (AGENT, ITEM)), _function(name, sort, body))
            case "smallest" | "largest":
                name, sort, guard, inner = self._ranging(node, scope)
                domain, body = _function(name, sort, guard or _TRUE), self.written(args[2], inner)
                default = self.written(args[3], scope) if args[3:] else Text("0")
                return applied(node.op, domain, _function(name, sort, body), default)
            case "expected":
                if args[0].bare.op == "runs":
                    raise GaveUpError("a claim about the chances of a procedure's outcomes cannot be stated in Lean")
                total, count = Node("total", node.sort, args), Node("count", node.sort, args[:1])
                return _arithmetic(self.written(total, scope), "/", self.written(count, scope))
            case "heaviest_walk":
                source, inner = self.bind(args[1], scope)
                target, inner = self.bind(args[2].args[1], inner)
                weight = Text(f"fun {source} {target} : Fin n => {self.written(args[2].args[2], inner)}", Binding.OPEN)
                return applied("heaviestWalk", weight, Text("(n - 1)"), self.written(args[3], scope))
        raise _refusal(node.op)

    def _object(self, node: Node, scope: Scope) -> Text:
        """An agent, an item or an allocation."""
        args = node.args
        match node.op:
            case "agent" | "item":
                return Text(f"({node.data} : {type_of(node.sort)})")
            case "owner" | "nobody":
                return applied(f"{self._owner(node, scope).atom}.getD", Text("0"))
            case "valued_by":
                return self.written(args[0], scope)
            case "unassigned":
                return Text("(unassigned : Allocation n m)")
            case "give":
                allocation, item = self.written(args[0], scope), self.written(args[1], scope)
                return applied("give", allocation, item, self._owner(args[2], scope))
            case "swap":
                return applied("swapBundles", *(self.written(arg, scope) for arg in args))
            case "allocate":
                owners = {item: f"some {agent}" for agent, items in enumerate(node.data) for item in items}
                listed = ", ".join(owners.get(item, "none") for item in range(max(owners, default=-1) + 1))
                return Text(f"(fun o : Fin m => ([{listed}] : List (Option (Fin n))).getD o.val none)")
        raise _refusal(node.op)

    def _owner(self, agent: Node, scope: Scope) -> Text:
        """An agent or nobody."""
        if agent.bare.op == "owner":
            allocation, item = agent.bare.args
            return applied(self.term(allocation, scope), self.written(item, scope))
        return Text("none") if agent.bare.op == "nobody" else applied("some", self.written(agent, scope))

    def _predicate(self, items: Node, scope: Scope) -> Text:
        if items.op == "bundle":
            return applied("bundle", *(self.written(arg, scope) for arg in items.args))
        name, _ = self._unnamed(ITEM, scope)
        return _function(name, ITEM, self.guard(items, name, scope) or _TRUE)

    def guard(self, domain: Node, member: str, scope: Scope) -> Text | None:
        args, x, sort = domain.args, Text(member), domain.sort[:-1]
        scope = {**scope, Node("variable", sort): member}  # so that no variable inside hides the member
        match domain.op:
            case "agents" | "items" | "partial_allocations":
                return None
            case "variable":
                return related(applied(scope[domain], x), "=", Text("true"))
            case "named":
                call = self.call(domain, scope)
                return applied(call.text, x) if call else self.guard(args[0], member, scope)
            case "allocations":
                return applied("Complete", x)
            case "payments":
                name, _ = self._unnamed(AGENT, scope)
                return _for_all(name, AGENT, None, related(Text("0"), "≤", applied(member, Text(name))))
            case "bundle":
                owner = applied(self.term(args[0], scope), x)
                return related(owner, "=", applied("some", self.written(args[1], scope)))
            case "listed" | "only":
                options = [related(x, "=", self.written(arg, scope)) for arg in args]
                return connected("∨", *options) if options else Text("False")
            case "union" | "join":
                return connected("∨", *(self.guard(arg, member, scope) or _TRUE for arg in args))
            case "intersection" | "difference":
                other = self.guard(args[1], member, scope) or _TRUE
                return _both(
                    self.guard(args[0], member, scope), negation(other) if domain.op == "difference" else other
                )
            case "where":
                return _both(self.guard(args[0], member, scope), self.written(args[2], {**scope, args[1]: member}))
            case "argmin" | "argmax":
                return _both(self.guard(args[0], member, scope), self._is_best(domain, member, scope))
            case "subsets":
                name, _ = self._unnamed(args[0].sort[:-1], scope)
                inside, guard = (
                    related(applied(member, Text(name)), "=", Text("true")),
                    self.guard(args[0], name, scope),
                )
                return _for_all(name, args[0].sort[:-1], inside, guard) if guard else None
            case "choose":
                name, sort, guard, inner = self._ranging(domain, scope)
                return _exists(name, sort, guard, self.guard(args[2], member, inner) or _TRUE)
            case "rotations":
                taker, inner = self.bind(args[1], scope)
                giver = self.fresh("j", inner)
                wants = Text(
                    f"fun {taker} {giver} : Fin n => {self.guard(args[2], giver, inner) or _TRUE}", Binding.OPEN
                )
                return applied("Rotation", wants, self.written(args[3], scope), x)
            case "states" | "runs":
                return applied("Reachable" if domain.op == "states" else "Outcome", *self.procedure(domain, scope), x)
        raise _refusal(domain.op)

    def _is_best(self, domain: Node, member: str, scope: Scope) -> Text:
        members, variable, score = domain.args
        sign, own = "<=" if domain.op == "argmin" else ">=", {**scope, variable: member}
        if score.may_be_infinite:
            rival = variable.with_args()
            other = copied(score, lambda node: rival if node is variable else None if variable in node.free else node)
            name, inner = self.bind(rival, own)
            is_better = self.written(self.conditions.by_cases(score, sign, other), inner)
        else:
            name, inner = self.bind(variable, scope)
            is_better = related(self.written(score, own), _SIGNS[sign], self.written(score, inner))
        return _for_all(name, variable.sort, self.guard(members, name, scope), is_better)
