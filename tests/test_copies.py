"""Enumerating one allocation for each orbit agrees with enumerating them all."""

from itertools import product
from random import Random

import pytest
from test_vector import term

import checker as c
from checker.engines.vector.assisted import AssistedKernel
from checker.kernel.evaluation import Kernel
from checker.kernel.values import Table
from checker.language.copies import distinct_allocations, kinds_of, unseen_by
from checker.language.errors import ClaimError
from checker.language.problems import Problem
from checker.language.terms import UndefinedError, number_node, tracing, wrap
from checker.language.tree import NUMBER, PROBLEM, Node, repeated


class Plain(Kernel):
    uses_copies = False


class Eager(AssistedKernel):
    worthwhile = 0


@c.algorithm
def first_to_first(values):
    return [[0], [1, 2, 3]]


def mean(domain, function):
    return wrap(Node("expected", NUMBER, c.total(domain, function).node.args))


def counted(p, condition):
    return c.count(p.allocations.where(condition))


TERMS = {
    "count": lambda p: counted(p, c.ef1) + c.count(p.partial_allocations.where(c.efx)),
    "total": lambda p: c.total(c.argmax(p.allocations, lambda a: a.value(0) * a.value(1)), lambda a: a.value(0)),
    "expected": lambda p: mean(p.partial_allocations.where(c.ef1), lambda a: a.value(0)),
    "product": lambda p: c.product(p.allocations, lambda a: a.value(0) + 1),
    "numbered": lambda p: counted(p, lambda a: (a.owner(0) == 1) & (a.owner(2) == 0)),
    "allocate": lambda p: counted(p, lambda a: a == p.allocate([[2, 3], [0, 1]])),
    "nested": lambda p: c.total(p.allocations, lambda a: counted(p, lambda b: a == b) + counted(p, c.pareto_efficient)),
    "item": lambda p: c.total(p.items, lambda o: counted(p, lambda a: a.owner(o) == 1) ** 2),
    "set": lambda p: c.total(c.subsets(p.items), lambda s: counted(p, lambda a: a.bundle(1) == s) ** 2),
    "order": lambda p: c.total(p.allocations, lambda a: c.total(a.bundle(0), lambda o: o.number)),
    "pick": lambda p: c.total(p.allocations, lambda a: c.total(p.items, lambda o: c.pick([3, 7], a.owner(o)))),
    "power": lambda p: c.total(p.allocations, lambda a: (a.value(1) + 2) ** (c.count(a.bundle(0)) - 2)),
    "lottery": lambda p: c.when(c.exists(p.allocations.where(c.efx), c.fpo), counted(p, c.fpo), 0),
    "algorithm": lambda p: counted(p, lambda a: c.exists(first_to_first.outcomes(p), lambda b: a == b)),
    "greedy": lambda p: counted(p, lambda a: c.exists(c.greedy(c.utilitarian).outcomes(p), lambda b: a == b)),
    "owner": lambda p: c.total(p.allocations, lambda a: a.owner(2).number * a.value(0)),
}


@pytest.mark.parametrize("name", TERMS)
@pytest.mark.parametrize("rows", [[[1, 2, 1, 2], [3, 1, 3, 1]], [[1, 1, 1, 1], [2, 2, 2, 0]]])
def test_orbits_agree_with_plain_enumeration(name, rows):
    with tracing():
        node = number_node(TERMS[name](Problem.around(Node("problem", PROBLEM))))
    plain, *others = (k(Table.of(rows), remember=repeated(node)).evaluate(node, {}) for k in (Plain, Kernel, Eager))
    assert others == [plain, plain]


def test_a_narrowed_domain_keeps_all_its_members_in_order():
    p = Problem([[1, 2, 1, 2, 1]] * 3)
    owners = [[a.owner(o) for o in range(5)] for a in p.allocations.where(lambda a: a.value(0) == 3)]
    assert owners == [list(x) for x in product(range(3), repeat=5) if sum(1 + o % 2 for o in range(5) if not x[o]) == 3]


def test_another_table_tells_copies_apart():
    p, other = Problem([[1], [1]], copies=[2]), Problem([[0, 5], [5, 0]])
    assert c.largest(p.allocations, lambda a: a.valued_by(other).value(0) + a.valued_by(other).value(1)) == 10


def test_equal_single_values_do_not_make_copies():
    row = [0, 1, 1, 1, 1, 2, 1, 2]
    assert kinds_of(Problem([row], additive=False).node.data) == ((0, 2), (1,))
    with pytest.raises(ClaimError, match="items 0 and 1 are copies"):
        Problem([row], additive=False, copies=[2, 1])


def test_the_limit_counts_allocations_that_differ():
    assert distinct_allocations([3, 5, 5], 4) == 20 * 56 * 56
    p = Problem([[1]] * 4, copies=[13])
    assert c.count(p.allocations) == 4**13
    with pytest.raises(ClaimError, match="limit"):
        c.exists(p.allocations, lambda a: c.exists(a.bundle(0), lambda o: o.number > 3))


@pytest.mark.parametrize("copies", [3, [], [1], [0, 1], [1.5, 1], [True, 1], [10**9, 1]])
def test_bad_copies_are_refused(copies):
    with pytest.raises(ClaimError, match="copies="):
        Problem([[1, 2]], copies=copies)


def test_random_terms_on_tables_with_copies():
    def value(kind, node, rows):
        try:
            return kind(Table.of(rows), remember=repeated(node)).evaluate(node, {})
        except UndefinedError:
            return "undefined"

    for seed in range(100):
        random, node = Random(seed), term(seed)
        columns = [[random.randrange(4) for _ in range(2)] for _ in range(2)]
        rows = list(zip(*random.choices(columns, k=3), strict=True))
        plain, *others = (value(kind, node, rows) for kind in (Plain, Kernel, Eager))
        assert others == [plain, plain], (seed, rows)


def test_a_question_about_reports_takes_every_allocation():
    with tracing():
        p = Problem.around(Node("problem", PROBLEM))
        truly = c.exists(p.allocations, c.ef1)
        by_a_lie = c.exists(p.allocations, lambda a: c.exists(p.reports, lambda lie: c.ef1(a.valued_by(lie))))
    assert (unseen_by(truly.node, ((0, 1),)), unseen_by(by_a_lie.node, ((0, 1),))) == (((0, 1),), None)
