"""Putting the facts of a refutation in order: each line follows from earlier ones, and cases end in contradictions.

The lines so far and the rules that are left always contradict each other.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from checker.arguments.judge import Judge
from checker.arguments.notation import conjuncts, disjuncts
from checker.arguments.recording import Record
from checker.arguments.rules import Rule, introduction, rules_of
from checker.arguments.simplifying import PuttingIn, chosen_names, conditions_in, is_involved, is_of_places
from checker.engines.any_size.logic import Name
from checker.engines.any_size.reasons import Fact, Reason
from checker.engines.any_size.sums import Sums
from checker.engines.budget import GaveUpError
from checker.engines.formulas.formulas import FALSE, TRUE, Formula
from checker.engines.formulas.rewriting import Rewriting

Kind = Literal["given", "case", "rule", "consequence", "any"]
_GIVEN = (Reason.QUESTION, Reason.LEMMA, Reason.SIZE, Reason.FEWEST_ITEMS)
APPLIED = (Reason.INSTANCE, Reason.COMPLETE, Reason.SUMMED)  # to a line that says "for every"
_MOST_SPLITS_COMPARED, _DEEPEST_FOR_PLAINNESS, _DEEPEST = 6, 4, 30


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
    says: Formula
    rule: Rule | None = None
    source: Line | None = None  # the line that it applies, or narrows down
    support: Support = field(default_factory=Support)
    settled: dict[Formula, Formula] = field(default_factory=dict)  # the conditions that are put into its terms
    since: Formula = TRUE  # the rule's premise, if no line states it
    names: tuple[Name, ...] = ()  # that it introduces
    holds: Formula = TRUE  # all that later steps may use without taking cases

    def shown(self, f: Sums) -> Formula:
        plain = PuttingIn(f, self.settled.get).statement(self.says)
        return self.says if plain == TRUE else plain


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


def derive(record: Record, judge: Judge) -> Derivation:
    """Raises GaveUpError."""
    rules, case = rules_of(record.refutation, judge), _Case(judge, [], [], 0)
    nodes = {formula: node for node, formula in record.refutation.premises}
    given: dict[Formula, Line] = {}

    def give(rule: Rule) -> Line:
        if rule.formula not in given:
            places = record.supposed[rule.formula].using if rule.fact.reason is Reason.QUESTION else ()
            using = [give(Rule(Fact(x, Reason.QUESTION, (nodes[x],)), TRUE, x)) for x in places]
            given[rule.formula] = Line("given", rule.formula, rule, support=Support(using))
            case.state(given[rule.formula])
        return given[rule.formula]

    for rule in rules:
        if rule.fact.reason in _GIVEN:
            give(rule)
        else:
            case.tasks.append(_Task(rule))
    return case.derive(0)


class _Case:
    def __init__(self, judge: Judge, lines: list[Line], tasks: list[_Task], depth: int) -> None:
        self.f, self.judge, self.lines, self.tasks, self.depth = judge.f, judge, lines, tasks, depth
        self._decided: dict[Formula, tuple[Formula, Support] | None] = {}

    def derive(self, start: int) -> Derivation:
        """`start` is the first of the lines that are this case's own."""
        if self.depth > _DEEPEST:
            raise GaveUpError("it has too many cases within cases")
        while not (contradiction := self._support(FALSE)):
            self._keep_needed_tasks()
            if not (self._tell_names_apart() or any(map(self._apply, list(self.tasks)))):
                return self._by_cases(start, *self._best_split())
        if Reason.EQUAL_NAMES in contradiction.laws and (same := self._hidden_case(contradiction)):
            return self._by_cases(start, [same, -same], None)
        return Derivation(self.lines[start:], contradiction)

    def state(self, line: Line) -> None:
        """Alternatives, and terms that depend on a case, wait as tasks."""
        f, parts = self.f, conjuncts(self.f, line.says)
        all_wait = line.kind == "given" and is_involved(f, line.says)
        waiting = [x for x in parts if x != FALSE and (all_wait or f.kind(x) == "and")]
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

    def _keep_needed_tasks(self) -> None:
        """And those that introduce their names."""
        if core := self.judge.core([task.rule.formula for task in self.tasks], self._known):
            self.tasks = list(
                {task.rule.formula: task for task in self.tasks if task.rule.formula in core.formulas}.values()
            )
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
                    self.state(Line("consequence", truth * same, support=support))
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
        if self._support(rule.premise) is None:
            return self._name_any(task)
        if self._unnamed(*self._spoken_of(rule)):
            return False
        line = self._line(task)
        if not _is_quoted(rule) and f.kind(line.says) == "and" and line.says < FALSE:
            return False
        if self.depth < _DEEPEST_FOR_PLAINNESS and any(map(self._is_blurred, (line.shown(f), line.since))):
            return False
        self.tasks.remove(task)
        self.state(line)
        return True

    def _line(self, task: _Task) -> Line:
        """What it gives, once its premise is known."""
        f, rule, support = self.f, task.rule, Support()
        says = self._with_names_counted(rule.conclusion)
        has_cases = task.line and self.depth < _DEEPEST_FOR_PLAINNESS and self._open_conditions(says)
        says = says if has_cases else self._narrowed(says, support, _is_quoted(rule))
        source = task.line or (self._stating(rule.premise) if f.kind(rule.premise) == "some" else None)
        names = (rule.name,) if rule.name else ()
        line = Line("consequence" if task.line else "rule", says, rule, source, support, names=names)
        line.settled |= source.settled if source else {}
        self._settle(line, says)
        if not source:
            support.add(self._support(rule.premise) or Support())
            stated = next(filter(self._stating, disjuncts(f, rule.premise)), rule.premise)
            line.since = self._settle(line, self._with_names_counted(stated))
        return line

    def _with_names_counted(self, formula: Formula) -> Formula:
        """A name is set apart from a sum only if there was something to choose, which its introduction settled."""
        names = [name for line in self.lines if line.kind == "rule" for name in line.names]
        settled = {abs(x.counts): TRUE if x.counts > 0 else FALSE for x in names if x in self.f.leaves(formula)}
        plain = Rewriting(self.f, settled.get).formula(formula)
        return formula if abs(plain) == TRUE else plain

    def _open_conditions(self, formula: Formula) -> list[Formula]:
        """Those on which its terms depend, and on which cases can be taken."""
        conditions = conditions_in(self.f, self._settle(Line("case", TRUE), formula))
        return [x for x in conditions if not (self._unnamed(x) or self._decide(x))]

    def _is_blurred(self, formula: Formula) -> bool:
        return any(self._open_conditions(x) for x in self.f.asserted(formula) if self.f.kind(x) != "and")

    def _name_any(self, task: _Task) -> bool:
        """Where there is nothing to choose from, a name stands for any member."""
        if not task.rule.name or not self._support(-task.rule.premise):
            return False
        self.tasks.remove(task)
        self.state(Line("any", TRUE, names=(task.rule.name,)))
        return True

    def _narrowed(self, formula: Formula, support: Support, is_quoted: bool = False) -> Formula:
        """Without the alternatives that are ruled out. One always stays: the one that is hardest to rule out.

        A quotation only loses the conditions on who has what.
        """
        f = self.f
        if f.kind(formula) != "and" or abs(formula) == TRUE:
            return formula
        if formula > 0:
            return f.all(self._narrowed(part, support, is_quoted) for part in conjuncts(f, formula))
        options = disjuncts(f, formula)
        places = [x for x in options if is_of_places(f, x)]
        ruled_out = {x: grounds for x in (places if is_quoted else options) if (grounds := self._support(-x))}
        if len(ruled_out) == len(options):
            del ruled_out[max(reversed(ruled_out), key=lambda option: len(ruled_out[option].lines))]
        if len(ruled_out) < len(options) - 1:
            ruled_out = {x: grounds for x, grounds in ruled_out.items() if x in places}
        for grounds in ruled_out.values():
            support.add(grounds)
        left = [option for option in options if option not in ruled_out]
        return f.any(left) if left[1:] else self._narrowed(left[0], support, is_quoted)

    def _settle(self, line: Line, formula: Formula) -> Formula:
        """The formula with each case that is known put in. The line takes note of those, and of why."""

        def known(condition: Formula) -> Formula | None:
            is_closed = not any(name.is_variable for name in self.f.leaves(condition))
            if (
                condition not in line.settled
                and is_closed
                and not self._unnamed(condition)
                and (found := self._decide(condition))
            ):
                line.support.add(found[1])
                line.settled[condition] = found[0]
            return line.settled.get(condition)

        plain = PuttingIn(self.f, known).statement(formula)
        return formula if plain == TRUE else plain

    # Cases

    def _splits(self) -> Iterator[tuple[list[Formula], _Task | None]]:
        f = self.f
        for task in self.tasks:
            rule = task.rule
            if self._unnamed(rule.premise):
                continue
            if not self._support(rule.premise):
                conditions = self._open_conditions(rule.premise) or _literals(f, rule.premise)
            elif self._unnamed(*self._spoken_of(rule)):
                continue
            else:
                line = self._line(task)
                conditions = self._open_conditions(line.says) + self._open_conditions(line.since)
                is_a_choice = line.says < FALSE and f.kind(line.says) == "and" and not _is_quoted(rule)
                if is_a_choice and (not conditions or self.depth >= _DEEPEST_FOR_PLAINNESS):
                    yield disjuncts(f, line.says), task
                    continue
            yield from (([x, -x], None) for x in conditions if not self._decide(x))

    def _best_split(self) -> tuple[list[Formula], _Task | None]:
        """The one whose cases need the fewest rules."""
        formulas = [task.rule.formula for task in self.tasks]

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
            alternatives = self._line(task)
            if task.line and alternatives.says == task.rule.conclusion:
                alternatives = task.line
            else:
                self.lines.append(alternatives)
        cases = []
        for option in options:
            case, line = _Case(self.judge, list(self.lines), list(self.tasks), self.depth + 1), Line("case", option)
            self._settle(line, option)
            case.state(line)
            cases.append(case.derive(len(self.lines)))
        return Derivation(self.lines[start:], None, tuple(cases), alternatives)


def _is_quoted(rule: Rule) -> bool:
    return rule.fact.reason in APPLIED or rule.name is not None


def _literals(f: Sums, formula: Formula) -> list[Formula]:
    if f.kind(formula) != "and":
        return [formula]
    return [x for part in conjuncts(f, abs(formula)) for x in _literals(f, part if formula > 0 else -part)]
