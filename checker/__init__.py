"""A theorem checker and counterexample finder for fair division of indivisible goods.

>>> gini(Problem([[1, 2], [3, 1]]).allocate([[1], [0]]))
1/10
"""

import checker.kernel.library  # noqa: F401  (makes terms evaluate on concrete input)
from checker.language.binders import (
    argmax,
    argmin,
    count,
    exists,
    forall,
    iff,
    implies,
    largest,
    maximum,
    minimum,
    notion,
    price,
    product,
    smallest,
    subsets,
    total,
    when,
)
from checker.language.claims import always, example, not_checked, sometimes, worst_case
from checker.language.errors import ClaimError
from checker.language.families import eps
from checker.language.problems import Agent, Allocation, Domain, Item, Problem
from checker.language.terms import Number, Truth
from checker.notions.assumptions import binary, identical, normalized, positive
from checker.notions.fairness import envy_free
from checker.notions.incentives import (
    bid_profiles,
    equilibria,
    expected_utility,
    nash_equilibrium,
    strategy_proof,
    surely_gains,
)
from checker.notions.indices import envy, gini, subjective_gini
from checker.notions.mechanisms import Mechanism, greedy, minimizing
from checker.notions.prices import (
    competitive_ratio,
    expected_competitive_ratio,
    expected_price_of_anarchy,
    optimum,
    price_of,
    price_of_anarchy,
)
from checker.notions.welfare import dominates, egalitarian, pareto_efficient, responsive, utilitarian

__all__ = [
    "Agent",
    "Allocation",
    "ClaimError",
    "Domain",
    "Item",
    "Mechanism",
    "Number",
    "Problem",
    "Truth",
    "always",
    "argmax",
    "argmin",
    "bid_profiles",
    "binary",
    "competitive_ratio",
    "count",
    "dominates",
    "egalitarian",
    "envy",
    "envy_free",
    "eps",
    "equilibria",
    "example",
    "exists",
    "expected_competitive_ratio",
    "expected_price_of_anarchy",
    "expected_utility",
    "forall",
    "gini",
    "greedy",
    "identical",
    "iff",
    "implies",
    "largest",
    "maximum",
    "minimizing",
    "minimum",
    "nash_equilibrium",
    "normalized",
    "not_checked",
    "notion",
    "optimum",
    "pareto_efficient",
    "positive",
    "price",
    "price_of",
    "price_of_anarchy",
    "product",
    "responsive",
    "smallest",
    "sometimes",
    "strategy_proof",
    "subjective_gini",
    "subsets",
    "surely_gains",
    "total",
    "utilitarian",
    "when",
    "worst_case",
]
