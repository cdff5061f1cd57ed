"""A general proof, cut down to the facts that it needs, for printing or for another checker."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from checker.engines.analysis.branches import Branch
from checker.engines.any_size import laws
from checker.engines.any_size.frame import Frame
from checker.engines.any_size.prover import Closed, Prover
from checker.engines.any_size.reasons import Fact, Reason
from checker.engines.any_size.relaxation import Relaxation
from checker.engines.any_size.sums import Sums
from checker.engines.any_size.translation import Translator
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.formulas import FALSE, TRUE, Formula
from checker.engines.formulas.solvers.models import backend, solve
from checker.engines.formulas.solvers.smtlib import Script, symbol
from checker.engines.question import Question
from checker.kernel.evaluation import Scope
from checker.language.scope import Span
from checker.language.tree import Node

_WORK_WITH_PRODUCTS = 0.1  # to see whether one fact can go


@dataclass(frozen=True)
class Refutation:
    """One case has no witness, since these facts about it contradict each other."""

    branch: Branch
    f: Sums
    scope: Scope
    translator: Translator
    premises: list[tuple[Node, Formula]]  # the case's facts, then the lemmas that it needs
    facts: list[Fact]
    frame: Frame
    is_linear: bool  # whether they contradict each other with each product of unknowns read as one unknown
    has_equal_rows: bool  # whether one agent's row stands for others', as `Sums.alike` says


def refutations(question: Question, span: Span, lemmas: Sequence[Node], budget: Budget) -> list[Refutation]:
    """That its terms are defined is not shown. Raises GaveUpError.

    An induction on the items gives its case two, with facts for `Reason.FEWEST_ITEMS`.
    """
    prover = Prover(question, span, lemmas, budget, is_plain=True)
    if prover.decide() is not None:
        raise GaveUpError("it has a witness")
    return [trimmed(closed, budget) for closed in prover.closed]


def trimmed(closed: Closed, budget: Budget) -> Refutation:
    (branch, f, scope, translator, stated, has_equal_rows), grounding = closed.case, closed.grounding
    assert branch is not None
    facts = [*grounding.facts.values(), *grounding.frame.laws.values()]
    facts += [laws.sign_of_product(f, *factors) for factors in grounding.session.relaxation.multiplied]
    facts = [fact for fact in facts if fact.formula != TRUE]
    if (needed := linear_core(f, facts, budget)) is None:
        facts = _core_with_products(f, facts, budget)
    lemmas = [(fact.about[0], fact.formula) for fact in needed or facts if fact.reason is Reason.LEMMA]
    premises = [*stated, *lemmas]
    return Refutation(
        branch, f, scope, translator, premises, needed or facts, grounding.frame, needed is not None, has_equal_rows
    )


def linear_core(f: Sums, facts: list[Fact], budget: Budget) -> list[Fact] | None:
    """None can be dropped. The latest go first, so the earliest and plainest facts are kept."""
    if contradiction := [fact for fact in facts if fact.formula == FALSE]:
        return contradiction[:1]
    flags = [f.node("flag", "assumed", number) for number in range(len(facts))]
    relaxed = Relaxation(f).of([fact.formula for fact in facts])
    text = Script(f, TRUE).assertion(*(f.either(-flag, x) for flag, x in zip(flags, relaxed, strict=True)))
    solver = backend.Solver("QF_LRA", "branching", 0)
    by_name = {symbol(flag): fact for flag, fact in zip(flags, facts, strict=True)}
    if (core := solver.core(text, list(by_name), budget)) is None:
        return None
    for name in reversed(core):
        if name in core and (fewer := solver.core("", [x for x in core if x != name], budget)) is not None:
            core = fewer
    return [by_name[name] for name in core]


def _core_with_products(f: Sums, facts: list[Fact], budget: Budget) -> list[Fact]:
    """By halves, since most facts can go. Any that the solver is slow to do without stays."""
    kept, pending = facts, [facts]
    while pending and budget.left:
        some = pending.pop()
        others = [fact for fact in kept if fact not in some]
        with suppress(GaveUpError):
            if solve(f, f.all(fact.formula for fact in others), budget.part(_WORK_WITH_PRODUCTS)) is None:
                kept = others
                continue
        pending += [some[: len(some) // 2], some[len(some) // 2 :]] if len(some) > 1 else []
    return kept
