"""Algorithms that draw lots, round, count, share or pay, and algorithms on views."""

import json
import math
import random
from fractions import Fraction
from random import shuffle

import numpy as np
import pytest
from test_algorithms import claim  # noqa: F401
from test_algorithms_in_models import outcomes

import checker as c
from checker.language.errors import ClaimError
from checker.language.models import ANY, GOODS, Model
from checker.language.rows import weighted
from checker.language.runs import Run
from checker.language.storing import restore, store
from checker.language.tree import mentions
from checker.programs.bundles import BadResultError
from checker.programs.lotteries import read_result
from checker.reporting.wording import remarks

HALF, THIRD = Fraction(1, 2), Fraction(1, 3)


def seats(mechanism, p, i):
    return mechanism.expected(p, lambda a: c.count(a.bundle(i)))


def raffle(first_ticket):
    @c.algorithm
    def draw(u):
        """Agent 0 holds one ticket of three, if they are numbered from 1."""
        return [1, 0] if random.randint(first_ticket, first_ticket + 2) <= 1 else [0, 1]

    return draw


@pytest.mark.parametrize(("first_ticket", "expected"), [(1, "proved"), (0, "refuted")])
def test_a_ticket_that_is_off_by_one(verdict, first_ticket, expected):
    draw = raffle(first_ticket)
    assert verdict(c.always(agents=2, items=1)(lambda p: 3 * seats(draw, p, 0) == 1), "z3").verdict == expected


def test_later_draws_may_depend_on_earlier_ones():
    @c.algorithm
    def draw(u):
        shuffle(order := [0, 1, 2])
        winner = order[0] and random.choice([0, 1, 2, 2])
        return {winner: [0]}

    p, state = c.Problem([[1], [1], [1]]), random.getstate()
    assert [seats(draw, p, i) for i in range(3)] == [HALF, Fraction(1, 6), THIRD]
    assert random.getstate() == state and len({random.randrange(10**9) for _ in range(3)}) == 3


@pytest.mark.parametrize("bad", ["return [[0, 1], []]", "1 / 0"])
def test_a_draw_that_a_seed_rules_out_is_no_outcome(claim, verdict, bad):  # noqa: F811
    assert random.Random(0).randrange(2) == 1
    body = f"random.seed(0)\nif not random.randrange(2): {bad}\nreturn [1, 1]"
    result = verdict(claim(body, "import random", scope="@example([[1, 2], [3, 4]])"))
    assert result.verdict == "unknown" and "random.seed" in result.notices[0]


def test_state_that_the_next_draw_restores_is_still_state(claim, verdict):  # noqa: F811
    made = claim("on[0] = not on[0]\nrandom.randrange(2)\nreturn [1, 1]", "import random; on = [False]")
    assert "keeps state" in verdict(made, "z3").coverage.open[0][1]


def test_a_failure_on_a_rare_draw_is_an_error(claim, verdict):  # noqa: F811
    with pytest.raises(ClaimError, match="ZeroDivisionError"):
        verdict(claim("1 / (random.randrange(200) - 150)\nreturn [1, 1]", "import random"))


@c.algorithm
def hamilton(u, weights, m):
    given = [math.floor(weight * m) for weight in weights]
    for i in sorted(range(len(u)), key=lambda i: -(weights[i] * m % 1))[: m - sum(given)]:
        given[i] += 1
    return given


@c.algorithm
def to_the_nearest(u, weights, m):
    return [round(weights[0] * m), m - round(weights[0] * m)]


def within(mechanism, gap):
    return lambda p: c.forall(p.agents, lambda i: abs(seats(mechanism, p, i) - p.m * p.weight(i)) < gap)


def test_rounding_is_followed_for_all_weights(verdict):
    assert verdict(c.always(agents=[2, 3], items=3, weights=c.ANY)(within(hamilton, 1)), "z3").verdict == "proved"
    scope = c.always(agents=2, items=3, weights=c.ANY)
    assert verdict(scope(within(to_the_nearest, "501/1000")), "z3").verdict == "proved"
    assert verdict(scope(within(to_the_nearest, HALF)), "z3").verdict == "refuted"


def test_a_rounded_utility_may_still_be_printed(claim, verdict):  # noqa: F811
    assert verdict(claim("print(round(u[0][0]), '%d' % u[0][1])\nreturn [1, 1]"), "z3").verdict == "proved"


@pytest.mark.parametrize(("agents", "expected"), [(2, "proved"), (3, "refuted")])
def test_the_alabama_paradox_needs_three(verdict, agents, expected):
    """With weights 3, 3, 1 the last has one seat of three, and none of four."""

    @c.always(agents=agents, items=4, weights=c.ANY)
    def monotone(p):
        return c.forall(p.agents, lambda i: seats(hamilton, p, i) >= seats(hamilton, p.without(item=0), i))

    assert verdict(monotone, "z3").verdict == expected


def auction(rank):
    @c.algorithm
    def sell(u):
        bids = [row[0] for row in u]
        winner = bids.index(max(bids))
        return {"bundles": {winner: [0]}, "payments": {winner: -sorted(bids)[-rank]}}

    return sell


@pytest.mark.parametrize(("rank", "expected"), [(2, "proved"), (1, "refuted")])
def test_only_the_second_price_is_truthful(verdict, rank, expected):
    sell = auction(rank)
    assert verdict(c.always(agents=3, items=1)(lambda p: c.strategy_proof(sell, p)), "z3").verdict == expected
    gains = c.sometimes(agents=2, items=1)(
        lambda p: c.exists(p.misreports(0), lambda lie: c.surely_gains(sell, p, 0, lie))
    )
    assert verdict(gains, "z3").verdict == {1: "proved", 2: "refuted"}[rank]


@pytest.mark.parametrize("engine", ["auto", "z3"])
def test_a_view_is_renumbered_for_the_algorithm_and_back(verdict, engine):
    sell = auction(2)

    @c.always(agents=3, items=2)
    def pays_the_other_bid(p):
        q, x, y = p.without(agent=0, item=0), p.utility(1, 1), p.utility(2, 1)
        wins = c.forall(sell.outcomes(q), lambda a: c.iff(a.owner(1) == 2, y > x))
        return wins & (sell.payment(q, 2) == c.when(y > x, -x, 0)) & (sell.payment(q, 0) == 0)

    assert verdict(pays_the_other_bid, engine).verdict == "proved"


def test_an_algorithm_sees_a_changed_weight(verdict):
    @c.always(agents=2, items=4, weights=[1, 1])
    def three_to_one(p):
        return seats(hamilton, p.with_weight(0, times=3), 0) == 3

    assert verdict(three_to_one, "z3").verdict == "proved"


def test_equal_surplus_leaves_envy_over_rooms(verdict):
    @c.algorithm
    def split(u):
        first = 0 if u[0][0] + u[1][1] >= u[0][1] + u[1][0] else 1
        rooms = [first, 1 - first]
        surplus = (u[0][first] + u[1][1 - first] - sum(u[0])) / 2
        return {"bundles": [[o] for o in rooms], "payments": [surplus - u[i][o] for i, o in enumerate(rooms)]}

    def content(p):
        def gets(i, j):
            return split.expected(p, lambda a: a.value(i, j)) + split.payment(p, j)

        return (gets(0, 0) >= gets(0, 1)) & (gets(1, 1) >= gets(1, 0))

    assert verdict(c.always(agents=2, items=2, assume=c.normalized)(content), "z3").verdict == "proved"
    assert verdict(c.always(agents=2, items=2)(content), "z3").verdict == "refuted"


def test_other_mechanisms_pay_nothing():
    mechanism = c.greedy(c.gini)
    assert mechanism.payment(c.Problem([[1], [2]]), 0) == 0
    assert auction(2).payment(c.Problem([[1], [2]]), 1) == -1
    assert not mentions(c.always(agents=2, items=1)(lambda p: c.strategy_proof(mechanism, p)).statement, "payment")


def test_plain_numpy_is_followed(verdict):
    @c.algorithm
    def picks(u):
        values, free, bundles = np.array(u), np.ones(len(u[0]), dtype=bool), [[], []]
        for turn in range(len(free)):
            bundles[turn % 2].append(np.argmax(np.where(free, values[turn % 2], -np.inf)))
            free[bundles[turn % 2][-1]] = False
        return bundles

    scope = c.always(agents=2, items=3, values="chores")
    assert verdict(scope(lambda p: c.forall(picks.outcomes(p), c.ef1)), "z3").verdict == "proved"
    assert verdict(scope(lambda p: c.forall(picks.outcomes(p), c.efx)), "z3").verdict == "refuted"


def test_a_lie_outside_the_assumption_is_pointed_out(verdict):
    highest = c.algorithm(lambda u: [1, 0] if u[0][0] >= u[1][0] else [0, 1])
    scope = c.always(agents=2, items=1, assume=c.binary)
    loose = verdict(scope(lambda p: c.strategy_proof(highest, p)))
    assert loose.verdict == "refuted" and any("lies=" in remark for remark in remarks(loose))
    confined = verdict(scope(lambda p: c.strategy_proof(highest, p, lies=c.binary)))
    assert confined.verdict == "proved" and not any("Notice" in remark for remark in remarks(confined))
    lowest = c.algorithm(lambda u: [1, 0] if u[0][0] < u[1][0] else [0, 1])
    inside = verdict(scope(lambda p: c.strategy_proof(lowest, p, lies=c.binary)))
    assert inside.verdict == "refuted" and not any("lies=" in remark for remark in remarks(inside))
    with pytest.raises(ClaimError, match="lies= needs a condition"):
        scope(lambda p: c.strategy_proof(highest, p, lies="binary"))


def test_counts_shares_and_payments_are_read():
    assert read_result([2, 0, 1], 3, 4).chances == {(0, 0, 2, None): 1}
    assert read_result({"shares": [[THIRD, 1], [HALF, 0]]}, 2, 2).chances == {
        (0, 0): THIRD,
        (1, 0): HALF,
        (None, 0): Fraction(1, 6),
    }
    lottery = [(THIRD, {"bundles": [1, 0], "payments": [-6, 3]}), (2 * THIRD, [[0], []])]
    assert read_result(lottery, 2, 1) == ({(0,): 1}, (-2, 1))


@pytest.mark.parametrize(
    ("result", "complaint"),
    [
        ([1, 1], "there are 1 in all"),
        ([-1, 1], "0 or more"),
        ([1, []], "type int as a bundle"),
        ({"bundles": [1, 0], "prices": [0, 0]}, "'prices'"),
        ({"bundles": [1, 0], "payments": [0.5, 0]}, "float as a payment"),
        ({"bundles": [1, 0], "payments": [1]}, "1 payments for 2 agents"),
        ({"shares": [[1], [HALF]]}, "add up to 3/2"),
        ({"shares": [[-HALF], [1]]}, "negative share"),
        ({"shares": [1, 0]}, "row of shares"),
    ],
)
def test_a_bad_result_is_named(result, complaint):
    with pytest.raises(BadResultError, match=complaint):
        read_result(result, 2, 1)


def test_recorded_runs_keep_payments_and_the_weights_of_a_view():
    model, rows = Model(weights=(Fraction(1), Fraction(2))), ((Fraction(1),), (Fraction(2),))
    node, even = outcomes(lambda u: [1, 0], model), tuple(weighted(row, Fraction(1)) for row in rows)
    paying = Run(((0,), (1,)), chances=(THIRD, 2 * THIRD), payments=(-HALF, Fraction(0)))
    text = json.dumps(store(node, runs={node.data.token: {rows: paying, even: Run(((1,),))}}))
    recorded = restore(json.loads(text))[0].data
    assert recorded.run(rows, None, model) == paying
    assert recorded.run(even, None, GOODS._replace(weights=ANY)) == Run(((1,),))
    with pytest.raises(ClaimError, match="a payment for each agent"):
        restore(json.loads(text.replace('"-1/2", ', "")))


def test_a_certificate_replays_payments_on_views(shell):
    """Without the second agent the first has 1/4 of the weight, and without the third 1/3."""
    shell.write("""
        by_weight = algorithm(lambda u, weights: {"bundles": {}, "payments": weights})
        @always(agents=3, items=1, weights=[1, 2, 3], expect="refuted")
        def alike(p): return by_weight.payment(p.without(agent=1), 0) == by_weight.payment(p.without(agent=2), 0)
    """)
    assert shell.run("verify", "claim.py", "--certificates", "out").returncode == 0
    replayed = " ".join(shell.run("replay", "out/alike.json").stdout.split())
    assert "json: confirmed" in replayed and "pays 1/4, 3/4" in replayed and "pays 1/3, 2/3" in replayed
