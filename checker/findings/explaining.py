"""Why a statement is true or false of one table, in steps that a reader can check by hand."""

import operator
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from checker.engines.budget import GaveUpError
from checker.engines.epsilon.sweep import entry
from checker.findings import members
from checker.findings.real_steps import refutation_steps
from checker.findings.steps import Explanation, Step
from checker.kernel import extremes
from checker.kernel.evaluation import Kernel, Scope, UndecidedError
from checker.kernel.reals import LinearQuestion, NotLinearError
from checker.kernel.values import INFINITY, Assignment, Distribution
from checker.language import printing
from checker.language.copies import distinct_allocations
from checker.language.families import InEps
from checker.language.operations import operation
from checker.language.printing import Math, Names, sequence
from checker.language.rows import bundles_of
from checker.language.surds import Surd
from checker.language.terms import UndefinedError, number_node
from checker.language.tree import (
    ALLOCATION,
    ALLOCATIONS,
    BINDERS,
    ENDLESS,
    NUMBER,
    PROBLEM,
    REALS,
    TRUTH,
    UNKNOWNS,
    Node,
    mentions,
    optimises_over_reals,
    ranges_over_reals,
    ranges_over_reports,
    walk,
)

_MOST_STEPS = 60
_MOST_LISTED = 9
_LONGEST_RUN = 20  # steps that are shown
_WIDEST_LINE = 100
_WORKED_OUT = ("named", "value", "utility", "total", "count", "weight", "entitlement", "payment")


@dataclass(frozen=True)
class _Place:
    """Where in the statement a step is."""

    scope: Scope
    names: Names
    depth: int = 0
    lists: int = 0  # how many "for each" lists it is inside

    def binding(self, variable: Node, member: Any) -> "_Place":
        return replace(self, scope={**self.scope, variable: member}, names=printing.naming(self.names, variable))

    def deeper(self, lists: int = 0) -> "_Place":
        return replace(self, depth=self.depth + 1, lists=self.lists + lists)


def explain(kernel: Kernel, statement: Node, scope: Scope | None = None) -> Explanation:
    """As many steps as the kernel's time allows. If some are missing, the last one says so."""
    explainer, stopped, at = _Explainer(kernel), None, _Place({}, {})
    for variable, member in (scope or {}).items():
        at = at.binding(variable, member)
    try:
        (explainer.number if statement.sort == NUMBER else explainer.truth)(statement, at)
        if not explainer.steps:
            with suppress(UndefinedError):
                kernel.evaluate(statement, at.scope)  # for the reason, if its value is not known
    except (GaveUpError, UndecidedError) as error:
        stopped = str(error)
    explanation = Explanation(tuple(explainer.steps[:_MOST_STEPS]), explainer.owners)
    if len(explainer.steps) > _MOST_STEPS:
        return explanation._replace(steps=(*explanation.steps, Step(0, ("(further steps are left out)",))))
    return explanation if stopped is None else explanation.cut_short(stopped)


class _Explainer:
    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.steps: list[Step] = []
        self.owners: tuple[int | None, ...] | None = None

    def say(self, at: _Place, *parts: str | Math, is_heading: bool = False) -> None:
        self.steps.append(Step(at.depth, parts, is_heading))

    def value(self, node: Node, at: _Place) -> Any:
        """None where the value is not known, which a guard or a deciding sibling makes harmless."""
        try:
            return self.kernel.evaluate(node, at.scope)
        except (UndecidedError, UndefinedError):
            return None

    def truth(self, node: Node, at: _Place) -> None:
        holds = self.value(node, at)
        if holds is None or len(self.steps) > _MOST_STEPS:
            return
        match node.op:
            case "not" | "iff":
                for arg in node.args:
                    self.truth(arg, at)
            case "and" | "or" | "implies":
                for arg in self._reasons(node, at, holds):
                    self.truth(arg, at)
            case "when":
                self.truth(node.args[0], at)
                self.truth(node.args[1 if self.value(node.args[0], at) else 2], at)
            case "compare":
                self._comparison(node, at)
            case "forall" | "exists":
                self._quantifier(node, at, holds)
            case "ends":
                self._ending(node, at)
            case "named" | "same":
                self.say(at, printing.formula(node, at.names), " is true" if holds else " is false")
                if node.op == "named" and node.data[0] != "==" and self._worth_opening(node.args[0], at, holds):
                    self.truth(node.args[0], at.deeper())

    def number(self, node: Node, at: _Place) -> None:
        if (value := self.value(node, at)) is not None:
            self.say(at, *self._equation(node, value, at))
            self._working(node, at.deeper(), top=True)

    def _reasons(self, node: Node, at: _Place, holds: bool) -> list[Node]:
        """The one argument that decides a connective, or all of them if it takes all."""
        deciding = [node.op == "or"] * len(node.args) if node.op != "implies" else [False, True]
        if holds == (node.op == "and"):
            return list(node.args)
        return [next(arg for arg, decides in zip(node.args, deciding, strict=True) if self.value(arg, at) == decides)]

    def _worth_opening(self, body: Node, at: _Place, holds: bool) -> bool:
        """A notion is opened when something particular decides it, not to list all its cases."""
        if body.op in ("not", "named"):
            return self._worth_opening(body.args[0], at, holds == (body.op == "named"))
        if body.op in ("forall", "exists"):
            return holds == (body.op == "exists") or mentions(body, *ENDLESS, *REALS)
        if body.op in ("and", "or"):
            reasons = self._reasons(body, at, holds)
            return any(self._worth_opening(arg, at, bool(self.value(arg, at))) for arg in reasons)
        return True

    def _quantifier(self, node: Node, at: _Place, holds: bool) -> None:
        domain, variable, body = node.args
        listed = printing.formula(domain, at.names)
        member: Any
        if holds == (node.op == "exists"):
            if ranges_over_reports(node):
                member = self.kernel.settling_report(node, at.scope)
            elif ranges_over_reals(node):
                member = self.kernel.settling_point(node, at.scope)
            else:
                member = self.kernel.first(domain, variable, body if holds else Node("not", TRUTH, (body,)), at.scope)
            inner = at.binding(variable, member)
            if variable.sort == ALLOCATION and not self.owners and not at.lists and member.table is self.kernel.problem:
                self.owners = member.owners
            narrowed = domain.op in ("named", "argmin", "argmax", "where")
            self.say(at, *self._member(variable, inner), *((", in ", listed) if narrowed else ()))
            self._best_score(domain, member, at.deeper())
            self._run_to(member, domain, at.deeper())
            self.truth(body, inner)
        elif ranges_over_reals(node) and (question := self._refuted(node, at)):
            self.say(at, printing.formula(node, at.names), f" is {str(holds).lower()}:", is_heading=True)
            self._refutation(question, at.deeper())
        elif ranges_over_reports(node) or ranges_over_reals(node):
            self.say(at, printing.formula(node, at.names), f" is {str(holds).lower()}, by a proof of Z3's")
        else:
            self._each(node, at, holds, listed)

    def _run_to(self, member: Any, domain: Node, at: _Place) -> None:
        """How a procedure reaches the member, if the domain is of its states."""
        while operation(domain.op).narrows:
            domain = domain.args[0]
        if domain.op in ("states", "runs") and not at.lists:
            self._run("a run that reaches it:", self.value(domain, at).graph.run_to(member), at)

    def _ending(self, node: Node, at: _Place) -> None:
        graph = self.value(node.args[0], at).graph
        if graph.ends:
            self.say(at, f"no run repeats a state ({_counted(len(graph.following), 'state')} checked)")
        else:
            run = graph.endless_run()
            again = f"step {run.index(run[-1])}" if run.index(run[-1]) else "the start"
            self._run(f"a run that comes back to the state of {again}:", run, at)

    def _run(self, heading: str, run: Sequence[Assignment], at: _Place) -> None:
        self.say(at, heading, is_heading=True)
        self.say(at.deeper(), "start: ", members.shown(run[0], ALLOCATION))
        skipped = len(run) - 1 - _LONGEST_RUN
        if skipped > 0:
            self.say(at.deeper(), f"after {_counted(skipped, 'step')}: ", members.shown(run[skipped], ALLOCATION))
        for number in range(max(skipped, 0) + 1, len(run)):
            self.say(at.deeper(), f"step {number}: ", members.shown(run[number], ALLOCATION))

    def _refuted(self, node: Node, at: _Place) -> LinearQuestion | None:
        """None if it took a solver."""
        with suppress(NotLinearError):
            question = LinearQuestion(self.kernel, node, at.scope, self.kernel.evaluate(node.args[0], at.scope))
            return None if any(question.candidates()) else question
        return None

    def _refutation(self, question: LinearQuestion, at: _Place) -> None:
        steps = refutation_steps(question, printing.naming(at.names, question.variable), set(at.scope))
        self.steps += [step._replace(depth=at.depth + step.depth) for step in steps]

    def _each(self, node: Node, at: _Place, holds: bool, listed: Math) -> None:
        domain, variable, body = node.args
        some = list(islice(self.value(domain, at), _MOST_LISTED + 1))
        if not some:
            self.say(at, *(("the bids are not in ", listed) if domain.op == "given" else (listed, " is empty")))
        elif domain.op == "given":
            self.say(at, *self._member(variable, at.binding(variable, some[0])))
            self.truth(body, at.binding(variable, some[0]))
        elif len(some) > _MOST_LISTED or at.lists > 1 or body.op == "truth":
            self.say(at, printing.formula(node, at.names), f" is {str(holds).lower()} ({self._checked(node, at)})")
        else:
            self.say(at, listed, f" has {_counted(len(some), 'member')}:", is_heading=True)
            self._best_score(domain, some[0], at.deeper())
            for member in some:
                inner = at.binding(variable, member).deeper(lists=1)
                self.say(inner, *self._member(variable, inner), is_heading=True)
                self.truth(body, inner.deeper())

    def _checked(self, quantifier: Node, at: _Place) -> str:
        domain = quantifier.args[0]
        cases = _counted(int(self.value(Node("count", NUMBER, (domain,)), at)), "case")
        if (kinds := self.kernel.kinds(quantifier, at.scope)) is None:
            return f"{cases} checked"
        if (whole := domain.bare).op not in ("allocations", "partial_allocations"):
            return f"{cases}; those that differ only by copies were checked as one"
        distinct = distinct_allocations(map(len, kinds), self.value(whole.args[0], at).n, whole.op != "allocations")
        return f"{distinct:,} checked; each other of the {cases} differs from one of them only by copies"

    def _best_score(self, domain: Node, member: Any, at: _Place) -> None:
        if (chosen := domain.bare).op in ("argmin", "argmax"):
            inner = at.binding(chosen.args[1], member)
            least = "the least " if chosen.op == "argmin" else "the greatest "
            score = members.number(self.value(chosen.args[2], inner))
            self.say(at, least, printing.formula(chosen.args[2], at.names), " is ", score)

    def _member(self, variable: Node, at: _Place) -> list[str | Math]:
        member = at.scope[variable]
        parts: list[str | Math] = [printing.formula(variable, at.names), " = ", members.shown(member, variable.sort)]
        if variable.sort == ALLOCATION:
            worth = [member.table.value(i, member.bundle(i), self.kernel.zero) for i in range(len(member.table.rows))]
            parts += [", worth ", sequence(map(members.number, worth))]
            parts += members.relation_to(self.kernel.problem, member.table)
        if variable.sort == UNKNOWNS and members.is_fractional(member):
            parts.append(", a row of shares for each agent")
        if variable.sort == PROBLEM and bundles_of(member.rows[0]):
            parts.append(" on single items")
        return parts

    def _comparison(self, node: Node, at: _Place) -> None:
        left, right = (self.value(arg, at) for arg in node.args)
        relation = printing.sign("<" if left < right else ">" if left > right else "=")
        first, second = self._equation(node.args[0], left, at), self._equation(node.args[1], right, at)
        if node.args[1].op in ("number", "infinity") and left == right:
            self.say(at, *first)
            self._working(node.args[0], at.deeper(), top=True)
            return
        if sum(len(part if isinstance(part, str) else part.text) for part in first + second) <= _WIDEST_LINE:
            self.say(at, *first, "  ", relation, "  ", *second)
            for side in node.args:
                self._working(side, at.deeper(), top=True)
            return
        for side, equation in zip(node.args, (first, second), strict=True):
            if " = " in equation:
                self.say(at, *equation)
                self._working(side, at.deeper(), top=True)
        self.say(at, "so the two sides are ", members.number(left), "  ", relation, "  ", members.number(right))

    def _equation(self, node: Node, value: Any, at: _Place) -> list[str | Math]:
        if node.op in ("number", "infinity"):
            return [members.number(value)]
        if node.closed and isinstance(value, Surd):
            return members.with_decimals(value)
        return [printing.formula(node, at.names), " = ", *members.with_decimals(value)]

    def _working(self, node: Node, at: _Place, top: bool = False) -> None:
        """The values inside a number that take work to find."""
        if node.sort != NUMBER or at.lists > 1 or (value := self.value(node, at)) is None:
            return
        over_allocations = node.op in ("smallest", "largest", "expected") and node.args[0].sort == ALLOCATIONS
        numbers = [arg for arg in node.args[node.op == "named" :] if arg.sort == NUMBER]
        by_reals = node.op in ("smallest", "largest") and mentions(node.args[0], *REALS) and not over_allocations
        rounded = node.args[0] if node.op == "floor" else printing.rounded_up(node)
        if not top and (over_allocations or by_reals or rounded or node.op in _WORKED_OUT):
            self.say(at, *self._equation(node, value, at))
            at = at.deeper()
        if over_allocations:
            self._attained(node, value, at)
        elif by_reals:
            (self._optimum if optimises_over_reals(node) else self._best_that_qualifies)(node, value, at)
        elif rounded:
            self.say(at, *self._equation(rounded, self.value(rounded, at), at))
            self._working(rounded, at.deeper(), top=True)
        elif node.op == "named" and not numbers:
            if any(part.sort == ALLOCATIONS or part.op in REALS for part in walk(node.args[0])):
                self._working(node.args[0], at, top=True)
        elif node.op not in BINDERS and node.op != "pick":
            for arg in numbers:
                self._working(arg, at)

    def _optimum(self, node: Node, value: Any, at: _Place) -> None:
        """Over real unknowns: a point that has the value, and why none does better."""
        domain, variable, body = node.args[:3]
        if (point := extremes.attaining(self.kernel, node, at.scope)) is None:
            self.say(at, printing.formula(domain, at.names), " is empty")
            return
        self.say(at, *self._member(variable, at.binding(variable, point)), ", gives ", members.number(value))
        if not isinstance(known := entry(value), InEps) and value is not INFINITY:
            beats = Node("compare", TRUTH, (body, number_node(known)), ">" if node.op == "largest" else "<")
            if question := self._refuted(extremes.some(domain, variable, beats), at):
                self.say(at, "none does better:", is_heading=True)
                self._refutation(question, at.deeper())

    def _best_that_qualifies(self, node: Node, value: Any, at: _Place) -> None:
        """Over members that meet a condition on real unknowns: why the best does, and the next better does not."""
        domain, variable, body = node.args[:3]
        if domain.op != "where" or at.lists:
            return
        candidates, own, condition = domain.args
        scores = {x: self.value(body, at.binding(variable, x)) for x in self.value(candidates, at)}
        is_better = operator.lt if node.op == "smallest" else operator.gt
        better = [x for x, score in scores.items() if score is not None and is_better(score, value)]
        attaining = [x for x in self.value(domain, at) if scores[x] == value]
        cases = [(x, ", and qualifies:") for x in attaining[:1]]
        if better:
            nearest = (max if node.op == "smallest" else min)(better, key=scores.__getitem__)
            cases.append((nearest, f", the nearest of {len(better):,} that would do better, none of which qualifies:"))
        for member, remark in cases:
            inner = at.binding(own, member)
            self.say(at, *self._member(own, inner), ", gives ", members.number(scores[member]), remark, is_heading=True)
            self.truth(condition, inner.deeper())

    def _attained(self, node: Node, value: Any, at: _Place) -> None:
        domain, variable, body = node.args[:3]
        whole = self.value(domain, at)
        some = list(islice(whole, _MOST_LISTED + 1))
        if some:
            self._best_score(domain, some[0], at)
        if len(some) > _MOST_LISTED or domain.op in ("allocations", "partial_allocations"):
            known = entry(value)
            attains = Node("compare", TRUTH, (body, node if isinstance(known, InEps) else number_node(known)), "==")
            self.kernel.remember |= {node}
            some = [] if node.op == "expected" else [self.kernel.first(domain, variable, attains, at.scope)]
        for member in some:
            inner = at.binding(variable, member)
            parts = self._member(variable, inner)
            if isinstance(whole, Distribution):
                parts += [", with chance ", members.number(whole.chances[whole.index(member)])]
            self.say(at, *parts, ", gives ", members.number(self.value(body, inner)))


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
