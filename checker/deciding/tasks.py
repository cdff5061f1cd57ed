"""The work that runs in a worker process. Each task takes plain data and a deadline, and returns plain data.

An engine loads when a task first needs it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from checker.engines.bounds import Bound, Objective
from checker.engines.budget import Deadline, GaveUpError
from checker.engines.plans import Part, Plan
from checker.engines.question import Question
from checker.kernel.evaluation import UndecidedError
from checker.kernel.values import Table
from checker.kernel.witness import Witness, accept
from checker.language.cases import Case
from checker.language.scope import Size

if TYPE_CHECKING:
    from checker.engines.smt.proofs.prover import Prover
    from checker.findings.finding import Finding

_provers: dict[tuple[str, Size], Prover] = {}  # the latest alone, whose encoding its next case can use


def _prover(question: Question, survey: str, size: Size, deadline: Deadline) -> Prover:
    from checker.engines.smt.proofs.prover import Prover

    if (survey, size) not in _provers:
        _provers.clear()
        _provers[survey, size] = Prover(question, size, deadline)
    return _provers[survey, size]


def plan(question: Question, survey: str, size: Size, deadline: Deadline) -> Plan:
    if not survey or any(prover.has_begun for prover in _provers.values()):
        _provers.clear()
    return _prover(question, survey, size, deadline).plan(deadline)


def prove(question: Question, survey: str, size: Size, part: Part, deadline: Deadline) -> Witness | list[Part]:
    return _prover(question, survey, size, deadline).prove(part, deadline)


def split(question: Question, survey: str, size: Size, part: Part, deadline: Deadline) -> list[Part]:
    return _prover(question, survey, size, deadline).split(part, deadline)


def judge(*arguments: Any) -> Any:
    from checker.findings import given_tables

    return given_tables.judge(*arguments)


def stands(*arguments: Any) -> Any:
    from checker.findings import given_tables

    return given_tables.stands(*arguments)


def smallest_fault(*arguments: Any) -> Any:
    from checker.findings import failing_algorithms

    return failing_algorithms.smallest_fault(*arguments)


def instance(setup: Any, items: int, number: int, deadline: Deadline) -> Any:
    from checker.tables.experiment.instances import run_instance

    return run_instance(setup, items, number)


def climb(*arguments: Any) -> Any:
    from checker.engines import climbing

    return climbing.climb(*arguments)


def tighten(*arguments: Any) -> Any:
    from checker.engines.smt.suprema import thresholds

    return thresholds.tighten(*arguments)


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
    from checker.findings import shrinking
    from checker.findings.given_tables import explained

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
    from checker.engines.climbing import simplify
    from checker.findings import shrinking
    from checker.findings.finding import Finding
    from checker.findings.given_tables import explain_family, explained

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
