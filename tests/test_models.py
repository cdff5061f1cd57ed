"""Chores, mixed items, weights and non-additive values: the notions, and the provers against the kernel."""

from fractions import Fraction
from itertools import product
from random import Random

import naive_models
import pytest
from attempts import NO_PROOF, at_one_size, in_general
from generating import statement
from test_soundness import by_kernel

import checker as c
from checker.engines.any_size import prover as general
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.solvers.models import among, solve
from checker.engines.one_size.shortcuts.products import Linearised
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.question import Question
from checker.kernel.witness import Witness
from checker.language.models import GOODS, Model
from checker.language.rows import make_row, values_of, weight_of
from checker.language.scope import Size
from checker.language.storing import restore, store
from checker.language.terms import UndefinedError
from checker.language.tree import TRUTH, Node

MODELS = [
    Model(*each)
    for each in product(["goods", "chores", "mixed"], [True, False], [None, (Fraction(1), Fraction(2)), c.ANY])
][1:]


def name(model):
    weights = "listed" if model.listed_weights else model.weights
    return f"{model.values}-{'additive' if model.additive else 'bundles'}-{weights}"


def random_rows(random, model, agents, items):
    rows = [naive_models.random_valuation(random, items, model.values, model.additive) for _ in range(agents)]
    rows = [[v[1 << o] for o in range(items)] for v in rows] if model.additive else rows
    weights = [Fraction(random.randint(1, 3)) if model.weights is c.ANY else None for _ in rows]
    return tuple(make_row(row, not model.additive, weight) for row, weight in zip(rows, weights, strict=True))


@pytest.mark.parametrize(("values", "additive"), list(product(["goods", "chores", "mixed"], [True, False])))
def test_notions_and_classes_follow_their_definitions(values, additive):
    random, seen = Random(0), set()
    for turn in range(14):
        n, m = random.choice([(2, 2), (2, 3), (2, 4), (3, 3)])
        v = [naive_models.random_valuation(random, m, values, additive) for _ in range(n)]
        v = [v[0]] * n if turn % 5 == 0 else v
        weights = [random.randint(1, 3) for _ in v] if turn % 2 else None
        rows = [[row[1 << o] for o in range(m)] for row in v] if additive else v
        p, instance = (
            c.Problem(rows, values=values, additive=additive, weights=weights),
            naive_models.Instance(v, weights or [1] * n, values),
        )
        assert {key: bool(getattr(c, key)(p)) for key in instance.classes()} == instance.classes(), p
        assert c.maximin_share(p, 1) == instance.share(1)
        for masks in random.sample(naive_models.allocations(n, m), 3):
            a, expected = (
                p.allocate([[o for o in range(m) if mask >> o & 1] for mask in masks]),
                instance.notions(masks),
            )
            assert {key: bool(getattr(c, key)(a)) for key in expected} == expected, a
            seen |= set(expected.items())
    assert len(seen) >= 24


def test_sets_of_items_combine():
    p = c.Problem([lambda s: len(s) ** 2 + (0 in s)], additive=False, items=3)
    held = p.allocate([[0, 1]]).bundle(0)
    assert [p.value(0, s) for s in (held, held - 0, held | 2, held & [1, 2], p.items - held, [2, 1] - held)] == [
        5,
        1,
        10,
        1,
        1,
        1,
    ]
    assert p.utility(0, 0) == 2 and c.Problem([[1], [1]], weights=[1, 3]).weight(1) == Fraction(3, 4)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: c.Problem([[1, -1]]), "negative entry -1.*values="),
        (lambda: c.Problem([[1, -1]], values="chores"), "positive entry 1"),
        (lambda: c.Problem([[0, 2, 1, 1]], additive=False), r"bundle \{0, 1\} at 1"),
        (lambda: c.Problem([[1, 2, 1, 3]], additive=False), "empty bundle"),
        (lambda: c.Problem([[0, 2, 1]], additive=False), r"2\^m"),
        (lambda: c.Problem([len], additive=False), "items="),
        (lambda: c.Problem([len], additive=False, items=60), "limit"),
        (lambda: c.Problem([[1], [1]], weights=[1]), "one for each"),
        (lambda: c.Problem([[1], [1]], weights=[1, 0]), "above 0"),
        (lambda: c.Problem([[1]], values="bads"), "chores"),
        (lambda: c.gini(c.Problem([[1, -1]], values="mixed").allocate([[0]])), "agreed meaning"),
        (
            lambda: c.always(agents=2, items=2, values="mixed")(lambda p: c.largest(p.allocations, c.gini) < 1),
            "agreed meaning",
        ),
        (lambda: c.always(agents=[2, 3], items=2, weights=[1, 2]), "3 agents"),
        (lambda: c.always(agents=2, items=40, additive=False), "limit"),
    ],
)
def test_mistakes(make, message):
    with pytest.raises(c.ClaimError, match=message):
        make()


def test_a_claim_or_mechanism_takes_the_model_of_its_use():
    fair = c.always(agents=2, items=1)(lambda p: c.exists(p.allocations, c.ef1))
    rule = c.Mechanism("fair", lambda p: p.allocations.where(c.ef1))
    chore = c.Problem([[-1], [-1]], values="chores")
    assert (
        fair(chore) and len(rule.outcomes(chore)) == 2
    )  # by the definition for goods, the holder would be left envious
    for model in MODELS:
        again = c.always(agents=2, items=1, **model._asdict())(fair)
        assert again.model == restore(store(again.statement))[0].model == model
    assert c.always(agents=2, items=1, values="mixed")(lambda p: True).model.values == "mixed" and fair.model == GOODS


@pytest.mark.parametrize("model", MODELS, ids=name)
def test_pinned_encoding_agrees_with_the_kernel(model, seeds=6):
    first, seen = 100 * MODELS.index(model), 0
    for seed in range(first, first + seeds):
        node, rows = statement(seed, model=model, linear=seed % 3 > 0), random_rows(Random(seed), model, 2, 2)
        try:
            problem = SymbolicProblem(Question(node), Size(2, 2), Budget(1))
            f, (holds, fault) = problem.formulas, problem.encoder.isolated(node, {})
            numbers = [x * (model.sign or 1) for row in rows for x in values_of(row)[not model.additive :]]
            numbers += [weight_of(row) for row in rows if weight_of(row)]
            cells = zip([*sum(problem.values, []), *problem.weights], numbers, strict=True)
            pinned = f.all([problem.assumed, *(among(f, [unknown], [x]) for unknown, x in cells)])
            roots = {"undefined": fault, True: f.both(-fault, holds), False: f.both(-fault, -holds)}
            found = [answer for answer, root in roots.items() if solve(f, f.both(pinned, root), problem.budget)]
        except GaveUpError:
            continue
        seen += 1
        assert found == [by_kernel(node, rows)], (seed, rows)
    assert seen


@pytest.mark.parametrize("model", MODELS, ids=name)
def test_what_either_prover_proves_has_no_counterexample(model, monkeypatch, seeds=6):
    monkeypatch.setattr(general.proposals, "tables", lambda *_: ())
    first, witnesses = 2000 + 100 * MODELS.index(model), 0
    for seed in range(first, first + seeds):
        random, node = Random(seed), statement(seed, model=model, linear=True, anonymous=seed % 3 > 0)
        rows = random_rows(random, model, 2, 2)
        # Whichever side this table is on, neither prover may say that no table is.
        if (truth := by_kernel(node, rows)) == "undefined":
            continue
        question = Question(node if truth else Node("not", TRUTH, (node,)))
        agents = 2 if model.listed_weights or seed % 2 else None
        assert in_general(question, agents, rounds=5) in NO_PROOF, (seed, rows)
        try:
            outcome = at_one_size(question, Size(2, 2), Budget(0.5))
        except (GaveUpError, UndefinedError):
            continue
        assert isinstance(outcome, Witness), (seed, rows)
        witnesses += 1
    assert witnesses


def implies(first, second):
    return lambda p: c.forall(p.allocations.where(first), second)


@pytest.mark.parametrize(
    ("claim", "agents", "model"),
    [  # Aziz, Caragiannis, Igarashi and Walsh (2019); the others take a line by hand
        (implies(c.ef1, c.prop1), 3, {"values": "mixed"}),
        (implies(c.efx, c.ef1), c.ANY, {"values": "chores"}),
        (implies(c.envy_free, c.proportional), 3, {"values": "chores", "weights": [1, 2, 4]}),
        (implies(c.envy_free, c.proportional), 2, {"weights": c.ANY}),
        (implies(c.efx0, c.ef1), c.ANY, {"additive": False}),
        (implies(c.envy_free, c.efx0), 2, {"additive": False, "values": "chores"}),
    ],
)
def test_proved_for_any_number_of_items(verdict, claim, agents, model):
    assert verdict(c.always(agents=agents, items=c.ANY, **model)(claim)).verdict == "proved"


def row_sum(p):
    return p.value(0, p.items)


def favourite(p):
    return c.largest(p.items, lambda o: p.utility(0, o))


WRONG_IN_ANOTHER_MODEL = {  # each is true of additive goods without weights, and leans on a shortcut's condition
    "a larger bundle is worth no less": (lambda p: row_sum(p) >= favourite(p), {"values": "mixed"}),
    "the same for chores": (lambda p: row_sum(p) >= favourite(p), {"values": "chores"}),
    "strict comparisons of bundles": (
        lambda p: c.forall(
            c.subsets(p.items),
            lambda s: c.implies(p.value(0, s) > p.value(0, p.items - s), row_sum(p) >= p.value(0, s)),
        ),
        {"values": "mixed"},
    ),
    "a share is not negative": (
        lambda p: c.forall(
            p.allocations, lambda a: (c.maximin_share(p, 0) >= 0) | (a.value(0) > c.maximin_share(p, 0))
        ),
        {"values": "chores"},
    ),
    "a row scales to 0 or 1": (
        lambda p: (
            c.forall(p.items, lambda o: p.utility(0, o) ** 3 >= 0) | c.exists(p.items, lambda o: p.utility(0, o) >= 0)
        ),
        {"values": "mixed"},
    ),
    "agents are alike": (lambda p: c.forall(p.agents, lambda i: 2 * p.weight(i) <= 1), {"weights": [1, 2]}),
    "weights are equal": (lambda p: c.forall(p.agents, lambda i: 2 * p.weight(i) <= 1), {"weights": c.ANY}),
    "values add up": (implies(c.envy_free, c.proportional), {"additive": False}),
    "a better item makes a better bundle": (
        lambda p: c.implies(p.utility(0, 0) > p.utility(0, 1), p.value(0, [0, 2]) >= p.value(0, [1, 2])),
        {"additive": False},
    ),
    "a bundle is worth its part": (lambda p: row_sum(p) >= favourite(p), {"additive": False, "values": "mixed"}),
    "a lie is not negative": (
        lambda p: c.forall(p.misreports(0), lambda q: row_sum(q) >= favourite(q)),
        {"values": "mixed"},
    ),
}


@pytest.mark.parametrize("case", WRONG_IN_ANOTHER_MODEL)
def test_no_shortcut_carries_a_proof_into_another_model(verdict, case):
    claim, model = WRONG_IN_ANOTHER_MODEL[case]
    verdicts = [verdict(c.always(agents=2, items=3, **each)(claim), "z3").verdict for each in ({}, model)]
    assert verdicts == ["proved", "refuted"]


def test_a_lie_is_of_the_model(verdict):
    claim = c.always(agents=2, items=2, additive=False)(
        lambda p: c.forall(p.misreports(0), lambda q: row_sum(q) >= favourite(q))
    )
    assert verdict(claim, "z3").verdict == "proved"


def test_a_lemma_of_another_model_does_not_count(verdict):
    lemma = c.always(agents=2, items=c.ANY)(lambda p: row_sum(p) >= 0)
    claim = c.always(agents=2, items=c.ANY, values="mixed", using=[lemma])(lambda p: row_sum(p) >= 0)
    assert verdict(claim).verdict == "refuted"


@pytest.mark.parametrize(("notion", "expected"), [(c.ef1, "proved"), (c.envy_free, "refuted")])
def test_an_example_for_all_weights(verdict, notion, expected):
    claim = c.example([[2, 1, 1], [1, 2, 1]], weights=c.ANY)(lambda p: c.exists(p.allocations, notion))
    assert verdict(claim).verdict == expected


@pytest.mark.parametrize(
    ("statement", "holds"),
    [
        (implies(c.proportional, c.mms), True),  # add up the bundles of any cut
        (implies(c.ef1, c.prop1), False),  # Chakraborty, Igarashi, Suksompong and Zick
        # A product keeps a comparison only if its factor is above 0.
        (
            lambda p: c.implies(
                p.entitlement(0) > p.entitlement(1), p.entitlement(0) * row_sum(p) > p.entitlement(1) * row_sum(p)
            ),
            False,
        ),
    ],
)
def test_forgetting_products(statement, holds):
    claim = c.always(agents=3, items=3, weights=c.ANY)(statement)
    problem = SymbolicProblem(Question(Node("not", TRUTH, (claim.statement,))), Size(3, 3), Budget(60))
    root = problem.formulas.both(problem.assumed, problem.encoder.encode(problem.question.wanted, {}))
    linear = Linearised(problem.formulas, root)
    assert (solve(linear.new, linear.root, Budget(60)) is None) == holds
