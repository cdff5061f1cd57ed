"""check.py on families of tables without a mechanism. Each family was worked out by hand, and each forgery is false."""

from functools import cache

import pytest
from forging import CHECKED, GAPS, UNREADABLE, WRONG, forged, run, table, with_proofs

import checker as c
from checker import exists, forall


def family(claim, tables, verdict="proved", **fields):
    powers = {key: getattr(claim.demand, key) for key in ("randomized", "online", "partial")}
    stored = {"format": 3, "sizes_proved": [], "tables": [table(*rows) for rows in tables], **powers}
    return forged(claim, verdict, **stored | fields)


def bounded(claim, tables, lower, **fields):
    return family(claim, tables, "unknown", **{"lower": lower, "upper": "unbounded"} | fields)


def is_efficient(f, p):
    return f.expected(p, c.utilitarian) == c.optimum(c.utilitarian, p)


@c.no_mechanism(agents=2, items=1, randomized=True)
def auction(f, p):
    return c.strategy_proof(f, p) & is_efficient(f, p)


@c.no_mechanism(agents=2, items=[2, 3], online=True)
def online_ef1(f, p):
    return forall(f.outcomes(p), c.ef1)


@c.no_mechanism(agents=2, items=1)
def even(f, p):
    return f.expected(p, lambda a: a.value(0) - a.value(1)) == 0


def makespan(randomized):
    @c.best_possible(agents=2, items=[2, 3], values="chores", assume=c.identical, online=True, randomized=randomized)
    def ratio(f, p):
        return c.price(-f.expected(p, c.egalitarian), -c.optimum(c.egalitarian, p))

    return ratio


@c.best_possible(agents=2, items=[2, 3], assume=c.identical, online=True)
def covering(f, p):
    return c.price(c.optimum(c.egalitarian, p), c.smallest(f.outcomes(p), c.egalitarian))


OVERBID = [[[2], [1]], [[2], [3]]]
# Whoever misses the first item must take the second, which only the other wants. Then both need the third.
TRAP = [[[2, 9], [2, 1]], [[2, 1], [2, 9]], [[2, 9, 9], [2, 1, 9]], [[2, 1, 9], [2, 9, 9]]]
JOBS = [[[-1, -1]] * 2, [[-1, -1, -2]] * 2]
IN_EPS = [[[1, 1]] * 2, [[1, 1, "2 - eps"]] * 2]
TRUE = {
    "lottery": lambda: family(auction, OVERBID),
    "chain": lambda: family(auction, OVERBID, randomized=False),
    "tree": lambda: family(online_ef1, TRAP),
    "one table": lambda: family(even, [[[1], [1]]]),
    "ratio": lambda: bounded(makespan(False), JOBS, "3/2"),
    "random ratio": lambda: bounded(makespan(True), JOBS, "4/3"),
    "limit": lambda: bounded(covering, IN_EPS, "2", eps=["0", "1/2"], formula="2 - eps"),
}


@cache
def genuine(name):
    return with_proofs(TRUE[name]())


def refused(document, folder):
    """With whatever proof can be found for it."""
    return run(with_proofs(document), folder)[0] in (WRONG, GAPS)


@pytest.mark.parametrize("name", TRUE)
def test_a_family_is_checked_in_full_and_needs_each_table(name, tmp_path):
    proved = genuine(name)
    assert run(proved, tmp_path)[0] == CHECKED
    for k in range(len(tables := proved["tables"])):
        fewer = {"tables": tables[:k] + tables[k + 1 :]}
        assert run(proved | fewer, tmp_path)[0] in (WRONG, UNREADABLE)
        assert refused(TRUE[name]() | fewer, tmp_path)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("tree", {"online": False}),
        ("tree", {"partial": True}),
        ("tree", {"sizes": [[2, 3]]}),
        ("tree", {"spans": [["any", 3]]}),
        ("one table", {"randomized": True}),
        ("one table", {"partial": True}),
        ("one table", {"verdict": "refuted"}),
        ("one table", {"tables": [table([1], [-2])]}),
        ("ratio", {"randomized": True}),
        ("ratio", {"lower": "151/100"}),
        ("ratio", {"lower": "2", "tables": [table([-1, -2], [-2, -1]), table([-1, -9], [-9, -1]), *[table(*JOBS[0])]]}),
        ("ratio", {"verdict": "proved"}),
        ("random ratio", {"lower": "134/100"}),
        ("random ratio", {"online": False}),
        ("limit", {"lower": "3"}),
        ("limit", {"lower": "3", "formula": "3 - eps"}),
        ("limit", {"formula": "2"}),
    ],
    ids=str,
)
def test_a_false_change_is_refused_with_the_old_proof_and_with_a_new_one(name, change, tmp_path):
    assert run(genuine(name) | change, tmp_path)[0] in (WRONG, UNREADABLE)
    assert refused(TRUE[name]() | change, tmp_path)


def test_a_table_must_meet_the_assumption(tmp_path):
    claim = c.no_mechanism(agents=2, items=1, assume=c.binary)(auction.definition)
    code, printed = run(with_proofs(family(claim, OVERBID)), tmp_path)
    assert code == WRONG and "it is not so" in printed


@pytest.mark.parametrize(
    "says",
    [
        lambda f, p: exists(p.misreports(0), lambda q: q.utility(0, 0) > p.utility(0, 0)),
        lambda f, p: ~c.strategy_proof(f, p) | (p.utility(0, 0) >= p.utility(1, 0)) | (p.utility(0, 0) == 0),
        lambda f, p: (
            exists(p.reports, lambda q: f.expected(q, lambda a: c.count(a.bundle(0))) == 1)
            & exists(p.reports, lambda q: f.expected(q, lambda a: c.count(a.bundle(0))) == 0)
        ),
    ],
)
def test_a_report_that_must_exist_may_lie_outside_the_family(says, tmp_path):
    """To the highest bidder is a mechanism for each."""
    assert refused(family(c.no_mechanism(agents=2, items=1)(says), [[[1], [2]]]), tmp_path)


def test_a_view_is_a_table_of_its_own_and_online_only_in_scope(tmp_path):
    def changes_its_mind(f, p):
        def has_it(q):
            return exists(f.outcomes(q), lambda a: a.owner(0) == 0)

        return c.implies(p.m == 2, has_it(p) & ~has_it(p.without(item=1)))

    def claim(items):
        return c.no_mechanism(agents=2, items=items, online=True)(changes_its_mind)

    assert refused(family(claim(2), [[[1, 2], [3, 4]]]), tmp_path)
    assert run(with_proofs(family(claim([1, 2]), [[[1, 2], [3, 4]], [[1], [3]]])), tmp_path)[0] == CHECKED


def test_an_undefined_number_bounds_nothing(tmp_path):
    claim = c.best_possible(agents=2, items=1)(lambda f, p: 5 + 1 / f.expected(p, c.egalitarian))
    assert refused(bounded(claim, [[[1], [1]]], "5"), tmp_path)


def test_that_a_mechanism_exists_is_a_named_gap(tmp_path):
    code, printed = run(family(online_ef1, [], "refuted"), tmp_path)
    assert code == GAPS and "STILL TRUSTED: that some mechanism serves every table" in printed
    both = genuine("ratio") | {"verdict": "proved", "upper": "3/2", "value": "3/2"}
    code, printed = run(both, tmp_path)
    assert code == GAPS and "checked: no mechanism is below" in printed and "keeps to 3/2" in printed


@pytest.mark.parametrize("change", [{"format": 2}, {"kind": "always"}, {"kind": "always", "format": 2}, {"online": 1}])
def test_an_unknown_mechanism_needs_its_format_and_its_powers(change, tmp_path):
    assert run(genuine("tree") | change, tmp_path)[0] == UNREADABLE
