"""How a mechanism breaks a requirement, in one line: whose lie, which view, and the numbers that were compared."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any, NamedTuple

from checker.engines.mechanisms.families import Family, Requirement
from checker.findings import members
from checker.findings.families import table_name
from checker.findings.steps import Parts
from checker.kernel.evaluation import Scope, UndecidedError
from checker.kernel.values import Table
from checker.language import printing
from checker.language.printing import Math
from checker.language.rows import values_of
from checker.language.runs import Owners
from checker.language.terms import UndefinedError
from checker.language.tree import AGENT, ALLOCATION, ENDLESS, ITEM, NUMBER, PROBLEM, REALS, Node, mentions, walk

_MOST_FACTS, _MOST_MEMBERS = 4, 8
_LONG = 40  # characters


class Breach(NamedTuple):
    notion: Math  # the outermost that fails, or else the part of the statement
    liars: tuple[int, ...]
    words: Parts


class _Fact(NamedTuple):
    node: Node
    scope: Scope
    holds: bool


def listed(members: Iterable[Parts | Math], last: str = "or") -> Parts:
    """As in "x, y or z"."""
    each = [(member,) if isinstance(member, Math) else member for member in members]
    joints = ["", *[", "] * (len(each) - 2), f" {last} "]
    return tuple(part for joint, member in zip(joints, each, strict=False) for part in (joint, *member) if part)


def agent(i: int | None) -> Math:
    return printing.name("nobody") if i is None else printing.numbered("a", i)


def allocation(table: Table, owners: Owners) -> Math:
    return members.shown(table.placed(owners), ALLOCATION)


def name_of(family: Family, table: Table, home: int = 0) -> Math:
    """As in "T2", or "T2 without o1". Of several names, that which has the table at `home`."""
    if not table.is_a_view and (place := family.members.get(family.profile(table))) is not None:
        return table_name(place)
    for place in (home, *range(len(family.tables))):
        whole = family.tables[place]
        if table.is_a_view and (same := table.like(whole)).is_a_view and same.rows == table.rows:
            parts = (table_name(place), *members.relation_to(whole, table))
            return _tidied(printing.name(re.sub(", (?=with)", " ", _text(parts))))
    return members.shown(table, PROBLEM)


def _text(parts: Iterable[str | Math]) -> str:
    return "".join(part if isinstance(part, str) else part.text for part in parts)


def _tidied(math: Math) -> Math:
    """Names that stand for agents, items and views, as LaTeX has them elsewhere."""
    latex = re.sub(r"\\mathrm\{([ao])(\d+)\}", r"\1_{\2}", math.latex)
    latex = re.sub(r" (without|with the weights) ", lambda words: words[0].replace(" ", r"\ "), latex)
    latex = re.sub(r"\\mathrm\{f\((T\d+)\)\}", r"f(\\mathrm{\1})", re.sub(r"(?<=[ ,]\b[ao])(\d+)", r"_{\1}", latex))
    return Math(math.text, re.sub(r"_\{a_(\{\d+\})\}", r"_\1", latex))


class Reader:
    """Reads a requirement on its table, for a mechanism that gives these outcomes."""

    def __init__(self, family: Family, requirement: Requirement, owners: Callable[[Table], Owners | None]) -> None:
        self.family, self.requirement, self.table = family, requirement, family.tables[requirement.table]
        self.kernel = family.kernel_on(self.table)
        self.kernel.mechanism = self._outcomes
        self._owners, self._asked = owners, dict[Table, None]()
        self._outcomes_of_f: set[Node] = set()  # the variables that stand for them
        self.spelled: set[Node] = set()  # long calls that the reader has seen
        self._notion: _Fact | None = None

    def _outcomes(self, table: Table) -> Any:
        if (owners := self._owners(table)) is None:
            raise UndecidedError("it depends on the mechanism")
        self._asked[table] = None
        return (table.placed(owners),)

    def _value(self, node: Node, scope: Scope) -> Any:
        try:
            return self.kernel.evaluate(node, scope)
        except (UndecidedError, UndefinedError):
            return None

    def breach(self) -> Breach:
        _, node, scope, wanted = self.requirement
        whole = _Fact(node, scope, not wanted)
        facts = self._facts(*whole) if self._value(node, scope) == whole.holds else [whole]
        notion = self._notion or facts[0]
        opening = (*self._said(notion), ": ") if self._notion and facts != [notion] else ()
        said = listed(dict.fromkeys(map(self._said, facts)), "and")
        liars, lies = self.lies(facts[0].scope)
        words = (*lies, *opening, *said, *self.where(facts), *self._views())
        return Breach(self.formula(notion.node, notion.scope, in_general=True), liars, words)

    def _facts(self, node: Node, scope: Scope, holds: bool) -> list[_Fact]:
        """A few plain facts that give the node this value."""
        op, args, itself = node.op, node.args, [_Fact(node, scope, holds)]
        if op == "named" and node.data[0] != "==":
            self._notion = self._notion or itself[0]
            inner = self._facts(args[0], scope, holds)
            return itself if [fact.node for fact in inner] == [args[0]] and args[0].op != "compare" else inner
        if op == "not":
            return self._facts(args[0], scope, not holds)
        if op in ("and", "or", "implies"):
            signs = [not holds, holds] if op == "implies" else [holds] * len(args)
            parts, takes_all = (
                [_Fact(x, scope, sign) for x, sign in zip(args, signs, strict=True)],
                holds == (op == "and"),
            )
            if op == "implies" and takes_all:  # its condition is seldom news
                parts = parts[1:]
        elif op in ("forall", "exists") and args[2].op != "truth" and not mentions(args[0], *REALS):
            takes_all, domain = holds == (op == "forall"), self._value(args[0], scope)
            if mentions(args[0], *ENDLESS) and not isinstance(domain, Iterable):
                domain = None if takes_all or domain is None else self.family.reports(domain)
            if args[0].bare.op == "mechanism":
                self._outcomes_of_f.add(args[1])
            if not isinstance(domain, Iterable):
                return itself
            some = islice(domain, _MOST_MEMBERS + 1 if takes_all else None)
            parts = [_Fact(args[2], {**scope, args[1]: member}, holds) for member in some]
        else:
            return itself
        if not takes_all:
            parts = list(islice((part for part in parts if self._value(part.node, part.scope) == part.holds), 1))
        self._notion = self._notion or (itself[0] if parts[1:] else None)
        facts = [fact for part in parts for fact in self._facts(*part)]
        return facts if 0 < len(facts) <= _MOST_FACTS else itself

    def formula(self, node: Node, scope: Scope, in_general: bool = False) -> Math:
        """With the agents, items and tables that it is about. In general, it only says which table is the problem."""
        names = {each: "p" if in_general else self._name(self.table) for each in walk(node) if each.op == "problem"}
        for variable in node.free & scope.keys():
            member = scope[variable]
            if in_general:
                continue
            if variable.sort in (AGENT, ITEM):
                names[variable] = (agent(member) if variable.sort == AGENT else members.shown(member, ITEM)).text
            elif variable.sort == PROBLEM:
                names[variable] = self._name(member)
            elif variable in self._outcomes_of_f:
                names[variable] = f"f({self._name(member.table)})"
        return _tidied(printing.formula(node, names))

    def _name(self, table: Table) -> str:
        return name_of(self.family, table, self.requirement.table).text

    def _said(self, fact: _Fact) -> Parts:
        node, scope, holds = fact
        values = [self._value(arg, scope) for arg in node.args] if node.op == "compare" else [None]
        if any(value is None for value in values):
            return self.formula(node, scope), f" is {str(holds).lower()}"
        left, right = (self._equation(arg, scope, value) for arg, value in zip(node.args, values, strict=True))
        if values[0] == values[1]:
            return *left, {"<": ", not below ", ">": ", not above "}.get(node.data, ", the same as "), *right
        return *left, "  ", printing.sign("<" if values[0] < values[1] else ">"), "  ", *right

    def _equation(self, node: Node, scope: Scope, value: Any) -> Parts:
        """A long call is also given with its arguments' values, and only so once it has been spelled out."""
        forms = [] if node.closed and not node.args else [self.formula(node, scope)]
        arguments = [self._value(arg, scope) for arg in node.args[1:] if arg.sort == NUMBER]
        is_a_call = node.op == "named" and len(arguments) == len(node.data[1]) and None not in arguments
        if is_a_call and arguments and len(forms[0].text) > _LONG:
            short = printing.sequence(map(members.number, arguments), "(", ")")
            forms = [*forms[: node not in self.spelled], printing.join("", "", [printing.name(node.data[0]), short])]
            self.spelled.add(node)
        return (printing.join(" = ", " = ", [*forms, members.number(value)]),)

    def lies(self, scope: Scope) -> tuple[tuple[int, ...], Parts]:
        """Who tells the first report that is not the truth, and that in words."""
        for variable, report in scope.items():
            if variable.sort == PROBLEM and len(report.rows) == len(self.table.rows):
                pairs = enumerate(zip(report.rows, report.like(self.table).rows, strict=True))
                if liars := tuple(i for i, (told, true) in pairs if values_of(told) != values_of(true)):
                    verb = " reports as in " if len(liars) == 1 else " report as in "
                    told = name_of(self.family, report, self.requirement.table)
                    who = listed(map(agent, liars), "and")
                    return liars, ("on ", table_name(self.requirement.table), ", if ", *who, verb, told, ", then ")
        return (), ()

    def where(self, facts: Sequence[tuple[Node, Scope, Any]]) -> Parts:
        """The values of the variables that the formulas still have."""
        given = {
            (printing.formula(variable), " = ", members.shown(member, variable.sort)): None
            for node, scope, _ in facts
            for variable, member in scope.items()
            if variable in node.free and variable.sort not in (AGENT, ITEM, PROBLEM)
            if variable not in self._outcomes_of_f
        }
        return (", for ", *listed(given, "and")) if given else ()

    def _views(self) -> Parts:
        """That a view is the same problem as a table with another name."""
        same = {}
        for view in self._asked:
            own, known = (
                name_of(self.family, x, home)
                for x, home in ((view, self.requirement.table), (first_seen(self.family, view), 0))
            )
            if own != known:
                same[own, " is the same problem as ", known] = None
        return (" (", *listed(same, "and"), ")") if same else ()


def first_seen(family: Family, table: Table) -> Table:
    """The one that stands for all that a mechanism cannot tell from this one."""
    place = family.members.get(family.profile(table))
    return family.seen[family.decisions(table)[-1]] if place is None else family.tables[place]
