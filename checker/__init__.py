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
from checker.language.claims import always, example, sometimes
from checker.language.errors import ClaimError
from checker.language.problems import Agent, Allocation, Domain, Item, Problem
from checker.language.terms import Number, Truth
from checker.notions.assumptions import binary, identical, normalized, positive
from checker.notions.fairness import envy_free
from checker.notions.indices import envy, gini, subjective_gini
from checker.notions.mechanisms import minimizing, surely_gains
from checker.notions.welfare import dominates, egalitarian, pareto_efficient, responsive, utilitarian

__all__ = [
    "Agent",
    "Allocation",
    "ClaimError",
    "Domain",
    "Item",
    "Number",
    "Problem",
    "Truth",
    "always",
    "argmax",
    "argmin",
    "binary",
    "count",
    "dominates",
    "egalitarian",
    "envy",
    "envy_free",
    "example",
    "exists",
    "forall",
    "gini",
    "identical",
    "iff",
    "implies",
    "largest",
    "maximum",
    "minimizing",
    "minimum",
    "normalized",
    "notion",
    "pareto_efficient",
    "positive",
    "price",
    "product",
    "responsive",
    "smallest",
    "sometimes",
    "subjective_gini",
    "subsets",
    "surely_gains",
    "total",
    "utilitarian",
    "when",
]
