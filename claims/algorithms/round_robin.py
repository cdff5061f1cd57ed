"""Round robin: the agents take turns, and each takes her favourite among the items left."""

from checker import (
    algorithm,
    always,
    competitive_ratio,
    ef1,
    efx,
    forall,
    normalized,
    pareto_efficient,
    positive,
    strategy_proof,
    utilitarian,
    worst_case,
)


@algorithm
def round_robin(u):
    left, bundles = list(range(len(u[0]))), [[] for _ in u]
    for turn in range(len(left)):
        i = turn % len(u)
        best = max(left, key=lambda o: u[i][o])
        left.remove(best)
        bundles[i].append(best)
    return bundles


SMALL = {"agents": [2, 3], "items": range(1, 6)}


@always(**SMALL, source="Caragiannis et al. (2019)")
def round_robin_is_ef1(p):
    """The outcome is EF1."""
    return forall(round_robin.outcomes(p), ef1)


@always(**SMALL, assume=positive, expect="refuted")
def round_robin_is_efx(p):
    """The outcome is EFX."""
    return forall(round_robin.outcomes(p), efx)


@always(**SMALL, assume=positive, expect="refuted")
def round_robin_is_efficient(p):
    """The outcome is Pareto efficient."""
    return forall(round_robin.outcomes(p), pareto_efficient)


@always(**SMALL, assume=positive, expect="refuted")
def round_robin_is_strategy_proof(p):
    """No agent gains by a misreport."""
    return strategy_proof(round_robin, p)


@worst_case(agents=2, items=2, assume=lambda p: positive(p) & normalized(p), equals=3)
def welfare_ratio_of_round_robin(p):
    """With equal row sums, the best utilitarian welfare is less than 3 times that of the outcome."""
    return competitive_ratio(round_robin, utilitarian, p)
