"""Theorem 7: the competitive ratios of the greedy Envy mechanism, for its worst outcome."""

import math

from checker import competitive_ratio, egalitarian, envy, eps, example, forall, greedy, optimum, utilitarian, worst_case

STARVING = [[1, 1], [eps, 0]]


def one_keen_agent(n):
    return [[n] * n] + [[1] * n] * (n - 1)


@example(one_keen_agent, agents=range(2, 6), source="Theorem 7")
def utilitarian_ratio_of_greedy_envy_is_at_least_half_n(p):
    """Every outcome has welfare 2n - 1 against the best, n², so the ratio is at least n/2."""
    reached = forall(greedy(envy).outcomes(p), lambda a: utilitarian(a) == 2 * p.n - 1)
    ratio = competitive_ratio(greedy(envy), utilitarian, p)
    return reached & (optimum(utilitarian, p) == p.n**2) & (ratio >= p.n / 2)


@worst_case(agents=2, items=2, witness=STARVING, eps=(0, 1), equals="unbounded", source="Theorem 7")
def egalitarian_ratio_of_greedy_envy(p):
    """The egalitarian competitive ratio of the greedy Envy mechanism is unbounded."""
    return competitive_ratio(greedy(envy), egalitarian, p)


@example(STARVING, eps=(0, 2), expect="refuted", source="Theorem 7, proof")
def greedy_envy_starves_for_any_eps(p):
    """For any ε above 0, the first agent gets both items. Checked below 2."""
    return forall(greedy(envy).outcomes(p), lambda a: a == p.allocate([[0, 1], []]))


@example(STARVING, eps=(0, 1), source="Theorem 7, proof, corrected")
def greedy_envy_starves_for_eps_below_1(p):
    """For ε below 1, the first agent gets both items, the best egalitarian welfare is ε, and the ratio is infinite."""
    starved = forall(greedy(envy).outcomes(p), lambda a: a == p.allocate([[0, 1], []]))
    return starved & (optimum(egalitarian, p) == eps) & (competitive_ratio(greedy(envy), egalitarian, p) == math.inf)
