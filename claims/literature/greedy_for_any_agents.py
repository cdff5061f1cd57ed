"""The egalitarian half of Theorem 7 of Aleksandrov, Ge and Walsh (2018), for any number of agents from 2 up.

On the tables of `starving`, every outcome of greedy Envy leaves agent 1 with nothing, though some allocation gives
everybody something. So the ratio is infinite. The proofs are about the procedure below. That it has just the outcomes
of `greedy(envy)`, and that those tables meet the assumptions, is checked at listed sizes only.
"""

from checker import (
    ANY,
    always,
    argmax,
    argmin,
    choose,
    egalitarian,
    envy,
    eps,
    example,
    exists,
    forall,
    greedy,
    implies,
    maximum,
    procedure,
    total,
    utilitarian,
    when,
)

EVERY_SIZE = {"agents": ANY, "items": ANY}


def envies(a, i):
    return total(a.problem.agents, lambda j: maximum(0, a.value(i, j) - a.value(i)))


def all_envy(a):
    """The Envy index without its denominator, the sum of all bids so far, which is the same whoever gets the item."""
    return total(a.problem.agents, lambda i: envies(a, i))


def greedy_step(a):
    """The first item that is left and has a positive bid goes to a positive bidder for whom all envy is least."""
    p = a.problem

    def bidders(o):
        return p.agents.where(lambda i: p.utility(i, o) > 0)

    waiting = a.unallocated.where(lambda o: exists(bidders(o)))
    first = waiting.where(lambda o: forall(waiting, lambda other: o <= other))
    return choose(first, lambda o: choose(argmin(bidders(o), lambda i: all_envy(a.give(o, i))), lambda i: a.give(o, i)))


@procedure
def greedy_envy(a):
    return greedy_step(a)


def has_two(p):
    return (p.n >= 2) & (p.m >= 2)


def is_empty(a):
    return forall(a.problem.agents, lambda i: ~exists(a.bundle(i)))


def every_pair(p, condition):
    return forall(p.agents, lambda i: forall(p.agents, lambda j: condition(i, j)))


def is_with_highest_bidders(a):
    p = a.problem
    return every_pair(p, lambda i, j: forall(a.bundle(i), lambda o: p.utility(i, o) >= p.utility(j, o)))


def every_gift(p, is_before, condition):
    """For each allocation with the property, each item, and each agent who might get it."""
    before = p.partial_allocations.where(is_before)
    return forall(before, lambda a: forall(p.items, lambda o: forall(p.agents, lambda i: condition(a, o, i))))


@always(**EVERY_SIZE)
def values_of_a_first_gift(p):
    """After the first gift, only the receiver's bundle is worth anything."""

    def is_right(a, o, receiver):
        return every_pair(p, lambda i, j: a.give(o, receiver).value(i, j) == when(j == receiver, p.utility(i, o), 0))

    return every_gift(p, is_empty, is_right)


@always(**EVERY_SIZE, using=values_of_a_first_gift)
def envies_of_a_first_gift(p):
    """So each other agent envies by her bid."""

    def is_right(a, o, receiver):
        return forall(p.agents, lambda i: envies(a.give(o, receiver), i) == when(i == receiver, 0, p.utility(i, o)))

    return every_gift(p, is_empty, is_right)


@always(**EVERY_SIZE, using=envies_of_a_first_gift)
def all_envy_of_a_first_gift(p):
    """And all envy is the sum of the bids but the receiver's."""

    def is_right(a, o, i):
        return all_envy(a.give(o, i)) == total(p.agents, lambda j: p.utility(j, o)) - p.utility(i, o)

    return every_gift(p, is_empty, is_right)


def is_outbid(p):
    """Agent 1 bids for item 0, but less than agent 0."""
    return has_two(p) & (p.utility(0, 0) > p.utility(1, 0)) & (p.utility(1, 0) > 0)


@always(**EVERY_SIZE, using=all_envy_of_a_first_gift)
def higher_bid_causes_less_envy(p):
    """So a first gift to a higher bidder causes less envy."""

    def is_less(a, o, i):
        return implies(p.utility(0, o) > p.utility(i, o), all_envy(a.give(o, 0)) < all_envy(a.give(o, i)))

    return every_gift(p, is_empty, is_less)


@always(**EVERY_SIZE, using=higher_bid_causes_less_envy)
def first_step_passes_over_the_outbid(p):
    """So the first step gives no item to an agent whom agent 0 outbids."""

    def is_not_outbid(b):
        return forall(p.agents, lambda i: forall(b.bundle(i), lambda o: p.utility(i, o) >= p.utility(0, o)))

    empty = p.partial_allocations.where(is_empty)
    return forall(empty, lambda a: forall(greedy_step(a), is_not_outbid))


@always(**EVERY_SIZE, assume=is_outbid)
def item_0_goes_first(p):
    """Nothing has an owner before item 0 has."""
    return forall(greedy_envy.states(p), lambda a: implies(a.owner(0) == None, is_empty(a)))  # noqa: E711


@always(**EVERY_SIZE, assume=is_outbid, using=[item_0_goes_first, first_step_passes_over_the_outbid])
def greedy_envy_withholds_item_0(p):
    """Agent 1 never gets item 0."""
    return forall(greedy_envy.states(p), lambda a: a.owner(0) != 1)


@always(**EVERY_SIZE)
def greedy_envy_ends(p):
    """Every run stops, so there are outcomes."""
    return greedy_envy.ends(p)


def wants_only_item_0(p):
    return is_outbid(p) & forall(p.items, lambda o: (o == 0) | (p.utility(1, o) == 0))


@always(**EVERY_SIZE, assume=wants_only_item_0, using=greedy_envy_withholds_item_0, source="Theorem 7")
def greedy_envy_starves(p):
    """If agent 1 wants nothing else, each outcome has egalitarian welfare 0."""
    return forall(greedy_envy.outcomes(p), lambda a: egalitarian(a) <= 0)


@always(**EVERY_SIZE)
def best_is_with_highest_bidders(p):
    """An allocation with the most utilitarian welfare gives each item to an agent who values it most."""
    return forall(argmax(p.allocations, utilitarian), is_with_highest_bidders)


@always(**EVERY_SIZE, using=best_is_with_highest_bidders)
def highest_bidders_can_have_all(p):
    """So some allocation does that."""
    return exists(p.allocations, is_with_highest_bidders)


def has_own_item(p, i):
    """She is the one highest bidder for some item after the first."""

    def is_hers(o):
        bid = p.utility(i, o)
        return (o != 0) & (bid > 0) & forall(p.agents, lambda j: (j == i) | (p.utility(j, o) < bid))

    return exists(p.items, is_hers)


@always(**EVERY_SIZE)
def highest_bidders_get_own_items(p):
    """With the items at highest bidders, such an agent has something besides item 0."""

    def is_served(a, i):
        return implies(has_own_item(p, i), p.value(i, a.bundle(i) - 0) > 0)

    return forall(p.allocations.where(is_with_highest_bidders), lambda a: forall(p.agents, lambda i: is_served(a, i)))


@always(**EVERY_SIZE, assume=lambda p: has_two(p) & (p.utility(1, 0) > 0))
def item_0_serves_the_last(p):
    """If all but agent 1 have something besides item 0, that item can go to her, and then all have something."""

    def serves_the_others(a):
        return forall(p.agents, lambda i: (i == 1) | (p.value(i, a.bundle(i) - 0) > 0))

    return forall(p.allocations.where(serves_the_others), lambda a: egalitarian(a.give(0, 1)) > 0)


def others_have_own_items(p):
    return has_two(p) & (p.utility(1, 0) > 0) & forall(p.agents, lambda i: (i == 1) | has_own_item(p, i))


@always(
    **EVERY_SIZE,
    assume=others_have_own_items,
    using=[highest_bidders_can_have_all, highest_bidders_get_own_items, item_0_serves_the_last],
    source="Theorem 7",
)
def nobody_need_starve(p):
    """The best egalitarian welfare is above 0. With `greedy_envy_starves`, the ratio is infinite."""
    return exists(p.allocations, lambda a: egalitarian(a) > 0)


def starving(n):
    """Agent i values item i + 1 at 1, except agent 1. Agents 0 and 1 value item 0 at 1 and ε. All else is 0."""
    first_bids = {0: 1, 1: eps}
    return [[first_bids.get(i, 0)] + [int(i == j != 1) for j in range(n)] for i in range(n)]


@example(starving, agents=range(2, 5), eps=(0, 1))
def starving_meets_both_assumptions(p):
    """The two assumptions hold together. Checked for up to 4 agents."""
    return wants_only_item_0(p) & others_have_own_items(p)


def has_the_outcomes_of_greedy(p):
    return greedy_envy.outcomes(p) == greedy(envy).outcomes(p)


@always(agents=2, items=range(1, 3))
def procedure_is_greedy_envy(p):
    """The procedure has just the outcomes of the mechanism. Checked on all tables of these sizes."""
    return has_the_outcomes_of_greedy(p)


@example(starving, agents=range(2, 5), eps=(0, 1))
def procedure_is_greedy_envy_when_starving(p):
    """And on these tables."""
    return has_the_outcomes_of_greedy(p)
