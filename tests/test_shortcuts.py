"""Each shortcut against the plain encoding and the kernel, and on a claim where it would not be sound."""

from fractions import Fraction
from functools import reduce
from itertools import permutations, product
from operator import and_
from random import Random

import naive
import pytest
from attempts import at_one_size
from generating import PROPERTIES, Generator, statement

import checker as c
from checker.engines.analysis.symmetry import Symmetry
from checker.engines.budget import Budget, GaveUpError
from checker.engines.one_size import encoded_branch
from checker.engines.one_size.prover import Prover
from checker.engines.one_size.shortcuts import NAMES, disjuncts, splitting
from checker.engines.one_size.shortcuts.extremes import Extremes
from checker.engines.outcomes import Part
from checker.engines.question import Question
from checker.kernel.evaluation import Kernel
from checker.kernel.values import Table, plain
from checker.kernel.witness import Witness
from checker.language.scope import Size
from checker.language.terms import UndefinedError
from checker.language.tree import PROBLEM, TRUTH, Node, repeated

p = c.Problem.around(Node("problem", PROBLEM))
EVERY = frozenset(NAMES)
ELSEWHERE = "general", "shapes", "products", "instances", "dominance"
ALONE = {name: EVERY - {name} for name in NAMES if name not in ELSEWHERE} | {"all": frozenset()}
del ALONE["trades"]  # it serves only shares, with which test_trades.py tries it
ALONE["thresholds"] -= {"order", "scale"}
ALONE["splitting"] -= {"sorting"}  # which lets it swap agents
ALONE["ranks"] -= {"ties", "sorting"}
ALONE["clauses"] -= {"ties", "sorting"}


@pytest.fixture(autouse=True)
def eager(monkeypatch, request):
    """Take each shortcut at once, where it would wait for a hard or a large question."""
    only = getattr(request.node, "callspec", None) and request.node.callspec.params.get("shortcut")
    monkeypatch.setattr(Extremes, "fewest", (2, 1))
    monkeypatch.setattr(disjuncts, "FEWEST", 2)
    if only == "splitting":
        monkeypatch.setattr(Prover, "before_splitting", (0, 0))
    if only == "demand":
        monkeypatch.setattr(encoded_branch, "_MOST_AT_ONCE", 0)


def has_witness(node, size, without=frozenset(), assume=None, seconds=20):
    question = Question(node, assume and assume(p).node, without=without)
    return isinstance(at_one_size(question, Size(*size), Budget(seconds)), Witness)


def value(term, rows):
    return Kernel(Table.of(rows), remember=repeated(term.node)).evaluate(term.node, {})


def planted(seed, rows):
    """A statement that is true of these rows and of few others, in one of several styles."""
    random, style = Random(seed), seed % 4
    generator = Generator(seed, linear=seed % 3 > 0, anonymous=random.random() < 0.7)
    if style == 0:  # comparisons of bundles alone
        pairs = [random.sample(PROPERTIES, 2) for _ in range(5)]
        facts = [c.exists(p.allocations, lambda a, x=x, y=y: x(a) & ~y(a)) for x, y in pairs]
        return reduce(and_, (fact if value(fact, rows) else ~fact for fact in facts))
    generator.p, (n, m) = p, (len(rows), len(rows[0]))
    owners = [random.randrange(n) for _ in range(m)]
    here = p.allocate([[o for o in range(m) if owners[o] == i] for i in range(n)])

    def numbers(a):
        generator.random = Random(seed)
        return generator.binding("allocation", lambda: [generator.number(2) + 0 for _ in range(3)])(a)

    known = [Fraction(plain(value(number, rows))) for number in numbers(here)]

    def near(a):
        (x, y, z), (u, v, w) = numbers(a), known
        if style == 1:
            return (x == u) & (y == v) & (z == w)
        if style == 2:  # open
            return reduce(and_, (abs(t - k) < Fraction(1, 9) for t, k in zip((x, y, z), known, strict=True)))
        return (x * v == y * u) & (y * w == z * v) & ((x > 0) if u > 0 else (x <= 0))  # no constants

    return c.exists(p.allocations, near)


@pytest.mark.parametrize("shortcut", ALONE)
def test_a_planted_witness_is_never_lost(shortcut):
    found, start = 0, 100 * list(ALONE).index(shortcut)
    for seed in range(start, start + 24):
        size = Random(seed).choice([(2, 2), (2, 3), (3, 2)])
        try:
            node = planted(seed, naive.random_table(Random(seed), *size)).node
            assert has_witness(node, size, ALONE[shortcut], seconds=0.7), seed
        except (GaveUpError, UndefinedError, OverflowError):
            continue
        found += 1
    assert found >= 6


@pytest.mark.parametrize("shortcut", ALONE)
def test_agrees_with_the_plain_encoding(shortcut):
    seen, start = [], 5000 + 100 * list(ALONE).index(shortcut)
    for seed in range(start, start + 24):
        node = statement(seed, linear=seed % 3 > 0, anonymous=seed % 2 > 0)
        node, size = Node("not", TRUTH, (node,)), Random(seed).choice([(2, 2), (2, 3), (3, 2)])
        answers = []
        for without in (EVERY, ALONE[shortcut]):
            try:
                answers.append(has_witness(node, size, without, seconds=0.5))
            except UndefinedError:
                answers.append("undefined")
            except GaveUpError:
                break
        else:
            assert answers[0] == answers[1], seed
            seen.append(answers[0])
    assert {True, False} <= set(seen)


def u(agent, item):
    return p.utility(agent, item)


def some_pair(domain, condition):
    return c.exists(domain, lambda x: c.exists(domain, lambda y: (x != y) & condition(x, y)))


def rises(i):
    """Names no item. Greedy Envy ends equal on common utilities (2, 1, 1), but not on (1, 1, 2)."""
    halves = c.exists(p.allocations, c.equitable) & some_pair(p.items, lambda x, y: p.utility(i, x) == p.utility(i, y))
    return c.identical(p) & c.positive(p) & halves & ~c.exists(c.greedy(c.envy).outcomes(p), c.equitable)


# Each has a witness, worked out by hand, that the shortcut would lose if it were taken blindly.
TRAPS = {
    "sorting, a named item": (lambda: u(0, 0) < u(0, 1), (2, 3)),
    "sorting, an order of arrival": (lambda: c.exists(p.agents, rises), (2, 3)),
    "sorting, a named agent": (lambda: c.forall(p.items, lambda o: u(0, o) < u(1, o)), (2, 2)),
    "splitting, named agents": (
        lambda: some_pair(
            p.items, lambda x, y: (u(0, x) > u(0, y)) & (u(1, x) < u(1, y)) & (u(2, x) > u(2, y)) & (u(0, y) > 0)
        ),
        (3, 2),
    ),
    "representatives, a named agent": (lambda: c.exists(p.allocations, lambda a: c.count(a.bundle(1)) == 2), (2, 2)),
    "representatives, a named item": (
        lambda: c.exists(p.allocations, lambda a: (a.owner(0) != a.owner(1)) & (a.owner(0) == a.owner(2))),
        (2, 3),
    ),
    "representatives, a report": (
        lambda: c.exists(
            p.agents,
            lambda i: c.exists(
                p.misreports(i),
                lambda lie: c.exists(
                    c.argmax(lie.allocations, c.utilitarian),
                    lambda a: c.forall(
                        c.argmax(p.allocations, c.utilitarian), lambda b: p.value(i, a.bundle(i)) > b.value(i)
                    ),
                ),
            ),
        ),
        (2, 2),
    ),
    "representatives, a positive bid in one branch only": (
        lambda: c.exists(
            p.misreports(0),
            lambda lie: (
                c.exists(p.allocations, lambda a: c.exists(a.bundle(0)) & c.positive(lie) & (u(0, 0) < 0))
                | c.exists(p.allocations, lambda a: lie.value(0, p.items) == 0)
            ),
        ),
        (2, 2),
    ),
    "disjuncts, the last alternative": (
        lambda: c.exists(p.items, lambda o: abs(u(0, o) - u(0, 2)) + abs(u(0, o) - 5) == 0) & (u(0, 0) + u(0, 1) == 0),
        (1, 3),
    ),
    "ties, an equation": (lambda: c.identical(p) & c.exists(p.allocations, c.equitable), (2, 2)),
    "ties, a zero": (lambda: c.forall(p.allocations, c.envy_free), (2, 2)),
    "ties, an argmin": (lambda: c.count(c.argmin(p.items, lambda o: u(0, o))) == 2, (1, 2)),
    "ties, two weak comparisons": (lambda: (u(0, 0) >= u(0, 1)) & (u(0, 1) >= u(0, 0)), (1, 2)),
    "sorting, an unsorted row": (lambda: (u(1, 1) > u(1, 2)) & (u(1, 0) <= u(1, 2)), (2, 3)),
    "clauses, a tie": (lambda: (u(0, 0) >= u(0, 1)) & (u(0, 1) >= u(0, 0)) & (u(2, 0) > u(2, 1)), (3, 2)),
    "ranks, a coefficient": (lambda: (2 * u(0, 0) > u(0, 1)) & (u(0, 1) > u(0, 0)), (1, 2)),
    "scale, degrees that differ": (lambda: c.exists(p.allocations, lambda a: c.nash(a) > c.utilitarian(a)), (2, 2)),
    "scale, a constant": (lambda: (u(0, 0) * u(0, 0) > 4) & (u(0, 0) * u(1, 0) > 0), (2, 1)),
    "scale, rows that meet": (lambda: (u(0, 0) * u(0, 0) == 4 * u(1, 0) * u(1, 0)) & (u(0, 0) > 0), (2, 1)),
    "scale, a zero row": (lambda: (u(0, 0) * u(0, 0) == 0) & (u(1, 0) * u(1, 1) > 0), (2, 2)),
    "demand, a disjunct each": (lambda: ~c.forall(p.allocations, c.ef1), (2, 3)),
    "order, rows that disagree": (
        lambda: ~c.identical(p) & c.binary(p) & c.normalized(p),
        (2, 2),
    ),
    "thresholds, a share that must be small": (
        lambda: c.forall(p.allocations, c.mms) & c.forall(p.agents, lambda i: p.value(i, p.items) > 0),
        (2, 2),
    ),
    "potential, an efficient allocation with envy": (
        lambda: ~c.exists(p.allocations, lambda a: c.efx0(a) & c.pareto_efficient(a)),
        (2, 3),
    ),
    "extremes, a negative option": (lambda: c.largest(p.items, lambda o: u(0, o) - 5) < -1, (1, 3)),
    "extremes, no option": (
        lambda: (
            c.forall(p.items, lambda o: u(0, o) == 0)
            | (
                c.exists(p.items.where(lambda o: u(0, o) > 0))
                & (c.largest(p.items.where(lambda o: u(0, o) > 0), lambda o: u(0, o)) < 0)
            )
        ),
        (1, 3),
    ),
}


@pytest.mark.parametrize("trap", TRAPS)
@pytest.mark.parametrize("shortcut", ["all", "splitting", "demand"])
def test_a_shortcut_is_not_taken_where_it_is_unsound(trap, shortcut):
    wanted, size = TRAPS[trap]
    assert has_witness(wanted().node, size)


@pytest.mark.parametrize("shortcut", ALONE)
def test_known_theorems_are_proved(shortcut):
    """Plaut and Roughgarden on EFX for two; cut and choose for maximin shares."""
    for notion, size in ((c.efx0, (2, 4)), (c.mms, (2, 3)), (c.ef1, (3, 3))):
        assert not has_witness((~c.exists(p.allocations, notion)).node, size, ALONE[shortcut])


@pytest.mark.parametrize("shortcut", ["ranks", "clauses", "splitting"])
def test_a_planted_order_of_bundles_is_never_lost(shortcut):
    """Many strict comparisons of bundles, all true of one table."""
    for seed in range(15):
        random = Random(seed)
        rows = [random.sample(range(1, 10**6), 4) for _ in range(2)]

        def fact(random=random, rows=rows):
            i, items = random.randrange(2), random.sample(range(4), 4)
            sides = items[: random.randint(1, 2)], items[2 : random.randint(3, 4)]
            small, large = sorted(sides, key=lambda side: sum(rows[i][o] for o in side))
            return p.value(i, large) > p.value(i, small)

        assert has_witness(reduce(and_, (fact() for _ in range(40))).node, (2, 4), ALONE[shortcut]), seed


@pytest.mark.parametrize(("size", "cases"), [((2, 5), 5), ((4, 4), 20), ((5, 3), 15)])
def test_the_cases_are_the_multisets_of_favourites(size, cases):
    prover = Prover(Question((~c.exists(p.allocations, c.efx0)).node), Size(*size), Budget(60))
    assert len(prover.split(Part(""), Budget(60)).parts) == cases


def test_a_split_that_leaves_a_gap_is_noticed(monkeypatch):
    prover = Prover(Question((~c.exists(p.allocations, c.efx0)).node), Size(3, 7), Budget(60))
    assert len(prover.split(Part(""), Budget(60)).parts) == 28  # unordered pairs of 7 favourites
    finer = splitting._finer
    monkeypatch.setattr(splitting, "_finer", lambda *arguments: list(finer(*arguments))[1:])
    for part in (Part(""), Part("", ((0,), (3,)))):
        with pytest.raises(GaveUpError, match="do not cover"):
            prover.split(part, Budget(60))


@pytest.mark.parametrize("partial", [False, True])
@pytest.mark.parametrize(
    "symmetry", [Symmetry(((0, 1, 2),), ((0, 1, 2, 3),)), Symmetry(((0, 2), (1,)), ((0, 3), (1, 2)))]
)
def test_each_allocation_has_one_representative(symmetry, partial):
    def renamings(classes, count):
        return [r for r in permutations(range(count)) if all(r[x] in peers for peers in classes for x in peers)]

    orbits = [
        {
            tuple(None if owners[o] is None else agents[owners[o]] for o in items)
            for agents in renamings(symmetry.agents, 3)
            for items in renamings(symmetry.items, 4)
        }
        for owners in symmetry.allocations(partial)
    ]
    assert sorted(map(str, (x for orbit in orbits for x in orbit))) == sorted(
        map(str, product([0, 1, 2] + [None] * partial, repeat=4))
    )


def test_the_kernel_computes_in_sympys_rationals():
    from sympy import QQ

    assert QQ.of_type(value(u(0, 0) / 3, naive.table([[1]])))
