"""How a mechanism breaks a requirement, in one line: whose lie, which view, and the numbers that were compared."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any, NamedTuple

from checker.engines.mechanisms.families import Requirement
from checker.findings import members
from checker.findings.mechanisms.rosters import Roster, agent, listed, tidied
from checker.findings.steps import Parts
from checker.kernel.evaluation import Scope, UndecidedError
from checker.kernel.values import Table
from checker.language import printing
from checker.language.printing import Math
from checker.language.rows import values_of
from checker.language.runs import Owners
from checker.language.terms import UndefinedError
from checker.language.tree import AGENT, ENDLESS, ITEM, NUMBER, PROBLEM, REALS, Node, mentions, walk

_MOST_FACTS, _MOST_MEMBERS = 4, 8
_LONG = 40  # characters


class Breach(NamedTuple):
    notion: Parts  # the outermost that fails, or else that part of the statement
    liars: tuple[int, ...]
    words: Parts


class _Fact(NamedTuple):
    node: Node
    scope: Scope
    holds: bool
    is_nearest: bool = False  # of several ways, which all fail


class Reader:
    """Reads a requirement on its table, for a mechanism that gives these outcomes."""

    def __init__(self, roster: Roster, requirement: Requirement, owners: Callable[[Table], Owners | None]) -> None:
        self.roster, self.requirement, self.table = roster, requirement, roster.family.tables[requirement.table]
        self.kernel = roster.family.kernels[requirement.table]  # which remembers what no mechanism changes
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
        self.kernel.mechanism = self._outcomes
        try:
            return self.kernel.evaluate(node, scope)
        except (UndecidedError, UndefinedError):
            return None

    def is_broken(self) -> bool:
        _, node, scope, wanted = self.requirement
        return bool(self._value(node, scope) == (not wanted))

    def breach(self) -> Breach:
        _, node, scope, wanted = self.requirement
        whole = _Fact(node, scope, not wanted)
        facts = self._facts(node, scope, not wanted) if self.is_broken() else [whole]
        notion = self._notion or facts[0]
        opening = (*self._said(notion), ": ") if self._notion and facts != [notion] else ()
        said = listed(dict.fromkeys(map(self._said, facts)), "and")
        liars, lies = self.lies(facts[0].scope)
        words = (*lies, *opening, *said, *self.where([fact[:2] for fact in facts]), *self._views())
        name = printing.formula(notion.node)
        return Breach((name,) if len(name.text) <= _LONG else ("the statement",), liars, words)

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
                domain = None if takes_all or domain is None else self.roster.family.reports(domain)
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
        facts = [fact for part in parts for fact in self._facts(*part[:3])]
        if not holds and facts[1:] and (nearest := self._nearest(facts)):
            return [nearest._replace(is_nearest=True)]
        return facts if 0 < len(facts) <= _MOST_FACTS else itself

    def _nearest(self, facts: list[_Fact]) -> _Fact | None:
        """Of ways that all fail, as one number is too low for each or too high for each, the one that fails least."""
        if any(fact.node.op != "compare" or fact.holds for fact in facts):
            return None
        if not any({fact.node.data for fact in facts} <= signs for signs in ({"<", "<="}, {">", ">="})):
            return None
        sides = {k: [self._value(arg, fact.scope) for arg in fact.node.args] for k, fact in enumerate(facts)}
        if len({self.formula(fact.node.args[0], fact.scope) for fact in facts}) > 1:
            return None
        if any(value is None for pair in sides.values() for value in pair) or len({x for x, _ in sides.values()}) > 1:
            return None
        return facts[(min if ">" in facts[0].node.data else max)(sides, key=lambda k: sides[k][1])]

    def formula(self, node: Node, scope: Scope) -> Math:
        """With the agents, items and tables that it is about in the place of its variables."""
        names = {each: self._name(self.table).text for each in walk(node) if each.op == "problem"}
        problems = {}
        for variable, member in scope.items():
            if variable.sort in (AGENT, ITEM):
                names[variable] = members.shown(member, variable.sort).text if member is not None else "nobody"
            elif variable.sort == PROBLEM:
                names[variable] = self._name(member).text
            elif variable in self._outcomes_of_f:
                problem = self._name(member.table).text
                names = (
                    names | {variable: f"f({problem})"} if len(self._asked) > 1 else printing.naming(names, variable)
                )
                problems[f"{names[variable]}.problem"] = problem
        text, latex = tidied(printing.formula(node, names))
        for long, short in problems.items():
            text = re.sub(rf"(?<![\w']){re.escape(long)}\b", short, text)
        return Math(text, latex)

    def _name(self, table: Table) -> Math:
        return self.roster.name(table, self.requirement.table)

    def _said(self, fact: _Fact) -> Parts:
        node, scope, holds, is_nearest = fact
        values: list[Any] = [self._value(arg, scope) for arg in node.args] if node.op == "compare" else [None]
        if any(value is None for value in values):
            return self.formula(node, scope), f" is {str(holds).lower()}"
        left, right = (self._equation(arg, scope, value) for arg, value in zip(node.args, values, strict=True))
        left = ("at best, ", *left) if is_nearest else left
        if values[0] == values[1]:
            return *left, {"<": ", not below ", ">": ", not above "}.get(node.data, ", the same as "), *right
        return *left, "  ", printing.sign("<" if values[0] < values[1] else ">"), "  ", *right

    def _equation(self, node: Node, scope: Scope, value: Any) -> Parts:
        """A long call is also given with its arguments' values, and only so once it has been spelled out."""
        if not (node.free or mentions(node, "problem", "table")):
            return (members.number(value),)
        forms = [self.formula(node, scope)]
        arguments = [self._value(arg, scope) for arg in node.args[1:] if node.op == "named" and arg.sort == NUMBER]
        is_of_numbers = arguments and len(arguments) == len(node.data[1]) and all(x is not None for x in arguments)
        if is_of_numbers and len(forms[0].text) > _LONG:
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
                    told = self._name(report)
                    who = listed(map(agent, liars), "and")
                    return liars, ("on ", self._name(self.table), ", if ", *who, verb, told, ", then ")
        return (), ()

    def where(self, facts: Sequence[tuple[Node, Scope]]) -> Parts:
        """The values of the variables that the formulas still have."""
        given = {
            (printing.formula(variable), " = ", members.shown(member, variable.sort)): None
            for node, scope in facts
            for variable, member in scope.items()
            if variable in node.free and variable.sort not in (AGENT, ITEM, PROBLEM)
            if variable not in self._outcomes_of_f
        }
        return (", for ", *listed(given, "and")) if given else ()

    def _views(self) -> Parts:
        """That a view is the same problem as a table with another name."""
        names = ((self._name(view), self.roster.name(self.roster.first_seen(view))) for view in self._asked)
        same = dict.fromkeys((own, " is the same problem as ", known) for own, known in names if own != known)
        return (" (", *listed(same, "and"), ")") if same else ()
