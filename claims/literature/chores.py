"""Chores, and items that are goods and chores together."""

from checker import algorithm, always, ef1, efx, example, exists, forall, identical

AZIZ = "Aziz, Caragiannis, Igarashi and Walsh (2019)"


@algorithm
def round_robin(u):
    left, bundles = list(range(len(u[0]))), [[] for _ in u]
    for turn in range(len(left)):
        i = turn % len(u)
        best = max(left, key=lambda o: u[i][o])
        left.remove(best)
        bundles[i].append(best)
    return bundles


@algorithm
def double_round_robin(u):
    """What nobody wants goes round first, and ends at the last agent. The rest goes backwards, and she may pass."""
    agents, items, bundles = range(len(u)), range(len(u[0])), [[] for _ in u]
    wanted = [o for o in items if any(u[i][o] > 0 for i in agents)]
    unwanted = [o for o in items if o not in wanted]
    for turn in range(-len(unwanted), 0):
        i = turn % len(u)
        best = max(unwanted, key=lambda o: u[i][o])
        unwanted.remove(best)
        bundles[i].append(best)
    while wanted:
        for i in reversed(agents):
            if wanted and u[i][best := max(wanted, key=lambda o: u[i][o])] > 0:
                wanted.remove(best)
                bundles[i].append(best)
    return bundles


@algorithm
def envy_cycles_for_chores(u):
    """Each chore goes to an agent who envies nobody. While there is none, bundles go round some cycle of envy."""
    agents, bundles = range(len(u)), [[] for _ in u]

    def worth(i, j):
        return sum(u[i][o] for o in bundles[j])

    def envied(i):
        return next((j for j in agents if worth(i, j) > worth(i, i)), None)

    for item in range(len(u[0])):
        while (content := next((i for i in agents if envied(i) is None), None)) is None:
            walk = [0]
            while (j := envied(walk[-1])) not in walk:
                walk.append(j)
            cycle = walk[walk.index(j) :]
            taken = [bundles[j] for j in cycle[1:] + cycle[:1]]
            for taker, bundle in zip(cycle, taken, strict=True):
                bundles[taker] = bundle
        bundles[content].append(item)
    return bundles


@always(agents=[2, 3], items=range(1, 5), values="chores", source=AZIZ)
def round_robin_is_ef1_for_chores(p):
    """With chores alone, the outcome is EF1."""
    return forall(round_robin.outcomes(p), ef1)


@always(agents=2, items=range(1, 5), values="mixed", assume=identical, expect="refuted", source=AZIZ)
def round_robin_is_ef1_for_mixed_items(p):
    """With goods and chores together, and identical agents, the outcome is EF1."""
    return forall(round_robin.outcomes(p), ef1)


@always(agents=[2, 3], items=range(1, 4), values="mixed", source=AZIZ)
def double_round_robin_is_ef1(p):
    """With goods and chores together, the outcome is EF1."""
    return forall(double_round_robin.outcomes(p), ef1)


@always(agents=3, items=[5, 6], values="chores", expect="refuted", source="Bhaskar, Sricharan and Vaish (2021)")
def envy_cycle_elimination_is_ef1_for_chores(p):
    """The outcome is EF1."""
    return forall(envy_cycles_for_chores.outcomes(p), ef1)


@example(
    2 * [[8, -64, -32, -16, -4, -2, -1]] + 2 * [[8, -4, -2, -1, -64, -32, -16]],
    values="mixed",
    source="after Hosseini et al. (2023)",
)
def mixed_items_can_exclude_efx(p):
    """With one good and six chores, no allocation is EFX."""
    return ~exists(p.allocations, efx)
