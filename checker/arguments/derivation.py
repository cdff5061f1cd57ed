"""Putting the facts of a refutation in order: each line follows from earlier ones, and cases end in contradictions.

The solver confirms each step. The lines so far and the rules that are left always contradict each other.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from checker.arguments.judge import Judge
from checker.arguments.notation import MEMBERSHIPS, conjuncts, disjuncts, extreme_of
from checker.arguments.rules import Rule, chosen_names, introduction, rules_of
from checker.engines.any_size.logic import Name
from checker.engines.any_size.proofs import Refutation
from checker.engines.any_size.reasons import Fact, Reason
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.formulas import FALSE, TRUE, Formula
from checker.engines.formulas.rewriting import Rewriting

Kind = Literal["given", "case", "rule", "consequence", "any"]
_GIVEN = (Reason.QUESTION, Reason.LEMMA, Reason.SIZE, Reason.FEWEST_ITEMS)
_APPLIED = (Reason.INSTANCE, Reason.COMPLETE, Reason.SUMMED)  # to a line that says "for every"
_MOST_SPLITS_COMPARED, _DEEPEST_FOR_PLAINNESS = 6, 4


@dataclass
class Support:
    lines: list[Line] = field(default_factory=list)
    laws: list[Reason] = field(default_factory=list)

    def add(self, other: Support) -> None:
        self.lines = list(dict.fromkeys(self.lines + other.lines))
        self.laws = list(dict.fromkeys(self.laws + other.laws))


@dataclass(eq=False)
class Line:
    kind: Kind
    holds: Formula  # all that later steps may use without taking cases
    shown: Formula  # with what is known put in
    rule: Rule | None = None
    source: Line | None = None  # the line that it applies, or narrows down
    support: Support = field(default_factory=Support)
    since: Formula = TRUE  # the rule's premise, if no line states it
    names: tuple[Name, ...] = ()  # that it introduces


class Derivation(NamedTuple):
    """It ends either in a contradiction, or in cases. Those are of a line's alternatives, or of a yes and a no."""

    lines: list[Line]
    contradiction: Support | None = None
    cases: tuple[Derivation, ...] = ()
    alternatives: Line | None = None


class _Task(NamedTuple):
    """A rule that is yet to be applied. With a line, it is a part of that line that is not yet plain enough to use."""

    rule: Rule
    line: Line | None = None

    @property
    def formula(self) -> Formula:
        return self.rule.fact.formula


def derive(refutation: Refutation, budget: Budget) -> Derivation:
    """Raises GaveUpError."""
    judge = Judge(refutation, budget)
    rules, case = rules_of(refutation, judge), _Case(judge, [], [], 0)
    for rule in rules:
        if rule.fact.reason in _GIVEN:
            case.state(Line("given", rule.conclusion, rule.conclusion, rule))
        else:
            case.tasks.append(_Task(rule))
    return case.derive(0)


class _Case:
    def __init__(self, judge: Judge, lines: list[Line], tasks: list[_Task], depth: int) -> None:
        self.f, self.judge, self.lines, self.tasks, self.depth = judge.f, judge, lines, tasks, depth
        self._decided: dict[Formula, tuple[Formula, Support] | None] = {}

    def derive(self, start: int) -> Derivation:
        """`start` is the first of the lines that are this case's own."""
        while not (contradiction := self._support(FALSE)):
            self._keep_needed_tasks()
            if not (self._tell_names_apart() or any(map(self._apply, list(self.tasks)))):
                return self._by_cases(start, *self._best_split())
        if Reason.EQUAL_NAMES in contradiction.laws and (same := self._hidden_case(contradiction)):
            return self._by_cases(start, [same, -same], None)
        return Derivation(self.lines[start:], contradiction)

    def state(self, line: Line) -> None:
        """Alternatives, and terms that depend on a case, wait as tasks."""
        f, parts = self.f, conjuncts(self.f, line.holds)
        is_blurred = line.kind == "given" and line.holds != FALSE
        waiting = [x for x in parts if x != FALSE and (f.kind(x) == "and" or (is_blurred and self._conditions(x)))]
        self.tasks += [_Task(Rule(Fact(part, Reason.QUESTION), TRUE, part), line) for part in waiting]
        line.holds = f.all(part for part in parts if part not in waiting)
        self.lines.append(line)
        self._decided = {atom: known for atom, known in self._decided.items() if known}

    # What is known

    @property
    def _known(self) -> list[Formula]:
        return [line.holds for line in self.lines]

    def _stating(self, literal: Formula) -> Line | None:
        return next((line for line in self.lines if literal in self.f.asserted(line.holds)), None)

    def _support(self, formula: Formula) -> Support | None:
        """The lines from which it follows, if it does."""
        if formula == TRUE:
            return Support()
        if line := self._stating(formula):
            return Support([line])
        if (core := self.judge.core(self._known, [-formula])) is None:
            return None
        return Support([next(line for line in self.lines if line.holds == x) for x in core.formulas], core.laws)

    def _decide(self, condition: Formula) -> tuple[Formula, Support] | None:
        if condition not in self._decided:
            self._decided[condition] = None
            for truth in (TRUE, FALSE):
                if support := self._support(truth * condition):
                    self._decided[condition] = truth, support
                    break
        return self._decided[condition]

    def _unnamed(self, *formulas: Formula) -> list[Name]:
        introduced = {name for line in self.lines for name in line.names}
        return [name for name in chosen_names(self.f, formulas) if name not in introduced]

    def _conditions(self, formula: Formula) -> list[Formula]:
        """Those on which its terms depend, other than in a maximum or a minimum."""
        f = self.f
        choices = [x for x in f.reached([formula]) if f.kind(x) == "choice" and not extreme_of(f, x)]
        return list(dict.fromkeys(f.nodes[choice][1] for choice in choices))

    def _keep_needed_tasks(self) -> None:
        """And those that introduce their names."""
        if core := self.judge.core([task.formula for task in self.tasks], self._known):
            self.tasks = list({task.formula: task for task in self.tasks if task.formula in core.formulas}.values())
        for task in self.tasks:
            for name in self._unnamed(*self._spoken_of(task.rule)):
                if all(other.rule.name is not name for other in self.tasks):
                    self.tasks.append(_Task(introduction(self.f, name)))

    def _spoken_of(self, rule: Rule) -> list[Formula]:
        if rule.name and rule.name.choice:
            return [rule.premise, rule.name.choice.body]
        member = rule.fact.about[1] if rule.fact.reason is Reason.INSTANCE else None
        is_about = [self.f.same(member, self.f.bound(member.sort))] if isinstance(member, Name) else []
        return [rule.premise, rule.conclusion, *is_about]

    # Steps

    def _tell_names_apart(self) -> bool:
        """Whether two names are one deserves a line, if it takes an argument."""
        f = self.f
        for same in self._pairs(self.lines):
            if not (self._stating(same) or self._stating(-same)) and (found := self._decide(same)):
                truth, support = found
                if any(f.kind(x) in ("positive", "zero") for line in support.lines for x in f.asserted(line.holds)):
                    del self._decided[same]
                    self.state(Line("consequence", truth * same, truth * same, support=support))
                    return True
        return False

    def _pairs(self, lines: Sequence[Line]) -> list[Formula]:
        f = self.f
        names = sorted({x for line in lines for x in f.leaves(line.holds)}, key=lambda name: name.serial)
        pairs = [f.same(x, y) for k, x in enumerate(names) for y in names[:k] if x.sort == y.sort in ("agent", "item")]
        return [pair for pair in pairs if pair != FALSE and not self._unnamed(pair)]

    def _apply(self, task: _Task) -> bool:
        """Whether it was ready."""
        f, rule = self.f, task.rule
        if self._unnamed(rule.premise):
            return False
        if (grounds := self._support(rule.premise)) is None:
            return self._name_any(task)
        if self._unnamed(*self._spoken_of(rule)):
            return False
        is_quoted = rule.fact.reason in _APPLIED or rule.name is not None
        support = Support()
        holds = self._with_names_counted(rule.conclusion)
        holds = holds if is_quoted else self._narrowed(holds, support)
        if not is_quoted and f.kind(holds) == "and" and holds < FALSE:
            return False
        shown, since = self._plain(holds, support), TRUE
        source = task.line or (self._stating(rule.premise) if f.kind(rule.premise) == "some" else None)
        if not source:
            support.add(grounds)
            since = self._plain(self._with_names_counted(rule.premise), support)
        if self.depth < _DEEPEST_FOR_PLAINNESS and any(map(self._is_blurred, (shown, since))):
            return False
        self.tasks.remove(task)
        names = (rule.name,) if rule.name else ()
        line = Line("consequence" if task.line else "rule", holds, shown, rule, source, support, since, names)
        self.state(line)
        return True

    def _with_names_counted(self, formula: Formula) -> Formula:
        """A name is set apart from a sum only if there was something to choose, which its introduction settled."""
        names = [name for line in self.lines if line.kind == "rule" for name in line.names]
        settled = {abs(x.counts): TRUE if x.counts > 0 else FALSE for x in names if x in self.f.leaves(formula)}
        plain = Rewriting(self.f, settled.get).formula(formula)
        return formula if abs(plain) == TRUE else plain

    def _is_blurred(self, formula: Formula) -> bool:
        """Whether a comparison that it asserts has terms that depend on a case."""
        return any(self._conditions(x) for x in self.f.asserted(formula) if self.f.kind(x) != "and")

    def _name_any(self, task: _Task) -> bool:
        """Where there is nothing to choose from, a name stands for any member."""
        if not task.rule.name or not self._support(-task.rule.premise):
            return False
        self.tasks.remove(task)
        self.state(Line("any", TRUE, TRUE, names=(task.rule.name,)))
        return True

    def _narrowed(self, formula: Formula, support: Support) -> Formula:
        """Without the alternatives that are ruled out. One always stays: the one that is hardest to rule out."""
        f = self.f
        if f.kind(formula) != "and" or abs(formula) == TRUE:
            return formula
        if formula > 0:
            return f.all(self._narrowed(part, support) for part in conjuncts(f, formula))
        against = {option: self._support(-option) for option in disjuncts(f, formula)}
        ruled_out = {option: grounds for option, grounds in against.items() if grounds}
        if len(ruled_out) == len(against):
            del ruled_out[max(reversed(ruled_out), key=lambda option: len(ruled_out[option].lines))]
        left = [option for option in against if option not in ruled_out]
        if len(left) > 1:
            return formula
        for grounds in ruled_out.values():
            support.add(grounds)
        return self._narrowed(left[0], support)

    def _plain(self, formula: Formula, support: Support) -> Formula:
        """With each case that is known put into its terms, also under its quantifiers and sums."""
        f = self.f

        def known(condition: Formula) -> Formula | None:
            is_closed = not any(name.is_variable for name in f.leaves(condition))
            if not is_closed or self._unnamed(condition) or not (found := self._decide(condition)):
                return None
            support.add(found[1])
            return found[0]

        def replacement(index: int) -> Any:
            kind, parts = f.kind(index), f.parts(index)
            if kind == "choice" and not extreme_of(f, index) and (truth := known(f.nodes[index][1])):
                return inner.polynomial(f.nodes[index][2 if truth == TRUE else 3])
            if kind == "some":
                return f.some(parts[0], inner.formula(parts[1]), f.sources.get(index))
            if kind == "sum":
                return f.total(parts[0], inner.formula(parts[1]), inner.term(parts[2]))
            if kind == "worth":
                return f.worth(parts[0], inner.formula(parts[1]), parts[2])
            if kind == "factors":
                return f.factors(parts[0], inner.polynomial(parts[1]))
            return known(index) if kind in MEMBERSHIPS else None

        def outer(part: Formula) -> Formula:
            if f.kind(part) == "and":
                return f.all(map(outer, conjuncts(f, part))) if part > 0 else -outer(-part)
            return part if f.kind(part) in MEMBERSHIPS else inner.formula(part)

        inner = Rewriting(f, replacement)
        plain = outer(formula)
        return formula if plain == TRUE else plain

    # Cases

    def _splits(self) -> Iterator[tuple[list[Formula], _Task | None]]:
        f = self.f
        for task in self.tasks:
            rule = task.rule
            if self._unnamed(rule.premise):
                continue
            if self._support(rule.premise):
                if self._unnamed(*self._spoken_of(rule)):
                    continue
                conclusion = self._narrowed(rule.conclusion, Support())
                if (
                    conclusion < FALSE
                    and f.kind(conclusion) == "and"
                    and rule.fact.reason not in _APPLIED
                    and not rule.name
                ):
                    yield disjuncts(f, conclusion), task
                    continue
                conditions = self._conditions(self._plain(f.both(conclusion, rule.premise), Support()))
            else:
                conditions = self._conditions(self._plain(rule.premise, Support())) or [rule.premise]
            yield from (([x, -x], None) for x in conditions if not self._decide(x))

    def _best_split(self) -> tuple[list[Formula], _Task | None]:
        """The one whose cases need the fewest rules."""
        formulas = [task.formula for task in self.tasks]

        def length(split: tuple[list[Formula], _Task | None]) -> int:
            cores = (self.judge.core(formulas, [*self._known, case]) for case in split[0])
            return sum(len(core.formulas if core else formulas) for core in cores)

        splits = list({tuple(cases): (cases, task) for cases, task in self._splits()}.values())
        if not splits:
            raise GaveUpError("its steps could not be put in order")
        return min(splits[:_MOST_SPLITS_COMPARED], key=length) if splits[1:] else splits[0]

    def _hidden_case(self, contradiction: Support) -> Formula | None:
        """That two names are one, if the contradiction comes about in another way then."""
        for same in self._pairs(contradiction.lines):
            if not (self._stating(same) or self._stating(-same)):
                known = [line.holds for line in contradiction.lines]
                core = self.judge.core(known, [-same])
                if core and Reason.EQUAL_NAMES not in core.laws:
                    return same
        return None

    def _by_cases(self, start: int, options: list[Formula], task: _Task | None) -> Derivation:
        alternatives = None
        if task:
            self.tasks.remove(task)
            alternatives, support = task.line, Support()
            narrowed = self._narrowed(task.rule.conclusion, support)
            if not alternatives or narrowed != task.rule.conclusion:
                kind: Kind = "consequence" if task.line else "rule"
                alternatives = Line(kind, TRUE, self._plain(narrowed, support), task.rule, task.line, support)
                self.lines.append(alternatives)
        cases = []
        for option in options:
            case, support = _Case(self.judge, list(self.lines), list(self.tasks), self.depth + 1), Support()
            is_open = not self.judge.contradict(self._known)
            case.state(Line("case", option, self._plain(option, support) if is_open else option, support=support))
            cases.append(case.derive(len(self.lines)))
        return Derivation(self.lines[start:], None, tuple(cases), alternatives)
