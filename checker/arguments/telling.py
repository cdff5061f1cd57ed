"""One case of a proof, line by line in sentences."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from checker.arguments import letters
from checker.arguments.adding_up import Sum, adding_up
from checker.arguments.checking import check
from checker.arguments.derivation import APPLIED, Derivation, Line, Support, derive
from checker.arguments.hypotheses import Hypotheses, Setting
from checker.arguments.judge import Judge
from checker.arguments.notation import Notation, conjuncts
from checker.arguments.phrases import Phrase, infix, listed, sentence, separated
from checker.arguments.recording import Record
from checker.arguments.rules import Rule
from checker.arguments.simplifying import extreme_of, is_involved
from checker.arguments.trimming import all_lines, citations, trimmed
from checker.engines.any_size.logic import Derived, Name
from checker.engines.any_size.reasons import Reason
from checker.engines.budget import Budget
from checker.engines.formulas.formulas import FALSE, TRUE, Formula, Polynomial
from checker.findings.steps import Step
from checker.language.printing import Math
from checker.language.tree import AGENT, ITEM

_ZERO = Math("0", "0")
_INSTANCES = (Reason.INSTANCE, Reason.COMPLETE)
_PLACES = ("owns", "is_owned", "contains")
_LAWS = {
    Reason.AVERAGE: "by averaging",
    Reason.BEST_RATIO: "as some item of a set has at least the set's own ratio of two values",
    Reason.BEST: "taking a best one of finitely many",
    Reason.EVENEST_CUT: "taking the least sum of squares of the bundles' values, which no move of an item lowers",
    Reason.CYCLE: "following the agents until one comes round again",
    Reason.REST: "as no term of the sum is negative",
    Reason.SWAPPED_SUMS: "swapping the order of summation",
    Reason.FEW_TERMS: "comparing the sums term by term",
    Reason.FEW_FACTORS: "comparing the products factor by factor",
    Reason.PRODUCT_SIGN: "by the signs of the factors",
    Reason.INCLUSION: "comparing the two sets",
}
_ASIDES = {
    Reason.CELLS: "a sum over a set is the sum over its parts",
    Reason.WHOLE: "counts are whole numbers",
    Reason.NUMBERING: "each has a number of its own",
}


class Told(NamedTuple):
    cast: Phrase  # whom the case is about
    remark: Phrase
    steps: list[Step]
    why_complete: Phrase  # if it only shows that no item is left over


class _Chain(NamedTuple):
    """A line with the steps before it that need no line of their own."""

    start: Phrase  # the line or the lemma that it applies
    members: list[Phrase]  # to whom
    names: list[Name]  # that it introduces
    support: Support


def tell(record: Record, setting: Setting, budget: Budget) -> Told:
    """Raises GaveUpError."""
    judge = Judge(record.refutation, budget)
    derivation = trimmed(judge.f, derive(record, judge))
    check(judge, derivation)
    derivation = trimmed(judge.f, derivation)  # of the names that only dropped conjuncts had
    teller = _Teller(record, setting, derivation, budget)
    hypotheses, given = teller.hypotheses, {line.says for line in all_lines(derivation) if line.kind == "given"}
    steps = list(teller.steps(derivation, 0))
    return Told(hypotheses.cast(), hypotheses.fewest_items(), steps, hypotheses.why_complete(given))


class _Teller:
    def __init__(self, record: Record, setting: Setting, derivation: Derivation, budget: Budget) -> None:
        self.f, self.budget = record.refutation.f, budget
        self.notation = Notation(self.f)
        self.hypotheses = Hypotheses(record, setting, self.notation)
        self._extremes = self.hypotheses.origins.extremes(setting.roots)
        lines = self._lines = list(all_lines(derivation))
        for name in [name for line in lines for name in line.names]:
            is_a_witness = name.choice and name.choice.reason is Reason.WITNESS
            wanted = self.notation.name_in_claim(name.choice.premise) if name.choice and is_a_witness else ""
            self.notation.christen(name, name.sort, wanted)
        self.notation.notions = self.hypotheses.origins.sums([x for x in self.notation.letters if isinstance(x, Name)])
        self._uses = Counter(citations(derivation))
        self._merged = {line.source for line in lines if line.source and self._takes_in(line, line.source)}
        applications = Counter(x.source for x in lines if x.rule and x.rule.fact.reason in APPLIED)
        self._merged |= {
            line
            for line in lines
            if line.kind == "given" and line.rule and applications[line] == self._uses[line] > 0
            if self.hypotheses.is_stated_elsewhere(line.rule.fact)
        }
        self._numbers: dict[Line, int] = {}
        self._noted = 0

    def _takes_in(self, line: Line, source: Line) -> bool:
        """Whether the source is only a step on the way to this line."""
        if self._uses[source] > 1 or not line.rule or line.kind == "given":
            return False
        if source.kind == "rule" and source.rule and _LAWS.get(source.rule.fact.reason):
            return False
        if line.rule.fact.reason is Reason.WITNESS and source.says == line.rule.premise and source.since == TRUE:
            return not (source.kind == "given" and is_involved(self.f, source.says)) and self._is_next(line, source)
        is_narrowed_first = line.rule.fact.reason is Reason.SUMMED and source.kind == "consequence"
        if source.kind == "given" or not source.rule or source.names or is_narrowed_first:
            return False
        is_a_plain_step = source.kind == "consequence" or source.rule.fact.reason in _INSTANCES
        return is_a_plain_step and len({*line.support.lines, *source.support.lines}) <= 2 and not line.support.laws

    def _is_next(self, line: Line, source: Line) -> bool:
        """A case, or a name, must not be used before the line that takes it in."""
        is_opening = source.kind == "case" or source.names
        return not is_opening or (self._lines[self._lines.index(source) + 1] is line and not line.support.lines)

    # The shape of the argument

    def steps(self, derivation: Derivation, depth: int) -> Iterator[Step]:
        for line in derivation.lines:
            if line not in self._merged and line not in self._numbers:
                yield from self._said(depth, self._numbered(line), *self._line(line))
        if derivation.contradiction:
            if not any(line.shown(self.f) == FALSE for line in derivation.lines[-1:] if line.kind != "given"):
                yield from self._said(depth, *self._contradiction(derivation.contradiction))
            return
        *short, last = sorted(derivation.cases, key=lambda case: len(list(all_lines(case))))
        for case in short:
            yield from self._said(depth, *self._opening(case, "Suppose that "))
            yield from self.steps(case, depth + 1)
        lead = f"So by {self._cite(derivation.alternatives)}, " if derivation.alternatives else "So "
        yield from self._said(depth, *self._opening(last, lead))
        yield from self.steps(last, depth)

    def _opening(self, case: Derivation, lead: str) -> Phrase:
        """If it says that there are some members, it also names them."""
        line = next(line for line in case.lines if line not in self._merged)
        shown = line.shown(self.f)
        says = self._there_is(self._chain(line).names, shown) if line.names else self._truth(shown)
        return self._numbered(line), lead, *says, "."

    def _said(self, depth: int, *parts: str | Math) -> Iterator[Step]:
        """With a word on any notation that it is the first to use."""
        yield Step(depth, tuple(part for part in parts if part))
        if notes := list(self.notation.notes.values())[self._noted :]:
            self._noted += len(notes)
            yield Step(depth + 1, ("Here ", *listed(notes), "."))

    def _numbered(self, line: Line) -> str:
        self._numbers[line] = len(self._numbers) + 1
        return f"{self._cite(line)} "

    def _cite(self, line: Line | None) -> str:
        assert line is not None
        return f"({self._numbers[line]})"

    def _cites(self, lines: list[Line]) -> Phrase:
        return listed([(self._cite(line),) for line in sorted(set(lines), key=self._numbers.__getitem__)])

    def _grounds(self, support: Support) -> Phrase:
        return ("by ", *self._cites(support.lines)) if support.lines else ()

    def _laws(self, support: Support) -> Phrase:
        asides = listed([(_ASIDES[law],) for law in support.laws if law in _ASIDES])
        return ("as ", *asides) if asides else ()

    def _truth(self, formula: Formula) -> Phrase:
        return self.notation.truth(formula)

    # One line

    def _line(self, line: Line) -> Phrase:
        if line.kind == "any":
            (name,) = line.names
            return "Let ", self.notation.member(name), f" be any {letters.NOUNS[name.sort]}."
        if line.kind == "given" and line.rule:
            origin = separated(filter(None, self._reasons(line, self._chain(line))), ", ")
            return sentence(*origin, ": " * bool(origin), *self.hypotheses.statement(line.rule.fact))
        shown = line.shown(self.f)
        if line.names and (best := self._extremes.get(line.names[0])):
            then = sentence(*self._grounds(line.support), ": " if line.support.lines else "then ", *self._truth(shown))
            return "Let ", self.notation.member(line.names[0]), " be an allocation with ", *best(), ". ", *then
        chain = self._chain(line)
        reasons = separated(filter(None, self._reasons(line, chain)), ", ")
        if shown == FALSE:
            return sentence(*reasons, ", we get a contradiction")
        if not chain.names:
            return sentence(*reasons, ": " * bool(reasons), *self._truth(shown))
        is_a_clause = any(isinstance(part, Math) for part in reasons[-1:]) and line.since != TRUE
        joint = ", so " if is_a_clause else ", "
        return sentence(*reasons, joint * bool(reasons), *self._there_is(chain.names, shown))

    def _there_is(self, names: list[Name], condition: Formula) -> Phrase:
        f, new, left = self.f, list[Phrase](), conjuncts(self.f, condition)
        for name in names:
            places = [x for x in left if f.kind(x) in _PLACES and name.sort == ITEM and f.parts(x)[1] is name][:1]
            said = self._truth(places[0]) if places else (self.notation.member(name),)
            new.append((f"{letters.a_or_an(name.sort)} ", *said))
            left = [x for x in left if x not in places]
        such_that = (" such that ", *self._truth(f.all(left))) if left else ()
        return "there are " if names[1:] else "there is ", *listed(new), *such_that

    def _chain(self, line: Line) -> _Chain:
        source = line.source
        if line.kind == "given" and line.rule:
            return _Chain(self.hypotheses.origin(line.rule.fact), [], [], Support(line.support.lines))
        if source and source in self._merged:
            chain = self._chain(source)
        else:
            chain = _Chain(("by ", self._cite(source)) if source else (), [], [], Support())
        if line.kind == "rule" and line.rule and line.rule.fact.reason in _INSTANCES:
            flag, member = line.rule.fact.about
            is_built = isinstance(member, Derived)
            chain.members.append(
                self.notation.built(member, self.f.ranges_over(flag)) if is_built else (self.notation.member(member),)
            )
        chain.names.extend(line.names)
        chain.support.add(Support([x for x in line.support.lines if x is not source], line.support.laws))
        return chain

    def _reasons(self, line: Line, chain: _Chain) -> Iterator[Phrase]:
        rule = line.rule if line.kind == "rule" else None
        applied = (*chain.start, " for ", *listed(chain.members)) if chain.members else chain.start
        if rule and rule.fact.reason is Reason.SUMMED and self._is_about_nothing(rule):
            yield from (applied, ("as an empty sum is 0",))
        elif rule and rule.fact.reason is Reason.SUMMED and applied:
            yield "adding up", str(applied[0]).removeprefix("by"), *applied[1:], *self._range(rule)
        else:
            yield applied
        if applied and chain.support.lines:
            yield "with ", *self._cites(chain.support.lines)
        else:
            yield self._grounds(chain.support)
        yield self._laws(chain.support)
        if rule and rule.fact.reason is Reason.SUMMED:
            yield self._shared_out(*rule.fact.about[0][1:])
        if rule and line.since != TRUE:
            is_stated = any(line.since in self.f.asserted(x.shown(self.f)) for x in line.support.lines)
            if rule.fact.reason is Reason.POSITIVE_TERM or not is_stated:
                yield from self._premise(rule, line.since, is_stated)
        if rule and _LAWS.get(rule.fact.reason):
            yield (_LAWS[rule.fact.reason],)

    def _is_about_nothing(self, rule: Rule) -> bool:
        _, variable, guard, _ = rule.fact.about[0]
        return rule.premise == -self.f.some(variable, guard)

    def _premise(self, rule: Rule, since: Formula, is_stated: bool) -> Iterator[Phrase]:
        """A sum that has a positive term is shown as the sum that it is."""
        f, name = self.f, rule.name
        if not (name and name.about and rule.fact.reason is Reason.POSITIVE_TERM) or f.kind(since) != "positive":
            yield self._truth(since)
            return
        variable, guard, summand, apart = name.about
        guard = f.all([guard, *(-f.same(variable, other) for other in apart)])
        if len(f.nodes[abs(since)][1].terms) == 1 and not apart:
            yield ("as a positive sum has a positive term",) if is_stated else self._truth(since)
        elif not apart or since == f.is_positive(f.total(variable, guard, summand)):
            yield self._shared_out(variable, name.about[1], summand)
            yield (infix(">", self.notation.spelled_out(variable, guard, summand), _ZERO),)
        else:
            yield self._truth(since)

    def _shared_out(self, variable: Name, guard: Formula, summand: Polynomial) -> Phrase:
        """If the sum of the bundles' values became the value of all items."""
        f = self.f
        bundles = [x for x in summand.variables if f.kind(x) == "sum" and variable in f.leaves(x)]
        totals = (y for x in bundles for y in f.total(variable, guard, f.variable(x)).variables)
        is_joined = variable.sort == AGENT and any(f.kind(y) == "sum" and f.ranges_over(y) == ITEM for y in totals)
        return ("as the bundles make up ", Math("M", "M")) if is_joined else ()

    def _range(self, rule: Rule) -> Phrase:
        _, variable, guard, _ = rule.fact.about[0]
        others = (
            (" other than ", *listed([(self.notation.member(x),) for x in rule.set_apart])) if rule.set_apart else ()
        )
        if guard == TRUE:
            return ", over all agents" if variable.sort == AGENT else ", over all items", *others
        return ", over the members of ", self.notation.members(variable, guard), *others

    # The end of a case

    def _contradiction(self, support: Support) -> Phrase:
        f, lines = self.f, sorted(support.lines, key=self._numbers.__getitem__)
        stating = {x: line for line in lines for x in conjuncts(f, line.shown(f)) if f.kind(x) in ("positive", "zero")}
        added = adding_up(f, list(stating), self.budget) if len(lines) > 1 else None
        if added and (added.terms[2:] or any(x.multiple is not f.one or x.comparisons[1:] for x in added.terms)):
            return self._added_up(added, stating)
        laws = (", ", *self._laws(support)) if self._laws(support) else ()
        *others, latest = lines
        subject = "This" if self._numbers[latest] == len(self._numbers) else f"Line {self._cite(latest)}"
        if not others:
            extremes = [x for x in f.reached([latest.shown(self.f)]) if f.kind(x) == "choice" and extreme_of(f, x)]
            return subject, " is impossible", *laws, ", whichever term is the larger" * bool(extremes), "."
        return subject, " contradicts ", *self._cites(others), *laws, "."

    def _added_up(self, added: Sum, stating: dict[Formula, Line]) -> Phrase:
        """A line that gives several of the comparisons is quoted, where any other is cited."""
        used = Counter(stating[x] for x in {x for term in added.terms for x in term.comparisons})
        parts = []
        for term in sorted(added.terms, key=lambda term: [self._numbers[stating[x]] for x in term.comparisons]):
            factors: list[Phrase] = [] if term.multiple is self.f.one else [(self.notation.factor(term.multiple),)]
            for x in term.comparisons:
                factors.append(("[", *self._truth(x), "]") if used[stating[x]] > 1 else (self._cite(stating[x]),))
            parts.append(separated(factors, " times "))
        total = infix(">" if added.is_strict else "≥", _ZERO, self.notation.number(self.f.scale(added.total, -1)))
        return "Adding up ", *listed(parts), " gives ", total, ", a contradiction."
