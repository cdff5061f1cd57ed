"""A tree as text, which is close to the language, and as LaTeX, which is in the field's notation."""

import math
import operator
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from checker.language.families import Entry, InEps
from checker.language.surds import Surd, square_root
from checker.language.tree import ALLOCATION, BINDERS, PROBLEM, UNKNOWNS, Node, walk

Names = Mapping[Node, str]

_LONGEST = 4000  # a term that shares subterms can be exponentially long when written out
_QUANTIFIER, _ARROW, _OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _ATOM = range(9)


class Math(NamedTuple):
    """One formula in both notations."""

    text: str
    latex: str


# operation: (how tightly it binds, how tightly each argument must, text, LaTeX)
_FORMS: dict[str, tuple[int, tuple[int, ...], str, str]] = {
    "infinity": (_ATOM, (), "infinity", r"\infty"),
    "nobody": (_ATOM, (), "nobody", r"\mathrm{{nobody}}"),
    "problem": (_ATOM, (), "p", "v"),
    "bids": (_ATOM, (), "bids", r"\mathrm{{bids}}"),
    "eps": (_ATOM, (), "ε", r"\varepsilon"),
    "greedy": (_ATOM, (), "greedy({1}: {2}).outcomes({0})", r"\mathrm{{greedy}}({1} \mapsto {2})({0})"),
    "table": (_ATOM, (), "p", "v"),
    "n": (_ATOM, (), "n", "n"),
    "m": (_ATOM, (), "m", "m"),
    "agents": (_ATOM, (), "agents", "N"),
    "items": (_ATOM, (), "items", "M"),
    "allocations": (_ATOM, (), "{0}.allocations", r"\mathrm{{allocations}}({0})"),
    "partial_allocations": (_ATOM, (), "{0}.partial_allocations", r"\mathrm{{partial\ allocations}}({0})"),
    "reports": (_ATOM, (), "{0}.reports", r"\mathrm{{reports}}({0})"),
    "misreports": (_ATOM, (), "{0}.misreports({1})", r"\mathrm{{misreports}}({0}, {1})"),
    "payments": (_ATOM, (), "{0}.payments", r"\mathrm{{payments}}({0})"),
    "lotteries": (_ATOM, (), "lotteries({0})", r"\mathrm{{lotteries}}({0})"),
    "paid": (_ATOM, (), "{0}[{1}]", "{{{0}}}_{{{1}}}"),
    "with_weight": (_ATOM, (), "{0}.with_weight({1}, times={2})", r"({0} \mid w_{{{1}}} \times {2})"),
    "mechanism": (_ATOM, (), "f.outcomes({0})", "f({0})"),
    "floor": (_ATOM, (), "floor({0})", r"\lfloor {0}\rfloor"),
    "outcomes": (_ATOM, (), "{0}.outcomes", r"\mathrm{{outcomes}}({0})"),
    "position": (_ATOM, (), "{0}.number", r"\#{0}"),
    "power": (_PRODUCT, (_ATOM, _ATOM), "{0} ** {1}", "{{{0}}}^{{{1}}}"),
    "given": (_ATOM, (), "{0}", "{0}"),
    "utility": (_ATOM, (), "{0}.utility({1}, {2})", "{0}_{{{1}}}({2})"),
    "value": (_ATOM, (), "{0}.value({1}, {2})", "{0}_{{{1}}}({2})"),
    "weight": (_ATOM, (), "{0}.weight({1})", "w_{{{1}}}"),
    "entitlement": (_ATOM, (), "{0}.entitlement({1})", "e_{{{1}}}"),
    "union": (_SUM, (_ATOM, _ATOM), "{0} | {1}", r"{0} \cup {1}"),
    "intersection": (_SUM, (_ATOM, _ATOM), "{0} & {1}", r"{0} \cap {1}"),
    "difference": (_SUM, (_ATOM, _ATOM), "{0} - {1}", r"{0} \setminus {1}"),
    "valued_by": (_ATOM, (), "{0}.valued_by({1})", r"{0}[{1}]"),
    "unassigned": (_ATOM, (), "(nothing allocated)", r"\mathrm{{nothing\ allocated}}"),
    "give": (_ATOM, (), "{0}.give({1}, {2})", r"\mathrm{{give}}({0}, {1}, {2})"),
    "swap": (_ATOM, (), "{0}.swap({1}, {2})", r"\mathrm{{swap}}({0}, {1}, {2})"),
    "only": (_ATOM, (), "{{{0}}}", r"\{{{0}\}}"),
    "join": (_SUM, (_SUM, _SUM), "{0} | {1}", r"{0} \cup {1}"),
    "choose": (_ATOM, (), "choose({2} for {1} in {0})", r"\bigcup({2} \mid {1} \in {0})"),
    "rotations": (_ATOM, (), "{3}.rotations({1} wants {2})", r"\mathrm{{rotations}}({3}, {1} \mapsto {2})"),
    "states": (_ATOM, (), "states(from {0}, where {1} steps to {2})", r"\mathrm{{states}}({0}, {1} \to {2})"),
    "runs": (_ATOM, (), "outcomes(from {0}, where {1} steps to {2})", r"\mathrm{{outcomes}}({0}, {1} \to {2})"),
    "ends": (_ATOM, (), "ends({0})", r"\mathrm{{ends}}({0})"),
    "owner": (_ATOM, (), "{0}.owner({1})", r"\mathrm{{owner}}({0}, {1})"),
    "bundle": (_ATOM, (), "{0}.bundle({1})", "{{{0}}}_{{{1}}}"),
    "subsets": (_ATOM, (), "subsets({0})", r"\mathrm{{subsets}}({0})"),
    "count": (_ATOM, (), "count({0})", r"\lvert {0}\rvert"),
    "abs": (_ATOM, (), "|{0}|", r"\lvert {0}\rvert"),
    "when": (_ATOM, (), "({1} if {0}, else {2})", r"({1}\text{{ if }}{0}\text{{, else }}\allowbreak {2})"),
    "same": (_COMPARISON, (), "{0} == {1}", "{0} = {1}"),
    "not": (_NOT, (_ATOM,), "not {0}", r"\lnot {0}"),
    "implies": (_ARROW, (_OR, _OR), "{0} implies {1}", r"{0} \Rightarrow {1}"),
    "iff": (_ARROW, (_OR, _OR), "{0} iff {1}", r"{0} \Leftrightarrow {1}"),
    "negate": (_SUM, (_PRODUCT,), "-{0}", "-{0}"),
    "subtract": (_SUM, (_SUM, _PRODUCT), "{0} - {1}", "{0} - {1}"),
    "multiply": (_PRODUCT, (_PRODUCT, _PRODUCT), "{0} * {1}", r"{0} \cdot {1}"),
    "divide": (_PRODUCT, (_PRODUCT, _ATOM), "{0} / {1}", "{0} / {1}"),
    "forall": (_QUANTIFIER, (), "for all {1} in {0}: {2}", r"\forall {1} \in {0}\colon\allowbreak {2}"),
    "exists": (_QUANTIFIER, (), "for some {1} in {0}: {2}", r"\exists {1} \in {0}\colon\allowbreak {2}"),
    "where": (_ATOM, (), "{{{1} in {0}: {2}}}", r"\{{{1} \in {0} : {2}\}}"),
}
_JOINED = {"and": (_AND, " and ", r" \land "), "or": (_OR, " or ", r" \lor "), "add": (_SUM, " + ", " + ")}
_RESERVED = re.compile(r"[pnmvNMε]|[ao]\d+|agents|items|true|false|nobody|infinity")
_PARAMETERS = {
    "allocation": "ab",
    "allocation*": "ST",
    "item*": "XY",
    "agent": "ijk",
    "item": "o",
    "problem": "pqr",
    "number": "xyz",
    "reals": "xyz",
}
_ACRONYMS = re.compile(r"e[fq](1|x0?)|prop[1x]|p?mms|fpo")
_LONGEST_SUBSCRIPT, _LONGEST_FRACTION = 45, 130  # in characters of text. Neither can be broken across lines
_LATEX_SIGNS = {"<": "<", "<=": r"\le", "==": "=", "=": "=", "!=": r"\ne", ">=": r"\ge", ">": ">"}
_LATEX_OPERATORS = {
    "total": r"\sum",
    "product": r"\prod",
    "smallest": r"\min",
    "largest": r"\max",
    "minimum": r"\min",
    "maximum": r"\max",
    "argmin": r"\operatorname*{arg\,min}",
    "argmax": r"\operatorname*{arg\,max}",
    "expected": r"\mathrm{E}",
}


def number(value: Entry | Surd | float) -> Math:
    if isinstance(value, Surd):
        return Math(repr(value), value.written(r"{1}\sqrt{{{0}}}"))
    if isinstance(value, InEps):
        return Math(value.written("ε", "", "^{}"), value.written(r"\varepsilon", "", "^{{{}}}"))
    if value == math.inf:
        return Math("infinity", r"\infty")
    return Math(str(value), re.sub(r"\d{20}(?=\d)", r"\g<0>\\allowbreak ", str(value)))


def numbered(letter: str, index: int) -> Math:
    """An agent or an item. Readers count from 1."""
    return Math(f"{letter}{index + 1}", f"{letter}_{{{index + 1}}}")


def sign(relation: str) -> Math:
    return Math(relation, _LATEX_SIGNS[relation])


def name(text: str) -> Math:
    """An identifier. In LaTeX only characters that cannot start a command survive."""
    stem = text.rstrip("'")
    safe = "".join(map(_in_a_name, stem.upper() if _ACRONYMS.fullmatch(stem) else stem))
    return Math(text, (safe if len(safe) == 1 else rf"\mathrm{{{safe}}}") + "'" * (len(text) - len(stem)))


def greek(letter: str) -> str | None:
    """Its command, if it is a small Greek letter that has one."""
    if "α" <= letter <= "ω" and letter not in "ος":
        return "\\" + unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    return None


def _in_a_name(c: str) -> str:
    if c.isascii() and (c.isalnum() or c in "().,/+*[]<=>: "):
        return c
    if command := greek(c):
        return command + " "
    return r"\mbox{-}" if c in "_-" else rf"[U{{+}}{ord(c):04X}]"


def naming(names: Names, variable: Node) -> dict[Node, str]:
    """The names in scope and one more, primed until it differs from them."""
    chosen = str(variable.data)
    taken = {*names.values(), *(_capital(node, shown) for node, shown in names.items())}
    while any(_RESERVED.fullmatch(x) or x in taken for x in (chosen, _capital(variable, chosen))):
        chosen += "'"
    return {**names, variable: chosen}


def _capital(node: Node, shown: str) -> str:
    """In LaTeX, the letter of an allocation is a capital."""
    return shown.upper() if node.sort == ALLOCATION and re.fullmatch("[a-z]'*", shown) else shown


def formula(node: Node, names: Names | None = None, expand: bool = False) -> Math:
    """The term as a person reads it. With `expand`, notions are spelled out instead of named."""
    names = names or {}
    for variable in node.free:  # so that no two of them, and none that it binds, are shown alike
        if variable not in names and not any(variable in named.free for named in names):
            names = naming(names, variable)
    text, latex = _Printer(expand).show(node, names, _QUANTIFIER)
    return Math(text, re.sub(r"_\{a_(\{\d+\})\}", r"_\1", latex))  # as a subscript, an agent is her number


def rounded_up(node: Node) -> Node | None:
    """The number of which this is the ceiling, if it is one."""
    for op in ("negate", "floor", "negate"):
        if node.op != op:
            return None
        node = node.args[0]
    return node


def _constant(node: Node) -> Fraction | Surd | None:
    """A number with square roots is stored as a sum of products."""
    if node.op in ("number", "sqrt"):
        return node.data if node.op == "number" else square_root(node.data)  # type: ignore[no-any-return]
    if node.op not in ("add", "multiply") or not node.closed or None in (parts := list(map(_constant, node.args))):
        return None
    return reduce(operator.add if node.op == "add" else operator.mul, parts)


class _Printer:
    def __init__(self, expand: bool) -> None:
        self.expand = expand
        self.budget = _LONGEST * (100 if expand else 1)

    def show(self, node: Node, names: Names, at_least: int) -> Math:
        self.budget -= 1
        if self.budget < 0:
            return Math("...", r"\dots")
        strength, shown = self._show(node.bare if self.expand else node, names)
        if strength < at_least:
            return Math(f"({shown.text})", f"({shown.latex})")
        is_open = at_least > _SUM and re.match(
            r"\\(sum|prod|min|max|operatorname\S{11})_", shown.latex
        )  # it would run on
        return Math(shown.text, rf"\bigl({shown.latex}\bigr)") if is_open else shown

    def _show(self, node: Node, names: Names) -> tuple[int, Math]:
        op, args = node.op, node.args
        if leaf := self._leaf(node, names):
            return (_SUM if op == "number" and node.data < 0 else _PRODUCT if "/" in leaf.text else _ATOM), leaf
        if isinstance(constant := _constant(node), Surd):
            written = number(constant)
            is_a_sum = written.text[0] == "-" or (" " in written.text and "/" not in written.text)
            return _SUM if is_a_sum else _PRODUCT, written
        if rounded := rounded_up(node):
            return _ATOM, fill("ceil({0})", r"\lceil {0}\rceil", [self.show(rounded, names, _QUANTIFIER)])
        if op in _JOINED:
            strength, text, latex = _JOINED[op]
            return strength, join(text, latex, [self.show(arg, names, strength + (op != "add")) for arg in args])
        if op == "named":
            return self._call(node, names)
        if op == "algorithm":
            return _ATOM, _applied(name(f"{node.data.name}.outcomes"), [self.show(args[0], names, _QUANTIFIER)])
        if op == "payment":
            parts = [self.show(arg, names, _QUANTIFIER) for arg in (*args[0].args, args[1])]
            return _ATOM, _applied(name(f"{args[0].data.name}.payment"), parts)
        if op in ("n", "m", "agents", "items") and "without" in node.views:
            text, latex = _FORMS[op][2:]
            return _ATOM, fill("{0}." + text, latex + "({0})", [self.show(args[0], names, _ATOM)])
        if op in ("weight", "entitlement") and node.views:
            parts = [self.show(arg, names, _ATOM) for arg in args]
            return _ATOM, fill(_FORMS[op][2], _FORMS[op][3] + "({0})", parts)
        if op == "compare":
            sides = [self.show(arg, names, _SUM) for arg in args]
            return _COMPARISON, join(f" {node.data} ", f" {_LATEX_SIGNS[node.data]} ", sides)
        if op == "problem_of":
            problem = _problem_of(args[0], names)
            shown = [self.show(arg, names, _QUANTIFIER) for arg in (args[0], problem)]
            return _ATOM, fill("{0}.problem", "{1}" if problem.sort == PROBLEM else "v^{{{1}}}", shown)
        if op == "not" and _asks_for_a_member(args[0]) and args[0] not in names:
            return _NOT, fill("not exists({0})", r"{0} = \emptyset", [self.show(args[0].args[0], names, _QUANTIFIER)])
        if op == "not" and args[0].op == "same" and args[0] not in names:
            sides = [self.show(arg, names, _QUANTIFIER) for arg in args[0].args]
            return _NOT, fill("not ({0} == {1})", r"{0} \ne {1}", sides)
        if _asks_for_a_member(node):
            return _ATOM, fill("exists({0})", r"({0} \ne \emptyset)", [self.show(args[0], names, _QUANTIFIER)])
        inner = naming(names, args[1]) if op in BINDERS else names
        if op == "heaviest_walk":  # its steps are stored as a `total`, which is not added up
            both = naming(inner, args[2].args[1])
            parts = [self.show(arg, both, _QUANTIFIER) for arg in (args[3], args[1], *args[2].args[1:])]
            words = "(the heaviest walk from {0}, where a step from {1} to {2} weighs {3})"
            return _ATOM, fill(words, r"\mathrm{{walk}}_{{{0}}}(({1}, {2}) \mapsto {3})", parts)
        strength, needs, text, latex = _FORMS.get(op, (_ATOM, (), "", ""))
        parts = [
            self.show(arg, inner if k in (1, 2) else names, needs[k] if needs else _QUANTIFIER)
            for k, arg in enumerate(args)
        ]
        if op == "divide" and _is_a_fraction(node, parts):
            above, below = (self.show(arg, names, _QUANTIFIER).latex for arg in args)
            return strength, Math(fill(text, "", parts).text, rf"\frac{{{above}}}{{{below}}}")
        has_a_form = text and not _is_own_view(node)
        return strength, fill(text, latex, parts) if has_a_form else self._other(node, names, parts)

    def _leaf(self, node: Node, names: Names) -> Math | None:
        if node in names:
            is_the_problem = node.sort == PROBLEM and names[node] == "p"
            return Math(names[node], "v" if is_the_problem else name(_capital(node, names[node])).latex)
        match node.op:
            case "variable":
                return name(str(node.data))
            case "number":
                return number(node.data)
            case "sqrt":
                return Math(f"√{node.data}", rf"\sqrt{{{node.data}}}")
            case "truth":
                return name(str(node.data).lower())
            case "agent" | "item":
                return numbered("a" if node.op == "agent" else "o", node.data)
            case "allocate":
                return bundles(node.data)
        return None

    def _call(self, node: Node, names: Names) -> tuple[int, Math]:
        title, slots = node.data
        terms = iter(node.args[1:])
        parts = [self.show(next(terms), names, _QUANTIFIER) if slot is None else name(slot) for slot in slots]
        if title == "==":
            return _COMPARISON, join(" == ", " = ", parts)
        if title == "value" and node.args[1:] and node.args[1].sort == UNKNOWNS and len(parts) > 1:
            shown = [parts[0], _listed(parts[1:]), parts[1], parts[-1]]
            return _ATOM, fill("{0}.value({1})", "v_{{{2}}}({{{0}}}_{{{3}}})", shown)
        if title == "unallocated" and len(parts) == 1:
            return _ATOM, fill("{0}.unallocated", r"\mathrm{{unallocated}}({0})", parts)
        return _ATOM, _applied(name(title), parts)

    def _other(self, node: Node, names: Names, parts: list[Math]) -> Math:
        op = node.op
        if op == "listed":
            return fill("{{{0}}}", r"\{{{0}\}}", [_listed(parts)])
        if op == "without":
            return fill("{0}.without(" + node.args[1].sort + "={1})", r"({0} \setminus {1})", parts)
        if op == "reals":
            index = join(", ", r" \times ", parts)
            return fill("reals({0})", r"\mathbf{{R}}_{{\ge 0}}" + "^{{{0}}}" * bool(parts), [index])
        if op == "real":
            return fill("{0}[{1}]", "{{{0}}}_{{{1}}}", [parts[0], _listed(parts[1:])]) if parts[1:] else parts[0]
        if op == "pick":
            return fill("pick([{0}], {1})", "[{0}]_{{{1}}}", [_listed(parts[1:]), parts[0]])
        if op == "value":
            allocation, owner = (self.show(arg, names, _ATOM) for arg in node.args[2].args)
            agents = parts[1:2] if owner == parts[1] else [parts[1], owner]
            return fill(
                "{0}.value({1})",
                "{4}_{{{2}}}({{{0}}}_{{{3}}})",
                [allocation, _listed(agents), parts[1], owner, parts[0]],
            )
        operator = Math(op, _LATEX_OPERATORS[op])
        if op not in BINDERS:
            return _applied(operator, parts)
        text, latex = ("; default {4}", r";\ \mathrm{{default}}\ {4}") if parts[3:] else ("", "")
        latex = r"{0}({3} \mid {2} \in {1}" + latex + ")"
        if op != "expected" and not parts[3:] and len(parts[0].text) <= _LONGEST_SUBSCRIPT:
            is_loose = node.args[2].op in ("add", "subtract", "negate")
            latex = r"{0}_{{{2} \in {1}}} " + ("({3})" if is_loose else "{3}")
        return fill("{0}({3} for {2} in {1}" + text + ")", latex, [operator, *parts])


def _asks_for_a_member(node: Node) -> bool:
    return node.op == "exists" and node.args[2].op == "truth" and bool(node.args[2].data)


def _problem_of(allocation: Node, names: Names) -> Node:
    """Its problem, or else the plainest allocation of that problem."""
    while allocation not in names and allocation.op in ("give", "swap", "unassigned", "allocate", "valued_by"):
        allocation = allocation.args[allocation.op == "valued_by"]
    return allocation


def _is_a_fraction(quotient: Node, parts: list[Math]) -> bool:
    is_plain = all(arg.op not in (*BINDERS, "add", "subtract", "multiply") for arg in quotient.args)
    return not is_plain and all(len(part.text) <= _LONGEST_FRACTION for part in parts)


def _is_own_view(node: Node) -> bool:
    """Whether this is `a.value(i, j)`."""
    if node.op != "value" or node.args[0].op != "problem_of" or node.args[2].op != "bundle":
        return False
    return node.args[0].args[0] is node.args[2].args[0]


def bundles(owned: tuple[tuple[int, ...], ...]) -> Math:
    """An allocation, as in (a1: o1 o3, a2: none)."""
    shares = [fill("{0}: {1}", r"{0}\colon {1}", [numbered("a", i), bundle(own)]) for i, own in enumerate(owned)]
    return sequence(shares, "(", ")")


def bundle(items: Iterable[int]) -> Math:
    shown = [numbered("o", item) for item in items]
    return join(" ", r"\,\allowbreak ", shown) if shown else Math("none", r"\emptyset")


def sequence(parts: Iterable[Math], opening: str = "", closing: str = "") -> Math:
    inside, escaped = join(", ", r",\allowbreak\ ", list(parts)), {"{": r"\{", "}": r"\}"}
    latex = escaped.get(opening, opening) + inside.latex + escaped.get(closing, closing)
    return Math(opening + inside.text + closing, latex)


def fill(text: str, latex: str, parts: list[Math]) -> Math:
    return Math(text.format(*(part.text for part in parts)), latex.format(*(part.latex for part in parts)))


def join(text: str, latex: str, parts: list[Math]) -> Math:
    return Math(text.join(part.text for part in parts), latex.join(part.latex for part in parts))


def _listed(parts: list[Math]) -> Math:
    return join(", ", r",\allowbreak ", parts)


def _applied(function: Math, arguments: list[Math]) -> Math:
    return fill("{0}({1})", "{0}({1})", [function, _listed(arguments)])


def definitions(*roots: Node) -> list[tuple[Math, Math]]:
    """Each notion that the terms use, as a call and what it stands for."""
    return list(dict.fromkeys((formula(call, names), formula(call.args[0], names)) for call, names in calls(*roots)))


def calls(*roots: Node) -> Iterator[tuple[Node, Names]]:
    """Each use of a notion, after those inside it, with a letter for each of its arguments."""
    for node in walk(*roots):
        if node.op == "named" and node.data[0] != "==" and node.args[0].op not in ("algorithm", "mechanism"):
            letters = {sort: iter(some) for sort, some in _PARAMETERS.items()}
            names: dict[Node, str] = {}
            for arg in node.args[1:]:
                names.setdefault(arg, next(letters.get(arg.sort, iter(())), f"x{len(names)}"))
            yield node, names
