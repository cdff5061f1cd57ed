"""What the paper says about the three indices themselves."""

from checker import (
    ANY,
    always,
    argmin,
    count,
    envy,
    envy_free,
    example,
    exists,
    forall,
    gini,
    iff,
    implies,
    largest,
    normalized,
    pareto_efficient,
    positive,
    sometimes,
    subjective_gini,
    total,
    utilitarian,
    when,
    worst_case,
)

SMALL = {"agents": [2, 3], "items": range(1, 4)}
UP_TO_FOUR = {"agents": range(2, 5), "items": range(1, 4)}


def monopolies(p):
    """The allocations in which one agent has every item."""
    return p.allocations.where(lambda a: exists(p.agents, lambda i: forall(p.items, lambda o: a.owner(o) == i)))


def equal_positive_sums(p):
    return normalized(p) & (p.value(0, p.items) > 0)


def one_each(p, n):
    """With n agents and n items, this allocation's utilities are n free numbers."""
    return p.allocate([[i] for i in range(n)])


@always(agents=ANY, items=ANY, source="Section 2")
def gini_lies_between_0_and_1(p):
    """The Gini index lies in [0, 1]."""
    return forall(p.allocations, lambda a: (gini(a) >= 0) & (gini(a) <= 1))


@always(agents=ANY, items=ANY, source="Section 2")
def gini_is_0_on_equal_utilities(p):
    """The Gini index is 0 exactly when all agents get the same utility."""
    return forall(p.allocations, lambda a: iff(gini(a) == 0, forall(p.agents, lambda i: a.value(i) == a.value(0))))


@always(agents=range(2, 5), items=ANY, source="Section 2")
def gini_when_one_agent_has_all_utility(p):
    """The Gini index is 1 - 1/n when exactly one agent gets a utility above 0."""
    lopsided = p.allocations.where(lambda a: count(p.agents.where(lambda i: a.value(i) > 0)) == 1)
    return forall(lopsided, lambda a: gini(a) == 1 - 1 / p.n)


@always(agents=3, items=3, source="Section 2")
def gini_is_anonymous(p):
    """Swapping the utilities of two agents leaves the Gini index as it is."""
    a = one_each(p, 3)

    def swapped(b, i, j):
        return forall(p.agents, lambda k: b.value(k) == when(k == i, a.value(j), when(k == j, a.value(i), a.value(k))))

    def unchanged(b):
        return implies(exists(p.agents, lambda i: exists(p.agents, lambda j: swapped(b, i, j))), gini(b) == gini(a))

    return forall(p.reports, lambda q: unchanged(a.valued_by(q)))


@always(agents=3, items=3, source="Section 2")
def gini_is_scale_independent(p):
    """Multiplying all utilities by one positive factor leaves the Gini index as it is."""
    a = one_each(p, 3)

    def unchanged(b):
        same_shares = forall(p.agents, lambda i: b.value(i) * utilitarian(a) == a.value(i) * utilitarian(b))
        return implies((utilitarian(a) > 0) & (utilitarian(b) > 0) & same_shares, gini(b) == gini(a))

    return forall(p.reports, lambda q: unchanged(a.valued_by(q)))


@always(agents=6, items=6, source="Section 2")
def gini_is_population_independent(p):
    """Three agents and a copy of each have the Gini index of the three alone."""
    a, three = one_each(p, 6), p.agents.where(lambda i: (i == 0) | (i == 1) | (i == 2))
    copied = (a.value(3) == a.value(0)) & (a.value(4) == a.value(1)) & (a.value(5) == a.value(2))
    differences = total(three, lambda i: total(three, lambda j: abs(a.value(i) - a.value(j))))
    return implies(copied & (utilitarian(a) > 0), gini(a) == differences / (2 * 3 * total(three, lambda i: a.value(i))))


@always(agents=3, items=3, source="Section 2")
def gini_obeys_the_transfer_principle(p):
    """Moving utility from a richer agent to a poorer one, who stays no richer, lowers the Gini index."""
    a = one_each(p, 3)

    def lowers(b):
        moved = (b.value(0) < a.value(0)) & (b.value(2) == a.value(2)) & (utilitarian(b) == utilitarian(a))
        return implies(moved & (b.value(1) <= b.value(0)), gini(b) < gini(a))

    return forall(p.reports, lambda q: lowers(a.valued_by(q)))


@always(**UP_TO_FOUR, expect="refuted", source="Section 4")
def subjective_gini_lies_between_0_and_1(p):
    """The subjective Gini index lies in [0, 1]."""
    return forall(p.allocations, lambda a: (subjective_gini(a) >= 0) & (subjective_gini(a) <= 1))


@always(agents=ANY, items=ANY, source="Section 4, corrected")
def subjective_gini_is_at_most_half_of_n_minus_1(p):
    """The subjective Gini index lies in [0, (n - 1)/2]."""
    return forall(p.allocations, lambda a: (subjective_gini(a) >= 0) & (subjective_gini(a) <= (p.n - 1) / 2))


@worst_case(agents=4, items=[1, 2], equals="3/2", source="Section 4, corrected")
def largest_subjective_gini_of_four(p):
    """That bound is tight: with 4 agents the subjective Gini index reaches 3/2."""
    return largest(p.allocations, subjective_gini)


@example(lambda n: [[1]] + [[0]] * (n - 1), agents=range(2, 9), source="Section 4, corrected")
def subjective_gini_reaches_half_of_n_minus_1(p):
    """The subjective Gini index is (n - 1)/2 when the only agent who values the one item gets it."""
    return largest(p.allocations, subjective_gini) == (p.n - 1) / 2


@always(agents=ANY, items=ANY, source="Section 4")
def subjective_gini_is_0_on_equal_bundles(p):
    """The subjective Gini index is 0 exactly when each agent values all the bundles alike."""

    def alike(a):
        return forall(p.agents, lambda i: forall(p.agents, lambda j: a.value(i, j) == a.value(i)))

    return forall(p.allocations, lambda a: iff(subjective_gini(a) == 0, alike(a)))


@always(**UP_TO_FOUR, assume=positive, expect="refuted", source="Section 4")
def subjective_gini_of_a_monopoly(p):
    """The subjective Gini index is 1 - 1/n when one agent has every item, even if all utilities are positive."""
    return forall(monopolies(p), lambda a: subjective_gini(a) == 1 - 1 / p.n)


@always(agents=2, items=range(1, 4), expect="refuted", source="Section 4")
def subjective_gini_of_a_monopoly_of_two(p):
    """With two agents, the subjective Gini index is 1/2 when one of them has every item."""
    return forall(monopolies(p), lambda a: subjective_gini(a) == 1 - 1 / p.n)


@always(agents=range(2, 5), items=ANY, assume=equal_positive_sums, source="Section 4, corrected")
def subjective_gini_of_a_monopoly_with_equal_sums(p):
    """With equal, non-zero row sums, the subjective Gini index is 1 - 1/n when one agent has every item."""
    return forall(monopolies(p), lambda a: subjective_gini(a) == 1 - 1 / p.n)


@always(agents=ANY, items=ANY, source="Section 5")
def envy_lies_between_0_and_1(p):
    """The envy index lies in [0, 1]."""
    return forall(p.allocations, lambda a: (envy(a) >= 0) & (envy(a) <= 1))


@always(agents=ANY, items=ANY, source="Section 5")
def envy_is_0_exactly_when_envy_free(p):
    """The envy index is 0 exactly when the allocation is envy-free."""
    return forall(p.allocations, lambda a: iff(envy(a) == 0, envy_free(a)))


@always(agents=[2, 3], items=ANY, source="Sections 5 and 6")
def least_envy_is_envy_free_if_possible(p):
    """If an envy-free allocation exists, the allocations of least envy index are envy-free."""
    return implies(exists(p.allocations, envy_free), forall(argmin(p.allocations, envy), envy_free))


@always(agents=8, items=1, assume=lambda p: p.utility(0, 0) > 0, expect="refuted", source="Section 5")
def envy_of_a_monopoly_is_near_1(p):
    """With many agents, the envy index is near 1 when one agent has every item. Here: above 0, with 8 agents."""
    return forall(monopolies(p), lambda a: envy(a) > 0)


@always(agents=range(2, 9), items=[1, 2], assume=equal_positive_sums, source="Section 5, corrected")
def envy_of_a_monopoly_with_equal_sums(p):
    """With equal, non-zero row sums, the envy index is 1 - 1/n when one agent has every item, which tends to 1."""
    return forall(monopolies(p), lambda a: envy(a) == 1 - 1 / p.n)


@always(**SMALL, assume=positive, expect="refuted", source="Section 5")
def envy_at_most_subjective_gini(p):
    """The envy index never exceeds the subjective Gini index."""
    return forall(p.allocations, lambda a: envy(a) <= subjective_gini(a))


@always(agents=ANY, items=ANY, source="Section 5, corrected")
def envy_at_most_twice_subjective_gini(p):
    """The envy index never exceeds twice the subjective Gini index."""
    return forall(p.allocations, lambda a: envy(a) <= 2 * subjective_gini(a))


@sometimes(**SMALL, source="Section 5")
def envy_can_be_below_subjective_gini(p):
    """The envy index is sometimes smaller than the subjective Gini index."""
    return exists(p.allocations, lambda a: envy(a) < subjective_gini(a))


@always(**SMALL, expect="refuted", source="Section 1")
def a_monopoly_is_efficient(p):
    """Giving every item to one agent is Pareto efficient."""
    return forall(monopolies(p), pareto_efficient)


@always(agents=ANY, items=ANY, assume=positive, source="Section 1, corrected")
def a_monopoly_is_efficient_on_positive_utilities(p):
    """With positive utilities, giving every item to one agent is Pareto efficient."""
    return forall(monopolies(p), pareto_efficient)
