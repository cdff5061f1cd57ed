"""Additive tables on which a kind of allocation does not exist. The tables are from preprints, at second hand."""

from checker import efx, efx0, example, exists, mms, pareto_efficient, pmms


@example(
    [[7, 6, 3, 3, 1, 1, 2, 1], [6, 7, 1, 3, 3, 1, 1, 2], [7, 6, 1, 1, 3, 3, 2, 1], [6, 7, 3, 1, 1, 3, 1, 2]],
    source="preprint arXiv 2610.29201",
)
def positive_values_can_exclude_efficient_efx(p):
    """No allocation is both EFX and Pareto efficient."""
    return ~exists(p.allocations.where(efx), pareto_efficient)


@example(
    [[1, 3, 4, 5, 8, 14, 16, 18, 23], [10, 2, 15, 6, 8, 22, 31, 30, 32], [14, 2, 22, 13, 15, 27, 42, 38, 48]],
    source="preprints arXiv 2609.08954 and 2609.10493",
)
def pairwise_maximin_shares_can_fail(p):
    """No allocation is PMMS."""
    return ~exists(p.allocations, pmms)


@example(
    2 * [[1, 17, 3, 10, 1, 10, 7, 7, 7, 3, 18]] + 2 * [[1, 14, 5, 10, 1, 9, 6, 7, 7, 5, 19]],
    source="Ezra and Garbuz, preprint arXiv 2609.15085",
)
def two_kinds_of_agent_can_exclude_maximin_shares(p):
    """No allocation gives all four agents their maximin shares."""
    return ~exists(p.allocations, mms)


@example(
    2 * [[-20, -1, -7]] + 2 * [[-20, -7, -1]],
    copies=[3, 5, 5],
    values="chores",
    source="He and Tao, preprint arXiv 2606.08872",
)
def chores_can_exclude_efx(p):
    """No allocation of these thirteen chores is EFX."""
    return ~exists(p.allocations, efx0)
