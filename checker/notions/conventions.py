"""Where the literature has more than one definition, which one is checked here."""

from collections.abc import Callable
from typing import Any

from checker.notions import assumptions, dominance, fairness, markets, money, rules, shares

_ZEROS = "An item with a marginal value of 0 is exempt. Papers that count it mean {}."
_COSTS = "It describes values. A paper on chores that says this of costs means {} here."

CONVENTIONS: dict[Callable[..., Any], str] = {
    fairness.ef1: "One item is removed in all, not one from each bundle. With weights this is WEF1, not weak WEF1.",
    fairness.efx: _ZEROS.format("efx0"),
    fairness.efx0: "An item with a marginal value of 0 counts. Papers that exempt it mean efx.",
    fairness.eqx: _ZEROS.format("eqx0"),
    shares.prop1: "Reaching the share is enough; some papers ask for more than the share once the item has moved.",
    shares.propx: "Reaching the share is enough. Items with a marginal value of 0 are exempt; some papers count them.",
    shares.mms: "With weights this is the weighted maximin share, not the AnyPrice share or the share of l out of d.",
    money.least_subsidy: "Payments are subsidies, of 0 or more. Some papers use transfers that sum to 0.",
    rules.leximin: "Utilities are compared as given, not scaled to equal sums. This is not leximin++.",
    rules.max_nash: "The product also decides which agents are above 0. Some papers allow any largest set of them.",
    rules.max_weighted_nash: "The product also decides which agents are above 0, so where not all can be, that depends "
    "on the weights and on the scale of the utilities. Some papers fix an order among the largest sets of them.",
    rules.lexicographic: "An agent who is indifferent leaves the choice to those after her, so it is efficient.",
    dominance.sd_envy_free: "This is the strong form, not weak SD-envy-freeness. Items that she values alike are tied, "
    "and those worth 0 count, so all agents must have the same amount in all.",
    markets.competitive_equilibrium: "Budgets sum to 1, and need not be spent. An item that is left over may have any "
    "price, so ask it of complete allocations. Some papers also want the cheapest of her best sets.",
    markets.anyprice_share: "A set that costs exactly her weight is within her budget. Chores have negative values, so "
    "the share is 0 or less; papers that use costs give it the other sign.",
    assumptions.binary: "It restricts marginal values, not the values of bundles.",
    assumptions.bivalued: "The two values are common to all agents; some papers let each agent have her own two.",
    assumptions.submodular: _COSTS.format("supermodular"),
    assumptions.supermodular: _COSTS.format("submodular"),
    assumptions.subadditive: _COSTS.format("superadditive") + " Only disjoint bundles are compared.",
    assumptions.superadditive: _COSTS.format("subadditive"),
}
