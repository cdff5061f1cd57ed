"""Deciding a question for any number of items, or of agents too."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from checker.engines.analysis.branches import Branch
from checker.engines.any_size import proposals
from checker.engines.any_size.cases import cases
from checker.engines.any_size.grounding import Grounding
from checker.engines.any_size.logic import PARTIAL, Name
from checker.engines.any_size.reasons import Fact, Reason
from checker.engines.any_size.refinement import Refinement
from checker.engines.any_size.sums import Sums
from checker.engines.any_size.translation import Held, Translator, refuse, uncovered
from checker.engines.budget import OUT_OF_TIME, Budget, GaveUpError
from checker.engines.formulas.formulas import FALSE, TRUE, Formula
from checker.engines.outcomes import Found, NotApplicable, Outcome, OutOfBudget, Proved
from checker.engines.question import Question
from checker.kernel.evaluation import Scope
from checker.kernel.values import rational
from checker.kernel.witness import Witness
from checker.language.models import GOODS
from checker.language.scope import Size, Span, effort
from checker.language.tree import AGENT, ALLOCATION, ITEM, Node, repeated

_STEPS_TO_CHECK = 100_000  # of the kernel's, on one proposal
_PLAINLY = 2.5  # work on one case
_HEAD_START = 0.2  # work with the lemmas, before any without them


class UnfinishedError(GaveUpError):
    def __init__(self, reason: str = OUT_OF_TIME, obstacle: str = "") -> None:
        super().__init__(reason)
        self.obstacle = obstacle


class _NeedsInductionError(Exception):
    """An allocation must be found, and there is none to start from."""


def prove(question: Question, span: Span, lemmas: Sequence[Node], budget: Budget) -> Proved | Found:
    """Proved if every term is defined on all the span's problems, and none is a witness. Raises GaveUpError.

    The lemmas must be true of every problem in the span.
    """
    witness = Prover(question, span, lemmas, budget).decide()
    return Found(witness) if witness else Proved()


class Case(NamedTuple):
    """A branch as formulas."""

    branch: Branch | None  # None is the case that a term is undefined
    f: Sums
    scope: Scope
    translator: Translator
    stated: list[tuple[Node, Formula]]
    has_equal_rows: bool = False


class Closed(NamedTuple):
    case: Case
    grounding: Grounding  # which is contradictory


class Prover:
    """A plain proof does without symmetry, and tries each case first without equal rows and the solver's products."""

    def __init__(
        self, question: Question, span: Span, lemmas: Sequence[Node], budget: Budget, is_plain: bool = False
    ) -> None:
        for node, what in uncovered(question.goal):
            refuse(node, what)
        self.lemmas = [x for x in lemmas if (x.model or GOODS) == question.model and not any(uncovered(x))]
        self.question, self.span, self.budget, self.is_plain = question, span, budget, is_plain
        self.closed: list[Closed] = []  # of a plain proof
        self._is_linear = False

    def decide(self) -> Witness | None:
        # A false claim ends the work sooner than its definedness would, so that comes last.
        for branch in cases(self.question.goal, self.span.agents, by_symmetry=not self.is_plain):
            if witness := self._exclude(branch):
                return witness
        return self._exclude_faults() if self.question.goal.may_fail and not self.is_plain else None

    def _stated(self, branch: Branch, alike: Callable[[Any], Any] | None = None) -> Case:
        f = Sums(self.span.agents, self.question.model, self.budget, alike or (lambda agent: agent))
        translator, scope = Translator(f, repeated(*branch.facts, self.question.goal), self.budget), Scope()
        for variable, domain, agent in branch.pins:
            name = f.fresh(PARTIAL if domain.op == "partial_allocations" else variable.sort, False)
            scope[variable] = (
                Held(name) if variable.sort == ALLOCATION else name if agent is None else f.labelled(agent)
            )
        stated = [(fact, translator.isolated(fact, scope)[0]) for fact in branch.facts]
        return Case(branch, f, scope, translator, stated, has_equal_rows=alike is not None)

    def _exclude(self, branch: Branch) -> Witness | None:
        def is_bad(translator: Translator) -> Formula:
            return Formula(translator.isolated(self.question.goal, {})[0])

        if self.is_plain:
            whole, self.budget, self._is_linear, before = (
                self.budget,
                self.budget.part(_PLAINLY),
                True,
                len(self.closed),
            )
            try:
                return self._refute(self._stated(branch), is_bad)
            except GaveUpError:
                del self.closed[before:]
            finally:
                self.budget, self._is_linear = whole, False
                for case, _ in self.closed:
                    case.f.budget = case.translator.budget = whole
        case = self._stated(branch)
        if alike := equal_rows(case.f, [formula for _, formula in case.stated]):
            case = self._stated(branch, alike)
        return self._refute(case, is_bad)

    def _exclude_faults(self) -> Witness | None:
        f, goal = Sums(self.span.agents, self.question.model, self.budget), self.question.goal
        translator = Translator(f, self.question.remember, self.budget)
        case = Case(None, f, {}, translator, [(goal, translator.isolated(goal, {})[1])])
        try:
            return self._refute(case, lambda translator: translator.isolated(goal, {})[1])
        except GaveUpError as error:
            obstacle = f"a term may be undefined at some size: {getattr(error, 'obstacle', '') or error}"
            raise UnfinishedError(OUT_OF_TIME if str(error) == OUT_OF_TIME else obstacle, obstacle) from None

    def _refute(self, case: Case, is_bad: Callable[[Translator], Formula]) -> Witness | None:
        f, focus = case.f, [member for variable, member in case.scope.items() if variable.sort == AGENT]
        facts = [Fact(formula, Reason.QUESTION, (node,)) for node, formula in case.stated]
        if f.all(fact.formula for fact in facts) == FALSE:
            self.closed += [Closed(case, Grounding(f, facts))] if self.is_plain else []
            return None
        translator = Translator(f, repeated(*self.lemmas), self.budget)
        for lemma in self.lemmas:
            with suppress(GaveUpError):
                facts.append(Fact(translator.isolated(lemma, {})[0], Reason.LEMMA, (lemma,)))
        if self.span.items:
            facts.append(Fact(f.equal(f.size(ITEM), f.constant(rational(self.span.items))), Reason.SIZE))

        with suppress(_NeedsInductionError):
            # A lemma that this case does not need can lead the search astray.
            without_lemmas = [fact for fact in facts if fact.reason is not Reason.LEMMA]
            choices = [facts] if without_lemmas == facts else [facts, without_lemmas]
            return self._run(case, [Refinement(f, each, focus) for each in choices], may_induct=not self.span.items)
        # If any problem is bad, one with the fewest items is. It has one item, or is not bad without its last.
        last, item = f.fresh(ITEM, False), f.fresh(ITEM)
        alone = Fact(-f.some(item, -f.same(item, last)), Reason.FEWEST_ITEMS, (last, "alone"))
        if found := self._run(case, [Refinement(f, [*facts, alone], focus, last)]):
            return found
        # Not before now: its translation offers names that presume an item besides the last.
        smaller = Translator(f, self.question.remember, self.budget, last)
        is_good_without = Fact(-is_bad(smaller), Reason.FEWEST_ITEMS, (last, "added"))
        return self._run(case, [Refinement(f, [*facts, is_good_without], focus, last)])

    def _run(self, case: Case, searches: list[Refinement], may_induct: bool = False) -> Witness | None:
        """Any of the searches will do. The first gets most of the work, and says what stood in the way."""
        first, spent = searches[0], {search: _HEAD_START * k for k, search in enumerate(searches)}
        try:
            while True:
                search, meter = min(spent, key=spent.__getitem__), Budget()
                outcome = self._round(search, may_induct and search is first)
                spent[search] += meter.spent * (1 if search is first else 2)
                if isinstance(outcome, Found):
                    return outcome.witness
                if isinstance(outcome, Proved):
                    self.closed += [Closed(case, search.grounding)] if self.is_plain else []
                    return None
                if isinstance(outcome, NotApplicable):
                    if search is first:
                        raise GaveUpError(outcome.reason)
                    del spent[search]
        except GaveUpError as error:
            raise UnfinishedError(str(error), first.obstacle) from None

    def _round(self, search: Refinement, may_induct: bool) -> Outcome:
        """One model, and what it calls for, the cheapest first."""
        if search.is_contradictory(self.budget):
            return Proved()
        if search.instantiate(self.budget, sparingly=True) or search.apply_laws(self.budget):
            return OutOfBudget()
        if not self._is_linear and search.products_contradict(self.budget):
            return Proved()
        if search.instantiate(self.budget):
            return OutOfBudget()
        if witness := self._witness(search):
            return Found(witness)
        if may_induct and search.wants_an_allocation:
            raise _NeedsInductionError
        if search.deepen(self.budget):
            return OutOfBudget()
        is_proved = not self._is_linear and search.products_contradict(self.budget, at_last=True)
        return Proved() if is_proved else NotApplicable(search.obstacle)

    def _witness(self, search: Refinement) -> Witness | None:
        for table in proposals.tables(search.grounding.frame, search.candidate):
            size = Size(table.n, table.m)
            is_quick = self.span.covers(size) and effort(self.question.goal, size) <= _STEPS_TO_CHECK
            if is_quick and (witness := self.question.witness(table, [], self.budget)):
                return witness
        return None


def equal_rows(f: Sums, facts: Sequence[Formula]) -> Callable[[Any], Any] | None:
    """An agent to stand for each whose row the facts set equal to hers, item by item or set by set."""
    rows = list(range(f.agents or 0))
    for first, second in _agents_who_agree(f, f.all(facts)):
        if f.agents:
            keep, drop = sorted((rows[first], rows[second]))
            rows = [keep if row == drop else row for row in rows]
        elif (first.is_variable or second.is_variable) and first.choice is None and second.choice is None:
            return lambda agent: 0
    return rows.__getitem__ if len(set(rows)) < len(rows) else None


def _agents_who_agree(f: Sums, fact: Formula) -> Iterator[tuple[Any, Any]]:
    """On every item or set, for all values of their variables."""
    for literal in f.asserted(fact) - {TRUE}:
        if literal < 0 and f.kind(literal) == "some":
            variable, body = f.parts(literal)
            yield from _agents_who_agree(f, -f.instance(body, {variable: f.fresh(variable.sort)}))
        elif literal > 0 and f.kind(literal) == "zero":
            terms = f.nodes[literal][1].terms
            pair = [found for key in terms if len(key) == 1 and (found := _value_of_any(f, key[0]))]
            if len(pair) == len(terms) == 2 and sum(terms.values()) == 0 and pair[0][1] is pair[1][1]:
                yield pair[0][0], pair[1][0]


def _value_of_any(f: Sums, atom: int) -> tuple[Any, Name] | None:
    """The agent and the variable, if this is her value for an item or a set that is a variable."""
    if f.kind(atom) == "utility":
        agent, valued = f.parts(atom)
        return (agent, valued) if valued.is_variable else None
    if f.kind(atom) == "worth":
        item, guard, agent = f.parts(atom)
        if guard > 0 and f.kind(guard) == "contains" and f.parts(guard)[1] is item and f.parts(guard)[0].is_variable:
            return agent, f.parts(guard)[0]
    return None
