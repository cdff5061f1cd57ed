"""Finding a proof again for a reader, who needs no case twice, and each fact in its plainest form."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from checker.arguments.simplifying import MEMBERSHIPS, Tidying, chosen_names, is_involved, truth_among
from checker.engines.analysis.branches import Branch
from checker.engines.any_size.cases import cases
from checker.engines.any_size.logic import CYCLE, Name
from checker.engines.any_size.proofs import Refutation, trimmed
from checker.engines.any_size.prover import Case, Prover, equal_rows
from checker.engines.any_size.sums import Sums
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.formulas import TRUE, Formula
from checker.engines.question import Question
from checker.language.scope import Span
from checker.language.tree import Node


class Supposed(NamedTuple):
    """One conjunct of what a case supposes."""

    original: Formula  # as it was translated
    using: tuple[Formula, ...]  # the other conjuncts that were put into it


class Record(NamedTuple):
    refutation: Refutation
    supposed: dict[Formula, Supposed]
    cycles: list[Name]  # that the case says exist

    def original(self, formula: Formula) -> Formula | None:
        """The conjunct that says the same, if there is one."""
        f, originals = self.refutation.f, [each.original for each in self.supposed.values()]
        if formula in originals:
            return formula
        if f.kind(formula) not in ("positive", "zero"):
            return None
        plain, _ = _tidied(f, formula, [x for x in originals if f.kind(x) in MEMBERSHIPS])
        return self.supposed[plain].original if plain in self.supposed else None


class _Recorder(Prover):
    def __init__(self, question: Question, span: Span, lemmas: Sequence[Node], budget: Budget) -> None:
        super().__init__(question, span, lemmas, budget, is_plain=True)
        self._notes: dict[Sums, tuple[dict[Formula, Supposed], list[Name]]] = {}

    def records(self) -> list[Record]:
        if any(map(self._exclude, cases(self.question.goal, self.span.agents))):
            raise GaveUpError("it has a witness")
        return [Record(trimmed(closed, self.budget), *self._notes[closed.case.f]) for closed in self.closed]

    def _stated(self, branch: Branch, alike: Callable[[Any], Any] | None = None) -> Case:
        case = super()._stated(branch)
        if alike := equal_rows(case.f, [formula for _, formula in case.stated]):
            case = super()._stated(branch, alike)
        f, parts = case.f, dict[Formula, Node]()
        supposed, cycles = self._notes[f] = {}, []
        for node, formula in case.stated:
            if formula > 0 and f.kind(formula) == "some" and f.ranges_over(formula) == CYCLE:
                cycles.append(f.fresh(CYCLE, False))
                parts |= dict.fromkeys(sorted(f.asserted(f.body_at(formula, cycles[-1]))), node)
            else:
                parts |= dict.fromkeys([formula] if chosen_names(f, [formula]) else sorted(f.asserted(formula)), node)
        places = [x for x in parts if f.kind(x) in MEMBERSHIPS]
        stated: dict[Formula, Node] = {}
        for part, node in parts.items():
            plain, using = (part, ()) if part in places else _tidied(f, part, places)
            for each in [plain] if is_involved(f, plain) else sorted(f.asserted(plain)):
                supposed.setdefault(each, Supposed(part, () if each in places else using))
                stated.setdefault(each, node)
        return case._replace(stated=[(node, formula) for formula, node in stated.items()])


def _tidied(f: Sums, formula: Formula, places: list[Formula]) -> tuple[Formula, tuple[Formula, ...]]:
    """Given who has what, and with those of the places that it took."""
    using: dict[Formula, None] = {}

    def known(atom: Formula) -> Formula | None:
        if found := truth_among(f, atom, places):
            using[found[1]] = None
        return found[0] if found else None

    plain = Tidying(f, known).formula(formula)
    return (formula, ()) if plain in (TRUE, formula) else (plain, tuple(using))


def recorded(question: Question, span: Span, lemmas: Sequence[Node], budget: Budget) -> list[Record]:
    """Without the case that a term is undefined, which papers leave out too. Raises GaveUpError."""
    return _Recorder(question, span, lemmas, budget).records()
