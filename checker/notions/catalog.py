"""The built-in notions by kind, for commands that list them or take them by name. No engine uses it."""

from collections.abc import Callable
from difflib import get_close_matches
from typing import Any

from checker.language.errors import ClaimError
from checker.notions import (
    assumptions,
    dominance,
    fairness,
    incentives,
    indices,
    markets,
    mechanisms,
    money,
    prices,
    procedures,
    rules,
    shares,
    welfare,
)

Notions = dict[str, Callable[..., Any]]


def _by_name(*functions: Callable[..., Any]) -> Notions:
    return {function.__name__: function for function in functions}


INDICES = _by_name(indices.gini, indices.subjective_gini, indices.envy, indices.hoover, indices.atkinson)
WELFARES = _by_name(welfare.utilitarian, welfare.egalitarian, welfare.nash)
PROPERTIES = _by_name(
    *(fairness.envy_free, fairness.ef1, fairness.efx, fairness.efx0),
    *(fairness.equitable, fairness.eq1, fairness.eqx, fairness.eqx0),
    *(shares.proportional, shares.prop1, shares.propx, shares.mms, shares.pmms),
    *(welfare.pareto_efficient, welfare.responsive),
)
WITH_REALS = _by_name(money.envy_freeable, welfare.fpo)  # true or false of an allocation too, and slower
# True or false of an allocation too, but not for `solve`.
MARKETS = _by_name(dominance.sd_envy_free, markets.aps, markets.competitive_equilibrium)
ASSUMPTIONS = _by_name(
    *(assumptions.positive, assumptions.identical, assumptions.binary, assumptions.normalized),
    *(assumptions.negative, assumptions.bivalued, assumptions.unit_demand, assumptions.cancelable),
    *(assumptions.submodular, assumptions.supermodular, assumptions.subadditive, assumptions.superadditive),
)
KINDS = {
    "indices": INDICES,
    "welfare": WELFARES,
    "fairness and efficiency": PROPERTIES | _by_name(welfare.dominates, shares.maximin_share),
    "payments and lotteries": WITH_REALS | _by_name(money.least_subsidy),
    "markets and fractions": MARKETS | _by_name(markets.anyprice_share),
    "assumptions": ASSUMPTIONS,
    "mechanisms": _by_name(
        *(mechanisms.minimizing, mechanisms.greedy, rules.rule, rules.leximin, rules.max_nash),
        *(rules.max_weighted_nash, rules.lexicographic, procedures.implements),
    ),
    "incentives": _by_name(
        *(incentives.expected_utility, incentives.surely_gains, incentives.strategy_proof),
        *(incentives.bid_profiles, incentives.nash_equilibrium, incentives.equilibria),
    ),
    "prices": _by_name(
        *(prices.optimum, prices.price_of, prices.competitive_ratio, prices.expected_competitive_ratio),
        *(prices.price_of_anarchy, prices.expected_price_of_anarchy, prices.price_of_fairness),
    ),
}


def look_up(name: str, notions: Notions) -> Callable[..., Any]:
    if found := notions.get(name) or notions.get(name.lower().replace("-", "_")):
        return found
    near = get_close_matches(name.lower(), notions)
    raise ClaimError(
        f"{name!r} is not a notion for this; "
        + (f"try {' or '.join(near)}" if near else f"use one of {', '.join(notions)}")
    )
