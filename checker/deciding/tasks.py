"""The work that runs in a worker process. Each task takes plain data and a deadline, and returns plain data.

An engine loads when a task first needs it.
"""

from typing import Any

from checker.deciding import shrinking
from checker.deciding.judging import explain_family, explained, judge, stands
from checker.deciding.results import Finding
from checker.engines.bounds import Bound, Objective
from checker.engines.budget import Deadline, GaveUpError
from checker.engines.climbing import climb, simplify
from checker.engines.question import Question
from checker.kernel.evaluation import UndecidedError
from checker.kernel.values import Table
from checker.kernel.witness import Witness, accept
from checker.language.cases import Case
from checker.language.scope import Size

__all__ = ["climb", "judge", "stands"]  # tasks as they stand


def prove(question: Question, size: Size, deadline: Deadline) -> Witness | str:
    from checker.engines.smt import proving

    return proving.prove(question, size, deadline)


def check_defined(question: Question, size: Size, deadline: Deadline) -> None:
    from checker.engines.smt import proving

    proving.check_defined(question, size, deadline)


def tighten(*arguments: Any) -> Any:
    from checker.engines.smt import supremum

    return supremum.tighten(*arguments)


def test(question: Question, size: Size, seed: int, deadline: Deadline) -> tuple[Witness | None, int]:
    from checker.engines import testing

    found, tables = testing.test(question, size, seed, deadline)
    return found, tables


def scan(*arguments: Any) -> Any:
    from checker.engines.vector import grids

    return tuple(grids.scan(*arguments))


def confirm(question: Question, witness: Witness, deadline: Deadline) -> Witness | None:
    """By the kernel alone."""
    return question.witness(Table.of(witness.utilities), map(Table.of, witness.lies), deadline)


def present(question: Question, witness: Witness, smaller: list[Size], deadline: Deadline) -> Finding:
    """A found witness, shrunk and explained."""
    witness = shrinking.shrink(
        question.assisted_at(witness.size), witness, smaller, deadline.sooner(0.7 * deadline.left)
    )
    return explained(question, question.wanted, witness, deadline)


def measure(objective: Objective, case: Case, deadline: Deadline) -> Bound | None:
    try:
        return objective.of_case(case, deadline)
    except UndecidedError as error:
        raise GaveUpError(str(error)) from None


def present_bound(objective: Objective, bound: Bound, smaller: list[Size] | None, deadline: Deadline) -> Finding:
    """A bound's table or family, explained. A table is shrunk, unless `smaller` is None."""
    question, case = objective.question("==", bound.value), bound.case
    if case.eps and smaller is not None:
        bound = simplify(objective, bound, deadline.sooner(deadline.left / 2))
        case = bound.case
    if case.eps:
        explanation = explain_family(question, objective.number, case, [], deadline)
        return Finding(case.utilities, explanation=explanation, eps=case.eps, formula=bound.formula)
    witness = accept(question.goal, question.kernel(Table.of(case.utilities), [], deadline, thorough=True))
    assert witness is not None
    if smaller is not None:
        witness = shrinking.shrink(question, witness, smaller, deadline.sooner(0.7 * deadline.left))
    return explained(question, objective.number, witness, deadline)
