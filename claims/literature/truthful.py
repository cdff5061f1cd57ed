"""No truthful deterministic mechanism for two agents is fair, unless their values are binary."""

from checker import binary, ef1, efx, forall, largest, no_mechanism, pareto_efficient, strategy_proof


@no_mechanism(agents=2, items=3)
def truthful_ef1_and_efficient(f, p):
    """No truthful mechanism is EF1 and Pareto optimal."""
    return strategy_proof(f, p) & forall(f.outcomes(p), lambda a: ef1(a) & pareto_efficient(a))


@no_mechanism(agents=2, items=4, source="Amanatidis, Birmpas, Christodoulou and Markakis (2017)")
def truthful_efx(f, p):
    """No truthful mechanism is EFX."""
    return strategy_proof(f, p) & forall(f.outcomes(p), efx)


def greatest_envy(a):
    agents = a.problem.agents
    return largest(agents, lambda i: largest(agents, lambda j: a.value(i, j) - a.value(i)))


@no_mechanism(agents=2, items=2)
def truthful_least_envy(f, p):
    """No truthful mechanism makes the greatest envy as small as it can be."""
    return strategy_proof(f, p) & forall(
        f.outcomes(p), lambda a: forall(p.allocations, lambda b: greatest_envy(a) <= greatest_envy(b))
    )


@no_mechanism(agents=2, items=3, assume=binary, expect="refuted")
def truthful_ef1_and_efficient_for_binary_values(f, p):
    """With binary values, some truthful mechanism is EF1 and Pareto optimal."""
    return strategy_proof(f, p) & forall(f.outcomes(p), lambda a: ef1(a) & pareto_efficient(a))
