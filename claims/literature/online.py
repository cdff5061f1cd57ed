"""What no online mechanism can do, and what one can."""

from fractions import Fraction

from checker import (
    ef1,
    egalitarian,
    forall,
    identical,
    maximin_share,
    no_mechanism,
    normalized,
    optimum,
    price,
    smallest,
)

MACHINES = {"values": "chores", "assume": identical, "online": True}


def known_totals(p):
    return forall(p.agents, lambda i: p.value(i, p.items) == 1)


def makespan_ratio(f, p):
    return price(-smallest(f.outcomes(p), egalitarian), -optimum(egalitarian, p))


@no_mechanism(agents=2, items=range(1, 4), online=True, source="Neoh, Peters and Teh (2025)")
def online_ef1(f, p):
    """No online mechanism is EF1."""
    return forall(f.outcomes(p), ef1)


@no_mechanism(
    agents=2,
    items=range(1, 6),
    online=True,
    assume=known_totals,
    expect="refuted",
    source="Neoh, Peters and Teh (2025)",
)
def online_ef1_with_known_totals(f, p):
    """No online mechanism is EF1, even if it knows the totals. Neoh, Peters and Teh (2025) give one that is."""
    return forall(f.outcomes(p), ef1)


@no_mechanism(agents=2, items=range(1, 4), online=True, assume=normalized)
def online_ef1_with_equal_totals(f, p):
    """No online mechanism is EF1 if it knows only that the agents' totals are equal."""
    return forall(f.outcomes(p), ef1)


@no_mechanism(agents=3, items=range(1, 5), online=True, assume=known_totals, source="Zhou, Bai and Wu (2023)")
def online_part_of_the_maximin_share(f, p):
    """No online mechanism gives each of three agents 1/100 of her maximin share, even if it knows the totals."""
    return forall(f.outcomes(p), lambda a: forall(p.agents, lambda i: 100 * a.value(i) >= maximin_share(p, i)))


@no_mechanism(agents=2, items=range(1, 4), source="Faigle, Kern and Turán (1989)", **MACHINES)
def two_machines_below_three_halves(f, p):
    """No online schedule for two machines always has less than 3/2 of the least makespan."""
    return makespan_ratio(f, p) < Fraction(3, 2)


@no_mechanism(agents=2, items=range(1, 6), expect="refuted", **MACHINES)
def two_machines_within_three_halves(f, p):
    """No online schedule for two machines always has at most 3/2 of the least makespan. Graham (1966) gives one."""
    return makespan_ratio(f, p) <= Fraction(3, 2)


@no_mechanism(agents=3, items=range(1, 8), source="Faigle, Kern and Turán (1989)", **MACHINES)
def three_machines_below_five_thirds(f, p):
    """No online schedule for three machines always has less than 5/3 of the least makespan."""
    return makespan_ratio(f, p) < Fraction(5, 3)
