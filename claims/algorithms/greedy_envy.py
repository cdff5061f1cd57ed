"""The paper's greedy Envy mechanism in plain Python, with each tie going to the first agent."""

from checker import algorithm, always, envy, forall, greedy


@algorithm
def greedy_envy(u):
    agents, bundles = range(len(u)), [[] for _ in u]

    def envy_after(taker, item):
        """The index's denominator is the same for every taker, so it is left out."""
        worth = [[sum(u[i][o] for o in bundles[j]) + u[i][item] * (j == taker) for j in agents] for i in agents]
        return sum(max(0, worth[i][j] - worth[i][i]) for i in agents for j in agents)

    for item in range(len(u[0])):
        if bidders := [i for i in agents if u[i][item] > 0]:
            bundles[min(bidders, key=lambda i: envy_after(i, item))].append(item)
    return bundles


@always(agents=2, items=range(1, 4))
def greedy_envy_is_an_outcome_of_the_mechanism(p):
    """The function returns one of the allocations that greedy(envy) can."""
    return forall(greedy_envy.outcomes(p), greedy(envy).outcomes(p).contains)
