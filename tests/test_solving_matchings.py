"""Rent division, forbidden pairs, weights and later aims, against brute force."""

import json
import math
from fractions import Fraction
from itertools import permutations, product
from random import Random

import pytest
from click.testing import CliRunner

from checker.cli.measure import measure
from checker.cli.solve import solve
from checker.tables.solving import aims, assignment, optimum
from checker.tables.table import NamedTable


def run(rows, flags, command=solve):
    result = CliRunner().invoke(command, ["-", "--json", *flags.split()], json.dumps(rows), catch_exceptions=False)
    return json.loads(result.stdout)


def allocations(n, m, one_each):
    if not one_each:
        return list(product(range(n), repeat=m))
    every = product([*range(n), None], repeat=m)
    return [x for x in every if len(set(x) - {None}) == min(n, m) == m - x.count(None)]


def views(rows, owners):
    """None is minus infinity."""
    bundles = [[o for o, owner in enumerate(owners) if owner == j] for j in range(len(rows))]
    return [[sum(-math.inf if row[o] is None else Fraction(row[o]) for o in b) for b in bundles] for row in rows]


def own(rows, owners):
    return [row[i] for i, row in enumerate(views(rows, owners))]


def subsidy(rows, owners, weights):
    """By trying every chain. None if a cycle has envy."""
    v, agents = views(rows, owners), range(len(rows))

    def envy(chain):
        return sum(v[i][j] / weights[j] - v[i][i] / weights[i] for i, j in zip(chain, chain[1:], strict=False))

    chains = [chain for k in agents for chain in permutations(agents, k + 1)]
    if any(envy([*chain, chain[0]]) > 0 for chain in chains):
        return None
    return sum(weights[i] * max(envy(chain) for chain in chains if chain[0] == i) for i in agents)


@pytest.fixture(params=["enumerated", "cp-sat"])
def engine(request, monkeypatch):
    if request.param == "cp-sat":
        for limit in ("MOST_ENUMERATED", "_MOST_NESTED", "_MOST_AS_A_LAST_RESORT"):
            monkeypatch.setattr(optimum, limit, 0)


@pytest.mark.parametrize("seed", range(40))
def test_subsidies_and_welfare_in_every_model(engine, seed):
    random = Random(seed)
    n, m, one_each = random.randint(2, 4), random.randint(2, 4), seed % 2
    values, entries = random.choice(
        [("goods", range(9)), ("chores", [*range(-6, 1), None, None]), ("mixed", range(-5, 6))]
    )
    rows = [[random.choice(entries) for _ in range(m)] for _ in range(n)]
    weights = [Fraction(random.randint(1, 4), 2) if seed % 3 == 0 else Fraction(1) for _ in range(n)]
    flags = (
        f"--values {values}" + " --one-each" * one_each + f" --weights {','.join(map(str, weights))}" * (seed % 3 == 0)
    )
    allowed = [x for x in allocations(n, m, one_each) if -math.inf not in own(rows, x)]
    paid = {x: total for x in allowed if (total := subsidy(rows, x, weights)) is not None}
    for aim, best in [
        ("--minimize subsidy", min(paid.values(), default=None)),
        ("--maximize egalitarian --subject-to envy_freeable", max((min(own(rows, x)) for x in paid), default=None)),
        ("--maximize utilitarian", max((sum(own(rows, x)) for x in allowed), default=None)),
        ("--minimize utilitarian", min((sum(own(rows, x)) for x in allowed), default=None)),
    ]:
        found = run(rows, f"{flags} {aim}")
        assert (found["optimal"], found["feasible"]) == (best is not None, best is not None), (rows, flags, aim)
        assert found["value"] == (None if best is None else str(best)), (rows, flags, aim)


@pytest.mark.parametrize("top", [3, 100, 10**30])
def test_the_cheapest_matching(top):
    for seed in range(40):
        random = Random(seed)
        n, m = random.randint(1, 6), random.randint(1, 6)
        rows = [[Fraction(random.randint(-top, top)) for _ in range(m)] for _ in range(n)]
        owners = assignment.best_assignment(NamedTable(rows), assignment.most_welfare, 1, lambda: None)
        short = rows if n <= m else list(zip(*rows, strict=True))
        best = max(
            sum(row[k] for row, k in zip(short, x, strict=True)) for x in permutations(range(max(n, m)), len(short))
        )
        assert sum(own(rows, owners)) == best and len(set(owners) - {None}) == len(short)


def test_rent_among_two_hundred():
    """Tenant i values room o at i * o, so room i is hers, and she must be paid i more than the next tenant."""
    found = run([[i * o for o in range(200)] for i in range(200)], "--one-each --minimize subsidy --no-totals")
    assert found["optimal"] and found["bundles"] == [[i] for i in range(200)]
    assert int(found["value"]) == sum(sum(range(i, 199)) for i in range(200))


@pytest.mark.parametrize("seed", range(4))
def test_weighted_nash(engine, seed):
    random = Random(seed)
    rows = [[random.randint(0, 9) for _ in range(5)] for _ in range(3)]
    best = max(x * y**3 * z**4 for x, y, z in (own(rows, owners) for owners in allocations(3, 5, False)))
    found = run(rows, "--maximize weighted_nash --weights 12.5%,37.5%,50%")
    assert (found["value"], found["optimal"], found["notices"]) == (str(best), True, [])


def test_weights_that_play_no_part_are_named():
    found = run([[1] * 4] * 2, "--maximize nash --subject-to ef1 --then gini --weights 1,3")
    assert found["notices"][0].startswith("The weights play no part in nash, gini.")
    notice = run([[1, 1]] * 2, "--owners 1,2 --weights 1,3", measure)["notices"][0]
    assert "pareto_efficient" in notice and "ef1" not in notice


def test_measuring_with_a_forbidden_pair():
    found = run([[None, 4], [3, 1]], "--costs --owners 2,1", measure)
    assert found["utilities"] == [[None, "-4"], ["-3", "-1"]] and found["least_subsidies"] == ["0", "2"]
    assert not {"proportional", "mms", "fpo"} & set(found["measures"])
    with pytest.raises(Exception, match="gives o1 to a1, which the table forbids"):
        run([[None, 4], [3, 1]], "--costs --owners 1,2", measure)
    with pytest.raises(Exception, match="mms has no agreed meaning with forbidden pairs"):
        run([[None, 4], [3, 1]], "--costs --maximize utilitarian --subject-to mms")


def test_money_and_lotteries_break_ties(engine):
    def later(rows, flags):
        found = run(rows, flags)
        assert found["optimal"]
        return [(x["notion"], x["value"]) for x in found["then"]]

    # Either agent may get the one item. If the first does, the second needs 1.
    assert later([[3], [1]], "--maximize egalitarian --then subsidy") == [
        ("envy_freeable", True),
        ("total_subsidy", "1"),
    ]
    # Each gets the item that the other prefers, and no payments help.
    flags = "--minimize utilitarian --then subsidy --then gini"
    assert later([[2, 1], [1, 2]], flags) == [("envy_freeable", False), ("gini", "0")]


def test_fpo_breaks_ties():
    found = run([[1], [3]], "--maximize egalitarian --then fpo")
    assert found["optimal"] and found["then"][0]["value"] is True
    found = run([[0], [3]], "--maximize egalitarian --then fpo")
    assert found["bundles"] == [[], [0]]


@pytest.mark.parametrize("seed", range(3))
def test_leximin_as_for_many_agents(engine, monkeypatch, seed):
    monkeypatch.setattr(aims, "_MOST_SORTED", 0)
    random = Random(seed)
    rows = [[random.randint(0, 5) for _ in range(4)] for _ in range(4)]
    found = run(rows, "--maximize leximin")
    best = max(sorted(own(rows, owners)) for owners in allocations(4, 4, False))
    assert found["optimal"] and [int(x["value"]) for x in [found, *found["then"]]] == best
