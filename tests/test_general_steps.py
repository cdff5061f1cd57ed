"""The general prover on steps, products, positions and payments: each law proves what it should, and no more."""

from functools import reduce
from operator import and_
from random import Random

import pytest
from attempts import NO_PROOF, in_general
from generating import Generator, statement
from test_general import p, without_witnesses  # noqa: F401
from test_models import name as model_name
from test_models import random_rows
from test_soundness import by_kernel

import checker as c
from checker.engines.any_size.sums import Sums
from checker.engines.budget import GaveUpError
from checker.engines.induction.rules import Induction
from checker.engines.question import Question
from checker.kernel.values import values_of
from checker.language.models import GOODS, Model
from checker.language.specialising import in_model
from checker.language.terms import truth_node
from checker.language.tree import TRUTH, Node

pytestmark = pytest.mark.usefixtures("without_witnesses")


def each(*domains):
    """`each(p.agents, p.items)(lambda i, o: ...)` says it of every agent and item."""
    if not domains:
        return lambda body: body()
    return lambda body: c.forall(domains[0], lambda x: each(*domains[1:])(lambda *rest: body(x, *rest)))


def attempt(claim, agents=None):
    return in_general(Question(truth_node(~claim)), agents, rounds=12)


def is_complete(a):
    return c.forall(p.items, lambda o: a.owner(o) != None)  # noqa: E711


def owners_like_their_items(a):
    return c.forall(p.items, lambda o: p.utility(a.owner(o), o) > 0)


def somebody_gains(a):
    return c.exists(p.agents, lambda i: a.value(i) > 0)


def carries_over(condition, which):
    return c.implies(c.forall(p.allocations, condition), c.forall(p.partial_allocations.where(which), somebody_gains))


def wealth(i):
    return p.value(i, p.items)


def envies(a):
    return lambda i, j: a.value(i, j) > a.value(i)


def has_a_cycle(wants, quantifier):
    everybody_wants = quantifier(p.agents, lambda i: c.exists(p.agents, lambda j: wants(i, j)))
    return c.implies(everybody_wants, each(p.allocations)(lambda a: c.exists(a.rotations(wants))))


def product_rises(floor):
    def factor(i):
        return wealth(i) + floor

    def raised(k):
        return c.product(p.agents, lambda i: c.when(i == k, factor(i) + 1, factor(i)))

    return each(p.agents)(lambda k: raised(k) > c.product(p.agents, factor))


def of_five_agents(body):
    """More different agents than there are labels."""

    def if_distinct(a, *agents):
        distinct = reduce(and_, (i != j for k, i in enumerate(agents) for j in agents[:k]))
        return c.implies(distinct, body(a, *agents[:2], agents[-1]))

    return each(p.allocations, *[p.agents] * 5)(if_distinct)


def after_a_swap(a, i, j, k):
    return a.swap(i, j).value(k) == a.value(k)


def after_a_gift(a, o, i):
    return a.give(o, i).value(i) == a.value(i) + p.utility(i, o)


allocation_and_three = each(p.allocations, p.agents, p.agents, p.agents)
gift = each(p.partial_allocations, p.items, p.agents)
two_items = each(p.items, p.items)

# A true claim, and a false one that lacks only its condition. Each was checked by hand.
PAIRS = {
    "a gift adds an item that was not hers": (
        gift(lambda a, o, i: c.implies(a.owner(o) != i, after_a_gift(a, o, i))),
        gift(after_a_gift),
    ),
    "a swap leaves the others alone": (
        allocation_and_three(lambda a, i, j, k: c.implies((k != i) & (k != j), after_a_swap(a, i, j, k))),
        allocation_and_three(lambda a, i, j, k: c.implies(k != i, after_a_swap(a, i, j, k))),
    ),
    "labelled agents may be one": (
        allocation_and_three(lambda a, i, j, k: c.implies(i == j, after_a_swap(a, i, j, k))),
        allocation_and_three(lambda a, i, j, k: (i != j) | ~after_a_swap(a, i, j, k)),
    ),
    "agents outnumber the labels": (of_five_agents(after_a_swap), of_five_agents(lambda *args: ~after_a_swap(*args))),
    "a partial allocation may be complete": (
        carries_over(somebody_gains, is_complete),
        carries_over(somebody_gains, lambda a: True),
    ),
    "only a complete allocation has an owner for each item": (
        carries_over(owners_like_their_items, is_complete),
        carries_over(owners_like_their_items, lambda a: True),
    ),
    "a cycle needs everybody to want another": (
        has_a_cycle(lambda i, j: (i != j) & (wealth(i) <= wealth(j)), c.forall),
        has_a_cycle(lambda i, j: (i != j) & (wealth(i) <= wealth(j)), c.exists),
    ),
    "wanting oneself is no cycle": (
        has_a_cycle(lambda i, j: i != j, c.forall),
        has_a_cycle(lambda i, j: i == j, c.forall),
    ),
    "a rotation helps those on the cycle": (
        each(p.allocations, p.agents)(
            lambda a, i: c.forall(a.rotations(envies(a)), lambda b: b.value(i) >= a.value(i))
        ),
        each(p.allocations, p.agents)(lambda a, i: c.forall(a.rotations(envies(a)), lambda b: b.value(i) > a.value(i))),
    ),
    "a product of positive factors is positive": (
        c.product(p.agents, lambda i: wealth(i) + 1) > 0,
        c.product(p.agents, wealth) > 0,
    ),
    "negative factors may have a positive product": (
        c.product(p.items, lambda o: -1 - p.utility(0, o)) != 0,
        c.product(p.items, lambda o: -1 - p.utility(0, o)) <= 0,
    ),
    "a product rises with a factor if none is 0": (product_rises(1), product_rises(0)),
    "positions are below the size": (
        each(p.items)(lambda o: o.number <= p.m - 1),
        each(p.items)(lambda o: o.number < p.m - 1),
    ),
    "positions are whole": (
        two_items(lambda o, x: c.implies(o.number < x.number, o.number + 1 <= x.number)),
        two_items(lambda o, x: c.implies(o.number < x.number, o.number / 2 + 1 <= x.number / 2)),
    ),
    "agents and items are numbered apart": (
        two_items(lambda o, x: c.iff(o.number == x.number, o == x)),
        each(p.items, p.agents)(lambda o, i: o.number != i.number),
    ),
    "payments may be 0, and have no bound": (
        c.exists(p.payments, lambda paid: c.forall(p.agents, lambda i: paid[i] <= 0)),
        c.forall(p.payments, lambda paid: c.forall(p.agents, lambda i: paid[i] <= wealth(i))),
    ),
    "ties are with the best": (
        each(*[c.argmax(p.agents, wealth)] * 2)(lambda i, j: wealth(i) == wealth(j)),
        each(*[c.argmax(p.agents, wealth)] * 2)(lambda i, j: i == j),
    ),
}


@pytest.mark.parametrize("name", PAIRS)
def test_a_law_proves_its_claim(name):
    assert attempt(PAIRS[name][0]) == "proved"


@pytest.mark.parametrize("agents", [None, 5])
@pytest.mark.parametrize("name", PAIRS)
def test_a_law_keeps_its_condition(name, agents):
    assert attempt(PAIRS[name][1], agents) in NO_PROOF


# Against the kernel

MODELS = [GOODS, Model("chores"), Model("mixed"), Model(additive=False), Model("chores", False, c.ANY)]


@pytest.fixture
def with_small_formulas(monkeypatch):
    """A single round on a random statement can take minutes."""
    make = Sums.node

    def node(f, *key):
        if len(f.nodes) > 2500:
            raise GaveUpError("the formulas are too large")
        return make(f, *key)

    monkeypatch.setattr(Sums, "node", node)


def about_a_step(g):
    def after():
        return g.random.choice([c.forall, c.exists])(g.step(), g.binding("allocation", lambda: g.truth(1)))

    before = g.random.choice([g.p.allocations, g.p.partial_allocations])
    return g.random.choice([c.forall, c.exists])(before, g.binding("allocation", after))


def about_products(g):
    sort = g.random.choice(["agent", "item"])

    def product():
        members = g.some(sort, g.p.agents if sort == "agent" else g.p.items)
        return c.product(members, g.binding(sort, lambda: g.leaf() + g.random.choice([-1, 0, 1])))

    body = g.binding("agent", lambda: product() >= g.pick(product, g.leaf))
    return g.random.choice([c.forall, c.exists])(g.p.agents, body)


def about_positions(g):
    sort, members = g.random.choice([("agent", g.p.agents), ("item", g.p.items)])
    body = g.binding(sort, lambda: c.iff(g.place(sort) > g.leaf(), g.truth(1)))
    return g.random.choice([c.forall, c.exists])(members, body)


def about_payments(g):
    def condition():
        payment = g.binding("agent", lambda: g.bound["payments"][-1][g.member("agent")] + g.leaf() <= g.number(1))
        return g.random.choice([c.forall, c.exists])(g.p.agents, payment)

    return g.random.choice([c.forall, c.exists])(g.p.payments, g.binding("payments", condition))


def on_a_table(node, model, random):
    """The statement or its denial, whichever is true of a random table, with much of that table assumed."""
    agents, items = random.randint(1, 3), random.randint(1, 2)
    rows, problem = random_rows(random, model, agents, items), Generator(0, model=model).p
    with in_model(model):
        facts = [problem.n == agents, problem.m == items]
        if model.additive and random.random() < 0.7:
            facts += [problem.utility(i, o) == x for i, row in enumerate(rows) for o, x in enumerate(values_of(row))]
        assumption = reduce(and_, facts).node
    assert by_kernel(assumption, rows) is True
    wanted = Node("not", TRUTH, (node,)) if by_kernel(node, rows) is False else node
    return Question(wanted, assumption), random.choice([agents, None])


@pytest.mark.usefixtures("with_small_formulas")
@pytest.mark.parametrize("model", MODELS, ids=model_name)
@pytest.mark.parametrize("about", [about_a_step, about_products, about_positions, about_payments])
def test_what_is_true_of_a_table_is_never_excluded(about, model, seeds=range(4)):
    for seed in (1000 * MODELS.index(model) + k for k in seeds):
        with in_model(model):
            generator = Generator(seed, linear=True, model=model, order=about is about_positions)
            node = (about(generator) & (generator.p.n > 0)).node
        question, agents = on_a_table(node, model, Random(seed))
        assert in_general(question, agents, rounds=5) in NO_PROOF, seed


@pytest.mark.usefixtures("with_small_formulas")
@pytest.mark.parametrize("model", MODELS, ids=model_name)
def test_induction_never_excludes_what_is_true_of_a_table(model, seeds=range(12)):
    inductions = 0
    for seed in (1000 * MODELS.index(model) + k for k in seeds):
        node = statement(seed, depth=2, linear=True, model=model, procedures=True)
        question, agents = on_a_table(node, model, Random(seed))
        try:
            obligations = list(Induction(question, []).obligations([]))
        except GaveUpError:
            continue
        inductions += 1
        assert any(in_general(each.question, agents, rounds=4) in NO_PROOF for each in obligations), seed
    assert inductions
