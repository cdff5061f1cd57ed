"""Lean accepts general proofs, and none of a false claim, even if the engine is made to prove it."""

import shutil

import pytest

import checker as c
from checker.engines.any_size import proposals, prover
from checker.engines.any_size.frame import Frame
from checker.engines.any_size.reasons import Reason
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.arithmetic import Arithmetic
from checker.engines.outcomes import Proved
from checker.engines.question import Question
from checker.kernel.values import Table
from checker.language.scope import Span
from checker.language.tree import TRUTH, Node
from checker.lean.checking import check
from checker.lean.proofs import proof_file

needs_lean = pytest.mark.skipif(not shutil.which("lean"), reason="`lean` is not on the path")
EVERY_SIZE = {"agents": c.ANY, "items": c.ANY}


def written(claim):
    return proof_file(claim, claim.spans, Budget(60))


def in_lean(text, folder):
    (path := folder / "claim.lean").write_text(text, encoding="utf-8")
    return check(path)


def implication(first, second, **options):
    decorate = c.always(**EVERY_SIZE | options, name=f"{first.__name__}_implies_{second.__name__}")
    return decorate(lambda p: c.forall(p.allocations, lambda a: c.implies(first(a), second(a))))


@c.procedure
def to_highest_bidders(a):
    p = a.problem
    return c.choose(
        a.unallocated, lambda o: c.choose(c.argmax(p.agents, lambda i: p.utility(i, o)), lambda i: a.give(o, i))
    )


def is_with_highest_bidders(a):
    p = a.problem

    def bids_most(i, o):
        return c.forall(p.agents, lambda j: p.utility(i, o) >= p.utility(j, o))

    return c.forall(p.agents, lambda i: c.forall(a.bundle(i), lambda o: bids_most(i, o)))


def by_a_procedure():
    keeps = c.always(**EVERY_SIZE)(lambda p: c.forall(to_highest_bidders.states(p), is_with_highest_bidders))
    ends = c.always(**EVERY_SIZE)(to_highest_bidders.ends)
    return c.always(**EVERY_SIZE, using=[keeps, ends])(lambda p: c.exists(p.allocations, is_with_highest_bidders))


def by_two_lemmas():
    return implication(c.efx, c.prop1, using=[implication(c.efx, c.ef1), implication(c.ef1, c.prop1)])


def with_a_term_to_show_defined():
    @c.always(**EVERY_SIZE, assume=lambda p: (p.n >= 2) & c.positive(p))
    def the_second_agent_wants_all(p):
        """Words that would end a comment: -/ sorry /-"""
        return c.forall(p.items, lambda o: p.utility(1, o) > 0)

    return the_second_agent_wants_all


def never():
    return c.sometimes(agents=[1, 2], items=c.ANY)(
        lambda p: c.exists(p.allocations, lambda a: c.envy_free(a) & ~c.proportional(a))
    )


def with_three_items():
    return c.always(agents=c.ANY, items=3)(lambda p: c.total(p.items, lambda o: 2) == 6)


def with_weights():
    return implication(c.envy_free, c.proportional, agents=2, values="chores", weights=c.ANY)


@needs_lean
@pytest.mark.parametrize(
    "make", [by_a_procedure, by_two_lemmas, with_a_term_to_show_defined, never, with_three_items, with_weights]
)
def test_lean_accepts_a_general_proof(make, tmp_path):
    assert in_lean(written(make()), tmp_path) == ("accepted", "", False)


def test_a_lemma_that_is_not_needed_is_left_out():
    idle = c.always(**EVERY_SIZE, name="idle")(lambda p: c.forall(p.allocations, lambda a: c.utilitarian(a) >= 0))
    assert "idle" not in written(implication(c.envy_free, c.ef1, using=idle))
    assert "The lemma ef1_implies_prop1" in written(by_two_lemmas())


def test_a_false_lemma_is_named():
    false = c.always(**EVERY_SIZE, name="all_is_fair")(lambda p: c.forall(p.allocations, c.envy_free))
    with pytest.raises(GaveUpError, match="in the lemma all_is_fair"):
        written(c.always(**EVERY_SIZE, using=false)(lambda p: c.forall(p.allocations, c.ef1)))


def test_a_term_that_may_be_undefined_gets_no_file():
    """In Lean 0 / 0 is 0, so the comparison alone would be a theorem."""
    with pytest.raises(GaveUpError, match="defined"):
        written(c.always(**EVERY_SIZE)(lambda p: p.utility(0, 0) / p.utility(0, 0) <= 1))


def fault_in_a_law(monkeypatch):
    """A sum of terms that are not negative is at most the sum of some of them."""
    split = Frame._split

    def wrongly(frame, atom):
        split(frame, atom)
        frame._assert(Reason.REST, -frame.f.is_positive(frame._rests[atom]), about=(atom,))

    monkeypatch.setattr(Frame, "_split", wrongly)


def one_item_is_worth_all(p):
    return c.forall(p.agents, lambda i: c.forall(p.items, lambda o: p.utility(i, o) >= p.value(i, p.items)))


def fault_in_the_translation(monkeypatch):
    compare = Arithmetic.compare
    monkeypatch.setattr(
        Arithmetic, "compare", lambda self, sign, *sides: compare(self, {"<": "<="}.get(sign, sign), *sides)
    )


def nobody_has_all(p):
    return c.forall(p.allocations, lambda a: c.forall(p.agents, lambda i: a.value(i) < p.value(i, p.items)))


@needs_lean
@pytest.mark.parametrize(
    ("plant", "statement"),
    [(fault_in_a_law, one_item_is_worth_all), (fault_in_the_translation, nobody_has_all)],
)
def test_a_planted_fault_does_not_get_past_lean(plant, statement, monkeypatch, tmp_path):
    claim = c.always(**EVERY_SIZE)(statement)
    question = Question(Node("not", TRUTH, (claim.statement,)))
    assert question.witness(Table.of([[1, 1]]), [], Budget())
    plant(monkeypatch)
    monkeypatch.setattr(proposals, "tables", lambda *_: ())  # or the kernel may refute it first
    assert isinstance(prover.prove(question, Span(None, None), [], Budget(20)), Proved)
    try:
        text = written(claim)
    except GaveUpError as error:
        assert "witness" not in str(error) and "out of time" not in str(error)
    else:
        assert in_lean(text, tmp_path).outcome == "rejected"
