"""A long statement, or a procedure, laid out in indented lines of words and symbols."""

from collections.abc import Iterable, Iterator

from checker.findings.steps import Parts, Step
from checker.language.printing import Math, Names, formula, naming
from checker.language.tree import AGENT, Node, guards_its_division

_LONGEST_LINE = 120  # in characters of text, which is wordier than LaTeX
_DEEPEST = 7
_NARROWING = {"where": " such that ", "argmin": " with the least ", "argmax": " with the greatest "}


def statement(node: Node, names: Names, lead: Parts = (), depth: int = 0) -> Iterator[Step]:
    """The lead, and then the truth. Its first quantifiers are in words, and so is whatever it takes to fit a line."""
    while quantified := _quantified(node, names):
        words, node, names = quantified
        lead += words
    shown = formula(node, names)
    if len(shown.text) <= _LONGEST_LINE or depth >= _DEEPEST or node in names:
        yield Step(depth, (*lead, shown))
    elif node.op in ("and", "or"):
        parts = _flattened(node)
        how_many = "at least one of these holds:" if node.op == "or" else "all of these hold:"
        yield Step(depth, (*lead, how_many), is_heading=True)
        for part in parts:
            yield from statement(part, names, ("• ",), depth + 1)
    elif node.op == "implies" and len((condition := formula(node.args[0], names)).text) <= _LONGEST_LINE:
        yield from statement(node.args[1], names, (*lead, "if ", condition, ", then "), depth)
    elif node.op in ("implies", "iff"):
        words = ("if ", "then ") if node.op == "implies" else ("", "if and only if ")
        yield from [Step(depth, lead, is_heading=True)] * bool(lead)
        for word, part in zip(words, node.args, strict=True):
            yield from statement(part, names, (word,), depth + 1)
    elif node.op == "not":
        yield from statement(node.args[0], names, (*lead, "it is false that "), depth)
    else:
        yield Step(depth, (*lead, shown))


def _quantified(node: Node, names: Names) -> tuple[Parts, Node, Names] | None:
    """Its first quantifier in words, what that governs, and the names there."""
    is_denied = node.op == "not" and node.args[0].op == "exists" and node not in names
    node = node.args[0] if is_denied else node
    if node.op not in ("forall", "exists") or node.args[2].op == "truth" or node in names:
        return None
    domain, variable, body = node.args
    member, inner = _member(variable, domain, names), naming(names, variable)
    if node.op == "exists":
        return ("there is no " if is_denied else "there is some ", member, " such that "), body, inner
    if body.op == "forall" and body not in names and formula(body.args[0], inner) == formula(domain, names):
        both = formula(variable, inner), ", ", _member(body.args[1], body.args[0], inner)
        return ("for all ", *both, ", "), body.args[2], naming(inner, body.args[1])
    return ("for each ", member, ", "), body, inner


def equation(call: Math, node: Node, names: Names) -> Iterator[Step]:
    """That the call stands for the node, with a line for each of its cases."""

    def equals(value: Node) -> Math:
        shown = formula(value, names)
        return Math(f"{call.text} = {shown.text}", rf"\displaystyle {call.latex} = {shown.latex}")

    if node.op == "when" and guards_its_division(node) and node.args[2] not in names:
        yield Step(0, (equals(node.args[2]), ", or ", formula(node.args[1], names), " if the divisor is 0"))
        return
    is_first = True
    while node.op == "when" and node not in names:
        condition, then, node = node.args
        yield Step(0, (equals(then), " if " if is_first else " if instead ", formula(condition, names), ";"))
        is_first = False
    yield Step(0, (equals(node), "" if is_first else " otherwise"))


def ended(steps: Iterable[Step], mark: str = ".") -> list[Step]:
    *earlier, last = steps
    return [*earlier, last._replace(parts=(*last.parts, mark))]


def _flattened(node: Node) -> list[Node]:
    return [part for arg in node.args for part in (_flattened(arg) if arg.op == node.op else [arg])]


def _member(variable: Node, domain: Node, names: Names) -> Math:
    own, among = formula(variable, naming(names, variable)), formula(domain, names)
    return Math(f"{own.text} in {among.text}", rf"{own.latex} \in {among.latex}")


def _keyword(word: str) -> Math:
    return Math(word, rf"\textbf{{{word}}}")


def _choice(variable: Node, domain: Node, names: Names) -> Parts:
    """A member of the domain, with what narrows the domain in words."""
    if domain.op not in _NARROWING:
        return (_member(variable, domain, names),)
    whole, own, condition = domain.args
    inner = naming(names, variable)
    return _member(variable, whole, names), _NARROWING[domain.op], formula(condition, {**inner, own: inner[variable]})


def pseudo_code(explored: Node, names: Names) -> Iterator[Step]:
    """Of a `states` or `runs` node."""
    first, state, following = explored.args
    inner = naming(names, state)
    current = formula(state, inner)
    yield from _moves(first, names, state, current, 0)
    yield Step(0, (_keyword("repeat"), " as long as this step can be completed:"), is_heading=True)
    yield from _moves(following, inner, state, current, 1)
    yield Step(0, (_keyword("return"), " ", current))


def _moves(domain: Node, names: Names, state: Node, current: Math, depth: int) -> Iterator[Step]:
    """How the state becomes a member of the domain."""
    op, args = domain.op, domain.args
    if op == "choose":
        yield Step(depth, (_keyword("choose"), " any ", *_choice(args[1], args[0], names)))
        yield from _moves(args[2], naming(names, args[1]), state, current, depth)
    elif op == "join":
        for number, option in enumerate(_flattened(domain)):
            yield Step(depth, (_keyword("or" if number else "either"),), is_heading=True)
            yield from _moves(option, names, state, current, depth + 1)
    elif op == "where" and args[1] not in args[2].free:
        yield from statement(args[2], names, (_keyword("require"), " that "), depth)
        yield from _moves(args[0], names, state, current, depth)
    elif op == "rotations" and args[3] is state:
        inner = naming(names, args[1])
        following = Node("variable", AGENT, data="j")
        wanted = _choice(args[2].args[1] if args[2].op == "where" else following, args[2], inner)
        cycle = " any cycle of two or more agents in which each ", formula(args[1], inner), " is followed by some "
        yield Step(depth, (_keyword("choose"), *cycle, *wanted))
        yield Step(depth, ("give each agent on the cycle the bundle of the one after her",))
    elif op == "only":
        yield Step(depth, _move(args[0], names, state, current))
    else:
        yield Step(depth, ("let ", current, " be any member of ", formula(domain, names)))


def _move(allocation: Node, names: Names, state: Node, current: Math) -> Parts:
    if allocation.op == "unassigned":
        return "let ", current, " be the allocation in which every bundle is empty"
    if allocation.op not in ("give", "swap") or allocation.args[0] is not state:
        return "let ", current, " be ", formula(allocation, names)
    first, second = (formula(arg, names) for arg in allocation.args[1:])
    if allocation.op == "swap":
        return "exchange the bundles of ", first, " and ", second
    return (
        ("take ", first, " from its owner") if allocation.args[2].op == "nobody" else ("give ", first, " to ", second)
    )
