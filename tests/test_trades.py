"""Shares decided row by row: the laws against arithmetic, and the verdicts against Z3 and the kernel."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest
from test_share_shortcuts import CHORES, MIXED, WEIGHTED, ask, branch_of, everyone, minimax, none_is, random_condition

import checker as c
from checker.engines.budget import Budget, GaveUpError
from checker.engines.formulas.atoms import Atoms
from checker.engines.formulas.formulas import Formulas
from checker.engines.one_size.row_by_row import RowByRow, readings
from checker.engines.one_size.shortcuts import thresholds, trades
from checker.engines.one_size.threshold_search import ThresholdSearch
from checker.engines.outcomes import Found
from checker.language.models import GOODS
from checker.language.tree import walk


@pytest.fixture(autouse=True)
def at_any_size(monkeypatch):
    monkeypatch.setattr(ThresholdSearch, "fewest_for_trades", 0)
    monkeypatch.setattr(trades, "_NAMED_AFTER", 1)


def search(condition, size, model=GOODS, without=()):
    encoded = branch_of(ask(none_is(condition), model, without=without), size)
    return encoded.with_thresholds and ThresholdSearch(encoded.problem, encoded.with_thresholds, encoded.order)


def meets(point, bound):
    total = sum(x * y for x, y in zip([*point, 1], bound[:-1], strict=True))
    return total >= 0 if bound[-1] else total > 0


def test_no_law_excludes_a_point():
    """Small coefficients make many ties, where a strict bound differs from a weak one."""
    points, lengths = list(product(range(4), repeat=3)), set()
    for seed in range(12):
        random = Random(seed)
        laws = trades.Laws((*random.choices((-1, 0, 1), k=4), random.randrange(2)) for _ in range(40))
        conflicts = list(laws.conflicts_of_two())
        for _ in range(10):
            held = random.sample(range(len(laws.bounds)), 6)
            conflicts += (found := laws.conflicts(held, Budget(30)))
            assert not found or not any(all(meets(x, laws.bounds[place]) for place in held) for x in points)
        meaning = [*laws.bounds, *(x for total in laws._sums for x in (total, trades.negation(total)))]
        for conflict in conflicts:
            lengths.add((len(conflict), max(conflict) >= len(laws.bounds)))
            assert not any(all(meets(x, meaning[place]) for place in conflict) for x in points)
    assert {(2, False), (2, True), (3, True)} <= lengths


@pytest.mark.parametrize("model", [GOODS, CHORES, MIXED])
def test_it_agrees_with_z3_alone(model):
    seen = []
    for seed in range(100, 140):
        ours = search(random_condition(seed), (2, 3), model)
        if ours and ours._row_by_row:
            seen.append(isinstance(ours(Budget(30)), Found))
            theirs = search(random_condition(seed), (2, 3), model, ["trades"])
            assert seen[-1] == isinstance(theirs(Budget(30)), Found), seed
    assert {True, False} <= set(seen)


@pytest.mark.parametrize("model", [GOODS, CHORES, MIXED])
@pytest.mark.parametrize(("extra", "fails"), [(0, False), (Fraction(1, 1000), True)])
def test_two_agents_get_their_shares_and_no_more(model, extra, fails):
    """Cut and choose. With equal rows, the worse part of any cut is at most the share."""
    found = search(everyone(lambda p, a, i: a.value(i) >= c.maximin_share(p, i) + extra), (2, 6), model)
    assert found._row_by_row
    assert isinstance(found(Budget(30)), Found) == fails


def test_an_encoding_that_ran_out_of_budget_goes_on():
    encoded, stops = branch_of(ask(none_is(c.mms)), (3, 5)), 0
    while "with_thresholds" not in vars(encoded) and stops < 50:
        encoded.problem.until(Budget(0.01))
        try:
            assert len(encoded.with_thresholds.reached) == 3
        except GaveUpError:
            stops += 1
    assert 0 < stops < 50


@pytest.mark.parametrize("large", [0, 1, 2])
def test_rows_that_differ_are_not_put_in_order(large):
    f = Formulas()
    rows = [[f.unknown()] for _ in range(3)]
    above = [f.greater(f.variable(x), f.one) for (x,) in rows]
    atoms = Atoms(f, root := f.all(atom if row == large else -atom for row, atom in enumerate(above)))
    assert RowByRow(atoms, root, readings(atoms, rows, {})).model(Budget(30)) == root


@pytest.mark.parametrize(
    "condition",
    [
        everyone(lambda p, a, i: c.forall(p.agents, lambda j: a.value(i) >= c.maximin_share(p, j))),
        everyone(lambda p, a, i: c.utilitarian(a) >= c.maximin_share(p, i)),
        lambda a: c.mms(a) & c.ef1(a),
    ],
)
def test_it_is_refused_unless_each_sorted_row_stands_alone(condition):
    assert search(condition, (2, 3))._row_by_row is None


def least(part):
    return lambda p, i: c.largest(p.allocations, lambda cut: c.smallest(p.agents, lambda j: part(p, cut, i, j)))


@pytest.mark.parametrize(
    ("share", "model", "is_nameless"),
    [
        (c.maximin_share, GOODS, True),
        (minimax, CHORES, True),
        (least(lambda p, cut, i, j: p.value(i, p.items.where(lambda o: cut.owner(o) == j))), GOODS, True),
        (c.maximin_share, WEIGHTED, False),
        (least(lambda p, cut, i, j: cut.value(j)), GOODS, False),
        (least(lambda p, cut, i, j: c.when(j == i, 2, 1) * cut.value(i, j)), GOODS, False),
        (least(lambda p, cut, i, j: cut.value(i, j) + cut.value(i)), GOODS, False),
        (
            least(lambda p, cut, i, j: cut.value(i, j) + c.count(p.items.where(lambda o: cut.owner(o) == i))),
            GOODS,
            False,
        ),
    ],
)
def test_cuts_are_renamed_only_where_their_owners_do_not_matter(share, model, is_nameless):
    question = ask(lambda p: c.exists(p.agents, lambda i: share(p, i) > 0), model)
    (node,) = filter(thresholds.is_share, walk(question.wanted))
    assert thresholds.has_nameless_parts(node) == is_nameless


@pytest.mark.parametrize("partial", [False, True])
def test_each_cut_is_met_once(partial):
    def parts(owners):
        return sorted([o for o in range(5) if owners[o] == i] for i in range(3))

    every = {str(parts(owners)) for owners in product([0, 1, 2, *[None] * partial], repeat=5)}
    assert sorted(str(parts(owners)) for owners in thresholds._partitions(3, 5, partial)) == sorted(every)
