"""What no lottery can do either: mechanisms that are truthful in expectation, and randomized online mechanisms."""

from fractions import Fraction

from checker import (
    binary,
    ef1,
    efx,
    egalitarian,
    forall,
    identical,
    no_mechanism,
    optimum,
    pareto_efficient,
    price,
    strategy_proof,
)


@no_mechanism(agents=2, items=4, randomized=True, source="Bu and Tao (2025)")
def truthful_in_expectation_and_efx(f, p):
    """No mechanism that is truthful in expectation has only EFX outcomes."""
    return strategy_proof(f, p) & forall(f.outcomes(p), efx)


@no_mechanism(agents=2, items=3, randomized=True)
def truthful_in_expectation_ef1_and_efficient(f, p):
    """No mechanism that is truthful in expectation has only outcomes that are EF1 and Pareto optimal."""
    return strategy_proof(f, p) & forall(f.outcomes(p), lambda a: ef1(a) & pareto_efficient(a))


@no_mechanism(agents=2, items=3, randomized=True, assume=binary, expect="refuted")
def best_of_both_worlds_for_binary_values(f, p):
    """With binary values one is, and it is even envy-free in expectation."""

    def expects(i, j):
        return f.expected(p, lambda a: a.value(i, j))

    ex_ante = forall(p.agents, lambda i: forall(p.agents, lambda j: expects(i, i) >= expects(i, j)))
    return strategy_proof(f, p) & ex_ante & forall(f.outcomes(p), lambda a: ef1(a) & pareto_efficient(a))


@no_mechanism(agents=2, items=range(1, 4), randomized=True, online=True, values="chores", assume=identical)
def randomized_online_makespan(f, p):
    """On two machines, no online mechanism keeps the expected makespan below 4/3 of the least."""
    return price(-f.expected(p, egalitarian), -optimum(egalitarian, p)) < Fraction(4, 3)
