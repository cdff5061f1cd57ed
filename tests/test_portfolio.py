"""The runner: which answers count, in what order goals are tried, and that nothing depends on the clock."""

import json
import math
import pickle
import subprocess
import sys
import time
from fractions import Fraction
from types import SimpleNamespace

import pytest

import checker as c
from checker.deciding import schedules, tasks
from checker.deciding.methods import EVERYTHING, AnySize, OneSize
from checker.deciding.results import Result
from checker.deciding.runner import Method, Slice, run
from checker.deciding.settings import Settings, question_of
from checker.deciding.survey import Goal, Survey
from checker.deciding.verdicts import decide
from checker.deciding.worst_case_verdicts import conclude_worst_case
from checker.deciding.worst_cases import WorstCase
from checker.engines import budget
from checker.engines.budget import Budget, Deadline, GaveUpError, spend
from checker.engines.formulas.solvers import with_z3
from checker.engines.outcomes import Answers, Found, NotApplicable, OutOfBudget, Proved, Split
from checker.kernel.witness import Witness
from checker.language.scope import Size, Span
from checker.reporting.certificates import certificate
from checker.reporting.wording import remarks
from checker.workers.crew import Crew
from checker.workers.failures import FaultError

ONE_TABLE = Witness(((Fraction(1),),), (), False)


def survey_of(claim, crew):
    return Survey(question_of(claim, settings := Settings(crew)), claim.sizes, settings, claim.spans)


class Fixed(Method):
    def __init__(self, answers, outcome, name="fixed"):
        self.answers, self.outcome, self.name, self.budgets = answers, outcome, name, []

    def scopes(self, survey):
        return [(size, 1) for size in survey.open]

    def attempt(self, survey, goal, allowance):
        self.budgets.append(allowance.work)
        return self.outcome


@pytest.mark.parametrize(
    ("answers", "outcome", "is_open"),
    [
        (Answers.REFUTES, Proved(), True),
        (Answers.REFUTES, Split(()), True),
        (Answers.PROVES, Found(ONE_TABLE), True),
        (Answers.BOTH, NotApplicable("no"), True),
        (Answers.PROVES, Proved(), False),
        (Answers.REFUTES, Found(ONE_TABLE), False),
    ],
)
def test_an_answer_counts_only_from_a_method_that_can_give_it(crew, answers, outcome, is_open):
    survey = survey_of(c.always(agents=1, items=1)(lambda p: p.m == 1), crew)
    run([Slice(Fixed(answers, outcome), 1, 1)], survey, Deadline(60))
    assert bool(survey.open) == is_open


def test_budgets_triple_and_work_is_shared(crew):
    survey = survey_of(c.always(agents=1, items=1)(lambda p: p.m == 1), crew)
    main, side = (Fixed(Answers.BOTH, OutOfBudget(), name) for name in "ab")
    run([Slice(main, 1, 2), Slice(side, 0.1, 1, after=5, growth=0)], survey, Deadline(60), work=29)
    assert (main.budgets, side.budgets) == ([2, 6, 18], [1, 1, 1])


def test_a_part_of_a_budget_is_spent_with_it():
    part = (whole := Budget(3)).part(1)
    spend(1.5)
    assert (part.left, whole.left, whole.part(2).left) == (0, 1.5, 1.5)
    with pytest.raises(GaveUpError):
        part.tick()


@pytest.mark.parametrize(
    ("agents", "provable", "expected"),
    [
        (2, Span(2, None), [Span(2, None)]),
        (3, EVERYTHING, [Span(3, None), EVERYTHING]),
        (3, None, [Span(3, None), EVERYTHING]),
        (4, EVERYTHING, [EVERYTHING]),
    ],
)
def test_when_all_agents_are_tried_at_once(crew, monkeypatch, agents, provable, expected):
    asked = []

    def attempt(self, survey, goal, allowance):
        asked.append(goal.scope)
        return Proved() if goal.scope == provable else NotApplicable("stuck")

    monkeypatch.setattr(AnySize, "attempt", attempt)
    survey = survey_of(c.always(agents=agents, items=c.ANY)(lambda p: p.m >= 1), crew)
    run(schedules.IN_GENERAL, survey, Deadline(60))
    assert asked == expected and survey.covers(Span(agents, None)) == (provable in expected)


FALSE_CLAIMS = [
    c.always(agents=2, items=2)(lambda p: c.exists(p.allocations, c.envy_free)),
    c.always(agents=c.ANY, items=c.ANY)(lambda p: c.exists(p.allocations, c.envy_free)),
    c.always(agents=2, items=3, values="chores", additive=False)(lambda p: c.forall(p.allocations, c.ef1)),
    c.always(agents=2, items=2)(lambda p: p.utility(0, 0) / p.utility(0, 1) >= 0),
    c.sometimes(agents=2, items=2, assume=c.identical)(lambda p: c.exists(p.allocations, c.ef1)),
    c.worst_case(agents=2, items=c.ANY, equals=0)(lambda p: c.largest(p.allocations, c.gini)),
]


@pytest.mark.parametrize("claim", FALSE_CLAIMS)
def test_the_kernel_catches_a_prover_that_proves_anything(verdict, monkeypatch, claim):
    for method in (AnySize, OneSize):
        monkeypatch.setattr(method, "attempt", lambda *_: Proved())
    with pytest.raises(FaultError, match="kernel contradicts"):
        verdict(claim)


def test_such_a_fault_exits_with_4_also_in_replay(shell):
    name = shell.write("@always(agents=2, items=2)\ndef fair(p): return exists(p.allocations, ef1)")
    assert shell.run("verify", name, "--certificates", "out", "--without", "general").returncode == 0
    stored = (shell.folder / "out" / "fair.json").read_text()
    false = c.always(agents=2, items=2, name="fair")(lambda p: c.forall(p.allocations, c.ef1))
    statement = json.loads(certificate(Result(false, "unknown")))["statement"]
    (shell.folder / "false.json").write_text(json.dumps(json.loads(stored) | {"statement": statement, "proof": None}))
    fault = "from checker.deciding import methods as m\nm.OneSize.attempt = lambda *_: m.Proved()\n"
    (shell.folder / "planted.py").write_text(fault + "from checker.cli import main\nmain()\n")
    shell.write("@always(agents=2, items=2)\ndef fair(p): return forall(p.allocations, ef1)")
    for arguments in (["verify", name, "--without", "general"], ["replay", "false.json"]):
        done = subprocess.run([sys.executable, "planted.py", *arguments], cwd=shell.folder, capture_output=True)
        assert done.returncode == 4 and b"fault in checker" in done.stderr and b"Traceback" not in done.stderr


class InThisProcess:
    """A worker whose clock the test controls."""

    def wait_until_ready(self):
        pass

    def run(self, call, seconds):
        task, arguments = pickle.loads(call)
        return task(*arguments, Deadline(seconds))


@pytest.mark.parametrize(
    "claim",
    [
        c.always(agents=3, items=5)(lambda p: c.exists(p.allocations, c.efx0)),
        c.always(agents=2, items=[1, 3])(lambda p: c.strategy_proof(c.minimizing(c.envy), p)),
        c.worst_case(agents=2, items=2, assume=c.positive)(lambda p: c.price_of(c.gini, c.utilitarian, p)),
    ],
)
def test_a_slow_machine_does_the_same_things(monkeypatch, claim):
    def history(slowness):
        started, done = time.monotonic(), []
        clock = SimpleNamespace(monotonic=lambda: started + slowness * (time.monotonic() - started))
        monkeypatch.setattr(budget, "time", clock)
        settings = Settings(Crew([InThisProcess()]), timeout=10**6, progress=done.append)
        return certificate(decide(claim, settings)), done

    monkeypatch.setattr("checker.deciding.settings._HUNG", 10**6)
    monkeypatch.setattr(tasks, "_provers", {})
    assert history(0.01) == history(100)


def test_the_search_for_any_size_goes_on_to_larger_sizes(verdict):
    result = verdict(c.always(agents=1, items=c.ANY)(lambda p: c.exists(p.items, lambda o: o.number == 0) & (p.m != 7)))
    assert result.verdict == "refuted" and result.witness.size == (1, 7)


def test_an_undecided_claim_uses_its_time(verdict):
    result = verdict(c.always(agents=1, items=1)(lambda p: p.utility(0, 0) * p.utility(0, 0) != 2), timeout=2)
    assert result.verdict == "unknown" and result.seconds >= 2


def test_a_worst_case_over_any_names_the_sizes_that_are_settled(verdict):
    @c.algorithm
    def all_to_the_first(u):
        return [list(range(len(u[0]))), []]

    claim = c.worst_case(agents=2, items=c.ANY)(lambda p: c.largest(all_to_the_first.outcomes(p), c.gini))
    result = verdict(claim, timeout=4)
    assert result.verdict == "unknown" and Size(2, 2) in result.coverage.proved
    assert any(remark.startswith("No value is above 1/2 at 2 agents with 1, 2, 3") for remark in remarks(result))


def worst_case_of(claim, crew):
    return WorstCase(claim, Settings(crew), Deadline(60))


def test_a_witness_in_a_wider_span_is_no_lower_bound_even_after_another_worker_found_one(crew):
    worst = worst_case_of(c.worst_case(agents=1, items=c.ANY, equals=0)(lambda p: p.n), crew)
    above, with_two_agents = worst.above(0), Witness(((Fraction(1),), (Fraction(1),)), (), False)
    worst.learn(above, Goal(Size(1, 1)), Found(ONE_TABLE))
    worst.learn(above, Goal(EVERYTHING), Found(with_two_agents))
    assert worst.floor == 1


def test_measuring_a_witness_is_not_cancelled_for_having_answered_its_question(crew, monkeypatch):
    worst = worst_case_of(c.worst_case(agents=1, items=1, equals=0)(lambda p: p.n), crew)
    measure = worst.measure

    def slowly(case):
        with crew._waiting():  # as for a worker, while the crew looks at which jobs are wanted
            time.sleep(0.6)
        measure(case)

    monkeypatch.setattr(worst, "measure", slowly)
    run([Slice(Fixed(Answers.REFUTES, Found(ONE_TABLE)), 1, 1)], worst, Deadline(60), work=0.001)
    assert worst.floor == 1


def undefined_for_the_second_agent(p):
    return c.largest(p.agents, lambda i: 1 / p.utility(i, 0))


@pytest.mark.parametrize("is_own", [True, False])
def test_a_value_that_is_undefined_ends_a_hunt_only_at_its_own_sizes(crew, is_own):
    worst, size = worst_case_of(c.worst_case(agents=2, items=1)(undefined_for_the_second_agent), crew), Size(2, 1)
    found = worst.above(0), Goal(size), Found(Witness(((Fraction(1),), (Fraction(0),)), (), False))
    if is_own:
        with pytest.raises(c.ClaimError, match="zero"):
            worst.learn(*found)
    else:
        worst.optional.add(size)
        worst.learn(*found)
        assert worst.best is None and "undefined" in worst.why_stuck(size)


def test_an_infinite_value_is_not_said_to_be_attained_where_it_is_undefined(crew):
    def number(p):
        x = p.utility(0, 0)  # at 0 the first agent has an infinite value, and the second has no items to range over
        value = c.when(x == 0, math.inf, 1 / x)
        return c.largest(p.agents, lambda i: c.largest(p.items.where(lambda o: (i == 0) | (x > 0)), lambda o: value))

    claim = c.worst_case(agents=2, items=1, witness=[[c.eps], [0]], eps=(0, 1))(number)
    (worst := worst_case_of(claim, crew)).measure_the_authors()
    assert worst.floor == math.inf
    with pytest.raises(c.ClaimError, match="empty"):
        conclude_worst_case(worst)


def test_work_past_what_z3_can_count_is_no_limit_to_it():
    assert [with_z3._limit(steps) for steps in (0, 10**9, 2**32, math.inf)] == [1, 10**9 + 1, 0, 0]
