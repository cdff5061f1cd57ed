"""The estimate of a long proof, and a hunt's cap on memory."""

import gc
import sys
import time
import weakref

import pytest

import checker as c
from checker.deciding import tasks
from checker.deciding.methods import OneSize
from checker.deciding.settings import Settings, question_of
from checker.deciding.survey import Goal, Proof, Survey
from checker.engines.budget import Budget
from checker.engines.formulas.solvers import with_z3
from checker.engines.outcomes import Part, Split
from checker.language.scope import Size
from checker.workers import memory
from checker.workers.crew import Crew
from checker.workers.failures import TooLargeError

WHOLE = Part("")
CUBES = [Part("", ((item,),)) for item in range(4)]
_held = []


def begun():
    """A quarter of it is proved, and then half of another quarter."""
    proof, halves = Proof(), [Part("", ((1, item),)) for item in (0, 2)]
    for part, finer in [(None, [WHOLE]), (WHOLE, CUBES), (CUBES[0], []), (CUBES[1], halves), (halves[0], [])]:
        proof.replace(part, finer)
    return proof


def test_the_estimate_counts_the_parts_of_a_split_alike():
    proof = begun()
    assert proof.times_to_go == pytest.approx(5 / 3) and len(proof.pending) == 3 and proof.outlook is None
    proof.seconds = 3600
    assert proof.outlook is None  # nothing was proved in the later half of that time
    proof.seconds = 3 * 3600
    proof.replace(CUBES[2], [])
    assert proof.outlook == "about 4 processor hours"  # 3/8 is left, at the pace of 1/4 in 3 hours


def test_what_an_earlier_hunt_proved_is_neither_done_nor_to_do():
    proof = Proof(finished={str(CUBES[0]), str(CUBES[1])})
    for part, finer in [(None, [WHOLE]), (WHOLE, CUBES), (CUBES[2], [])]:
        proof.replace(part, finer)
    assert proof.times_to_go == 1


def survey_of(crew):
    claim = c.always(agents=2, items=4)(lambda p: c.exists(p.allocations, c.efx))
    survey = Survey(question_of(claim, settings := Settings(crew, timeout=60)), claim.sizes, settings)
    survey.proofs[Size(2, 4)] = begun()
    return survey


@pytest.mark.parametrize(("spent", "is_favoured"), [(30, True), (3000, False)])
def test_a_proof_that_cannot_finish_leaves_the_searches_their_share(crew, spent, is_favoured):
    survey = survey_of(crew)
    survey.efforts["prove", Size(2, 4)].spent = spent
    assert OneSize().is_getting_there(survey, Goal(Size(2, 4), CUBES[2])) == is_favoured


def hold(megabytes, deadline):
    _held.append(b"x" * (megabytes << 20))
    time.sleep(0.3)
    return len(_held)


def in_use(deadline):
    return memory.in_use()


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the memory in use")
def test_a_worker_past_the_cap_is_replaced_and_a_task_past_it_is_given_up():
    with Crew.local() as crew:
        assert crew.run(hold, 0, seconds=60) == 1
        with crew.capped(crew.run(in_use, seconds=60) + (150 << 20)):
            assert [crew.run(hold, 100, seconds=60) for _ in range(2)] == [2, 1]
            with pytest.raises(TooLargeError, match="2 GB"):
                crew.run(hold, 200, seconds=60)
        assert crew.run(hold, 200, seconds=60) == 1


def test_a_cube_past_the_cap_is_split(crew):
    class Cramped:
        def run(self, activity, task, *arguments):
            if task.__name__ == "prove":
                raise TooLargeError("too large")
            return crew.run(tasks.metered, task, arguments, 10, seconds=60)[0]

    outcome = OneSize().attempt(survey := survey_of(crew), Goal(Size(2, 4), part := first_cube(survey)), Cramped())
    assert isinstance(outcome, Split) and {each.rankings[0][0] for each in outcome.parts} == {part.rankings[0][0]}
    assert len(outcome.parts) == 3


def first_cube(survey):
    (whole,) = tasks.plan(survey.question, survey.name, Size(2, 4), Budget()).parts
    return Part(whole.branch, ((2,),))


def test_solvers_in_garbage_do_not_fill_the_memory_of_z3(monkeypatch):
    monkeypatch.setattr(with_z3, "_BYTES_BETWEEN_COLLECTIONS", 1 << 20)
    gc.disable()
    try:
        cycle = [with_z3.Solver("QF_LRA", "incremental", 0)]
        cycle.append(cycle)
        old = weakref.ref(cycle[0])
        del cycle
        kept = [with_z3.Solver("QF_LRA", "incremental", 0) for _ in range(3)]
        assert old() is None and len(kept) == 3
    finally:
        gc.enable()
