"""The work that runs in a worker process. Each task takes plain data and a deadline, and returns plain data."""

from contextlib import suppress

from checker.deciding import shrinking
from checker.deciding.explaining import explain
from checker.deciding.results import Finding
from checker.deciding.steps import Explanation
from checker.engines.budget import Deadline, GaveUpError
from checker.engines.question import Question, reached_on
from checker.kernel.evaluation import UndecidedError
from checker.kernel.values import Table
from checker.kernel.witness import Witness, accept
from checker.language.bids import pin_bids
from checker.language.claims import Case
from checker.language.scope import Size
from checker.language.terms import UndefinedError
from checker.language.tree import TRUTH, Node

_SECONDS_TO_EXPLAIN = 1.5


def prove(question: Question, size: Size, deadline: Deadline) -> Witness | str:
    from checker.engines.smt import proving

    return proving.prove(question, size, deadline)


def check_defined(question: Question, size: Size, deadline: Deadline) -> None:
    from checker.engines.smt import proving

    proving.check_defined(question, size, deadline)


def test(question: Question, size: Size, seed: int, deadline: Deadline) -> tuple[Witness | None, int]:
    from checker.engines import testing

    found, tables = testing.test(question, size, seed, deadline)
    return found, tables


def present(question: Question, witness: Witness, smaller: list[Size], deadline: Deadline) -> Finding:
    """A found witness, shrunk and explained."""
    witness = shrinking.shrink(question, witness, smaller, deadline.sooner(0.7 * deadline.left))
    return _finding(question, question.wanted, witness, deadline, by_author=False)


def judge(question: Question, case: Case, deadline: Deadline) -> tuple[bool, Finding]:
    """Whether an author's table is a witness, and why."""
    pinned = pin_bids(question.wanted) if case.bids else question.wanted
    asked = Question(pinned, question.assumption, question.use_z3, None if pinned is question.wanted else case.bids)
    denied = Question(Node("not", TRUTH, (asked.goal,)), None, asked.use_z3, asked.bids)
    table, lies = Table.of(case.utilities), [Table.of(case.bids)] if case.bids else []
    try:
        kernel = asked.kernel(
            table, lies, deadline.sooner(0.7 * deadline.left) if asked.has_reports else deadline, True
        )
        witness = accept(asked.goal, kernel)
        holds = witness is not None
        witness = witness or accept(denied.goal, kernel)
    except UndefinedError as error:
        raise reached_on(error, table) from None
    except UndecidedError as error:
        holds, witness = _by_testing_lies(asked, denied, case, deadline)
        if witness is None:
            raise GaveUpError(str(error)) from None
    assert witness is not None
    decided = asked if holds else denied
    if witness.lies and not case.bids:
        witness = shrinking.shrink(decided, witness, [], deadline.sooner(2), keep_utilities=True)
    return holds, _finding(decided, pinned if holds else asked.goal, witness, deadline, by_author=True)


def _by_testing_lies(asked: Question, denied: Question, case: Case, deadline: Deadline) -> tuple[bool, Witness | None]:
    from checker.engines import testing

    for question, share in ((asked, 0.4), (denied, 0.8)):
        brief = deadline.sooner(share * deadline.left)
        if witness := testing.test(question, case.size, 0, brief, case.utilities).witness:
            return question is asked, witness
    return False, None


def _finding(question: Question, shown: Node, witness: Witness, deadline: Deadline, by_author: bool) -> Finding:
    explanation, brief = Explanation(), deadline.sooner(_SECONDS_TO_EXPLAIN + 0.1 * deadline.left)
    with suppress(GaveUpError):
        kernel = question.kernel(Table.of(witness.utilities), list(map(Table.of, witness.lies)), brief)
        explanation = explain(kernel, shown)
    return Finding(witness.utilities, witness.lies, witness.by_proof, by_author, explanation)
