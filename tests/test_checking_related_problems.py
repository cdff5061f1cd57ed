"""Views, real unknowns, rounding and square roots in check.py, the general prover and Lean."""

from fractions import Fraction

import pytest
from attempts import in_general
from forging import CHECKED, GAPS, UNREADABLE, WRONG, forged, run, table, with_proofs
from test_certifying import denial, is_certified, obligation_that
from test_fooling_check import is_met
from test_lean_statements import compare, needs_lean, tables_for

import checker as c
from checker import between, floor, sqrt
from checker.engines.budget import Budget, GaveUpError
from checker.engines.induction.prover import prove
from checker.engines.outcomes import Proved
from checker.engines.question import Question
from checker.language.models import GOODS
from checker.language.scope import Span
from checker.lean.proofs import proof_file
from checker.lean.tables import counterexample_file

GOLDEN = (sqrt(5) - 1) / 2


@pytest.fixture
def code(tmp_path):
    return lambda document: run(with_proofs(document), tmp_path)[0]


def always(function, agents=2, items=2, **options):
    return c.always(agents=agents, items=items, name="x", **options)(function)


def first(p):
    return p.utility(0, 0)


def worth(p, i=0):
    return p.value(i, p.items)


def best(p):
    return c.largest(p.allocations, c.utilitarian)


def cheapest(p):
    return c.smallest(p.prices.where(lambda x: c.forall(p.items, lambda o: x[o] >= p.utility(0, o))), lambda x: x[0])


# Each is true with the first number and false with the second, for two agents and two items.
PAIRS = {
    "without an item": (lambda p, k: c.forall(p.items, lambda o: k * best(p.without(item=o)) <= best(p)), 1, 2),
    "without an agent": (lambda p, k: best(p.without(agent=0)) == worth(p, k), 1, 0),
    "with a weight": (lambda p, k: p.with_weight(0, times=k).weight(1) == Fraction(1, 4), 3, 2),
    "prices": (lambda p, k: c.exists(p.prices, lambda x: x[0] + x[1] == worth(p) + k), 0, -1),
    "an interval": (lambda p, k: c.forall(between(1, k), lambda t: t * first(p) <= 2 * first(p)), 2, 3),
    "fractions": (
        lambda p, k: c.exists(
            p.fractional_allocations, lambda x: c.forall(p.agents, lambda i: k * x.value(i) >= worth(p, i))
        ),
        2,
        Fraction(3, 2),
    ),
    "a least price": (lambda p, k: cheapest(p) == p.utility(0, k), 0, 1),
    "a default": (lambda p, k: c.largest(between(1, first(p)), lambda t: t, 0) <= first(p) - k, 0, 1),
    "a floor": (lambda p, k: c.count(p.items.where(lambda o: p.utility(0, o) > 1)) % 2 <= k, 1, 0),
    "a large floor": (lambda p, k: floor(first(p)) > first(p) - k, 1, Fraction(1, 2)),
    "a root": (lambda p, k: GOLDEN * worth(p) >= k * first(p), Fraction(3, 5), Fraction(5, 8)),
    "its square": (lambda p, k: (GOLDEN * GOLDEN + GOLDEN) * first(p) == k * first(p), 1, 2),
}


@pytest.mark.parametrize("name", PAIRS)
def test_a_true_statement_is_certified_and_a_false_one_is_not(name):
    holds, *numbers = PAIRS[name]
    assert [is_certified(always(lambda p, k=k: holds(p, k)).statement, (2, 2)) for k in numbers] == [True, False]


@pytest.mark.parametrize(
    ("number", "value"),
    [
        (lambda p: c.count(p.without(item=0).without(item=1).allocations), 1),
        (lambda p: p.allocate([[0], [1]]).valued_by(p.without(agent=0)).value(0), 0),
        (lambda p: c.largest(p.fractional_allocations, lambda x: c.smallest(p.agents, x.value)), Fraction(9, 4)),
        (lambda p: floor(-sqrt(2) * first(p)), -2),
        (lambda p: floor(1000 * worth(p) / 7), 428),
    ],
)
def test_a_witness_is_checked_in_full_and_a_forged_one_is_not(code, number, value):
    for stated in (value, value + 1):
        claim = always(lambda p, stated=stated: number(p) != stated)
        assert (code(forged(claim, "refuted", witness=table([1, 2], [3, 1]))) == CHECKED) == (stated == value)


@pytest.mark.parametrize(
    "number",
    [
        lambda p: c.largest(p.prices, lambda x: x[0], 0),
        lambda p: c.largest(between(0, 1).where(lambda t: t < 1), lambda t: t, 0),
        lambda p: c.smallest(between(1, first(p)), lambda t: t),
        lambda p: p.without(agent=0).n,
        lambda p: p.with_weight(0, times=first(p)).n,
        lambda p: c.largest(p.without(item=0).items, lambda o: 1),
    ],
    ids=["unbounded", "not attained", "empty", "no agent", "no weight", "no item"],
)
def test_a_term_without_a_value_proves_nothing(number):
    claim = always(lambda p: c.exists(p.agents, lambda i: (number(p) > 0) | (p.n > 0)), 1, 1)
    assert not is_certified(claim.statement, (1, 1), work=1)


def test_a_view_without_items_is_seen_after_a_quantifier_has_its_answer(code):
    def holds(p):
        return c.exists(
            p.allocations,
            lambda a: c.forall(
                p.without(item=0).allocations,
                lambda b: c.implies(a.owner(0) == 1, c.largest(b.problem.items, lambda o: 1) >= 0),
            ),
        )

    assert [code(forged(always(holds, 2, items))) for items in (1, 2)] == [GAPS, CHECKED]


def test_an_item_that_is_removed_by_its_number_is_not_renamed():
    claim = always(lambda p: 2 * worth(p.without(item=0)) <= worth(p), 1, 2)
    assert not is_met(*obligation_that(claim.statement, (1, 2)), {"sorted_by": 0})


@pytest.mark.parametrize(("fraction", "expected"), [("6765/10946", CHECKED), ("10946/17711", WRONG)])
def test_a_root_is_told_from_fractions_near_it(code, fraction, expected):
    """Ratios of Fibonacci numbers lie below and above it in turn."""
    claim = always(lambda p: first(p) >= GOLDEN, 1, 1)
    assert code(forged(claim, "refuted", witness=table([fraction]))) == expected


@pytest.mark.parametrize(
    ("value", "entry", "expected"),
    [("(√5 - 1)/2", "√5", CHECKED), ("(√5 - 1)/2", "√2/3", WRONG), ("√2/2", "√5", WRONG), ("√x", "1", UNREADABLE)],
)
def test_an_irrational_supremum(code, value, entry, expected):
    claim = c.worst_case(agents=1, items=1, name="x")(lambda p: c.minimum(first(p), GOLDEN))
    fields = dict.fromkeys(["lower", "upper", "value", "equals"], value)
    assert code(forged(claim, witness=table([entry]), attained=True, **fields)) == expected


@c.algorithm
def second_price(u):
    winner = 0 if u[0][0] >= u[1][0] else 1
    bundles = [[0] if i == winner else [] for i in range(2)]
    return {"bundles": bundles, "payments": [-u[1 - winner][0] if i == winner else 0 for i in range(2)]}


@pytest.mark.parametrize(("payer", "expected"), [(1, True), (0, False)])
def test_payments_are_read_off_an_algorithm_s_tree(payer, expected):
    claim = always(lambda p: second_price.payment(p, 0) >= -p.utility(payer, 0) * (1 + payer) / 2, 2, 1)
    assert is_certified(claim.statement, (2, 1)) is expected


@pytest.mark.parametrize(
    ("more", "is_met_by_it"),
    [({"weights": ["2", "1"], "payments": ["-1", "0"]}, True), ({"payments": ["-1", "0"]}, False)],
)
def test_a_recorded_run_answers_only_for_its_own_weights(tmp_path, more, is_met_by_it):
    claim = always(lambda p: second_price.payment(p.with_weight(0, times=2), 0) == 0, 2, 1)
    document = forged(claim, "refuted", witness=table([3], [1]))
    (node,) = (node for node in document["statement"]["nodes"] if node[0] == "algorithm")
    node[3][1] = [[[["3"], ["1"]], [[0]], True, more]]
    exit_code, printed = run(document, tmp_path)
    assert exit_code == GAPS and ("checked: its witness is a counterexample" in printed) == is_met_by_it
    more["payments"] = ["0", "-1"]
    assert run(document, tmp_path)[0] == (WRONG if is_met_by_it else GAPS)


# The general prover and Lean

REFUSED = {
    "is a smaller problem|without an agent or an item": lambda p: worth(p.without(item=0)) >= worth(p),
    "other weights": lambda p: p.with_weight(0, times=2).entitlement(0) == p.entitlement(0),
    "prices": lambda p: c.forall(p.prices, lambda x: x[0] >= 0),
    "over real numbers": lambda p: c.forall(p.payments, lambda x: x[0] <= c.largest(p.payments, lambda y: y[0])),
}


@pytest.mark.parametrize("words", REFUSED)
def test_what_is_not_covered_is_refused_by_name(words):
    claim = always(REFUSED[words], c.ANY, c.ANY)
    attempts = (
        lambda: prove(Question(denial(claim.statement)), Span(None, None), [], Budget(5)),
        lambda: proof_file(claim, claim.spans, Budget(5)),
        lambda: counterexample_file(claim, [((Fraction(1),),)], holds=False),
    )
    for attempt in attempts:
        with pytest.raises(GaveUpError, match=f"{words}|all payments"):
            attempt()


def test_a_lemma_about_a_view_says_nothing_of_the_problem():
    stay = c.procedure(lambda a: c.choose(a.unallocated, lambda o: a.give(o, 0)))
    lemma = always(lambda p: c.forall(stay.states(p.without(item=0)), lambda a: a.owner(0) != 0), c.ANY, c.ANY)
    false = always(lambda p: c.forall(stay.states(p), lambda a: a.owner(0) != 0), c.ANY, c.ANY)
    assert not isinstance(prove(Question(denial(false.statement)), Span(2, None), [lemma.statement], Budget(2)), Proved)


@pytest.mark.parametrize(("agents", "expected"), [(3, "proved"), (4, "witness"), (None, "stuck")])
def test_the_general_prover_rounds_constants(agents, expected):
    claim = always(lambda p: p.n // 2 * worth(p) <= worth(p), c.ANY, c.ANY)
    assert in_general(Question(denial(claim.statement)), agents) == expected


@needs_lean
def test_lean_rounds_as_the_kernel_does(tmp_path):
    def ratio(p):
        return c.price(worth(p), first(p))

    functions = [lambda p: floor(-worth(p)) == -worth(p) // 1 - p.m % 2, lambda p: floor(ratio(p)) < ratio(p)]
    functions += [lambda p, k=k: floor(-worth(p)) == -k for k in range(4)]
    nodes = [always(function).statement for function in functions]
    assert {"true", "false"} <= compare(tmp_path, nodes, GOODS, tables_for(GOODS))


@pytest.mark.parametrize(("part", "is_proved"), [(GOLDEN / 2, True), (sqrt(2) / 2, False)])
def test_the_general_prover_compares_with_a_root(part, is_proved):
    claim = always(lambda p: c.forall(p.allocations.where(c.envy_free), lambda a: a.value(0) >= part * worth(p)))
    assert (in_general(Question(denial(claim.statement)), 2) == "proved") == is_proved
