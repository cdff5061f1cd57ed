"""Leaving goods over does not help a truthful mechanism to give two agents much over half their maximin shares.

Amanatidis, Birmpas and Markakis (arXiv 1605.04026) have this bound for two agents. We did not check whether their proof
needs every good to be allocated, so we do not call this new. It takes over a minute: give it `--timeout 300`.
"""

from checker import forall, maximin_share, no_mechanism, strategy_proof


@no_mechanism(agents=2, items=4, partial=True)
def truthful_and_over_half_the_maximin_share(f, p):
    """No truthful mechanism gives each 51/100 of her maximin share of 4 goods, even if it may leave some over."""

    def is_over_half(a):
        return forall(p.agents, lambda i: 100 * a.value(i) >= 51 * maximin_share(p, i))

    return strategy_proof(f, p) & forall(f.outcomes(p), is_over_half)
