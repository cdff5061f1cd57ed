"""The leximin rule."""

from checker import always, eqx, forall, leximin, pareto_efficient, positive


@always(agents=3, items=3, assume=positive, source="Freeman, Sikdar, Vaish and Xia (2019)")
def leximin_is_eqx_and_efficient(p):
    """With positive utilities, every leximin allocation is EQX and Pareto efficient."""
    return forall(leximin(p.allocations), lambda a: eqx(a) & pareto_efficient(a))
