"""A step at which an induction fails, explained. It is help for the author, and no verdict rests on it."""

from checker.engines.budget import Budget
from checker.engines.induction.procedures import OfAState
from checker.engines.induction.proofs import Obligation
from checker.findings import shrinking
from checker.findings.explaining import explain
from checker.findings.finding import Bundles, FailingStep, Finding
from checker.findings.steps import Explanation, Step
from checker.kernel.evaluation import Kernel
from checker.kernel.values import Assignment, Table, plain
from checker.kernel.witness import Witness
from checker.language import printing
from checker.language.printing import Math
from checker.language.scope import Size


def failing_step(obligation: Obligation, witness: Witness, smaller: list[Size], budget: Budget) -> FailingStep:
    """The obligation asks for some state, and last of all for some step from it."""
    question, invariant = obligation.question, obligation.invariant
    assert obligation.procedure is not None
    witness = shrinking.shrink(question, witness, smaller, budget.part(budget.left / 3))
    kernel = question.kernel(Table.of(witness.utilities), [], budget)
    states, state, facts = question.wanted.args
    before = kernel.first(states, state, facts, {})
    following, next_state, is_bad = (facts.args[-1] if facts.op == "and" else facts).args
    after = kernel.first(following, next_state, is_bad, {state: before})

    steps = [_state("Before", before), _state("After", after)]
    if invariant:
        variable, statement = invariant.statement
        steps += [Step(0, ("It holds before the step, and so do the lemmas. After it:",), is_heading=True)]
        steps += [x._replace(depth=x.depth + 1) for x in explain(kernel, statement, {variable: after}).steps]
    else:
        old, new = (_potential(kernel, obligation.potential, each) for each in (before, after))
        steps += [Step(0, ("The potential goes from ", old, " to ", new, ", and so does not rise"))]
    finding = Finding(witness.utilities, explanation=Explanation(tuple(steps), before.owners))
    is_reached = before in kernel.evaluate(obligation.procedure.states, {})
    return FailingStep(finding, _bundles(before), _bundles(after), invariant.name if invariant else None, is_reached)


def _bundles(state: Assignment) -> Bundles:
    return tuple(map(state.bundle, range(state.table.n)))


def _state(when: str, state: Assignment) -> Step:
    parts: list[str | Math] = [f"{when}: "]
    for agent, bundle in enumerate(_bundles(state)):
        items = printing.bundle(bundle) if bundle else "nothing"
        parts += [*[", "] * (agent > 0), printing.numbered("a", agent), " has ", items]
    return Step(0, tuple(parts))


def _potential(kernel: Kernel, potential: tuple[OfAState, ...], state: Assignment) -> Math:
    values = [printing.number(plain(kernel.evaluate(body, {variable: state}))) for variable, body in potential]
    return values[0] if len(values) == 1 else Math(*(f"({', '.join(each)})" for each in zip(*values, strict=True)))
