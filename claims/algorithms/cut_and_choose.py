"""Cut and choose: the first agent makes the two bundles as even as she can, and the second takes the better."""

from itertools import combinations

from checker import algorithm, always, efx, envy_free, forall, mms


@algorithm
def cut_and_choose(u):
    items = range(len(u[0]))

    def worth(i, bundle):
        return sum(u[i][o] for o in bundle)

    cuts = [(part, [o for o in items if o not in part]) for k in items for part in combinations(items[1:], k)]
    first, second = min(cuts, key=lambda cut: abs(worth(0, cut[0]) - worth(0, cut[1])))
    return [first, second] if worth(1, second) >= worth(1, first) else [second, first]


@always(agents=2, items=range(1, 5))
def cut_and_choose_gives_maximin_shares(p):
    """Both agents get their maximin shares."""
    return forall(cut_and_choose.outcomes(p), mms)


@always(agents=2, items=range(1, 5), source="Plaut and Roughgarden (2020)")
def cut_and_choose_is_efx(p):
    """The outcome is EFX."""
    return forall(cut_and_choose.outcomes(p), efx)


@always(agents=2, items=range(1, 5), expect="refuted")
def cut_and_choose_is_envy_free(p):
    """The outcome is envy-free, as it would be for a cake."""
    return forall(cut_and_choose.outcomes(p), envy_free)
