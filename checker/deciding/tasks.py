"""The work that runs in a worker process. Each task takes plain data and a budget, and returns plain data.

An engine loads when a task first needs it.
"""

from __future__ import annotations

import gc
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from checker.engines.budget import Budget, Deadline, GaveUpError
from checker.engines.induction.proofs import Obligation, ProvedByInduction
from checker.engines.optimising.bounds import Bound, Extended, Objective
from checker.engines.outcomes import Outcome, Part, Proved, Split
from checker.engines.question import Question, ReachedError
from checker.engines.search.shapes.shape import Lesson, Place, Shape, Walks
from checker.kernel.evaluation import UndecidedError
from checker.kernel.values import Table, rational
from checker.kernel.witness import Witness, accept
from checker.language.cases import Case
from checker.language.claims import Claim
from checker.language.families import Entries, has_roots
from checker.language.scope import Size, Span
from checker.language.tree import Node

if TYPE_CHECKING:
    from checker.engines.one_size.prover import Prover
    from checker.findings.finding import FailingStep, Finding
    from checker.findings.steps import Step

_MOST_NODES_TO_KEEP = 100_000  # of the prover before the latest
_provers: dict[tuple[str, Size], Prover] = {}  # the latest two, whose encodings their next cubes can use


def metered(task: Callable[..., Any], arguments: tuple[Any, ...], work: float, deadline: Deadline) -> tuple[Any, float]:
    """What the task returns, and the work that it took."""
    budget = Budget(work, deadline)
    return task(*arguments, budget), budget.spent


def _prover(question: Question, survey: str, size: Size, budget: Budget) -> Prover:
    from checker.engines.one_size.prover import Prover

    gc.set_threshold(200_000)  # an encoding makes many objects and few cycles
    prover = _provers.pop((survey, size), None)
    for age, key in enumerate(reversed(list(_provers))):
        if age or len(_provers[key].problem.formulas.nodes) > _MOST_NODES_TO_KEEP:
            del _provers[key]
    _provers[survey, size] = prover or Prover(question, size, budget)
    return _provers[survey, size]


def plan(question: Question, survey: str, size: Size, budget: Budget) -> Proved | Split:
    return _prover(question, survey, size, budget).plan(budget)


def prove(question: Question, survey: str, size: Size, part: Part, budget: Budget) -> Outcome:
    return _prover(question, survey, size, budget).prove(part, budget)


def split(question: Question, survey: str, size: Size, part: Part, budget: Budget) -> Split:
    return _prover(question, survey, size, budget).split(part, budget)


def vet(question: Question, size: Size, budget: Budget) -> Proved:
    """That every term is defined at the size, and whether it is empty."""
    from checker.engines.one_size.prover import Prover

    return Proved(is_empty=isinstance(Prover(question, size, budget).plan(budget), Proved))


def prove_in_general(question: Question, span: Span, lemmas: Sequence[Node], budget: Budget) -> Outcome:
    from checker.engines.induction.prover import prove as prove_generally

    return prove_generally(question, span, lemmas, budget)


def put_in_words(
    question: Question,
    span: Span,
    lemmas: Mapping[Node, str],
    induction: ProvedByInduction | None,
    opening: str,
    budget: Budget,
) -> tuple[Step, ...]:
    from checker.arguments.proofs import in_words

    return in_words(question, span, lemmas, induction, opening, budget)


def proof_in_lean(claim: Claim, spans: Sequence[Span], budget: Budget) -> str:
    from checker.lean.proofs import proof_file

    return proof_file(claim, spans, budget)


def tables_in_lean(claim: Claim, tables: Sequence[Entries], holds: bool, budget: Budget) -> str:
    from checker.lean.tables import counterexample_file

    return counterexample_file(claim, tables, holds)


def admits(question: Question, size: Size, budget: Budget) -> bool:
    from checker.engines.one_size import vacuity

    return vacuity.admits(question, size, budget)


def first_admitted(question: Question, span: Span, budget: Budget) -> Size | None:
    from checker.engines.one_size import vacuity

    return vacuity.first_admitted(question, span, budget)


def spot_check(question: Question, sizes: Sequence[Size], budget: Budget) -> str | None:
    from checker.engines.search import tiny_tables

    return tiny_tables.contradiction(question, sizes, budget)


def judge(question: Question, case: Case, budget: Budget) -> tuple[bool, Finding]:
    from checker.findings import given_tables

    return given_tables.judge(question, case, budget)


def stands(question: Question, utilities: Entries, lies: Sequence[Entries], budget: Budget) -> bool:
    from checker.findings import given_tables

    return given_tables.stands(question, utilities, lies, budget)


def smallest_fault(question: Question, error: ReachedError, sizes: tuple[Size, ...], budget: Budget) -> ReachedError:
    from checker.findings import failing_algorithms

    return failing_algorithms.smallest_fault(question, error, sizes, budget)


def climb(objective: Objective, size: Size, best: Bound | None, seed: int, budget: Budget) -> Bound | None:
    from checker.engines.optimising import climbing

    return climbing.climb(objective, size, best, seed, budget)


def tighten(
    objective: Objective, size: Size, best: Bound | None, ceiling: Extended, guess: Extended | None, budget: Budget
) -> tuple[Bound | None, Extended, str]:
    from checker.engines.optimising import thresholds

    best, ceiling, stuck = thresholds.tighten(objective, size, best, ceiling, guess, budget)
    return best, ceiling, stuck  # a plain tuple, so that the caller need not load a solver


def test(question: Question, size: Size, seed: int, budget: Budget) -> tuple[Witness | None, int]:
    from checker.engines.search import testing

    found, tables = testing.test(question, size, seed, budget)
    return found, tables


def scan(
    question: Question, size: Size, cursor: tuple[int, int], seed: int, budget: Budget
) -> tuple[Witness | None, int, tuple[int, int]]:
    from checker.engines.search import grids

    found, tables, cursor = grids.scan(question, size, cursor, seed, budget)
    return found, tables, (cursor[0], cursor[1])  # a plain tuple, so that the caller need not load numpy


def try_shape(
    question: Question, shape: Shape, lessons: list[Lesson], seed: int, budget: Budget
) -> tuple[Outcome, list[Lesson]]:
    from checker.engines.search.shapes.search import search_shape

    return search_shape(question, shape, lessons, seed, budget)


def small_tables(
    question: Question, shape: Shape, place: Place, seed: int, budget: Budget
) -> tuple[Witness | None, Place | None]:
    from checker.engines.search.shapes.small_tables import try_small_tables

    return try_small_tables(question, shape, place, seed, budget)


def walk(
    question: Question, survey: str, shape: Shape, walks: Walks, seed: int, budget: Budget
) -> tuple[Witness | None, Walks | None]:
    from checker.engines.search.shapes.walks import try_walks

    return try_walks(question, survey, shape, walks, seed, budget)


def confirm(question: Question, proposals: Sequence[Witness], budget: Budget) -> Witness | None:
    """The first that the kernel accepts."""
    tried = (question.witness(Table.of(each.utilities), map(Table.of, each.lies), budget) for each in proposals)
    return next(filter(None, tried), None)


def present(question: Question, witness: Witness, smaller: list[Size], budget: Budget) -> Finding:
    """A found witness, shrunk and explained."""
    from checker.findings import shrinking
    from checker.findings.given_tables import explained

    witness = shrinking.shrink(question.assisted_at(witness.size), witness, smaller, budget.part(budget.left / 3))
    return explained(question, question.wanted, witness, budget)


def failing_step(obligation: Obligation, witness: Witness, smaller: list[Size], budget: Budget) -> FailingStep:
    from checker.findings import failing_steps

    return failing_steps.failing_step(obligation, witness, smaller, budget)


def measure(objective: Objective, case: Case, budget: Budget) -> Bound | None:
    try:
        return objective.of_case(case, budget)
    except UndecidedError as error:
        raise GaveUpError(str(error)) from None


def present_bound(objective: Objective, bound: Bound, smaller: list[Size] | None, budget: Budget) -> Finding:
    """A bound's table or family, explained. A table is shrunk, unless `smaller` is None."""
    from checker.engines.optimising.climbing import rescaled, simplify
    from checker.findings import shrinking
    from checker.findings.finding import Finding
    from checker.findings.given_tables import explain_family, explained

    question, case = objective.question("==", bound.value), bound.case
    if case.eps and smaller is not None:
        bound = simplify(objective, bound, budget.part(budget.left / 2))
        case = bound.case
    if case.eps:
        explanation = explain_family(question, objective.number, case, [], budget)
        return Finding(case.utilities, explanation=explanation, eps=case.eps, formula=bound.formula)
    if smaller is not None and has_roots(case.utilities):  # the shrinker works on fractions
        case, smaller = rescaled(objective, bound, budget.part(budget.left / 2)).case, None
    witness = accept(question.goal, question.kernel(Table.of(case.utilities), [], budget, thorough=True))
    assert witness is not None
    if smaller is not None:
        witness = shrinking.shrink(question, witness, smaller, budget.part(0.7 * budget.left))
    return explained(question, objective.number, witness, budget)


def fails_in_sympy(question: Question, utilities: Entries, lies: Sequence[Entries], budget: Budget) -> bool:
    from checker.findings import in_sympy

    return in_sympy.fails(question, utilities, lies, budget)


def only_the_zero_table(question: Question, sizes: Sequence[Size], budget: Budget) -> list[Size]:
    """The sizes at which provably no other table meets the assumption."""
    assert question.assumption is not None
    assumed, found = Question(question.assumption, use_z3=False), []
    for size in sizes:
        zeros, ones = (Table([[rational(k)] * size.items] * size.agents) for k in (0, question.model.sign or 1))
        with suppress(GaveUpError):
            if assumed.witness(zeros, [], budget) and not assumed.witness(ones, [], budget):
                from checker.engines.one_size.symbolic_problem import SymbolicProblem

                if SymbolicProblem(question, size, budget).is_all_zero():
                    found.append(size)
    return found
