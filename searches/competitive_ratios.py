"""Is the expected utilitarian ratio of the greedy Envy mechanism n? The others are in claims/settled/.

It is at most n up to 2×3 and 3×2, and with 2 agents it tends to 2.
"""

from checker import envy, expected_competitive_ratio, greedy, positive, utilitarian, worst_case

SMALL = {"agents": [2, 3], "items": range(1, 5), "assume": positive, "equals": 1, "expect": "unknown"}


@worst_case(**SMALL)
def expected_ratio_of_greedy_envy_over_n(p):
    """The best utilitarian welfare over n times the expected one."""
    return expected_competitive_ratio(greedy(envy), utilitarian, p) / p.n
