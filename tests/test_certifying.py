"""check.py against the kernel and the main prover, and the search for its steps."""

import json
from collections import Counter
from contextlib import nullcontext
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest
from attempts import at_one_size
from generating import statement
from test_models import MODELS, random_rows
from test_soundness import by_kernel
from test_stored_proofs import certify

import checker as c
from checker.certifying import check
from checker.certifying.algorithms import programs_in, source_of
from checker.certifying.proving import prove
from checker.engines.budget import OUT_OF_TIME, Budget, GaveUpError
from checker.engines.question import Question
from checker.kernel.evaluation import UndecidedError
from checker.language.cases import Case
from checker.language.models import GOODS
from checker.language.scope import Size
from checker.language.storing import store
from checker.language.terms import UndefinedError
from checker.language.tree import TRUTH, Node
from checker.reporting.documents import case_document

STYLES = {
    "plain": lambda seed: {},
    "models": lambda seed: {"model": MODELS[seed % len(MODELS)], "order": seed % 2 > 0},
    "order": lambda seed: {"order": True},
    "procedures": lambda seed: {"procedures": True, "depth": 2, "model": [None, MODELS[seed % len(MODELS)]][seed % 2]},
    "reals": lambda seed: {"reals": True, "depth": 2, "mechanisms": False},
    "related": lambda seed: {"related": True, "model": [None, MODELS[seed % len(MODELS)]][seed % 2]},
}


def obligation_that(node, size, assumption=None, table=None):
    """That the statement is defined and true."""
    stated, assumed, model = check.read_statement(json.loads(json.dumps(store(node, assumption))))
    bad = check.Node("not", "truth", [stated])
    bad = check.Node("and", "truth", [assumed, bad]) if assumed else bad
    return check.Obligation("it holds", bad, tuple(size), assumed, table), model


def is_certified(node, size, assumption=None, table=None, work=20):
    """None if the work runs out. Whatever steps are found must pass the checker."""
    obligation, model = obligation_that(node, size, assumption, table)
    try:
        part = prove(obligation, model, Budget(work), None, programs_in(node))
        stored = json.loads(json.dumps(part.rules | {"steps": list(part.steps)}))
    except GaveUpError as error:
        return None if str(error) == OUT_OF_TIME else False
    check.meet(obligation, model, stored, Path())
    return True


def denial(node):
    return Node("not", TRUTH, (node,))


def by_check(node, size, table):
    obligation, model = obligation_that(node, size, table=table)
    proof = check.Proof(obligation, model, {})
    if not proof.meaning.quantifiers:
        return (
            "undefined" if proof.meaning.undefined == check.TRUE else {check.FALSE: True, check.TRUE: False}[proof.root]
        )
    answers = tuple(is_certified(each, size, table=table, work=0.5) for each in (node, denial(node)))
    if None in answers:
        raise GaveUpError(OUT_OF_TIME)
    return {(True, False): True, (False, True): False, (False, False): "undefined"}[answers]


@pytest.mark.parametrize("style", STYLES)
def test_on_a_table_it_gives_the_kernel_s_value(style, seeds=range(60)):
    seen = Counter()
    for seed in seeds:
        random, node = Random(seed), statement(seed, **STYLES[style](seed))
        model = node.model or GOODS
        size = random.choice(
            [(2, 2), (2, 1)] + [(3, 1), (1, 2), (2, 3)] * (not model.listed_weights and style != "reals")
        )
        rows = random_rows(random, model, *size)
        try:
            expected = by_kernel(node, rows)
            assert by_check(node, size, case_document(Case(rows), model)) == expected, (seed, rows)
            seen[expected] += 1
        except (GaveUpError, UndecidedError):
            continue
    assert seen.total() > 0.8 * len(seeds) and seen[True] and seen[False]


def is_proved(node, size):
    try:
        return at_one_size(Question(denial(node)), Size(*size), Budget(0.3)) == "proved"
    except UndefinedError:
        return False
    except (GaveUpError, UndecidedError):
        return None


@pytest.mark.parametrize("style", STYLES)
def test_at_a_size_it_certifies_just_what_is_proved(style, seeds=range(100, 112)):
    seen = Counter()
    for seed in seeds:
        options = STYLES[style](seed) | {"depth": 2, "linear": seed % 3 > 0, "anonymous": seed % 2 > 0}
        node, size = statement(seed, **options), (2, 1 if style == "reals" else 2)
        for each in (node, denial(node)):
            if None not in (answers := (is_proved(each, size), is_certified(each, size, work=0.3))):
                assert answers[0] == answers[1], seed
                seen[answers[0]] += 1
    assert seen.total() > len(seeds) and seen[True] > len(seeds) / 6 and seen[False]


@c.procedure
def anyone_takes_her_best(a):
    def takes(i):
        return c.choose(c.argmax(a.unallocated, lambda o: a.problem.utility(i, o)), lambda o: a.give(o, i))

    return c.choose(a.problem.agents.where(lambda i: ~c.exists(a.bundle(i))), takes)


def rotating(wants):
    return c.procedure(lambda a: a.rotations(lambda i, j: wants(a, i, j)), start=lambda p: p.allocations)


@c.algorithm
def picking(u):
    left, bundles = list(range(len(u[0]))), [[] for _ in u]
    for turn in range(len(left)):
        best = max(left, key=lambda o: u[turn % len(u)][o])
        left.remove(best)
        bundles[turn % len(u)].append(best)
    return bundles


@c.algorithm
def to_the_keener(u):
    """A tie goes to the second agent, by a test for equality."""
    first = [o for o in range(len(u[0])) if u[0][o] != u[1][o] and u[0][o] >= u[1][o]]
    return [first, [o for o in range(len(u[0])) if o not in first]]


def all_of(domain, condition):
    return lambda p: c.forall(domain(p), condition)


def some(condition):
    return lambda p: c.exists(p.allocations, condition)


def best(index):
    return lambda p: c.argmax(p.allocations, index)


def every(p):
    return p.allocations


def one_item_each(a):
    return c.forall(a.problem.agents, lambda i: c.count(a.bundle(i)) == 1)


def fair_lottery(condition):
    def holds(p):
        def is_fair(lottery):
            return c.forall(p.agents, lambda i: 2 * lottery.expected(lambda a: a.value(i)) >= p.value(i, p.items))

        return c.exists(c.lotteries(p.allocations.where(condition)), is_fair)

    return holds


# A true statement, a false one that is like it, the items for two agents, and the model.
PAIRS = {
    "argmin": (
        all_of(lambda p: c.argmin(p.allocations, lambda a: -c.utilitarian(a)), c.pareto_efficient),
        all_of(lambda p: c.argmin(p.allocations, c.utilitarian), c.pareto_efficient),
        2,
        {},
    ),
    "maxima": (
        lambda p: 2 * c.optimum(c.egalitarian, p) <= c.optimum(c.utilitarian, p),
        lambda p: 3 * c.optimum(c.egalitarian, p) <= c.optimum(c.utilitarian, p),
        2,
        {},
    ),
    "efficiency": (
        some(lambda a: c.ef1(a) & c.pareto_efficient(a)),
        some(lambda a: c.envy_free(a) & c.pareto_efficient(a)),
        3,
        {},
    ),
    "shares": (some(c.mms), some(c.proportional), 3, {"values": "chores"}),
    "payments": (all_of(best(c.utilitarian), c.envy_freeable), all_of(every, c.envy_freeable), 3, {}),
    "lotteries": (fair_lottery(c.ef1), fair_lottery(c.envy_free), 2, {}),
    "procedures": (
        all_of(anyone_takes_her_best.outcomes, one_item_each),
        all_of(anyone_takes_her_best.outcomes, c.envy_free),
        2,
        {},
    ),
    "loops": (
        rotating(lambda a, i, j: a.value(i, j) > a.value(i)).ends,
        rotating(lambda a, i, j: a.value(i, j) >= a.value(i)).ends,
        2,
        {},
    ),
    "ratios": (
        all_of(every, lambda a: c.gini(a) <= Fraction(1, 2)),
        all_of(every, lambda a: c.gini(a) < Fraction(1, 2)),
        2,
        {},
    ),
    "weights": (
        all_of(lambda p: p.allocations.where(c.envy_free), c.proportional),
        all_of(lambda p: p.allocations.where(c.ef1), c.proportional),
        2,
        {"weights": c.ANY},
    ),
    "products": (all_of(best(c.nash), c.ef1), all_of(best(c.nash), c.envy_free), 3, {"assume": c.positive}),
    "squares": (
        all_of(every, lambda a: 4 * a.value(0) * a.value(1) <= c.utilitarian(a) ** 2),
        all_of(every, lambda a: 5 * a.value(0) * a.value(1) <= c.utilitarian(a) ** 2),
        2,
        {},
    ),
    "an algorithm": (all_of(picking.outcomes, c.ef1), all_of(picking.outcomes, c.efx0), 4, {}),
    "on chores": (all_of(picking.outcomes, c.ef1), all_of(picking.outcomes, c.envy_free), 3, {"values": "chores"}),
    "with equations": (
        all_of(
            to_the_keener.outcomes,
            lambda a: c.forall(a.bundle(0), lambda o: a.problem.utility(0, o) > a.problem.utility(1, o)),
        ),
        all_of(
            to_the_keener.outcomes,
            lambda a: c.forall(a.bundle(1), lambda o: a.problem.utility(1, o) > a.problem.utility(0, o)),
        ),
        2,
        {"values": "mixed"},
    ),
}


@pytest.mark.parametrize("name", PAIRS)
def test_a_true_statement_is_certified_and_a_false_one_is_not(name):
    *functions, items, options = PAIRS[name]
    claims = [c.always(agents=2, items=items, **options)(function) for function in functions]
    assert [is_certified(claim.statement, (2, items), claim.assumption) for claim in claims] == [True, False]


@pytest.mark.parametrize(
    ("condition", "high", "expected"),
    [
        (lambda x: x**3 - 3 * x + Fraction(201, 100) > 0, "3", True),  # the least value is 1/100, at 1
        (lambda x: x**3 - 3 * x + 2 > 0, "3", False),
        (lambda x: x**3 - 3 * x + 2 >= 0, "3", True),
        (lambda x: c.iff(x**2 > 2, x**4 > 4), "3", True),
        (lambda x: x**2 < 2, "141/100", True),
        (lambda x: x**2 < 2, "142/100", False),
        (lambda x: c.maximum(x, 1 / x) + abs(1 - x) / (1 + x) >= 1, "5", True),
    ],
)
def test_signs_on_an_interval(condition, high, expected):
    @c.example([[c.eps]], eps=(0, high))
    def claim(p):
        return condition(p.utility(0, 0))

    assert is_certified(claim.statement, (1, 1), table=case_document(claim.cases[0], GOODS)) is expected


@pytest.mark.parametrize(("other", "is_safe"), [([1, 2, 3], True), ([1, 3, 2], False)])
def test_misreports_to_an_algorithm_on_a_table(other, is_safe):
    """The first agent gains by taking her second item first, just if the other would take it next."""
    claim = c.example([[3, 2, 1], other])(lambda p: c.strategy_proof(picking, p))
    table = case_document(claim.cases[0], GOODS)
    answers = [is_certified(each, (2, 3), table=table) for each in (claim.statement, denial(claim.statement))]
    assert answers == [is_safe, not is_safe]


def test_the_source_of_an_algorithm_is_its_whole_function():
    claim = c.always(agents=2, items=2)(all_of(picking.outcomes, c.ef1))
    source = source_of(programs_in(claim.statement, None)["picking"])
    assert "def picking(u):" in source and source.endswith("    return bundles\n")


def gaps_in(document, folder):
    return check.Certificate(document).checked(folder).gaps


@pytest.mark.parametrize(
    ("bids", "expected"),
    [([[6, 2], [2, 1]], "proved"), ([[5, 2], [2, 1]], "refuted"), ([[6, 2], [2, 2]], "refuted")],
    ids=["enough", "too low", "another agent lies too"],
)
def test_an_author_s_bids_are_the_only_ones_tried(verdict, crew, tmp_path, bids, expected):
    @c.example([[1, 2], [2, 1]], bids=bids)
    def claim(p):
        return c.exists(p.misreports(0), lambda lie: lie.utility(0, 0) > 5)

    _, document = certify(verdict(claim), tmp_path, crew)
    assert document["verdict"] == expected and not gaps_in(document, tmp_path)
    with pytest.raises(check.Wrong, match="it is not so"):
        gaps_in(document | {"verdict": "refuted" if expected == "proved" else "proved"}, tmp_path)


@pytest.mark.parametrize(("entry", "is_attained"), [(1, True), (1 - c.eps, False)])
def test_a_family_attains_a_value_only_if_it_has_it_exactly(verdict, crew, tmp_path, entry, is_attained):
    @c.worst_case(agents=1, items=2, witness=[[entry, c.eps]], eps=(0, 1), equals=1)
    def claim(p):
        return c.minimum(p.utility(0, 0), 1)

    _, document = certify(verdict(claim), tmp_path, crew)
    assert document["verdict"] == "proved" and not gaps_in(document, tmp_path)
    with nullcontext() if is_attained else pytest.raises(check.Wrong, match="its limit"):
        assert not gaps_in(document | {"attained": True, "attained_by": None}, tmp_path)
