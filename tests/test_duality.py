"""Real unknowns that the prover removes: by duality, by elimination, and from `smallest` and `largest`."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest
from attempts import at_one_size
from test_reals import can_be_dominated

import checker as c
from checker.engines.analysis.facts import negation
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.arithmetic import Arithmetic, Ratio
from checker.engines.formulas.elimination import eliminated
from checker.engines.formulas.formulas import FALSE, TRUE, UNKNOWN_SIGN, Formulas
from checker.engines.formulas.optima import optimum
from checker.engines.formulas.rewriting import with_values
from checker.engines.formulas.solvers.models import solve
from checker.engines.one_size.shortcuts.products import Linearised
from checker.engines.one_size.symbolic_problem import SymbolicProblem
from checker.engines.question import Question
from checker.kernel.values import Table, UndecidedError, rational
from checker.kernel.witness import Witness
from checker.language.reals import between
from checker.language.scope import Size
from checker.language.terms import UndefinedError


@pytest.mark.parametrize(("values", "sign"), [("goods", 1), ("chores", -1)])
def test_no_lottery_dominates_just_if_no_cycle_of_moves_gains(values, sign):
    random, seen, every = Random(0), set(), list(product(range(3), repeat=3))
    for owners in (0, 1, 2), (0, 0, 1), (2, 2, 2):
        bundles = [[o for o in range(3) if owners[o] == i] for i in range(3)]
        claim = c.sometimes(agents=3, items=3, values=values)(lambda p, bundles=bundles: c.fpo(p.allocate(bundles)))
        problem = SymbolicProblem(Question(claim.statement), Size(3, 3), Budget(30))
        formula = problem.encoder.encode(claim.statement, {})
        for _ in range(25):
            rows = [[random.randrange(4) for _ in range(3)] for _ in range(3)]
            got = {b: [sign * sum(rows[i][o] for o in range(3) if b[o] == i) for i in range(3)] for b in every}
            table = {problem.values[i][o]: rows[i][o] for i in range(3) for o in range(3)}
            seen.add(expected := FALSE if can_be_dominated(got[owners], list(got.values())) else TRUE)
            assert with_values(problem.formulas, formula, table) == expected
    assert len(seen) == 2


def test_logarithms_lose_no_model_and_refute_a_circle():
    f, random = Formulas(), Random(0)
    xs = [f.unknown() for _ in range(6)]

    def has_a_model(root):
        linear = Linearised(f, root)
        return solve(linear.new, linear.root, Budget(10)) is not None

    for _ in range(20):
        point = {x: random.randrange(3) for x in xs}
        atoms = [f.greater(*(f.product(sorted(random.sample(xs, random.randint(1, 3)))) for _ in "ab")) for _ in xs * 2]
        assert has_a_model(f.all(x * with_values(f, x, point) for x in atoms))
    ratios = [(xs[0], xs[1]), (xs[2], xs[3]), (xs[4], xs[5])]
    circle = zip(ratios, ratios[1:] + ratios[:1], strict=True)
    assert not has_a_model(
        f.all(f.greater(f.product(sorted((a, d))), f.product(sorted((b, e)))) for (a, b), (e, d) in circle)
    )


def linear(f, random, unknowns, outer):
    """With coefficients that may be an unknown of either sign, and sometimes an absolute value."""
    factors = [*(f.constant(rational(k)) for k in (-2, -1, -1, 0, 1, 1)), f.variable(outer)]
    terms = [f.times(random.choice(factors), f.variable(x)) for x in unknowns]
    if random.random() < 0.2:
        terms[0] = Arithmetic(f).absolute(Ratio(f.sum([f.variable(unknowns[0])], [f.one]))).top
    return f.sum([*terms, random.choice(factors)])


def conditions(f, random, unknowns, outer):
    kinds = [f.is_positive, f.is_zero, *[lambda x: -f.is_negative(x)] * 3]
    return f.all(random.choice(kinds)(linear(f, random, unknowns, outer)) for _ in range(random.randint(1, 3)))


def test_elimination_by_cases_agrees_with_z3():
    random, seen = Random(0), set()
    for _ in range(60):
        f = Formulas()
        outer, unknowns = f.unknown(UNKNOWN_SIGN), (f.unknown(), f.unknown(), f.unknown())
        body = conditions(f, random, unknowns, outer)
        free = eliminated(f, unknowns, body, by_cases=True)
        for value in -1, 0, 2:
            seen.add(expected := TRUE if solve(f, with_values(f, body, {outer: value}), Budget(10)) else FALSE)
            assert with_values(f, free, {outer: value}) == expected
    assert len(seen) == 2


def test_an_optimum_is_attained_and_unbeaten_or_else_missed():
    random, seen = Random(1), set()
    for turn in range(60):
        numbers = Arithmetic(f := Formulas())
        outer, unknowns, best = f.unknown(UNKNOWN_SIGN), (f.unknown(), f.unknown()), f.unknown(UNKNOWN_SIGN)
        member, greatest = conditions(f, random, unknowns, outer), bool(turn % 2)
        parts = [(TRUE, Ratio(linear(f, random, unknowns, outer))) for _ in range(random.randint(1, 2))]
        term, level = numbers.extreme(random.random() < 0.5, parts), Ratio(f.variable(best))
        found = optimum(numbers, unknowns, member, term, greatest, Budget(10))
        reaches = f.exists(unknowns, f.both(member, numbers.equal(term, level)))
        beats = f.exists(unknowns, f.both(member, numbers.compare(">" if greatest else "<", term, level)))
        for value in -1, 0, 2:
            empty, missed, is_best, is_found, inhabited = (
                with_values(f, x, {outer: value})
                for x in (found.empty, found.missed, f.both(reaches, -beats), numbers.equal(level, found.value), member)
            )
            assert (empty == TRUE) == (solve(f, inhabited, Budget(10)) is None)
            assert (model := solve(f, is_best, Budget(10))) is None or empty == missed == FALSE
            assert with_values(f, is_found, model.values) == TRUE if model else TRUE in (empty, missed)
            seen.add((empty, missed))
    assert seen == {(TRUE, FALSE), (FALSE, TRUE), (FALSE, FALSE)}


def test_an_extreme_of_a_term_that_is_not_linear_is_left_undecided():
    claim = c.always(agents=1, items=1)(lambda p: c.largest(between(0, 1), lambda t: t * (first(p) - t)) <= 1)
    kernel = Question(claim.statement).kernel(Table.of([[Fraction(1)]]), [], Budget(10))
    with pytest.raises(UndecidedError, match="linear"):
        kernel.evaluate(claim.statement, {})
    with pytest.raises(GaveUpError, match="linear"):
        at_one_size(Question(claim.statement), Size(1, 1), Budget(10))


def verdict(function, agents, items, **model):
    claim = c.always(agents=agents, items=items, **model)(function)
    question = Question(negation(claim.statement), claim.assumption)
    try:
        found = at_one_size(question, Size(agents, items), Budget(60))
    except UndefinedError:
        return "undefined"
    return "refuted" if isinstance(found, Witness) else found


def everything(p, i=0):
    return p.value(i, p.items)


def first(p):
    return p.utility(0, 0)


def by_its_definition(p):
    """The AnyPrice share of agent 0."""

    def cost(items, prices):
        return c.total(items, lambda o: prices[o])

    def best_buy(prices):
        return c.largest(c.subsets(p.items).where(lambda s: cost(s, prices) <= p.weight(0)), lambda s: p.value(0, s))

    return c.smallest(p.prices.where(lambda prices: cost(p.items, prices) == 1), best_buy)


def best_welfare(p):
    return c.total(p.items, lambda o: c.largest(p.agents, lambda i: p.utility(i, o)))


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (lambda p: c.exists(p.allocations, lambda a: c.ef1(a) & c.fpo(a)), "proved"),
        (lambda p: c.forall(p.allocations.where(c.pareto_efficient), c.fpo), "refuted"),
        (lambda p: c.exists(p.fractional_allocations, lambda x: x.value(0) > everything(p)), "refuted"),
        (lambda p: c.forall(p.fractional_allocations, lambda x: x.value(0) <= everything(p)), "proved"),
        (lambda p: c.largest(p.fractional_allocations, lambda x: x.value(0) + x.value(1)) == best_welfare(p), "proved"),
        (lambda p: c.largest(p.fractional_allocations, lambda x: x.value(0)) < everything(p) + first(p), "refuted"),
        (lambda p: c.exists(between(first(p), everything(p)), lambda t: 2 * t == first(p) + everything(p)), "proved"),
        (lambda p: c.forall(between(first(p), everything(p)), lambda t: t < everything(p)), "refuted"),
        (lambda p: c.smallest(between(0, 1), lambda t: abs(t - first(p))) == c.maximum(0, first(p) - 1), "proved"),
        (lambda p: c.largest(between(1, first(p)), lambda t: t, default=1) == c.maximum(1, first(p)), "proved"),
        (lambda p: c.largest(between(1, first(p)), lambda t: t, default=0) == first(p), "refuted"),
        (lambda p: c.largest(between(1, first(p)), lambda t: t) >= 1, "undefined"),  # of nothing
        (lambda p: c.largest(p.prices, lambda x: x[0] * first(p), default=0) >= 0, "undefined"),  # unbounded
        (lambda p: c.smallest(p.prices.where(lambda x: x[0] > first(p)), lambda x: x[0]) >= 0, "undefined"),
        (lambda p: c.smallest(p.prices.where(lambda x: x[0] > first(p)), lambda x: x[1]) == 0, "proved"),
        (lambda p: by_its_definition(p) == c.anyprice_share(p, 0), "proved"),
        (lambda p: 2 * by_its_definition(p) == everything(p), "refuted"),
        (lambda p: c.exists(p.prices, lambda x: x[0] * x[1] == first(p) + 1), "proved"),
    ],
)
def test_verdicts_found_by_hand(function, expected):
    assert verdict(function, 2, 3) == expected
