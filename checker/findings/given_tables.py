"""Whether an author's table or family is a witness, and why."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from checker.engines.budget import Budget, GaveUpError, growing
from checker.engines.epsilon import sweep
from checker.engines.epsilon.numbers import Place
from checker.engines.question import NoLieError, Question, reached_on
from checker.findings import shrinking
from checker.findings.explaining import explain
from checker.findings.finding import Failure, Finding
from checker.findings.steps import Explanation, Step
from checker.kernel.evaluation import Kernel, UndecidedError
from checker.kernel.values import Table
from checker.kernel.witness import Witness, accept
from checker.language.cases import Case
from checker.language.exact import Rows, simplest_between
from checker.language.families import Entries
from checker.language.runs import Run, with_listed_weights
from checker.language.scope import enumerated
from checker.language.terms import UndefinedError
from checker.language.tree import Node, mentions

_WORK_TO_EXPLAIN, _WORK_ON_LIES = 6.0, 5.0
_STEPS_UNAIDED, _MEMBERS_UNAIDED, _WORK_UNAIDED = 2_000_000, 5_000, 2.0  # beyond these, numpy helps the kernel


def judge(question: Question, case: Case, budget: Budget) -> tuple[bool, Finding]:
    asked = question.with_bids(case.bids)
    if case.eps:
        return _judge_family(asked, case, budget)
    if (assisted := asked.assisted_at(case.size, _STEPS_UNAIDED)).assisted:
        if enumerated(asked.goal, case.size) <= _MEMBERS_UNAIDED:  # it may well stop early
            with suppress(GaveUpError):
                return _judge_table(asked, case, budget.part(min(_WORK_UNAIDED, budget.left / 3)))
        asked = assisted
    return _judge_table(asked, case, budget)


def stands(question: Question, utilities: Entries, lies: Sequence[Entries], budget: Budget) -> bool:
    """Whether the table is a witness with exactly these lies."""
    question = replace(question, exact_lies=True).assisted_at(Case(utilities).size, _STEPS_UNAIDED)
    kernel = question.kernel(Table.of(utilities), list(map(Table.of, lies)), budget)
    try:
        return accept(question.goal, kernel) is not None
    except UndecidedError as error:
        if not isinstance(error, NoLieError):
            raise GaveUpError(str(error)) from None
        return False


def _judge_table(asked: Question, case: Case, budget: Budget) -> tuple[bool, Finding]:
    holds, witness, kernel = _decided(asked, case, budget)
    denied = asked.denied
    decided = asked if holds else denied
    if len(witness.lies) > bool(case.bids):
        witness, kernel = shrinking.shrink(decided, witness, [], budget.part(1), keep_utilities=True), None
    finding = explained(decided, asked.wanted if holds else asked.goal, witness, budget, kernel)
    return holds, replace(finding, by_author=True)


def _decided(asked: Question, case: Case, budget: Budget) -> tuple[bool, Witness, Kernel | None]:
    """Whether the table is a witness, what shows that or the opposite, and the kernel that found so."""
    table, lies = Table.of(case.utilities), [Table.of(case.bids)] if case.bids else []
    for work in growing(_WORK_ON_LIES):
        turn = budget.part(work) if asked.has_reports else budget
        kernel = asked.kernel(table, lies, turn, thorough=True)
        try:
            witness = accept(asked.goal, kernel)
            shown = witness or accept(asked.denied.goal, kernel)
            assert shown is not None
            return witness is not None, shown, kernel
        except UndefinedError as error:
            raise reached_on(error, table, kernel.failed_on) from None
        except (UndecidedError, GaveUpError) as error:
            reason, is_hopeless = str(error), turn.left > 0
        for question in (asked, asked.denied) if asked.has_reports else ():
            from checker.engines.search import testing

            if witness := testing.test(question, case.size, 0, budget.part(work / 4), table.fractions()).witness:
                return question is asked, witness, None
        if not budget.left or (is_hopeless and not asked.has_reports):
            break
    raise GaveUpError(reason)


def _judge_family(asked: Question, case: Case, budget: Budget) -> tuple[bool, Finding]:
    assert case.eps is not None
    sweep.check_entries(case, asked.model)
    lies: list[Entries] = [case.bids] if case.bids else []
    sampled = None
    # One member shows which lies to try on all, and is the example where only a solver can cover them all.
    if asked.has_reports or mentions(asked.goal, "sqrt", "floor"):
        sample = simplest_between(*case.eps)
        holds, sampled = _judge_member(asked, case, sample, f"ε = {sample}, and perhaps for more", budget)
        if not holds:
            with suppress(UndecidedError):
                return _by_sweeping(asked, case, [*lies, *sampled.lies], budget, sampled)
            return False, sampled
        lies += sampled.lies
    try:
        return _by_sweeping(asked, case, lies, budget)
    except UndecidedError as error:
        if not (asked.use_z3 and sampled):
            raise GaveUpError(str(error)) from None
    from checker.engines.epsilon.real_quantifiers import failing_eps

    if (failing := failing_eps(asked, case, budget)) is None:
        steps = (Step(0, (f"For example, at ε = {sample}:",)), *sampled.explanation.steps)
        explanation = sampled.explanation._replace(steps=steps)
        return True, Finding(case.utilities, (case.bids,) if case.bids else (), True, True, explanation, case.eps)
    holds, finding = _judge_member(asked, case, failing, f"ε = {failing}, and perhaps for more", budget)
    if holds:
        raise GaveUpError("the kernel could not confirm the ε that Z3 found")
    return False, finding


def _by_sweeping(
    asked: Question, case: Case, lies: list[Entries], budget: Budget, failed: Finding | None = None
) -> tuple[bool, Finding]:
    """`failed` is of a member that is already known to fail."""
    pieces = list(sweep.truth(asked, case, lies, budget))
    if not (failing := [piece for piece in pieces if not piece.result]):
        explanation = explain_family(asked, asked.wanted, case, lies, budget)
        if len(pieces) > 1:
            note = f"The other {len(pieces) - 1} pieces and points of the interval were checked in the same way."
            explanation = explanation._replace(steps=(*explanation.steps, Step(0, (note,))))
        return True, Finding(case.utilities, tuple(dict.fromkeys(lies)), False, True, explanation, case.eps)
    samples = [sample for piece in failing if (sample := piece.sample) is not None]
    if not samples:
        raise GaveUpError(f"it fails for {sweep.region(failing)} alone, and a witness must be rational")
    sample, region = min(samples, key=lambda x: x.denominator), sweep.region(failing)
    if failed and failed.failure and failed.failure.at == sample:
        return False, replace(failed, failure=Failure(case, sample, region))
    holds, finding = _judge_member(asked, case, sample, region, budget)
    if holds:
        raise GaveUpError("the kernel could not confirm the failing ε")
    return False, finding


def _judge_member(asked: Question, case: Case, eps: Fraction, region: str, budget: Budget) -> tuple[bool, Finding]:
    holds, finding = _judge_table(asked.at(eps), case.at(eps), budget)
    return holds, replace(finding, failure=Failure(case, eps, region))


def explained(
    question: Question, shown: Node, witness: Witness, budget: Budget, known: Kernel | None = None
) -> Finding:
    """`known` has evaluated the same tables, so its proofs and long loops need not be done again."""
    question = question.assisted_at(witness.size, _STEPS_UNAIDED // 10)
    kernel = question.kernel(Table.of(witness.utilities), list(map(Table.of, witness.lies)), _brief(budget))
    if known:
        kernel.problem, kernel.bids, kernel.memory, kernel.runs = known.problem, known.bids, known.memory, known.runs
    finding = Finding(witness.utilities, witness.lies, witness.by_proof, by_numpy=witness.by_numpy)
    runs: dict[str, dict[Rows, Run]] = {}
    if mentions(question.goal, "algorithm"):
        with suppress(GaveUpError, UndecidedError):
            kernel.evaluate(question.goal, {})
        for (program, table), run in kernel.runs.items():
            rows, model = table.alone(question.model)
            rows = rows if model == question.model else with_listed_weights(rows, model)
            runs.setdefault(program.token, {})[Table(rows).fractions()] = run
    return replace(finding, explanation=explain(kernel, shown), runs=runs)


def explain_family(question: Question, shown: Node, case: Case, lies: Sequence[Entries], budget: Budget) -> Explanation:
    """In formulas, on the lowest piece of the interval."""

    def steps(place: Place) -> Explanation:
        return explain(sweep.kernel_at(question, case.utilities, lies, place, _brief(budget)), shown)

    assert case.eps is not None
    piece = next(sweep.sweep(case.eps, steps))
    explanation: Explanation = piece.result
    if piece.high.fraction == case.eps[1]:
        return explanation
    return explanation._replace(steps=(Step(0, (f"For {sweep.region([piece])}:",)), *explanation.steps))


def _brief(budget: Budget) -> Budget:
    return budget.part(_WORK_TO_EXPLAIN)
