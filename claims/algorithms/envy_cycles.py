"""Envy-cycle elimination: each item goes to an agent whom nobody envies. If none is, bundles go round a cycle."""

from checker import algorithm, always, ef1, forall


@algorithm
def envy_cycle_elimination(u):
    agents, bundles = range(len(u)), [[] for _ in u]

    def worth(i, j):
        return sum(u[i][o] for o in bundles[j])

    def envier(j):
        return next((i for i in agents if worth(i, j) > worth(i, i)), None)

    for item in range(len(u[0])):
        while (unenvied := next((j for j in agents if envier(j) is None), None)) is None:
            walk = [0]
            while (i := envier(walk[-1])) not in walk:
                walk.append(i)
            cycle = walk[walk.index(i) :]
            envied = [bundles[j] for j in cycle]
            for taker, bundle in zip(cycle[1:] + cycle[:1], envied, strict=True):
                bundles[taker] = bundle
        bundles[unenvied].append(item)
    return bundles


@always(agents=[2, 3], items=range(1, 6), source="Lipton, Markakis, Mossel and Saberi (2004)")
def envy_cycle_elimination_is_ef1(p):
    """The outcome is EF1."""
    return forall(envy_cycle_elimination.outcomes(p), ef1)
