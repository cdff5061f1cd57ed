"""Payments, lotteries and rules: the notions against brute force, and the kernel and the provers against each other."""

import json
import math
from fractions import Fraction
from itertools import combinations, permutations, product
from pathlib import Path
from random import Random

import naive
import pytest
import samples_with_reals as samples
import z3
from attempts import at_one_size, in_general
from generating import statement
from naive_models import allocations, random_valuation
from samples_with_reals import without_envy
from test_certificate_fields import replayed  # noqa: F401
from test_certificates import cvc5  # noqa: F401
from test_soundness import by_kernel

import checker as c
from checker.deciding.hunting import Hunt
from checker.deciding.settings import Settings
from checker.engines.any_size import prover as general
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.elimination import eliminated
from checker.engines.formulas.formulas import Formulas
from checker.engines.formulas.solvers.models import among, solve
from checker.engines.one_size.shortcuts.instances import Instances
from checker.engines.one_size.shortcuts.products import Linearised
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.outcomes import Found, Proved
from checker.engines.question import Question
from checker.kernel.evaluation import UndecidedError
from checker.kernel.simplex import Inequality, Refutation, decide
from checker.kernel.values import Table, rational
from checker.kernel.witness import Witness
from checker.language.scope import Size, Span
from checker.language.storing import restore, store
from checker.language.terms import UndefinedError
from checker.language.tree import TRUTH, Node
from checker.records.hunt_state import State
from checker.reporting import audit, html, hunts, latex
from checker.reporting.certificates import certificate

# ruff: noqa: F811


def denied(function, **model):
    return Question(Node("not", TRUTH, (c.always(agents=2, items=2, **model)(function).statement,)))


def can_be_dominated(own, others):
    solver, chances = z3.Solver(), z3.RealVector("x", len(others))
    means = [sum(x * other[i] for x, other in zip(chances, others, strict=True)) for i in range(len(own))]
    solver.add(sum(chances) == 1, sum(means) > sum(own), *(x >= 0 for x in chances))
    return solver.check(*(mean >= x for mean, x in zip(means, own, strict=True))) == z3.sat


@pytest.mark.parametrize(("values", "additive"), list(product(["goods", "chores", "mixed"], [True, False])))
def test_notions_follow_their_definitions(values, additive):
    random, seen = Random(1), set()
    for turn, (n, m) in enumerate([(2, 2), (2, 3), (3, 2), (3, 2), (2, 3), (3, 3)]):
        v = [random_valuation(random, m, values, additive) for _ in range(n)]
        sizes = [random.randint(1, 3) if turn % 2 else 1 for _ in v]
        w = [Fraction(x, sum(sizes)) for x in sizes]
        rows = [[row[1 << o] for o in range(m)] for row in v] if additive else v
        p = c.Problem(rows, values=values, additive=additive, weights=sizes if turn % 2 else None)
        got = {masks: [v[i][masks[i]] for i in range(n)] for masks in map(tuple, allocations(n, m))}

        def masks_of(domain, n=n):
            return {tuple(sum(1 << int(o) for o in a.bundle(i)) for i in range(n)) for a in domain}

        def best(key, got=got):
            return {masks for masks in got if key(got[masks]) == max(map(key, got.values()))}

        assert masks_of(c.leximin(p.allocations)) == masks_of(c.leximin.outcomes(p)) == best(sorted)
        if values == "goods":
            expected = best(lambda xs: (sum(x > 0 for x in xs), math.prod(x for x in xs if x > 0)))
            assert masks_of(c.max_nash(p.allocations)) == expected
        for masks in [*random.sample(sorted(got), 3), min(best(sum))]:
            a = p.allocate([[o for o in range(m) if mask >> o & 1] for mask in masks])
            envy = [[v[i][masks[j]] / w[j] - v[i][masks[i]] / w[i] for j in range(n)] for i in range(n)]
            paths = [path for k in range(n) for path in permutations(range(n), k + 1)]
            length = {path: sum(envy[i][j] for i, j in zip(path, path[1:], strict=False)) for path in paths}
            freeable = all(length[path] + envy[path[-1]][path[0]] <= 0 for path in paths)
            assert bool(c.envy_freeable(a)) == freeable
            for i in range(n):
                least = w[i] * max(length[path] for path in paths if path[0] == i)
                assert c.least_subsidy(a, i) == (least if freeable else math.inf)
            assert bool(c.fpo(a)) != can_be_dominated(got[masks], list(got.values()))
            seen |= {("freeable", freeable), ("fpo", bool(c.fpo(a)))}
    assert len(seen) == 4


def test_prices_and_rules_by_hand():
    p = c.Problem([[3, 3], [1, 1]])
    assert c.price_of_fairness(c.ef1, c.utilitarian, p) == Fraction(6, 4)
    assert c.rule(lambda q: q.allocations.where(c.pareto_efficient)).expected(p, c.utilitarian) == 4
    assert len(c.max_nash(c.Problem([[0, 0], [1, 1]]).allocations)) == 1
    with pytest.raises(c.ClaimError):
        bool(c.price_of_fairness(c.envy_free, c.utilitarian, c.Problem([[1], [1]])) > 0)


def test_the_simplex_agrees_with_z3():
    random, seen = Random(0), set()
    for _ in range(150):
        xs = z3.RealVector("x", random.randint(1, 4))
        rows = [
            Inequality(tuple(rational(random.randint(-2, 2)) for _ in xs), random.random() < 0.4, random.randint(0, 1))
            for _ in range(random.randint(1, 6))
        ]
        sums = [sum(int(k) * x for k, x in zip(row.coefficients, xs, strict=True)) for row in rows]
        facts = [x >= 0 for x in xs] + [x > 0 if row.strict else x >= 0 for x, row in zip(sums, rows, strict=True)]
        seen.add(refuted := isinstance(decide(rows, rational(1), lambda: None), Refutation))
        assert refuted == (z3.SimpleSolver().check(*facts) == z3.unsat), rows
    assert len(seen) == 2


def test_elimination_agrees_with_the_quantifier():
    random, seen = Random(0), []
    for _ in range(40):
        f = Formulas()
        outer, inner = [f.unknown() for _ in range(2)], tuple(f.unknown() for _ in range(random.randint(1, 4)))

        def atom(f=f, outer=outer, inner=inner):
            unknowns = outer + list(inner) * (random.random() < 0.8)
            terms = [f.scale(f.variable(x), rational(random.randint(-2, 2))) for x in unknowns]
            total = f.sum([*terms, f.constant(rational(random.randint(-2, 2)))])
            return random.choice([1, -1]) * random.choice([f.is_positive] * 4 + [f.is_zero])(total)

        body = f.all([f.any([atom() for _ in range(random.choice([1, 1, 2]))]) for _ in range(random.randint(2, 6))])
        if (free := eliminated(f, inner, body)) is not None:
            for point in combinations([0, 1, 3], 2):
                at = f.all(among(f, [x], [Fraction(value)]) for x, value in zip(outer, point, strict=True))
                seen.append(bool(solve(f, f.both(at, body), Budget(30))))
                assert seen[-1] == bool(solve(f, f.both(at, free), Budget(30)))
    assert 20 < sum(seen) < len(seen) - 20


def by_encoding(node, rows, eliminates):
    problem = SymbolicProblem(Question(node), Size(len(rows), len(rows[0])), Budget(0.5))
    problem.encoder.eliminates = eliminates
    problem.encoder.problem = problem.encoder.lift(Table.of(rows), "problem")
    holds, fault = problem.encoder.isolated(node, {})
    if solve(problem.formulas, fault, problem.budget):
        return "undefined"
    return bool(solve(problem.formulas, holds, problem.budget))


def test_the_kernel_agrees_with_z3_on_random_conditions(seeds=range(120)):
    seen = []
    for seed in seeds:
        node = statement(seed, 2 + seed % 2, linear=seed % 3 > 0, mechanisms=False, reals=True, order=seed % 4 == 0)
        rows = naive.random_table(Random(seed), 2, 1 + seed % 5 // 2 % 2)
        try:
            expected = by_encoding(node, rows, eliminates=seed % 7 < 3)
            assert by_kernel(node, rows) == expected, (seed, rows)
        except (GaveUpError, UndecidedError):
            continue
        seen.append(expected)
    assert len(seen) > len(seeds) / 3 and len(set(seen)) == 3


def some_pay(body):
    return lambda p: c.exists(p.payments, lambda pay: body(p, pay))


def welfare(lottery):
    return lottery.expected(c.utilitarian)


def uniformly(p, lottery):
    """A rule forgets the chances, and no set of the welfares 2, 2, 4 and 5 averages 13/3."""
    return c.rule(lambda q: lottery.outcomes).expected(p, c.utilitarian)


def squares_to(target, among_these):
    return lambda p: c.exists(c.lotteries(among_these(p)), lambda x: welfare(x) * welfare(x) == target)


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (some_pay(lambda p, pay: (pay[0] > 1) & (pay[0] <= 1)), False),
        (some_pay(lambda p, pay: (pay[0] >= 1) & (pay[0] <= 1)), True),
        (some_pay(lambda p, pay: (pay[0] < 0) & (1 / p.utility(1, 1) > 0)), False),
        (some_pay(lambda p, pay: (pay[0] < 5) | (1 / p.utility(1, 1) > 0)), "undefined"),
        (some_pay(lambda p, pay: pay[0] >= c.price(1, p.utility(1, 1))), False),
        (some_pay(lambda p, pay: pay[0] * pay[1] == 6), True),
        (some_pay(lambda p, pay: c.forall(p.payments, lambda other: other[0] <= pay[0])), False),
        (some_pay(lambda p, pay: c.forall(p.payments, lambda other: other[0] >= pay[0])), True),
        (lambda p: c.exists(c.lotteries(p.allocations.where(lambda a: p.n < 0)), lambda x: True), False),
        (lambda p: c.forall(c.lotteries(p.allocations.where(lambda a: p.n < 0)), lambda x: welfare(x) < 0), True),
        (lambda p: c.exists(c.lotteries(p.allocations), lambda x: uniformly(p, x) == Fraction(13, 3)), False),
        # The fPO allocations have a welfare of 4 or 5, and the others less.
        (squares_to(Fraction(81, 4), lambda p: p.allocations.where(c.fpo)), True),
        (squares_to(9, lambda p: p.allocations.where(c.fpo)), False),
        (squares_to(9, lambda p: p.allocations.where(lambda a: ~c.fpo(a))), True),
    ],
)
def test_on_one_table(function, expected):
    node = c.always(agents=2, items=2)(function).statement
    kernel = Question(node).kernel(Table.of(naive.table([[3, 2], [2, 0]])), [], Budget(30), True)
    try:
        assert kernel.evaluate(node, {}) is expected
    except UndefinedError:
        assert expected == "undefined"


def test_instances_prove_only_what_holds():
    def fair_and(wanted):
        return denied(lambda p: c.exists(c.lotteries(p.allocations), lambda x: without_envy(p, x) & wanted(p, x)))

    def witness(question):
        problem = SymbolicProblem(question, Size(2, 1), Budget(60))
        return Instances(problem, problem.encoder.encode(question.goal, {})).decide(problem.budget)

    assert witness(fair_and(lambda p, x: True)) == Proved()
    assert isinstance(witness(fair_and(lambda p, x: c.count(x.outcomes) == 1)), Found)
    assert isinstance(witness(fair_and(lambda p, x: welfare(x) >= c.optimum(c.utilitarian, p))), Found)


def test_forgetting_products_proves_only_what_holds():
    def is_proved(function):
        problem = SymbolicProblem(question := denied(function), Size(2, 1), Budget(60))
        linear = Linearised(problem.formulas, problem.encoder.encode(question.goal, {}))
        return not solve(linear.new, linear.root, problem.budget)

    assert is_proved(lambda p: c.forall(c.lotteries(p.allocations), lambda x: welfare(x) >= 0))
    assert not is_proved(lambda p: c.forall(c.lotteries(p.allocations), lambda x: welfare(x) >= p.utility(0, 0)))
    with pytest.raises(GaveUpError, match="under a quantifier"):  # one lottery that fails is not all of them
        is_proved(lambda p: c.exists(c.lotteries(p.allocations), lambda x: welfare(x) > p.utility(0, 0)))


def test_a_proved_statement_has_no_counterexample_on_a_grid(seeds=range(500, 530)):
    proofs = 0
    for seed in seeds:
        node = statement(seed, 2, linear=True, anonymous=seed % 2 > 0, mechanisms=False, reals=True)
        try:
            if not isinstance(at_one_size(Question(Node("not", TRUTH, (node,))), Size(2, 1), Budget(0.5)), Witness):
                assert all(by_kernel(node, naive.table([[a], [b]])) is True for a, b in product([0, 1, 3], repeat=2))
                proofs += 1
        except (GaveUpError, UndefinedError, UndecidedError):
            continue
    assert proofs >= 3


def test_the_general_prover_eliminates_payments():
    question = denied(lambda p: c.forall(c.argmax(p.allocations, c.utilitarian), c.envy_freeable))
    assert general.prove(question, Span(2, None), [], Budget(60)) == Proved()


def rich(p, pay):
    return p.agents.where(lambda i: pay[i] > 1)


@pytest.mark.parametrize(
    "body",
    [
        lambda p, pay: c.total(p.items, lambda o: pay[0]) <= 1,
        lambda p, pay: c.forall(p.items, lambda o: pay[0] <= p.utility(0, o)),
        lambda p, pay: c.largest(p.agents, lambda i: pay[i]) <= 1,
        lambda p, pay: c.smallest(p.agents, lambda i: pay[i]) <= 1,
        lambda p, pay: c.product(p.agents, lambda i: pay[i]) <= 1,
        lambda p, pay: c.count(rich(p, pay)) == 0,
        lambda p, pay: c.count(c.argmax(p.agents, lambda i: pay[i])) == 2,
        lambda p, pay: p.value(0, p.items.where(lambda o: pay[0] > 1)) == 0,
        lambda p, pay: pay[0] * p.value(0, p.items) <= 1,
        lambda p, pay: pay[0] * p.m <= 1,
        lambda p, pay: c.exists(p.payments, lambda other: other[0] + pay[0] <= 1),
    ],
)
def test_no_payment_hides_from_the_general_prover(body):
    """Each holds of some payments and fails of others, so a payment taken as a constant would prove the first."""
    claims = [
        lambda p: (
            c.forall(p.payments, lambda pay: body(p, pay)) | ~c.exists(p.payments, lambda pay: body(p, pay) & (p.n > 0))
        ),
        lambda p: c.forall(p.payments, lambda pay: body(p, pay)),
    ]
    for function in claims:
        assert in_general(denied(function), agents=2) == "stuck"


@pytest.mark.parametrize(
    "claim",
    [samples.freeable, samples.lucky, samples.subsidised, samples.coin, samples.numbered],
    ids=lambda claim: claim.name,
)
def test_certificates_are_of_format_2_and_replay(verdict, replayed, claim):
    result = verdict(claim)
    assert result.verdict == ("refuted" if claim in (samples.freeable, samples.lucky) else "proved")
    document = json.loads(certificate(result))
    assert document["format"] == 2
    stored = json.loads((Path(__file__).parent / "certificates" / "reals" / f"{claim.name}.json").read_text())
    assert all(field.endswith(("name", "its notions)")) for each in (document, stored) for field in replayed(each))


def test_statements_are_stored_whole():
    for seed in range(30):
        stored = store(statement(seed, reals=True, order=True, mechanisms=False))
        assert store(restore(stored)[0]) == stored


@pytest.mark.parametrize(
    ("claim", "old", "new"),
    [
        (samples.freeable, "exists", "total"),
        (samples.freeable, "payments", "lotteries"),
        (samples.freeable, "paid", "pick"),
        (samples.coin, "outcomes", "lotteries"),
        (samples.numbered, "position", "paid"),
        (samples.subsidised, "total", "product"),
    ],
)
def test_malformed_nodes_are_refused(claim, old, new):
    stored = store(claim.statement)
    with pytest.raises(c.ClaimError):
        restore(stored | {"nodes": [[new, *node[1:]] if node[0] == old else node for node in stored["nodes"]]})


@pytest.mark.parametrize("claim", [samples.freeable, samples.lucky], ids=lambda claim: claim.name)
def test_a_hunt_s_witness_is_pinned_and_reported(crew, verdict, tmp_path, claim):
    result = Hunt(claim, claim.sizes, Settings(crew, timeout=30)).run(State(tmp_path / "state.json"))
    names = {claim.name: claim}
    exec(hunts.pinning_claim(result), names)
    assert verdict(names[f"pinned_{claim.name}"]).verdict == "proved"
    blocks = list(audit.claim_blocks(result))
    assert all("each with its multiplier" in text for text in (html.fragment(blocks), latex.render(blocks)))


@pytest.mark.parametrize(("rows", "holds"), [([[1, 1], [1 - c.eps, 1]], True), ([[1, 1], [1 + c.eps, 1]], False)])
@pytest.mark.parametrize("notion", [c.envy_freeable, c.fpo])
def test_families(verdict, notion, rows, holds):
    """Either holds just if the second agent values the first good at 1 or less."""
    claim = c.example(rows, eps=(0, 1))(lambda p: notion(p.allocate([[0], [1]])))
    assert verdict(claim).verdict == ("proved" if holds else "refuted")
