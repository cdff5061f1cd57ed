"""A theorem checker and counterexample finder for fair division of indivisible goods.

>>> gini(Problem([[1, 2], [3, 1]]).allocate([[1], [0]]))
1/10
"""

import checker.starting

# isort: split
import checker.kernel.library  # noqa: F401  (makes terms evaluate on concrete input)
from checker.api import hunt, verify
from checker.language.binders import (
    argmax,
    argmin,
    ceil,
    choose,
    count,
    exists,
    floor,
    forall,
    iff,
    implies,
    largest,
    maximum,
    minimum,
    notion,
    pick,
    price,
    product,
    smallest,
    sqrt,
    subsets,
    total,
    when,
)
from checker.language.claims import always, claim_named, example, not_checked, sometimes, worst_case
from checker.language.errors import ClaimError
from checker.language.families import eps
from checker.language.models import ANY
from checker.language.problems import Agent, Allocation, Domain, Item, Problem
from checker.language.reals import FractionalAllocation, Lottery, Payments, Prices, between, lotteries
from checker.language.terms import Number, Truth
from checker.notions.algorithms import algorithm
from checker.notions.assumptions import (
    binary,
    bivalued,
    cancelable,
    identical,
    negative,
    normalized,
    positive,
    subadditive,
    submodular,
    superadditive,
    supermodular,
    unit_demand,
)
from checker.notions.dominance import sd_envy_free
from checker.notions.every_mechanism import best_possible, no_mechanism
from checker.notions.fairness import ef1, efx, efx0, envy_free, eq1, equitable, eqx, eqx0
from checker.notions.incentives import (
    bid_profiles,
    equilibria,
    expected_utility,
    nash_equilibrium,
    strategy_proof,
    surely_gains,
)
from checker.notions.indices import atkinson, envy, gini, hoover, subjective_gini
from checker.notions.markets import anyprice_share, aps, competitive_equilibrium
from checker.notions.mechanisms import Mechanism, greedy, minimizing
from checker.notions.money import envy_freeable, least_subsidy
from checker.notions.prices import (
    competitive_ratio,
    expected_competitive_ratio,
    expected_price_of_anarchy,
    optimum,
    price_of,
    price_of_anarchy,
    price_of_fairness,
)
from checker.notions.procedures import Procedure, implements, procedure
from checker.notions.rules import lexicographic, leximin, max_nash, max_weighted_nash, rule
from checker.notions.shares import maximin_share, mms, pmms, prop1, proportional, propx
from checker.notions.welfare import dominates, egalitarian, fpo, nash, pareto_efficient, responsive, utilitarian

__all__ = [
    "ANY",
    "best_possible",
    "no_mechanism",
    "Agent",
    "Allocation",
    "ClaimError",
    "Domain",
    "FractionalAllocation",
    "Item",
    "Lottery",
    "Mechanism",
    "Number",
    "Payments",
    "Prices",
    "Problem",
    "Procedure",
    "Truth",
    "algorithm",
    "always",
    "anyprice_share",
    "aps",
    "argmax",
    "argmin",
    "atkinson",
    "between",
    "bid_profiles",
    "binary",
    "bivalued",
    "cancelable",
    "ceil",
    "choose",
    "claim_named",
    "competitive_equilibrium",
    "competitive_ratio",
    "count",
    "dominates",
    "ef1",
    "efx",
    "efx0",
    "egalitarian",
    "envy",
    "envy_free",
    "envy_freeable",
    "eps",
    "eq1",
    "equilibria",
    "equitable",
    "eqx",
    "eqx0",
    "example",
    "exists",
    "expected_competitive_ratio",
    "expected_price_of_anarchy",
    "expected_utility",
    "floor",
    "forall",
    "fpo",
    "gini",
    "greedy",
    "hoover",
    "hunt",
    "identical",
    "iff",
    "implements",
    "implies",
    "largest",
    "least_subsidy",
    "lexicographic",
    "leximin",
    "lotteries",
    "max_nash",
    "max_weighted_nash",
    "maximin_share",
    "maximum",
    "minimizing",
    "minimum",
    "mms",
    "nash",
    "nash_equilibrium",
    "negative",
    "normalized",
    "not_checked",
    "notion",
    "optimum",
    "pareto_efficient",
    "pick",
    "pmms",
    "positive",
    "price",
    "price_of",
    "price_of_anarchy",
    "price_of_fairness",
    "procedure",
    "product",
    "prop1",
    "proportional",
    "propx",
    "responsive",
    "rule",
    "sd_envy_free",
    "smallest",
    "sometimes",
    "sqrt",
    "strategy_proof",
    "subadditive",
    "subjective_gini",
    "submodular",
    "subsets",
    "superadditive",
    "supermodular",
    "surely_gains",
    "total",
    "unit_demand",
    "utilitarian",
    "verify",
    "when",
    "worst_case",
]
