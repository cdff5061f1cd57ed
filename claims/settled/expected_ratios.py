"""The competitive ratios of the greedy mechanisms in expectation, for 2 agents and up to 3 items unless stated."""

from checker import (
    egalitarian,
    envy,
    eps,
    expected_competitive_ratio,
    gini,
    greedy,
    positive,
    subjective_gini,
    utilitarian,
    worst_case,
)

SMALL = {"agents": 2, "items": range(1, 4), "assume": positive}
UNBOUNDED = {**SMALL, "equals": "unbounded"}


@worst_case(**UNBOUNDED, witness=[[eps, eps, eps], [eps, eps, 1]], eps=(0, "1/10"))
def expected_utilitarian_ratio_of_greedy_gini(p):
    """Unbounded, although on Theorem 6's own table it tends to 2."""
    return expected_competitive_ratio(greedy(gini), utilitarian, p)


@worst_case(**UNBOUNDED, witness=[[eps, eps**2, eps**2], [1, eps**2, 2]], eps=(0, "1/10"))
def expected_egalitarian_ratio_of_greedy_gini(p):
    """Unbounded."""
    return expected_competitive_ratio(greedy(gini), egalitarian, p)


@worst_case(**SMALL, equals=2)
def expected_utilitarian_ratio_of_greedy_subjective_gini(p):
    """It tends to 2, while the ratio of the worst outcome is unbounded."""
    return expected_competitive_ratio(greedy(subjective_gini), utilitarian, p)


@worst_case(**UNBOUNDED)
def expected_egalitarian_ratio_of_greedy_subjective_gini(p):
    """Unbounded."""
    return expected_competitive_ratio(greedy(subjective_gini), egalitarian, p)


@worst_case(**SMALL, equals=2)
def expected_utilitarian_ratio_of_greedy_envy(p):
    """It tends to 2."""
    return expected_competitive_ratio(greedy(envy), utilitarian, p)


@worst_case(**UNBOUNDED)
def expected_egalitarian_ratio_of_greedy_envy(p):
    """Infinite: the mechanism can leave an agent with nothing for certain."""
    return expected_competitive_ratio(greedy(envy), egalitarian, p)


@worst_case(agents=3, items=1, assume=positive, equals="unbounded", witness=[[eps], [1], [1]], eps=(0, "1/10"))
def expected_utilitarian_ratio_of_greedy_subjective_gini_for_three(p):
    """With a third agent, one item makes it unbounded."""
    return expected_competitive_ratio(greedy(subjective_gini), utilitarian, p)
